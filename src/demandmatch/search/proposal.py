"""What the search hands to `solve`."""

from dataclasses import dataclass

from demandmatch.model.solving import Proposal


@dataclass(frozen=True)
class SearchProposal(Proposal):
    """Its `bound` is what the search totalled, exactly. It stands if there is no time to check."""

    check_seconds: float = 0.0
    """About how long the checker takes over the certificate."""

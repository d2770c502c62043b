"""What the search hands to `solve`."""

from dataclasses import dataclass

from demandmatch.model.solving import Proposal


@dataclass(frozen=True)
class SearchProposal(Proposal):
    """A solution with a certificate, and the `bound` that the search totalled for it in integers.

    That bound stands, marked as unchecked, if the time limit leaves no time for the checker.
    """

    check_seconds: float = 0.0
    """About how long the checker takes over the certificate."""

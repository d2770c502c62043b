"""Every claim of the gate, the slowest kind first."""

from proofs.contracts import certificates, feasibility, knapsack, leaves, rounding
from proofs.exhaustive import colouring, greedy
from proofs.lemmas import chances, duality, procedure, repair, trees

CLAIMS = {
    claim.name: claim
    for module in (
        *(knapsack, certificates, leaves, feasibility, rounding),
        *(greedy, colouring),
        *(procedure, duality, repair, trees, chances),
    )
    for claim in module.CLAIMS
}

"""Theorem 6.1: a fully polynomial time approximation scheme on forests."""

from collections.abc import Sequence

from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact
from demandmatch.model.recurrence import Recurrence
from demandmatch.model.result import Proposal
from demandmatch.trees.core import Effort, routine_steps, search_core
from demandmatch.trees.knapsack import pack
from demandmatch.trees.recurrence import solve_recurrence
from demandmatch.trees.scheme import knapsack_fptas
from demandmatch.trees.split import Limit, recurrence_split

PROOF_STEPS = 4_000_000
"""What may be spent in all on limits that a routine search leaves short of the factor."""


def approximate_recurrence(instance: Instance, edges: Sequence[int], epsilon: Exact) -> Recurrence:
    """Theorem 6.1: on a simple forest, a table whose matching is within 1 + epsilon of the best.

    The paper gives each knapsack about epsilon / n. Epsilon itself is enough, as the errors add up
    and do not compound (see `checkers.recurrence`), so a hub costs no more for lying in a deep
    tree. It takes O(m log m + m / epsilon**2) operations.
    """

    def knapsack(weights: Sequence[int], values: Sequence[int], capacity: int) -> Sequence[int]:
        # A linear number of exact steps nearly always shows that the scheme has nothing to add.
        quick = search_core(weights, values, capacity, Effort(routine_steps(len(weights))))
        if quick.value == quick.limit or quick.value * (1 + epsilon) >= quick.limit:
            return quick.chosen
        return knapsack_fptas(weights, values, capacity, epsilon)

    return solve_recurrence(instance, edges, knapsack)


def tree_fptas(instance: Instance, epsilon: Exact) -> Proposal:
    """Theorem 6.1, with a certificate that proves the factor unless that is too hard to check."""
    table = approximate_recurrence(instance, instance.contested_edges, epsilon)
    steps_left = PROOF_STEPS

    def prove(weights: Sequence[int], values: Sequence[int], capacity: int, found: int) -> Limit:
        nonlocal steps_left
        proof = search_core(weights, values, capacity, Effort(routine_steps(len(weights)), found))
        promised = found * (1 + epsilon) // 1
        if proof.limit > promised and steps_left > 0:
            longer = pack(weights, values, capacity, steps_left, floor=promised)
            steps_left -= longer.steps
            if longer.limit <= promised:
                proof = longer
        return proof.limit, proof.toll

    split = recurrence_split(instance, instance.candidates, table, prove)
    return Proposal(tuple(sorted(table.edges + instance.free_edges)), split)

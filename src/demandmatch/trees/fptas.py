"""Theorem 6.1: a fully polynomial time approximation scheme on forests."""

from collections.abc import Sequence

from demandmatch.arguments.preconditions import accuracy
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact, Number
from demandmatch.model.solving import Proposal
from demandmatch.packing.cardinality import pack
from demandmatch.packing.core import SearchLimits, routine_steps, search_core
from demandmatch.packing.hubs import Hub, HubBound
from demandmatch.relaxation.preconditions import usable_edges
from demandmatch.trees.recurrence import solve_recurrence
from demandmatch.trees.scheme import knapsack_fptas
from demandmatch.trees.split import recurrence_split
from demandmatch.witnesses.recurrence import Recurrence

PROOF_STEPS = 3_000_000
"""What may be spent in all on limits that a routine search leaves short of the factor."""


def approximate_recurrence(instance: Instance, edges: Sequence[int], epsilon: Number) -> Recurrence:
    """Theorem 6.1: on a simple forest, a table whose matching is within 1 + epsilon of the best.

    The paper gives each knapsack about epsilon / n. Epsilon itself is enough, as the errors add up
    and do not compound (see `checkers.recurrence`), so a hub costs no more for lying in a deep
    tree. It takes O(m log m + m / epsilon**2) operations.
    """
    edges, error = usable_edges(instance, edges, "approximate_recurrence"), accuracy(epsilon)

    def knapsack(weights: Sequence[int], values: Sequence[int], capacity: int) -> Sequence[int]:
        # A linear number of exact steps nearly always shows that the scheme has nothing to add.
        quick = search_core(weights, values, capacity, SearchLimits(routine_steps(len(weights))))
        if quick.value == quick.bound or quick.value * (1 + error) >= quick.bound:
            return quick.chosen
        return knapsack_fptas(weights, values, capacity, error)

    return solve_recurrence(instance, edges, knapsack)


def tree_fptas(instance: Instance, epsilon: Exact) -> Proposal:
    """Theorem 6.1, with a certificate that proves the factor unless that is too hard to check."""
    table = approximate_recurrence(instance, instance.contested_edges, epsilon)
    steps_left = PROOF_STEPS

    def prove(hub: Hub) -> HubBound:
        nonlocal steps_left
        limits = SearchLimits(routine_steps(len(hub.weights)), hub.attained)
        quick = search_core(hub.weights, hub.values, hub.capacity, limits)
        promised = hub.attained * (1 + epsilon) // 1
        if quick.bound > promised:
            for values in (hub.simplified((promised - hub.attained) // 2), hub.values):
                ceded = sum(hub.ceded(values))
                cutoff = promised - ceded
                longer = pack(hub.weights, values, hub.capacity, steps_left // 2, cutoff=cutoff)
                steps_left -= longer.steps
                if longer.bound <= cutoff:
                    return HubBound(values, longer.bound + ceded, longer.multiplier)
        return HubBound(hub.values, quick.bound)

    split = recurrence_split(instance, instance.candidates, table, prove)
    return Proposal(tuple(sorted(table.edges + instance.free_edges)), split)

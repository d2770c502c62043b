"""Corollary 6.1: the optimum on a forest whose profits are all equal."""

from collections.abc import Sequence

from demandmatch.arguments.preconditions import require_equal_profits
from demandmatch.model.instance import Instance
from demandmatch.model.solving import Proposal
from demandmatch.packing.core import fitting_prefix
from demandmatch.packing.hubs import HubBound
from demandmatch.relaxation.preconditions import usable_edges
from demandmatch.trees.recurrence import solve_recurrence
from demandmatch.trees.split import recurrence_split
from demandmatch.witnesses.recurrence import Recurrence


def lightest_first(weights: Sequence[int], values: Sequence[int], capacity: int) -> list[int]:
    """The best packing of items whose values are all equal."""
    by_demand = sorted(range(len(values)), key=weights.__getitem__)
    count, _ = fitting_prefix(weights, by_demand, capacity)
    return by_demand[:count]


def cardinality_recurrence(instance: Instance, edges: Sequence[int] | None = None) -> Recurrence:
    """Corollary 6.1: the exact table of a simple forest with equal profits, in O(m log m).

    Alpha and beta are multiples of the profit, so every candidate gains exactly that much. Only the
    candidates may be sorted: a light edge that gains nothing would waste room.
    """
    edges = usable_edges(instance, edges, "cardinality_recurrence")
    require_equal_profits(instance, edges, "cardinality_recurrence", "approximate_recurrence")
    return solve_recurrence(instance, edges, lightest_first)


def tree_cardinality(instance: Instance) -> Proposal:
    """Corollary 6.1, with a certificate that proves the matching optimal."""
    table = cardinality_recurrence(instance)
    # Each share is nothing or the whole profit, which the checker settles without a search.
    split = recurrence_split(
        instance, instance.candidates, table, lambda hub: HubBound(hub.values, hub.attained)
    )
    return Proposal(tuple(sorted(table.edges + instance.free_edges)), split)

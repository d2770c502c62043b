"""The greedy baseline: edges by falling profit per demand. It has no approximation guarantee."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from operator import add
from typing import TypeAlias

from demandmatch.model.instance import Instance

EdgeWithEnds: TypeAlias = tuple[int, Sequence[tuple[int, int]]]
"""An edge, with the node and the demand at each of its ends."""


def greedy(instance: Instance, start: Iterable[int] = ()) -> tuple[int, ...]:
    """The demand matching `start`, with every further edge that fits in its turn, ascending.

    An edge's rate is its profit over the total of its demands. Rates are compared exactly, and ties
    go to the earlier edge. It takes O(m log m) operations, and heeds no least load.

    >>> from demandmatch.arguments.building import from_edges
    >>> star = from_edges([("a", "b", 3, 4), ("a", "c", 1, 2)], {"a": 3, "b": 3, "c": 1})
    >>> greedy(star), greedy(star, start=[0])
    ((1,), (0,))
    """
    room, kept = finite_capacities(instance), set(start)
    others = [e for e in by_falling_rate(instance, instance.candidates) if e not in kept]
    return tuple(sorted(greedy_fill(with_ends(instance, [*kept, *others]), room)))


def greedy_fill(edges: Iterable[EdgeWithEnds], room: list[int]) -> list[int]:
    """Each of these edges in turn that fits at all its ends. What it takes comes off `room`.

    `search.kernels.solutions.greedy_fill` is the compiled version.
    """
    chosen = []
    for e, ends in edges:
        for node, demand in ends:
            if demand > room[node]:
                break
        else:
            chosen.append(e)
            for node, demand in ends:
                room[node] -= demand
    return chosen


def with_ends(instance: Instance, edges: Sequence[int]) -> Iterator[EdgeWithEnds]:
    """These edges as `greedy_fill` takes them."""
    return zip(edges, instance.incidences_of(edges), strict=True)


def by_falling_rate(instance: Instance, edges: Sequence[int]) -> list[int]:
    """The edges without demand, and then the others by falling profit per total demand."""
    demand, profit = total_demands(instance), instance.profit
    # Two different rates differ by at least 1 / heaviest**2, so this integer key orders exactly.
    scale = max(map(demand.__getitem__, edges), default=0) ** 2
    demanding = (e for e in edges if demand[e])
    ranked = sorted(demanding, key=lambda e: profit[e] * scale // demand[e], reverse=True)
    return [e for e in edges if not demand[e]] + ranked


def finite_capacities(instance: Instance) -> list[int]:
    """The capacities, with all the demand there is in place of an unlimited one."""
    everything = sum(total_demands(instance)) if None in instance.capacity else 0
    return [everything if b is None else b for b in instance.capacity]


def total_demands(instance: Instance) -> list[int]:
    """Each edge's demands, summed over its ends."""
    if instance.is_graph:
        return list(map(add, instance.demand, instance.demand_at_target))
    return [sum(instance.end_demand[first:last]) for first, last in pairwise(instance.end_start)]

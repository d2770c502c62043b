"""The greedy baseline: edges by falling profit per demand. It has no factor."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

from demandmatch.model.instance import Instance

EdgeWithEnds: TypeAlias = tuple[int, Sequence[tuple[int, int]]]
"""An edge, with the node and the demand at each of its ends."""


def greedy(instance: Instance, start: Iterable[int] = ()) -> tuple[int, ...]:
    """The demand matching `start`, with every further edge that fits in its turn, ascending.

    Rates are compared exactly and ties go to the earlier edge. It takes O(m log m) operations.

    >>> from demandmatch.arguments.building import from_edges
    >>> star = from_edges([("a", "b", 3, 4), ("a", "c", 1, 2)], {"a": 3, "b": 3, "c": 1})
    >>> greedy(star), greedy(star, start=[0])
    ((1,), (0,))
    """
    room, kept = finite_capacities(instance), set(start)
    others = [e for e in by_falling_rate(instance, instance.contested_edges) if e not in kept]
    chosen = greedy_fill(with_ends(instance, [*kept, *others]), room)
    return tuple(sorted({*chosen, *instance.free_edges}))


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


def with_ends(instance: Instance, edges: Iterable[int]) -> Iterator[EdgeWithEnds]:
    """These edges of a graph with equal demands at both ends, as `greedy_fill` takes them."""
    source, target, demand = instance.source, instance.target, instance.demand
    return ((e, ((source[e], demand[e]), (target[e], demand[e]))) for e in edges)


def by_falling_rate(instance: Instance, edges: Sequence[int]) -> list[int]:
    """Edges of positive demand, from the highest profit per demand to the lowest."""
    demand, profit = instance.demand, instance.profit
    # Two different rates differ by at least 1 / heaviest**2, so this integer key orders exactly.
    scale = max(map(demand.__getitem__, edges), default=0) ** 2
    return sorted(edges, key=lambda e: profit[e] * scale // demand[e], reverse=True)


def finite_capacities(instance: Instance) -> list[int]:
    """The capacities, with all the demand there is in place of an unlimited one."""
    everything = sum(instance.demand)
    return [everything if b is None else b for b in instance.capacity]

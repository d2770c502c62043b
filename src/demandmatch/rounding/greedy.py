"""The greedy baseline: edges by falling profit per demand. It has no factor."""

from collections.abc import Iterable, Sequence

from demandmatch.model.instance import Instance


def greedy(instance: Instance, start: Iterable[int] = ()) -> tuple[int, ...]:
    """The demand matching `start`, with every further edge that fits in its turn, ascending.

    Rates are compared exactly and ties go to the earlier edge. It takes O(m log m) operations.

    >>> from demandmatch.arguments.building import from_edges
    >>> star = from_edges([("a", "b", 3, 4), ("a", "c", 1, 2)], {"a": 3, "b": 3, "c": 1})
    >>> greedy(star), greedy(star, start=[0])
    ((1,), (0,))
    """
    source, target, demand = instance.source, instance.target, instance.demand
    room = finite_capacities(instance)
    kept = set(start)
    for e in kept:
        room[source[e]] -= demand[e]
        room[target[e]] -= demand[e]
    chosen = list(kept.union(instance.free_edges))
    for e in by_falling_rate(instance, instance.contested_edges):
        size = demand[e]
        if size <= room[source[e]] and size <= room[target[e]] and e not in kept:
            room[source[e]] -= size
            room[target[e]] -= size
            chosen.append(e)
    return tuple(sorted(chosen))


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

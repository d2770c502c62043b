"""Where the edges compete for room."""

from typing import TypeAlias

from demandmatch.model.instance import Instance

Contention: TypeAlias = dict[int, tuple[int, list[int]]]
"""Each node that cannot hold all of its edges at once: its capacity, and those of any demand."""


def contention(instance: Instance) -> Contention:
    """The other nodes are never overloaded, so the algorithms do not look at them."""
    demand = instance.demand
    edges_at: list[list[int]] = [[] for _ in instance.capacity]
    for e, (u, v) in enumerate(zip(instance.source, instance.target, strict=True)):
        if demand[e]:
            edges_at[u].append(e)
            edges_at[v].append(e)
    return {
        node: (capacity, edges)
        for node, (capacity, edges) in enumerate(zip(instance.capacity, edges_at, strict=True))
        if capacity is not None and sum(map(demand.__getitem__, edges)) > capacity
    }

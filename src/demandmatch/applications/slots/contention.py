"""Where the edges compete for room."""

from typing import TypeAlias

from demandmatch.model.instance import Instance

Contention: TypeAlias = dict[int, tuple[int, dict[int, int]]]
"""Each node that cannot hold all of its edges at once: its capacity, and each demand on it."""


def contention(instance: Instance) -> Contention:
    """The other nodes are never overloaded, so the algorithms do not look at them."""
    demands_at: list[dict[int, int]] = [{} for _ in instance.capacity]
    edges = zip(
        instance.source, instance.target, instance.demand, instance.demand_at_target, strict=True
    )
    for e, (u, v, near, far) in enumerate(edges):
        if near:
            demands_at[u][e] = near
        if far:
            demands_at[v][e] = far
    return {
        node: (capacity, demands)
        for node, (capacity, demands) in enumerate(zip(instance.capacity, demands_at, strict=True))
        if capacity is not None and sum(demands.values()) > capacity
    }

"""The nodes at which edges compete for capacity. Only they can keep two edges from one slot."""

from typing import TypeAlias

from demandmatch.model.instance import Instance

Contention: TypeAlias = dict[int, tuple[int, dict[int, int]]]
"""Each node that cannot hold all of its edges at once: its capacity, and each demand on it."""


def contention(instance: Instance) -> Contention:
    """The nodes whose edges together exceed their capacity. No other can be overloaded."""
    demands_at: list[dict[int, int]] = [{} for _ in instance.capacity]
    for e, ends in enumerate(instance.incidences_of(range(instance.edge_count))):
        for node, demand in ends:
            if demand:
                demands_at[node][e] = demand
    return {
        node: (capacity, demands)
        for node, (capacity, demands) in enumerate(zip(instance.capacity, demands_at, strict=True))
        if capacity is not None and sum(demands.values()) > capacity
    }

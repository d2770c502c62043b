"""Whether a graph is simple, a forest or bipartite, and whether its profits are equal.

These are the conditions of the paper's theorems. Each test names an edge that breaks it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from demandmatch.model.instance import Instance


def parallel_edge(instance: Instance, edges: Sequence[int]) -> int | None:
    """The first of `edges` that joins the same nodes as an earlier one."""
    seen = set()
    source, target, count = instance.source, instance.target, instance.node_count
    for e in edges:
        u, v = source[e], target[e]
        pair = u * count + v if u < v else v * count + u
        if pair in seen:
            return e
        seen.add(pair)
    return None


def cycle_edge(instance: Instance, edges: Sequence[int], *, odd: bool = False) -> int | None:
    """The first of `edges` that closes a cycle, or an odd cycle. Parallel edges make a cycle."""
    # Union-find on two copies of each node: an edge joins opposite copies of its ends.
    parent = list(range(2 * instance.node_count))

    def find(copy: int) -> int:
        while parent[copy] != copy:
            parent[copy] = parent[parent[copy]]
            copy = parent[copy]
        return copy

    for e in edges:
        u, v = 2 * instance.source[e], 2 * instance.target[e]
        here, opposite = find(u), find(v + 1)
        if here == opposite:
            if not odd:
                return e
        elif here == find(v):
            return e
        else:
            parent[here] = opposite
            parent[find(u + 1)] = find(v)
    return None


def unequal_profit_edge(instance: Instance, edges: Sequence[int]) -> int | None:
    """The first of `edges` whose profit differs from that of the first."""
    return next((e for e in edges if instance.profit[e] != instance.profit[edges[0]]), None)


@dataclass(frozen=True)
class Shape:
    """These facts about an instance's contested edges, each found when it is first asked for."""

    instance: Instance

    @cached_property
    def simple(self) -> bool:
        return parallel_edge(self.instance, self.instance.contested_edges) is None

    @cached_property
    def forest(self) -> bool:
        """Whether there is no cycle. A forest is simple: two parallel edges are a cycle."""
        return cycle_edge(self.instance, self.instance.contested_edges) is None

    @cached_property
    def bipartite(self) -> bool:
        return cycle_edge(self.instance, self.instance.contested_edges, odd=True) is None

    @property
    def simple_bipartite(self) -> bool:
        return self.forest or (self.simple and self.bipartite)

    @cached_property
    def equal_profits(self) -> bool:
        return unequal_profit_edge(self.instance, self.instance.contested_edges) is None

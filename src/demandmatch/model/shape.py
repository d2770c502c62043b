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


def cycle_edge(instance: Instance, edges: Sequence[int]) -> int | None:
    """The first of `edges` that closes a cycle, by union-find. Parallel edges make a cycle."""
    parent = list(range(instance.node_count))

    def find(node: int) -> int:
        while parent[node] != node:
            parent[node] = parent[parent[node]]
            node = parent[node]
        return node

    for e in edges:
        u, v = find(instance.source[e]), find(instance.target[e])
        if u == v:
            return e
        parent[u] = v
    return None


def two_colouring(instance: Instance, edges: Sequence[int]) -> list[bool | None] | None:
    """For each node whether it is on the left, or None if `edges` hold an odd cycle.

    It is a breadth-first search, which puts the lowest node of each component on the left.
    """
    neighbours: list[list[int]] = [[] for _ in range(instance.node_count)]
    for e in edges:
        u, v = instance.source[e], instance.target[e]
        neighbours[u].append(v)
        neighbours[v].append(u)
    on_left: list[bool | None] = [None] * instance.node_count
    for start in range(instance.node_count):
        if on_left[start] is not None:
            continue
        on_left[start] = True
        reached = [start]
        for u in reached:
            for v in neighbours[u]:
                if on_left[v] is None:
                    on_left[v] = not on_left[u]
                    reached.append(v)
                elif on_left[v] == on_left[u]:
                    return None
    return on_left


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
        return two_colouring(self.instance, self.instance.contested_edges) is not None

    @property
    def simple_bipartite(self) -> bool:
        return self.forest or (self.simple and self.bipartite)

    @cached_property
    def equal_profits(self) -> bool:
        return unequal_profit_edge(self.instance, self.instance.contested_edges) is None

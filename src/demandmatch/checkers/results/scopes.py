"""The scope of a certificate: its edges, their nodes, and the capacity that is left at each.

`Instance` gives the solvers the same lists. The checker works out its own, so that they are proved.
"""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

from demandmatch.checkers.results.feasibility import ends_of
from demandmatch.model.instance import Instance

Used: TypeAlias = Mapping[int, int]
"""The load that edges outside the scope put on each node; 0 where absent."""


def candidates(instance: Instance) -> list[int]:
    """The edges that fit and are of some use. A feasible set loses nothing without the others."""
    source, target, least = instance.source, instance.target, instance.min_load
    required, graph = set(instance.required), not instance.end_start
    useful = [
        e
        for e, profit in enumerate(instance.profit)
        if profit > 0
        or e in required
        or (least and graph and (least[source[e]] or least[target[e]]))
        or (least and not graph and sum(least[node] for node, _ in ends_of(instance, e)))
    ]
    return fitting(instance, useful, {})


def fitting(instance: Instance, edges: Sequence[int], used: Used) -> list[int]:
    """Those of `edges` whose demand is within the room at each of their ends."""
    if instance.end_start:
        return [e for e in edges if edge_fits(instance, e, used)]
    source, target, capacity = instance.source, instance.target, instance.capacity
    near, far = instance.demand, instance.target_demand or instance.demand
    kept: list[int] = []
    for e in edges:
        u, v = source[e], target[e]
        at_source, at_target = capacity[u], capacity[v]
        if (at_source is None or near[e] + (used.get(u, 0) if used else 0) <= at_source) and (
            at_target is None or far[e] + (used.get(v, 0) if used else 0) <= at_target
        ):
            kept.append(e)
    return kept


def edge_fits(instance: Instance, e: int, used: Used) -> bool:
    for k in range(instance.end_start[e], instance.end_start[e + 1]):
        node, demand = instance.end_node[k], instance.end_demand[k]
        capacity = instance.capacity[node]
        if capacity is not None and demand + used.get(node, 0) > capacity:
            return False
    return True


def scope_size(instance: Instance, edges: Sequence[int]) -> int:
    """The steps of one pass over `edges`: one for each, and in a hypergraph one for each end."""
    start = instance.end_start
    return sum(1 + start[e + 1] - start[e] for e in edges) if start else len(edges)


def nodes_of(instance: Instance, edges: Sequence[int]) -> list[int]:
    """The ends of `edges` in order of first appearance, each source before its target."""
    source, target, start = instance.source, instance.target, instance.end_start
    seen: dict[int, bool] = {}
    for e in edges:
        if start:
            for node in instance.end_node[start[e] : start[e + 1]]:
                seen[node] = True
        else:
            seen[source[e]] = True
            seen[target[e]] = True
    return list(seen)


def room_at(instance: Instance, used: Used, node: int) -> int | None:
    """What is left of the node's capacity. None is unlimited."""
    capacity = instance.capacity[node]
    if capacity is None:
        return None
    return capacity - used.get(node, 0)

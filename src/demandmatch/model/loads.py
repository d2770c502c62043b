"""The load that a solution puts on each node. The checkers total the loads for themselves."""

from collections.abc import Iterable

from demandmatch.model.instance import Instance


def node_loads(instance: Instance, edges: Iterable[int]) -> list[int]:
    """The total demand of `edges` at each node, on the instance's grid."""
    load = [0] * instance.node_count
    if not instance.is_graph:
        for e in edges:
            for v, demand in instance.incidences(e):
                load[v] += demand
        return load
    source, target = instance.source, instance.target
    near, far = instance.demand, instance.demand_at_target
    for e in edges:
        load[source[e]] += near[e]
        load[target[e]] += far[e]
    return load

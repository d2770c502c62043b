"""The test that an instance is well formed, on which every other check relies."""

from collections.abc import Sequence

from demandmatch.checkers.guards import Once, require_types
from demandmatch.checkers.results import wording
from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance


@Once
def check_instance(instance: Instance) -> None:
    """Raise `InputError` unless the instance is well formed. It takes linear time, once."""
    require_types(instance, Instance, "instance")
    nodes, edges = len(instance.capacity), len(instance.profit)
    if instance.profit_scale <= 0 or instance.demand_scale <= 0:
        raise InputError("instance.profit_scale and instance.demand_scale must be positive")
    limits = [0 if capacity is None else capacity for capacity in instance.capacity]
    check_column("capacity", limits, len(instance.labels), None)
    check_column("min_load", instance.min_load, nodes if instance.min_load else 0, None)
    check_column("required", instance.required, len(instance.required), edges)
    if instance.end_start:
        check_hypergraph(instance, nodes, edges)
    else:
        check_graph(instance, nodes, edges)


def check_graph(instance: Instance, nodes: int, edges: int) -> None:
    check_column("source", instance.source, edges, nodes)
    check_column("target", instance.target, edges, nodes)
    check_column("demand", instance.demand, edges, None)
    if instance.target_demand:
        check_column("target_demand", instance.target_demand, edges, None)
    for u, v in zip(instance.source, instance.target, strict=True):
        if u == v:
            raise InputError(f"an edge of the instance has two ends at {instance.node_name(u)}")


def check_hypergraph(instance: Instance, nodes: int, edges: int) -> None:
    start, count = instance.end_start, len(instance.end_node)
    check_column("end_start", start, edges + 1, count + 1)
    check_column("end_node", instance.end_node, start[edges] - start[0], nodes)
    check_column("end_demand", instance.end_demand, count, None)
    for e in range(edges):
        if start[e] > start[e + 1]:
            raise InputError(f"instance.end_start falls after edge {e}")
        if len(set(instance.end_node[start[e] : start[e + 1]])) < start[e + 1] - start[e]:
            raise InputError(f"{instance.edge_name(e)} has two ends at one node")


def check_column(name: str, column: Sequence[int], length: int, end: int | None) -> None:
    """Accept `length` numbers that are at least 0, and below `end` if that is given."""
    if len(column) != length:
        raise InputError(f"instance.{name} has {len(column)} entries, where {length} are needed")
    if min(column, default=0) < 0 or (end is not None and max(column, default=-1) >= end):
        raise InputError(wording.out_of_range(name, column, end))

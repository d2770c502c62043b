"""The loads, feasibility and profit of a set of edges in a well-formed instance."""

from collections.abc import Iterable, Sequence

from demandmatch.checkers.results import wording
from demandmatch.model.errors import Overloaded, Rejected, Underloaded
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import shown


def ends_of(instance: Instance, e: int) -> list[tuple[int, int]]:
    """Each end of edge `e` as (node, demand). Loops over a whole graph read its columns instead."""
    if instance.end_start:
        first, last = instance.end_start[e], instance.end_start[e + 1]
        nodes, demands = instance.end_node[first:last], instance.end_demand[first:last]
        return list(zip(nodes, demands, strict=True))
    far = instance.target_demand or instance.demand
    return [(instance.source[e], instance.demand[e]), (instance.target[e], far[e])]


def check_positions(instance: Instance, edges: Iterable[int]) -> None:
    """Accept edges that all exist, with none repeated."""
    count = len(instance.profit)
    seen: set[int] = set()
    for e in edges:
        if not 0 <= e < count:
            raise Rejected(f"there is no edge {shown(e)}: the instance has {count} edges, from 0")
        if e in seen:
            raise Rejected(f"{instance.edge_name(e)} is listed twice")
        seen.add(e)


def loads(instance: Instance, edges: Iterable[int]) -> list[int]:
    """The total demand of `edges` at each node."""
    load = [0] * len(instance.capacity)
    for e in edges:
        for node, demand in ends_of(instance, e):
            load[node] += demand
    return load


def overloaded_nodes(instance: Instance, load: Sequence[int]) -> list[int]:
    """The nodes whose load is above their capacity."""
    return [v for v, most in enumerate(instance.capacity) if most is not None and load[v] > most]


def underloaded_nodes(instance: Instance, load: Sequence[int]) -> list[int]:
    """The nodes whose load is below their least load."""
    return [v for v, least in enumerate(instance.min_load) if load[v] < least]


def missing_edges(instance: Instance, edges: Iterable[int]) -> list[int]:
    """The required edges that are not among `edges`."""
    chosen = set(edges)
    return [e for e in instance.required if e not in chosen]


def check_feasible(instance: Instance, edges: Sequence[int]) -> None:
    """Accept exactly the feasible sets."""
    check_positions(instance, edges)
    load = loads(instance, edges)
    over = overloaded_nodes(instance, load)
    if over:
        raise Overloaded(wording.overload(instance, load, over))
    under = underloaded_nodes(instance, load)
    if under:
        raise Underloaded(wording.underload(instance, load, under))
    if instance.required:
        missing = missing_edges(instance, edges)
        if missing:
            raise Underloaded(wording.omission(instance, missing))


def total_profit(instance: Instance, edges: Iterable[int]) -> int:
    """The profit of `edges`, on the instance's grid."""
    return sum(instance.profit[e] for e in edges)

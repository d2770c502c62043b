"""Is a set of edges a demand matching, and what is it worth?"""

from collections.abc import Iterable, Sequence

from demandmatch.model.errors import Overloaded, Rejected
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import shown


def check_positions(instance: Instance, edges: Iterable[int]) -> None:
    """Accept edges that all exist, with none repeated."""
    count = instance.edge_count
    seen = set()
    for e in edges:
        if not 0 <= e < count:
            raise Rejected(f"there is no edge {shown(e)}: the instance has {count} edges, from 0")
        if e in seen:
            raise Rejected(f"{instance.edge_name(e)} is listed twice")
        seen.add(e)


def loads(instance: Instance, edges: Iterable[int]) -> list[int]:
    """The total demand of `edges` at each node."""
    load = [0] * instance.node_count
    for e in edges:
        load[instance.source[e]] += instance.demand[e]
        load[instance.target[e]] += instance.demand[e]
    return load


def overloaded_nodes(instance: Instance, load: Sequence[int]) -> list[int]:
    """The nodes whose load is above their capacity."""
    return [v for v, b in enumerate(instance.capacity) if not (b is None or load[v] <= b)]


def check_feasible(instance: Instance, edges: Sequence[int]) -> None:
    """Accept exactly the demand matchings."""
    check_positions(instance, edges)
    load = loads(instance, edges)
    over = overloaded_nodes(instance, load)
    if over:
        raise Overloaded(_describe_overload(instance, load, over))


def _describe_overload(instance: Instance, load: Sequence[int], over: Sequence[int]) -> str:
    text = instance.demand_text
    lines = [
        f"{instance.node_name(v)} carries {text(load[v])}, over its capacity of {text(b)} "
        f"by {text(load[v] - b)}"
        for v in over[:5]
        if (b := instance.capacity[v]) is not None
    ]
    if len(over) > len(lines):
        lines.append(f"{len(over)} nodes are overloaded in all")
    return "; ".join(lines)


def total_profit(instance: Instance, edges: Iterable[int]) -> int:
    """The profit of `edges`, on the instance's grid."""
    return sum(instance.profit[e] for e in edges)

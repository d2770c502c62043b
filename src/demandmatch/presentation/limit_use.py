"""How much of each limit on a table an answer uses, in a few lines at any size."""

import heapq
from collections.abc import Iterator, Sequence

from demandmatch.model.description import legible
from demandmatch.model.instance import Instance
from demandmatch.model.limits import LimitNaming, LimitNodes

_ALL_GROUPS = 6
"""A limit with at most this many groups has a line for each."""
_TIGHTEST = 3
_MOST_LIMITS = 12


def limit_use(instance: Instance, naming: LimitNaming, load: Sequence[int]) -> list[str]:
    """Lines such as `ram per host A: 14 of 16`, given the load at each node."""
    shown = naming.limits[:_MOST_LIMITS]
    lines = [line for limit in shown for line in _lines(instance, naming, limit, load)]
    if more := len(naming.limits) - len(shown):
        lines.append(f"and {more:,} more; loads() has them all")
    return lines


def _lines(
    instance: Instance, naming: LimitNaming, limit: LimitNodes, load: Sequence[int]
) -> Iterator[str]:
    nodes: Sequence[int] = limit.nodes
    name, own = legible(limit.name), slice(limit.nodes.start, limit.nodes.stop)
    columns = (load, instance.capacity, instance.min_load)
    if len(nodes) > _TIGHTEST and all(len(set(column[own])) <= 1 for column in columns):
        use = naming.use(instance, nodes[0], load[nodes[0]])
        yield f"{name}: {use} in each of {len(nodes):,} groups"
        return
    if len(nodes) > _ALL_GROUPS:
        nodes = heapq.nsmallest(_TIGHTEST, nodes, key=lambda v: _slack(instance, v, load[v]))
    for v in nodes:
        yield f"{instance.node_name(v)}: {naming.use(instance, v, load[v])}"
    if more := len(limit.nodes) - len(nodes):
        yield f"{name}: {more:,} more groups, none nearer to its bound"


def _slack(instance: Instance, node: int, load: int) -> int:
    """The distance to the nearer bound, in 2**-32 of that bound. Without any, it is the largest."""
    least, most = instance.least_load(node), instance.capacity[node]
    above = ((most - load) << 32) // (most or 1) if most is not None else 1 << 64
    return min(above, ((load - least) << 32) // least) if least else above

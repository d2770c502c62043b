"""Making and merging feasible sets. A set is a flag for each edge."""

from demandmatch.compiling.jit import kernel
from demandmatch.compiling.primitives import prefetch
from demandmatch.search.network import Flags, Floats, Ints, Network

_AHEAD = 8


@kernel
def _short(net: Network, room: Ints, node: int) -> bool:
    return bool(net.capacity[node] - room[node] < net.least[node])


@kernel
def greedy_fill(net: Network, order: Ints, chosen: Flags, room: Ints) -> None:
    """Add each edge of `order` that still fits, if it gains or an end is underloaded."""
    last = len(order) - 1
    for i in range(len(order)):
        prefetch(net.incidence, order[min(last, i + 2 * _AHEAD)])
        soon = net.incidence[order[min(last, i + _AHEAD)]]
        prefetch(net.far, soon)
        prefetch(net.far_weight, soon)
        prefetch(net.mate, soon)
        e = order[i]
        here = net.incidence[e]
        v = net.far[here]
        if chosen[e] or net.far_weight[here] > room[v]:
            continue
        u = net.far[net.mate[here]]
        if net.weight[here] > room[u]:
            continue
        if net.profit[here] > 0 or _short(net, room, u) or _short(net, room, v):
            chosen[e] = True
            room[u] -= net.weight[here]
            room[v] -= net.far_weight[here]


@kernel
def _find(parent: Ints, node: int) -> int:
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node]
    return node


@kernel
def partition_crossover(
    net: Network, best: Flags, other: Flags, less_violation: Floats, parent: Ints, gain: Floats
) -> None:
    """Adopt `other` in each component of the difference where it is no worse than `best`.

    The components share no node, so each node keeps the load of one set or the other. `relief` is
    by how much `other` is nearer to each node's least load, which counts before any worth. It is
    scratch afterwards, like `parent` and `gain`.
    """
    for node in range(len(parent)):
        parent[node], gain[node] = node, 0.0
    for e in range(len(best)):
        if best[e] != other[e]:
            s = net.incidence[e]
            u, v = _find(parent, net.far[s]), _find(parent, net.far[net.mate[s]])
            if u != v:
                parent[v] = u
                gain[u] += gain[v]
                less_violation[u] += less_violation[v]
            gain[u] += net.profit[s] if other[e] else -net.profit[s]
    for e in range(len(best)):
        if best[e] != other[e]:
            root = _find(parent, net.far[net.incidence[e]])
            if less_violation[root] > 0 or (less_violation[root] == 0 and gain[root] >= 0):
                best[e] = other[e]

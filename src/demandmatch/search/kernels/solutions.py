"""Building a solution greedily, and combining two. A solution is a flag for each edge."""

from demandmatch.compiling.jit import kernel
from demandmatch.compiling.primitives import prefetch
from demandmatch.search.network import Flags, Floats, Ints, Network, ends_of

_AHEAD = 8


@kernel
def greedy_fill(net: Network, order: Ints, chosen: Flags, room: Ints) -> None:
    """Add each edge of `order` that still fits, if it gains or an end is underloaded.

    `room` is what `chosen` leaves of each capacity, before and after. This is the compiled version
    of `rounding.greedy.greedy_fill`.
    """
    for i in range(len(order)):
        if not net.paired:
            prefetch(net.end_start, order[min(len(order) - 1, i + 2 * _AHEAD)])
        soon, _ = ends_of(net, order[min(len(order) - 1, i + _AHEAD)])
        prefetch(net.end_node, soon)
        prefetch(net.end_weight, soon)
        e = order[i]
        first, last = ends_of(net, e)
        fits = True
        for end in range(first, last):
            fits &= net.end_weight[end] <= room[net.end_node[end]]
        if not fits or chosen[e]:
            continue
        wanted = net.profit[e] > 0
        for end in range(first, last):
            node = net.end_node[end]
            wanted = wanted or net.capacity[node] - room[node] < net.least[node]
        if wanted:
            chosen[e] = True
            for end in range(first, last):
                room[net.end_node[end]] -= net.end_weight[end]


@kernel
def _find(parent: Ints, node: int) -> int:
    """The root of a node in a union-find forest, with path halving."""
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node]
    return node


@kernel
def partition_crossover(
    net: Network, best: Flags, other: Flags, less_violation: Floats, parent: Ints, gain: Floats
) -> None:
    """Change `best` to `other` in each component of their difference where it is no worse.

    Connected components share no node, so each node keeps its load in one solution or the other,
    and the result overloads none if they do not. `less_violation` is by how much `other` is
    nearer to each node's least load, which counts before any profit. It is scratch afterwards, like
    `parent` and `gain`.
    """
    for node in range(len(parent)):
        parent[node], gain[node] = node, 0.0
    for e in range(len(best)):
        if best[e] != other[e]:
            first, last = ends_of(net, e)
            u = _find(parent, net.end_node[first])
            for end in range(first + 1, last):
                v = _find(parent, net.end_node[end])
                if u != v:
                    parent[v] = u
                    gain[u] += gain[v]
                    less_violation[u] += less_violation[v]
            gain[u] += net.profit[e] if other[e] else -net.profit[e]
    for e in range(len(best)):
        if best[e] != other[e]:
            root = _find(parent, net.end_node[net.end_start[e]])
            if less_violation[root] > 0 or (less_violation[root] == 0 and gain[root] >= 0):
                best[e] = other[e]

"""The greedy heuristic, and partition crossover of two solutions. Neither overloads a node.

A solution is a flag for each edge, or 0/1 column. An edge's *ends* are that column's entries, each
a weight at a node, or row. A node's load should lie between its least load and its capacity.
"""

from demandmatch.compiling.jit import kernel
from demandmatch.compiling.primitives import prefetch
from demandmatch.search.network import Flags, Floats, Ints, Network, ends_of

_AHEAD = 8
"""Memory is prefetched for the edge so many places on. That affects only speed."""


@kernel
def greedy_fill(net: Network, order: Ints, chosen: Flags, room: Ints) -> None:
    """Add each edge of `order` that fits and has a profit, or meets a node below its least load.

    `room` is what `chosen` leaves of each capacity, before and after. This is the compiled version
    of `rounding.greedy.greedy_fill`.
    """
    for i in range(len(order)):
        if not net.paired:  # If all edges have two ends, `end_start` is not read.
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
    and the result overloads none if they do not. `less_violation` is each node's shortfall from its
    least load in `best`, less that in `other`. Its sum over a component decides, and profit breaks
    ties. It is overwritten, as are `parent` and `gain`, which are scratch space for each node.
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

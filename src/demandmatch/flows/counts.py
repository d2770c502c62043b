"""Limits on the nodes' loads, restated as limits on their numbers of edges.

The required edges are taken first. A node is *counted* if some choice of the other edges would
overload it or leave it short. If the edges at each counted node all have one demand there, its
capacity and least load divide by that demand into bounds on its degree. If also no edge has more
than two counted ends, what remains is a b-matching.
"""

from dataclasses import dataclass

import numpy as np

from demandmatch.flows.problem import BMatching
from demandmatch.model.arrays import Ends, InstanceArrays, Ints, Whole


@dataclass(frozen=True)
class Counts:
    """Some edges of an instance as a b-matching, with the way back to the instance."""

    arrays: InstanceArrays
    scope: Ints
    """All of those edges."""
    problem: BMatching
    edges: Ints
    """The instance's position of each edge of the problem."""
    nodes: Ints
    """The instance's position of each counted node. The next three are in the same order."""
    demand: Whole
    room: Whole
    """The capacity that the required edges leave."""
    need: Whole
    """The least load that they leave."""
    settled: Ints
    """The edges outside the problem that are taken: required, or gainful with no counted end."""
    crowded_out: dict[int, list[int]]
    """By node of the instance, the edges for which the required ones leave it no room."""


def as_counts(arrays: InstanceArrays, scope: Ints) -> Counts | None:
    """The b-matching of these edges; None if it is none.

    A node's `fewest` may be above its `most`. The required edges must overload no node.
    """
    required = np.flatnonzero(arrays.required)
    load = arrays.loads(arrays.ends(required))
    room, need = arrays.capacity - load, arrays.least - load
    ends = arrays.ends(scope)
    edges = scope
    crowded_out: dict[int, list[int]] = {}
    if len(required):
        is_open = ~arrays.required[scope]
        too_large = (ends.demand > room[ends.node]) & ends.spread(is_open)
        left_out, full = ends.spread(scope)[too_large].tolist(), ends.node[too_large].tolist()
        for e, node in dict(zip(left_out, full, strict=True)).items():
            crowded_out.setdefault(node, []).append(e)
        edges = scope[is_open & ~ends.any(too_large)]
    is_counted = np.zeros(len(room), np.bool_)
    is_counted[ends.node[ends.demand > 0]] = True
    if len(edges) < len(scope):
        ends = arrays.ends(edges)
    is_counted &= (need > 0) | (arrays.loads(ends) > room)
    nodes = np.flatnonzero(is_counted)
    if (found := _counted_ends(ends, nodes, len(room))) is None:
        return None
    pairs, demand = found
    free = pairs[0] == pairs[1]
    settled = edges[free][arrays.profit[edges[free]] > 0]
    if free.any():
        edges, pairs = edges[~free], pairs[:, ~free]
    degree = np.bincount(pairs.ravel(), minlength=len(nodes) + 1)[:-1]
    room, need = room[nodes], need[nodes]
    most = np.minimum(room // demand, degree).astype(np.int64)
    fewest = np.clip(-(-need // demand), 0, degree + 1).astype(np.int64)
    problem = BMatching(pairs, arrays.profit[edges], np.append(fewest, 0), np.append(most, 0))
    settled = np.append(settled, scope[arrays.required[scope]])
    return Counts(arrays, scope, problem, edges, nodes, demand, room, need, settled, crowded_out)


def _counted_ends(ends: Ends, nodes: Ints, node_count: int) -> tuple[Ints, Whole] | None:
    """Each edge's two counted nodes, by their place in `nodes`, and each node's one demand.

    The dummy, whose place is the last, stands in where an edge has fewer.
    """
    dummy = len(nodes)
    place = np.full(node_count, dummy)
    place[nodes] = np.arange(dummy)
    at = place[ends.node]
    at[ends.demand == 0] = dummy
    counted = at != dummy
    demand = np.ones(dummy + 1, ends.demand.dtype)
    demand[at] = ends.demand
    if (counted & (demand[at] != ends.demand)).any():
        return None
    if ends.paired:
        return np.ascontiguousarray(at.reshape(-1, 2).T), demand[:-1]
    number = ends.sum(counted.astype(np.int64))
    if (number > 2).any():
        return None
    highest = ends.reduce(np.maximum, np.where(counted, at, 0), 0)
    pairs = ends.reduce(np.minimum, at, dummy), np.where(number == 2, highest, dummy)
    return np.stack(pairs), demand[:-1]

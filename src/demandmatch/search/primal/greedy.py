"""A greedy pass in the instance's exact numbers, for when there is no time to load the kernels."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from demandmatch.model.arrays import Ends, Floats, InstanceArrays, Ints
from demandmatch.rounding.greedy import EdgeWithEnds, greedy_fill

_STAGES, _SHORTEST_STAGE = 12, 2000


def completed(arrays: InstanceArrays, edges: Ints, kept: Ints, priority: Floats) -> Ints:
    """The `kept` edges, and by falling priority each other of `edges` that fits and is of use.

    An edge without a positive profit is of use only while an end is short of its least load. The
    pass goes in stages. Each begins by dropping, on arrays, the edges that no longer fit.
    """
    is_chosen = np.zeros(len(arrays.profit), np.bool_)
    is_chosen[kept] = True
    order = edges[np.argsort(-priority.astype(np.float32))]
    order = order[~is_chosen[order]]
    room, spare = arrays.capacity - arrays.loads(arrays.ends(kept)), arrays.capacity - arrays.least
    for stage in np.array_split(order, min(_STAGES, 1 + len(order) // _SHORTEST_STAGE)):
        ends = arrays.ends(stage)
        fitting = stage[~ends.any((ends.demand > 0) & (ends.demand > room[ends.node]))]
        left = np.maximum(room, 0).tolist()
        offered = _with_ends(fitting, arrays.ends(fitting))
        if losing := set(fitting[arrays.profit[fitting] <= 0].tolist()):
            offered = _of_use(offered, losing, left, spare.tolist())
        taken = np.array(greedy_fill(offered, left), np.int64)
        is_chosen[taken] = True
        room -= arrays.loads(arrays.ends(taken))
    return np.flatnonzero(is_chosen).astype(np.int64)


def _with_ends(edges: Ints, ends: Ends) -> Iterator[EdgeWithEnds]:
    each_end = zip(ends.node.tolist(), ends.demand.tolist(), strict=True)
    if ends.paired:
        return zip(edges.tolist(), zip(each_end, each_end, strict=True), strict=True)
    flat = list(each_end)
    return zip(edges.tolist(), (flat[a:b] for a, b in pairwise(ends.start.tolist())), strict=True)


def _of_use(
    offered: Iterator[EdgeWithEnds], losing: set[int], room: list[int], spare: list[int]
) -> Iterator[EdgeWithEnds]:
    """Skip each edge without a profit unless, at its turn, a node of it is below its least load."""
    for e, ends in offered:
        if e not in losing or any(demand and room[v] > spare[v] for v, demand in ends):
            yield e, ends

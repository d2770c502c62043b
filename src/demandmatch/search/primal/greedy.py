"""One greedy pass in the true numbers, with no compiler."""

import numpy as np

from demandmatch.search.arrays import Floats, InstanceArrays, Ints


def completed(arrays: InstanceArrays, edges: Ints, kept: Ints, merit: Floats) -> Ints:
    """The `kept` edges, and by falling merit each other of `edges` that fits and is of use.

    An edge that loses is of use only while an end is short of its least load.
    """
    is_kept = np.zeros(len(arrays.profit), np.bool_)
    is_kept[kept] = True
    order = edges[np.argsort(-merit.astype(np.float32))]
    order = order[~is_kept[order]]
    (source, target), (near, far) = (part.tolist() for part in arrays.ends(order))
    room = (arrays.capacity - arrays.loads(arrays.ends(kept))).tolist()
    spare, gainful = (arrays.capacity - arrays.least).tolist(), arrays.profit[order] > 0
    taken = []
    rows = zip(source, target, near, far, gainful.tolist(), strict=True)
    for i, (u, v, at_u, at_v, gains) in enumerate(rows):
        if at_u > room[u] or at_v > room[v]:
            continue
        if gains or (at_u and room[u] > spare[u]) or (at_v and room[v] > spare[v]):
            room[u] -= at_u
            room[v] -= at_v
            taken.append(i)
    is_kept[order[taken]] = True
    return np.flatnonzero(is_kept).astype(np.int64)

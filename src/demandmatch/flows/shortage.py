"""Why the least loads of a bipartite graph cannot all be met: a violator of Hall's condition.

Some nodes need more edges in all than their neighbours can take. Such a set is found by following
alternating paths from a node that is left short, and is then pruned so that it names few nodes.
"""

import numpy as np

from demandmatch.flows.problem import BMatching, Dual
from demandmatch.model.arrays import Flags, Ints

_STARTS = 20
"""From so many short nodes at most is a set grown, to find a small one."""
_FEW_ENDS = 100_000
"""No further set is grown once those so far have this many edges."""


def hall_violator(problem: BMatching, chosen: Flags) -> Dual:
    """The ray that adds the needy nodes' `fewest` and the full nodes' `most` to a contradiction.

    `chosen` meets as much of the lower bounds as any solution does, but not all.
    """
    rays, work = [], 0
    for start in np.flatnonzero(problem.degrees(chosen) < problem.fewest)[:_STARTS].tolist():
        rivals = _rivals(problem, chosen, start)
        rays.append(_pruned(problem, rivals))
        if (work := work + problem.adjacency.degree[rivals].sum()) > _FEW_ENDS:
            break
    return Dual(0, min(rays, key=np.count_nonzero))


def _neighbours(problem: BMatching, ends: Ints) -> Ints:
    neighbours: Ints = problem.ends[1 - ends % 2, ends >> 1]
    return neighbours


def _rivals(problem: BMatching, chosen: Flags, start: int) -> list[int]:
    """The nodes that could pass a place on to `start`, had they one to spare.

    None has, and each node on the way is full, or else more of the lower bounds could be met.
    """
    rivals, seen = [start], {start}

    def unseen(node: int, *, taken: bool) -> list[int]:
        ends = problem.adjacency.ends_at(node)
        new = set(_neighbours(problem, ends[chosen[ends >> 1] == taken]).tolist()) - seen
        seen.update(new)
        return sorted(new)

    for node in rivals:
        for full in unseen(node, taken=False):
            rivals += unseen(full, taken=True)
    return rivals


def _pruned(problem: BMatching, rivals: list[int]) -> Ints:
    """The ray, without each rival, the farthest first, that the shortage does not depend on."""
    adjacency = problem.adjacency
    most = np.append(problem.most[:-1], len(problem.profit))
    every_end = adjacency.ends_among(np.array(rivals))
    asked = np.bincount(_neighbours(problem, every_end), minlength=len(most))
    spare = adjacency.degree - problem.fewest
    lack = np.maximum(asked - most, 0).sum() - spare[rivals].sum()
    ray = np.zeros(len(most), np.int64)
    for node in reversed(rivals):
        near, own = np.unique(_neighbours(problem, adjacency.ends_at(node)), return_counts=True)
        relief = np.clip(asked[near] - most[near], 0, own).sum()
        if lack - relief + spare[node] > 0:
            lack += spare[node] - relief
            asked[near] -= own
        else:
            ray[node] = -1
    ray[asked > most] = 1
    return ray

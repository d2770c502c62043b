"""Subset sum with signed steps and costs, by dynamic programming over the change of load.

A *step* here is the weight of an item that may be added, or minus that of one that may be dropped.
The table holds the least cost of each total change. It is coarsened and kept in floats, so the
answer is a good choice and not a proved one.
"""

import numpy as np

from demandmatch.model.arrays import Flags, Floats, Ints

_CELLS = 4000
"""The table reaches so many cells to either side of no change."""
_OVERLOAD = 20
"""An overload costs so many times what leaving as much room does."""


def cheapest_fill(step: Ints, cost: Floats, room: int) -> Flags:
    """The subset of steps that minimises its costs plus what it leaves of the capacity `room`.

    A step adds to the load, or takes from it if it is negative. Steps come by rising size.
    """
    taken = np.zeros(len(step), np.bool_)
    if not len(step):
        return taken
    unit = max(int(np.gcd.reduce(step)), int(abs(step[len(step) // 2])) * 2 // _CELLS + 1)
    moves = np.rint(step / unit).clip(-3 * _CELLS, 3 * _CELLS).astype(np.int64).tolist()
    least = np.full(2 * _CELLS + 1, np.inf)
    least[_CELLS], used = 0.0, []
    for move, amount in zip(moves, cost.tolist(), strict=True):
        moved = np.roll(least, move) + amount
        moved[slice(move) if move >= 0 else slice(move, None)] = np.inf
        used.append(moved < least)
        least = np.minimum(least, moved)
    # Rounded steps are off by about this much in all, which must not cause an overload.
    margin = unit * bool((step % unit).any())
    left = room - margin - unit * np.arange(-_CELLS, _CELLS + 1.0)
    at = int(np.argmin(least + np.where(left >= 0, left, _OVERLOAD * (np.abs(step).min() - left))))
    for k in reversed(range(len(step))):
        taken[k] = used[k][at]
        at -= moves[k] * taken[k]
    return taken

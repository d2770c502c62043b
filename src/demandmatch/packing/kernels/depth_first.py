"""Depth-first branch and bound for a small knapsack with floating-point values.

The method is that of Horowitz and Sahni. Items are sorted by value per weight. A forward move takes
the longest run of items that fits and skips the next. A backward move drops the last item taken. A
branch is pruned when its Dantzig bound does not beat the best packing.

It prices columns for cut separation. The search stops after a fixed number of moves, so the packing
always fits but need not be optimal, and no bound is claimed.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from demandmatch.compiling.jit import ZERO, kernel
from demandmatch.packing.kernels.core import Ints

Floats: TypeAlias = NDArray[np.float64]

_MOST_STEPS = 3000


@kernel
def sort_by_falling(key: Floats, order: Ints, count: int) -> None:
    """Sort `order[:count]` in place by falling `key`, with Shell's method."""
    gap = count
    while gap > 1:
        gap = max(1, gap * 5 // 11)
        for i in range(gap, count):
            moved, at = order[i], i
            while at >= gap and key[order[at - gap]] < key[moved]:
                order[at], at = order[at - gap], at - gap
            order[at] = moved


@kernel
def depth_first_packing(
    weight: Ints, value: Floats, room: int, order: Ints, rate: Floats, work: Floats
) -> int:
    """Return the best packing found, as a bit for each item.

    There are at most 62 items, all of positive weight, and `room` is the capacity. `order` and
    `rate` (value per weight) are scratch space. The work done is added to `work[0]`, in nanoseconds
    of deterministic time (estimated, not measured).
    """
    count = ZERO
    for i in range(len(weight)):
        if value[i] > 1e-9:
            order[count], rate[i] = i, value[i] / weight[i]
            count += 1
    sort_by_falling(rate, order, count)
    # The bit set `best` is the incumbent, worth `top`. `held` is the current packing, worth
    # `value_sum`, in which the items order[:at] are decided.
    best, top, held, value_sum, at = 0, 0.0, 0, 0.0, 0
    for _ in range(_MOST_STEPS):
        bound, left, k = value_sum, room, at
        while k < count and weight[order[k]] <= left:
            bound, left, k = bound + value[order[k]], left - weight[order[k]], k + 1
        work[0] += 20 + 3 * (k - at)
        if k == count or bound + left * rate[order[k]] > top + 1e-9:
            for i in range(at, k):
                held |= 1 << order[i]
            value_sum, room, at = bound, left, k + 1
            if value_sum > top:
                best, top = held, value_sum
            if at < count:
                continue
        # The backward move.
        at = min(at, count) - 1
        while at >= 0 and not held >> order[at] & 1:
            at -= 1
        if at < 0:
            break
        held ^= 1 << order[at]
        value_sum, room, at = value_sum - value[order[at]], room + weight[order[at]], at + 1
    return best

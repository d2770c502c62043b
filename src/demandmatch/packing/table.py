"""A knapsack heuristic by Bellman's dynamic programme over the capacity, in floating point.

It prices the columns of the configuration LP. A small capacity gets a table with a cell for each
unit. A large one gets a short core search and, if that does not finish, a table with the weights
rounded up to `CELLS` cells. Rounding up keeps every packing feasible. Values are floats in the
table, so no bound is claimed.
"""

from collections.abc import Sequence
from math import gcd

import numpy as np

from demandmatch.packing.cardinality import pack
from demandmatch.packing.core import FEW_ITEMS, routine_steps

CELLS = 4096
MOST_ITEMS = 2000


def good_packing(
    weights: Sequence[int], values: Sequence[int], capacity: int, effort: int = 1
) -> Sequence[int]:
    """Return items that fit. More `effort` can find better ones.

    The weights are positive and each item fits alone. Where efficiencies are nearly equal, a short
    core search never reaches a large item far from the break item. The table tries them all.

    >>> good_packing([9, *[2] * 7], [19, *[4] * 7], 13)
    [0, 1, 2]
    """
    count, grid = len(weights), gcd(*weights) or 1
    suits = FEW_ITEMS < count <= MOST_ITEMS
    if suits and capacity // grid <= CELLS:
        return _by_table([w // grid for w in weights], values, capacity // grid)
    found = pack(weights, values, capacity, effort * routine_steps(count))
    if found.value == found.bound or not suits:
        return found.chosen
    chosen = _by_table([-(-w * CELLS // capacity) for w in weights], values, CELLS)
    return chosen if sum(values[i] for i in chosen) > found.value else found.chosen


def _by_table(weights: Sequence[int], values: Sequence[int], room: int) -> list[int]:
    top = max(1, *values)
    best, taken = np.zeros(room + 1), []
    for weight, value in zip(weights, values, strict=True):
        without, with_it = best[weight:], best[: room + 1 - weight] + value / top
        taken.append(with_it > without)
        np.maximum(without, with_it, out=without)
    chosen = []
    for i in reversed(range(len(weights))):
        if weights[i] <= room and taken[i][room - weights[i]]:
            chosen.append(i)
            room -= weights[i]
    return chosen[::-1]

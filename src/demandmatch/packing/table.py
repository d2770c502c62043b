"""A good packing from a table over the capacity. It is found in floats, and proves no limit."""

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
    """Items that fit, of positive weights that each fit alone. More `effort` can find better ones.

    Where rates are nearly equal, a short search never reaches a large item far from the greedy
    cut. The table tries them all, and loses only by rounding weights up to its cells.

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

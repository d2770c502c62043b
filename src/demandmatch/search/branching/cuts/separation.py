"""A facet of a knapsack's hull that cuts off a point, if the point's fractional part has one.

With all such cuts the LP is as strong as the best split. The whole items are first held where they
are. A small LP asks how many packings it takes to cover the fractional ones; if that is more than
one, its dual is a cut. This is made integral, and the other items are lifted into it one by one.
Only the search for the cut uses floats: its limit comes from exact tables of least weights.
"""

from typing import NamedTuple

import numpy as np

from demandmatch.compiling.jit import ZERO, kernel
from demandmatch.search.branching.settings import INTEGRALITY
from demandmatch.search.network import Floats, Ints

MOST_FRACTIONS = 40
_LEAST_EXCESS = 0.002
_LARGEST_DENOMINATOR = 60
_LARGEST_LIMIT = 4000
_PRICING_STEPS = 3000
_UNREACHED = 2**62


class SeparationScratch(NamedTuple):
    """Scratch space. The *core* of a knapsack is its items that the small LP is about."""

    order: Ints
    key: Floats
    lightest: Ints
    core_weight: Ints
    core_order: Ints
    level: Floats
    cost: Floats
    dual: Floats
    column: Floats
    rate: Floats
    inverse: Floats
    work: Floats
    """One entry: the nominal nanoseconds spent."""


def new_scratch(items: int) -> SeparationScratch:
    """For knapsacks of up to so many items."""
    weight, order = np.empty((2, MOST_FRACTIONS), np.int64)
    level, cost, dual, column, rate = np.empty((5, MOST_FRACTIONS))
    whole = np.empty(items, np.int64), np.empty(items), np.empty(2 * _LARGEST_LIMIT + 1, np.int64)
    inverse = np.empty((MOST_FRACTIONS, MOST_FRACTIONS))
    return SeparationScratch(
        *whole, weight, order, level, cost, dual, column, rate, inverse, np.zeros(1)
    )


@kernel
def sort_by_falling(key: Floats, order: Ints, count: int) -> None:
    """Sort the first entries of `order`, which are few or nearly in place."""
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
    """The best packing that a short depth-first search finds, as a set of bits."""
    count = ZERO
    for i in range(len(weight)):
        if value[i] > 1e-9:
            order[count], rate[i] = i, value[i] / weight[i]
            count += 1
    sort_by_falling(rate, order, count)
    best, top, held, value_sum, at = 0, 0.0, 0, 0.0, 0
    for _ in range(_PRICING_STEPS):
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
        at = min(at, count) - 1
        while at >= 0 and not held >> order[at] & 1:
            at -= 1
        if at < 0:
            break
        held ^= 1 << order[at]
        value_sum, room, at = value_sum - value[order[at]], room + weight[order[at]], at + 1
    return best


@kernel
def _solve_covering_lp(scratch: SeparationScratch, size: int, room: int) -> None:
    """The prices of `least sum of packings that covers the levels`, by the simplex method."""
    weight, order, rate, work = (
        scratch.core_weight[:size],
        scratch.core_order,
        scratch.rate,
        scratch.work,
    )
    level, cost, dual, column = scratch.level, scratch.cost, scratch.dual, scratch.column[:size]
    inverse = scratch.inverse
    for r in range(size):
        inverse[r, :size] = 0.0
        inverse[r, r] = cost[r] = dual[r] = 1.0
    for _ in range(8 * size):
        lowest = 0
        for i in range(size):
            lowest = i if dual[i] < dual[lowest] else lowest
        column[:] = 0.0
        if dual[lowest] < -1e-9:
            entering, improvement = 0.0, -dual[lowest]
            for r in range(size):
                column[r] = -inverse[r, lowest]
        else:
            packing = depth_first_packing(weight, dual, room, order, rate, work)
            entering, improvement = 1.0, -1.0
            for i in range(size):
                if packing >> i & 1:
                    improvement += dual[i]
                    for r in range(size):
                        column[r] += inverse[r, i]
        leaving, least = -1, 1e200
        for r in range(size):
            if column[r] > 1e-9 and level[r] < least * column[r]:
                leaving, least = r, level[r] / column[r]
        if improvement < 1e-8 or leaving < 0:
            break
        for i in range(size):
            inverse[leaving, i] /= column[leaving]
            dual[i] -= improvement * inverse[leaving, i]
        total = entering * least
        for r in range(size):
            if r != leaving:
                level[r] = max(0.0, level[r] - least * column[r])
                total += cost[r] * level[r]
                for i in range(size):
                    inverse[r, i] -= column[r] * inverse[leaving, i]
        level[leaving], cost[leaving] = least, entering
        work[0] += 50 + 2 * size * size
        if total < 1 + _LEAST_EXCESS:
            dual[:] = 0.0
            break


@kernel
def _denominator(dual: Floats) -> int:
    for denominator in range(1, _LARGEST_DENOMINATOR):
        error = 0.0
        for entry in dual:
            error = max(error, abs(entry * denominator - np.floor(entry * denominator + 0.5)))
        if error < 1e-5:
            return denominator
    return _LARGEST_DENOMINATOR


@kernel
def add_item(lightest: Ints, top: int, weight: int, value: int) -> None:
    """One more item in the table of the least weight that is worth each amount up to `top`."""
    for value_sum in range(top, 0, -1):
        lightest[value_sum] = min(lightest[value_sum], lightest[max(0, value_sum - value)] + weight)


@kernel
def best_value_within(lightest: Ints, top: int, room: int) -> int:
    while top > 0 and lightest[top] > room:
        top -= 1
    return top


@kernel
def separate_knapsack(
    weight: Ints, x: Floats, capacity: int, merit: Floats, cut: Ints, scratch: SeparationScratch
) -> int:
    """Write a cut's coefficients to `cut` and return its limit, or return -1.

    The weights are positive and total less than 2**61. Items of more merit are lifted first,
    and so get the better coefficients.
    """
    count = len(weight)
    order, key, lightest, work = scratch.order[:count], scratch.key, scratch.lightest, scratch.work
    for i in range(count):
        order[i], key[i] = i, x[i] + 1e-7 * merit[i] / (1 + abs(merit[i]))
    sort_by_falling(key, order, count)
    work[0] += 300 + 40 * count
    ones, last, room = 0, count, capacity
    while ones < count and x[order[ones]] > 1 - INTEGRALITY:
        room, ones = room - weight[order[ones]], ones + 1
    while last > ones and x[order[last - 1]] < INTEGRALITY:
        last -= 1
    last = min(last, ones + MOST_FRACTIONS)
    heaviest = 0
    for k in range(ones, last):
        heaviest = max(heaviest, weight[order[k]])
    # An item that does not fit beside the whole ones would make a cut that says little.
    while room < heaviest and ones > 0 and last - ones < MOST_FRACTIONS:
        ones -= 1
        room += weight[order[ones]]
    if last == ones or room < 0:
        return -1
    core = order[ones:last]
    for k in range(len(core)):
        scratch.core_weight[k], scratch.level[k] = min(weight[core[k]], max(1, room)), x[core[k]]
    _solve_covering_lp(scratch, len(core), room)
    dual = scratch.dual[: len(core)]
    denominator = _denominator(dual)
    cut[:] = 0
    top, reached = ZERO, 0.0
    for k in range(len(core)):
        cut[core[k]] = max(0, int(dual[k] * denominator + 0.5))
        top, reached = top + cut[core[k]], reached + cut[core[k]] * x[core[k]]
    if top == 0 or top > _LARGEST_LIMIT:
        return -1
    lightest[:] = _UNREACHED
    lightest[0] = 0
    for i in core:
        if cut[i]:
            add_item(lightest, top, weight[i], cut[i])
    limit = best_value_within(lightest, top, room)
    if reached < limit * (1 + _LEAST_EXCESS) + _LEAST_EXCESS:
        return -1
    for k in range(ones - 1, -1, -1):
        i = order[k]
        room += weight[i]
        cut[i] = best_value_within(lightest, top, room) - limit
        limit, top = limit + cut[i], top + cut[i]
        if top > _LARGEST_LIMIT:
            return -1
        if cut[i]:
            add_item(lightest, top, weight[i], cut[i])
    for i in order[last:]:
        cut[i] = limit - best_value_within(lightest, limit, capacity - weight[i])
        if cut[i]:
            add_item(lightest, limit, weight[i], cut[i])
    work[0] += 2000 + count * top
    return limit


@kernel
def separate_knapsacks(
    start: Ints,
    weight: Ints,
    x: Floats,
    capacity: Ints,
    merit: Floats,
    cut: Ints,
    limit: Ints,
    scratch: SeparationScratch,
) -> None:
    """`separate_knapsack` for each of several knapsacks, whose items are adjacent."""
    for k in range(len(capacity)):
        items = slice(start[k], start[k + 1])
        limit[k] = separate_knapsack(
            weight[items], x[items], capacity[k], merit[items], cut[items], scratch
        )

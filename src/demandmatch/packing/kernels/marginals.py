"""The max-marginals of a 0-1 knapsack, by forward and backward dynamic programming.

An item's *max-marginal* is the value of the best packing with it, less that of the best without it.
One pass over the items fills a table of the best value within each capacity, a pass back fills the
same for the items that follow, and the two combine to give all max-marginals at once.

They only guide a search, so large knapsacks are approximated. The items nearest the break item of
the fractional optimum form a *core*, which is solved over a coarsened capacity. Each other item
stays as that optimum has it, and is valued against the core's table.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from demandmatch.compiling.jit import ZERO, kernel
from demandmatch.compiling.primitives import LANES, NEVER, backward, forward
from demandmatch.model.arrays import Floats, Ints

_TOP = float(1 << 29)
"""A core's values are scaled to this total, so that the tables hold 32-bit integers."""


class MarginalTables(NamedTuple):
    """The scratch space of one thread."""

    core_size: int
    cells: int
    """About the most entries of a table. A larger capacity is coarsened to so many."""
    cells_an_item: int
    """Few items leave wide gaps between their sums, so coarse cells serve them as well."""
    stride: int
    rows: NDArray[np.int32]
    """The tables, `stride` apart: the forward ones, two backward ones, and a constant one.

    A forward table starts after a margin of `NEVER`, which stands for negative capacities.
    """
    order: Ints
    key: Floats
    core_weight: Ints
    core_value: Ints


def new_tables(most_items: int, most_room: int, core_size: int, cells: int) -> MarginalTables:
    """Tables for knapsacks up to this size, with cores of `core_size` items and `cells` steps."""
    cells_an_item = cells // 32
    core_size, cells = min(core_size, most_items), min(cells, 3 * most_room)
    stride = 3 * LANES * ((cells + 2 * core_size) // LANES + 3)
    rows = np.full((core_size + 4) * stride + LANES, NEVER, np.int32)
    # Blocks that straddle no cache line are stored twice as fast.
    aligned = rows[-rows.ctypes.data % 64 // 4 :][: len(rows) - LANES]
    aligned[stride // 3 : stride] = 0
    # Windows on this row of zeros and then `NEVER` serve as the last table of any capacity.
    aligned[(core_size + 3) * stride :][: stride // 3] = 0
    return MarginalTables(
        core_size,
        cells,
        cells_an_item,
        stride,
        aligned,
        np.zeros(most_items, np.int64),
        np.zeros(most_items),
        np.zeros(core_size, np.int64),
        np.zeros(core_size, np.int64),
    )


@kernel
def _partition(order: Ints, key: Floats, low: int, high: int) -> int:
    """Split order[low:high] around its middle key: lower keys, the pivot, higher keys."""
    middle, last = (low + high) // 2, high - 1
    order[middle], order[last] = order[last], order[middle]
    key[middle], key[last] = key[last], key[middle]
    pivot, split = key[last], low
    for i in range(low, last):
        item, value = order[i], key[i]
        order[i], key[i] = order[split], key[split]
        order[split], key[split] = item, value
        # Ties go to either side in turn, or equal keys would take quadratic time.
        split += (value < pivot) | ((value == pivot) & (i & 1 == 0))
    order[split], order[last] = order[last], order[split]
    key[split], key[last] = key[last], key[split]
    return split


@kernel
def break_position(order: Ints, key: Floats, count: int, weight: Ints, room: int) -> int:
    """Move the longest prefix by rising key that fits in `room` to the front; return its length."""
    low, high = ZERO, count
    while low < high:
        split = _partition(order, key, low, high)
        load = 0
        for i in range(low, split + 1):
            load += weight[order[i]]
        if load <= room:
            room -= load
            low = split + 1
        else:
            high = split
    return low


@kernel
def _lowest_first(order: Ints, key: Floats, count: int, wanted: int) -> None:
    """Move the `wanted` lowest keys to the front."""
    low, high = ZERO, count
    while low < wanted < high:
        split = _partition(order, key, low, high)
        if split < wanted:
            low = split + 1
        else:
            high = split


@kernel
def _fill_tables(t: MarginalTables, size: int, room: int, reach: int) -> int:
    """Replace the core's values by their max-marginals at the capacity `room`.

    Return where, in `t.rows`, the core's best values at the capacities from 0 to `reach` start.
    """
    rows, stride = t.rows, t.stride
    margin = stride // 3
    width = (reach // LANES + 1) * LANES
    for i in range(size):
        old = i * stride + margin
        forward(rows, old, old + stride, width, t.core_weight[i], t.core_value[i])
    old, new = (t.core_size + 3) * stride + margin - room - 1, (t.core_size + 1) * stride
    width = (room // LANES + 1) * LANES
    for row in (new, new + stride):
        for c in range(width, width + reach + 1, LANES):
            forward(rows, 0, row + c, LANES, 0, 0)  # The first cells of all are `NEVER`.
    for i in range(size - 1, -1, -1):
        weight = t.core_weight[i]
        marginal = backward(rows, i * stride + margin, old, new, width, weight, t.core_value[i])
        t.core_value[i] = marginal
        old, new = new, (t.core_size + 1 + (size - i) % 2) * stride
    return size * stride + margin


@kernel
def _choose_core(t: MarginalTables, count: int, weight: Ints, value: Floats, room: int) -> float:
    """Bring the core to the front of `t.order`, and return the break item's value per weight.

    The items that the fractional optimum packs whole are marked by complementing their index.
    """
    order, key = t.order, t.key
    for i in range(count):
        key[i] = -value[order[i]] / weight[order[i]]
    packed = break_position(order, key, count, weight, room)
    rate = -key[packed]
    for i in range(count):
        key[i] = abs(value[order[i]] - rate * weight[order[i]])
        if i < packed:
            order[i] = ~order[i]
    key[packed] = -1.0
    _lowest_first(order, key, count, t.core_size)
    return float(rate)


@kernel
def knapsack_marginals(
    t: MarginalTables, first: int, last: int, weight: Ints, value: Floats, room: int, out: Floats
) -> int:
    """Fill out[first:last] with the max-marginals of those items, which are by rising weight.

    Returns the work done, in nanoseconds of deterministic time.
    """
    order = t.order
    count = load = ZERO
    for item in range(first, last):
        useful = (value[item] > 0) & (weight[item] <= room)
        order[count] = item
        count += useful
        load += useful * weight[item]
    if last - first == 1 or weight[first] + weight[first + 1] > room:
        _exclusive_marginals(first, last, value, out)
        return 7 * (last - first)
    rate, most_cells = 0.0, min(t.cells, t.cells_an_item * (count + 2))
    if count <= t.core_size and room <= most_cells:
        _exact_marginals(t, first, last, count, weight, value, room, out)
        return 100 + 12 * (last - first) + count * (25 + room // 8)
    if load > room:
        rate = _choose_core(t, count, weight, value, room)
    else:
        for i in range(count):
            t.key[i] = value[order[i]]
            order[i] = ~order[i]
        _lowest_first(order, t.key, count, t.core_size)
    size = min(count, t.core_size)

    # `spare` is the capacity that the LP's whole items leave, and `inside` the weight of those in
    # the core. A cell stands for `step` of weight, and a table's 1 for `unit` of value.
    spare, inside, heaviest, total = room, 0, 0, 1e-200
    for i in range(count):
        item = max(order[i], ~order[i])
        if order[i] < 0:
            spare -= weight[item]
        if i < size:
            inside += weight[item] if order[i] < 0 else 0
            heaviest = max(heaviest, weight[item])
            total += value[item]
    span = spare + inside + (heaviest if count > size else 0)
    step = max(1.0, span / most_cells)
    unit = total / _TOP
    cells = int(spare / step)
    reach = 0
    for i in range(size):
        item = max(order[i], ~order[i])
        t.core_weight[i] = int(weight[item] / step + 0.5)
        t.core_value[i] = int(value[item] / unit)
        cells += t.core_weight[i] if order[i] < 0 else 0
        reach = max(reach, t.core_weight[i])
    reach = max(reach, cells + int(heaviest / step)) if count > size else max(reach, cells)
    table = _fill_tables(t, size, cells, reach)

    # An item outside the core takes capacity from it, or frees some. Beyond the table's range,
    # capacity is valued at the LP's dual, `rate`.
    best = t.rows[table + cells]
    for item in range(first, last):
        left = cells - int(weight[item] / step + 0.5)
        out[item] = value[item] + (t.rows[table + max(left, 0)] - best) * unit
        out[item] += rate * step * min(left, 0)
    for i in range(count):
        item = max(order[i], ~order[i])
        if i < size:
            out[item] = max(t.core_value[i] * unit, value[item] - total)
        elif order[i] < 0:
            freed = cells + int(weight[item] / step + 0.5)
            out[item] = value[item] - (t.rows[table + min(freed, reach)] - best) * unit
            out[item] -= rate * step * max(freed - reach, 0)
    return 200 + 20 * (last - first) + size * (55 + (cells + reach) // 6)


@kernel
def _exact_marginals(
    t: MarginalTables,
    first: int,
    last: int,
    count: int,
    weight: Ints,
    value: Floats,
    room: int,
    out: Floats,
) -> None:
    """The max-marginals of a knapsack whose useful items, in `t.order`, all fit in the tables."""
    total = 1e-200
    for i in range(count):
        total += value[t.order[i]]
    unit, scale = total / _TOP, _TOP / total
    for i in range(count):
        t.core_weight[i], t.core_value[i] = weight[t.order[i]], int(value[t.order[i]] * scale)
    table = _fill_tables(t, count, room, room)
    best = t.rows[table + room]
    for item in range(first, last):
        out[item] = value[item] + (t.rows[table + max(room - weight[item], 0)] - best) * unit
    for i in range(count):
        out[t.order[i]] = t.core_value[i] * unit


@kernel
def _exclusive_marginals(first: int, last: int, value: Floats, out: Floats) -> None:
    """The max-marginals of a knapsack in which no two items fit together."""
    best = second = 0.0
    for item in range(first, last):
        second = max(second, min(best, value[item]))
        best = max(best, value[item])
    for item in range(first, last):
        out[item] = value[item] - (second if value[item] == best else best)

"""The max-marginals of a knapsack with a lower limit on its weight too, the *least load*.

An item's *max-marginal* is the value of the best packing with it, less that of the best without it.
Values may be negative. Each case is reduced to finding the k-th best value, or to the ordinary
knapsack of `marginals`:

- Items of one weight: the limits bound their number, and the best so many are packed.
- Only the least load can bind: the items that are left out form a knapsack.
- The limits are less than twice the heaviest weight apart: the least load is relaxed, with a
  penalty for each unit that is missing.
- They are further apart: only the one nearer to the weight of the items of positive value is kept.

The first two are exact up to the rounding of `marginals`, and so is the third if the penalty is
high enough. The results only guide a search.
"""

from typing import NamedTuple

import numpy as np

from demandmatch.compiling.jit import ZERO, kernel
from demandmatch.model.arrays import Floats, Ints
from demandmatch.packing.kernels.marginals import (
    MarginalTables,
    break_position,
    knapsack_marginals,
    new_tables,
)

_FAR = 1e300


class LoadRange(NamedTuple):
    """A knapsack's limits."""

    least: int
    capacity: int
    penalty: float
    """What each unit costs by which the load is below `least`."""


class PaddedItems(NamedTuple):
    """One thread's scratch space for a knapsack's items, with fillers that stand for slack."""

    weight: Ints
    value: Floats
    out: Floats


def new_ranged_tables(
    start: Ints, least: Ints, capacity: Ints, core_size: int, cells: int
) -> tuple[MarginalTables, PaddedItems]:
    """Space for any of these knapsacks, where the v-th has the items start[v]:start[v + 1].

    The dynamic programme will have at most `core_size` items, and about `cells` capacities.
    """
    most = int(np.diff(start).max()) + int(((capacity - least) * (least > 0)).max()).bit_length()
    tables = new_tables(most, int(capacity.max()), core_size, cells)
    return tables, PaddedItems(np.zeros(most, np.int64), np.zeros(most), np.zeros(most))


@kernel
def _ranked(
    t: MarginalTables, first: int, last: int, weight: Ints, value: Floats, count: int
) -> tuple[float, float]:
    """Among items of one weight, the least of the `count` best values and the best of the rest."""
    inside, outside = _FAR, -_FAR
    if count == 1:
        inside = -_FAR
        for item in range(first, last):
            inside, outside = max(inside, value[item]), max(outside, min(inside, value[item]))
        return inside, outside
    for i in range(last - first):
        t.order[i], t.key[i] = first + i, -value[first + i]
    packed = break_position(t.order, t.key, last - first, weight, count * weight[first])
    for i in range(packed):
        inside = min(inside, -t.key[i])
    return inside, -t.key[packed] if packed < last - first else outside


@kernel
def _counted_marginals(
    t: MarginalTables,
    first: int,
    last: int,
    weight: Ints,
    value: Floats,
    limits: LoadRange,
    out: Floats,
) -> int:
    """For items of one weight. One that the limits force in or out earns or pays the penalty."""
    fewest, fitting = -(-limits.least // weight[first]), limits.capacity // weight[first]
    penalty = limits.penalty * weight[first]
    # `inside` is the worst value that is packed, and `outside` the best that is not. Forcing an
    # item to the other side exchanges it for that `rival`, or for nothing (0) if the limits allow.
    inside, outside = _ranked(t, first, last, weight, value, fitting)
    if fewest < fitting:
        needed, spare = _ranked(t, first, last, weight, value, fewest)
        inside, outside = min(needed, max(inside, 0.0)), min(spare, max(outside, 0.0))
    for item in range(first, last):
        rival = outside if value[item] >= inside else inside
        out[item] = value[item] - (
            rival if abs(rival) < _FAR else penalty if rival > 0 else -penalty
        )
    return int(20 + (4 if fitting == 1 else 25) * (last - first))


@kernel
def _covering_marginals(
    t: MarginalTables, first: int, last: int, weight: Ints, value: Floats, spare: int, out: Floats
) -> int:
    """With a least load alone, the items left out are a knapsack with the values negated.

    Its capacity, `spare`, is the total weight less the least load.
    """
    stop, work = first, ZERO
    while stop < last and weight[stop] <= spare:
        value[stop] = -value[stop]
        stop += 1
    if stop > first:
        work = knapsack_marginals(t, first, stop, weight, value, spare, out)
    for item in range(first, stop):
        value[item], out[item] = -value[item], -out[item]
    return work


@kernel
def ranged_marginals(
    t: MarginalTables,
    padded: PaddedItems,
    first: int,
    last: int,
    weight: Ints,
    value: Floats,
    limits: LoadRange,
    out: Floats,
) -> int:
    """Fill out[first:last] with the max-marginals of those items, which are by rising weight.

    `t` and `padded` are scratch space. Returns the work done, in nanoseconds of deterministic time.
    """
    least, capacity, penalty = limits
    if weight[first] == weight[last - 1]:
        return _counted_marginals(t, first, last, weight, value, limits, out)
    total = gainful = ZERO
    for item in range(first, last):
        total += weight[item]
        gainful += weight[item] * (value[item] > 0)
    if capacity < total and capacity - least < 2 * weight[last - 1]:
        # Fillers of no value can make up any load up to the capacity less the least load. With the
        # penalty as a bonus on every unit packed, theirs included, that is an ordinary knapsack.
        count, left = ZERO, capacity - least
        while left > 0:
            padded.weight[count] = min(left, 1 << count)
            padded.value[count] = penalty * padded.weight[count]
            left -= padded.weight[count]
            count += 1
        for item in range(first, last):
            padded.weight[count] = weight[item]
            padded.value[count] = value[item] + penalty * weight[item]
            count += 1
        work = knapsack_marginals(t, ZERO, count, padded.weight, padded.value, capacity, padded.out)
        for item in range(first, last):
            out[item] = padded.out[count - last + item]
        return work
    if capacity < total and gainful - least >= capacity - gainful:
        return knapsack_marginals(t, first, last, weight, value, capacity, out)
    for item in range(first, last):
        out[item] = value[item] + penalty * weight[item]  # for those that cannot be spared
    return _covering_marginals(t, first, last, weight, value, total - least, out)

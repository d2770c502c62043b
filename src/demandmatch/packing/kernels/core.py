"""Dynamic programming on an expanding core for the 0/1 knapsack, compiled for 64-bit integers.

This is `packing/core.py`, stage for stage. Items are sorted by value per weight, and the search
starts from the greedy packing. Each stage lets one more item next to the break item change sides,
and keeps the (room, value) states that are undominated and whose LP bound beats the best packing.
So the highest bound of a state is valid whenever the search stops. A state's *room* is the capacity
less its weight, and may be negative. A *step* makes one state.

It is exact while the capacity, the sum of the weights and the sum of the positive values are each
below 2**62: products are compared in 128 bits. A search lives in a `Space`, which serves one
knapsack after another: call `begin`, then `advance` as often as wanted, and then `proved_bound` or
`mark_best`.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from demandmatch.checkers.work import MAX_STATES
from demandmatch.compiling.jit import ZERO, kernel
from demandmatch.compiling.primitives import product_below

Ints: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]

# The columns of an item, and of a state. `PLACE` is the item's index before sorting.
WEIGHT, VALUE, PLACE = 0, 1, 2
ROOM, TRAIL = 0, 2
# The entries of `Space.at`. `BREAK` is the number of items in the greedy packing.
ITEMS, BREAK, STAGE, STATES, STEPS, CUTOFF, BEST, BEST_TRAIL, BEST_STAGE, ARCHIVED = range(10)

# A state's *trail* records which items changed sides, so that its packing can be read back. Stages
# come in *laps* of 32. The low bits are those of this lap, and the high bits are the index in the
# archive of the trail as it was at the end of the last lap.
LAP = 32
MAX_ARCHIVE = 2**24


class Space(NamedTuple):
    """The arrays of a search. `branched` holds a stage's states before pruning, `at` the
    counters."""

    items: Ints
    """By falling efficiency, between two sentinels: one of infinite efficiency, one of no value."""
    states: Ints
    branched: Ints
    archive: Ints
    at: Ints


def make_space(items: int, max_steps: int) -> Space:
    """Return arrays enough to search any knapsack of so many items for so many steps."""
    states = max(2, min(max_steps, MAX_STATES, 1 << min(items, 30)))
    archive = 1 if items <= LAP else min(max_steps // 2 + 1, MAX_ARCHIVE)
    return Space(
        np.empty((items + 2, 3), np.int64),
        np.empty((states, 3), np.int64),
        np.empty((states, 3), np.int64),
        np.empty(archive, np.int64),
        np.empty(10, np.int64),
    )


@kernel
def rank_items(items: Ints, count: int) -> None:
    """Sort rows 1 to `count` by falling efficiency, and then by index, with Shell's method."""
    gap = 1
    while 9 * gap < count:
        gap = 3 * gap + 1
    while gap:
        for row in range(gap + 1, count + 1):
            weight, value, place = items[row, WEIGHT], items[row, VALUE], items[row, PLACE]
            while row > gap:
                other = row - gap
                w, v, p = items[other, WEIGHT], items[other, VALUE], items[other, PLACE]
                if product_below(value, w, v, weight):
                    break
                if p < place and not product_below(v, weight, value, w):
                    break
                items[row, WEIGHT], items[row, VALUE], items[row, PLACE] = w, v, p
                row = other
            items[row, WEIGHT], items[row, VALUE], items[row, PLACE] = weight, value, place
        gap //= 3


@kernel
def weight_grid(items: Ints, count: int) -> int:
    """The greatest common divisor of the weights in rows 1 to `count`."""
    grid: int = items[1, WEIGHT]
    for row in range(2, count + 1):
        rest = items[row, WEIGHT]
        while rest and grid > 1:
            grid, rest = rest, grid % rest
    return grid


@kernel
def window(at: Ints, stage: int) -> tuple[int, int]:
    """Return the rows of the items just before and just after the core, after so many stages."""
    added = min(at[ITEMS] - at[BREAK], max((stage + 1) >> 1, stage - at[BREAK]))
    return at[BREAK] - (stage - added), at[BREAK] + added + 1


@kernel
def changing_item(at: Ints, stage: int) -> int:
    """The row of the item that may change sides at this stage."""
    before, after = window(at, stage)
    return after if window(at, stage + 1)[0] == before else before


@kernel
def can_reach(items: Ints, before: int, after: int, room: int, missing: int) -> bool:
    """Return whether the LP bound lets a state with this room gain the value it is `missing`."""
    row = after if room >= 0 else before
    return not product_below(room, items[row, VALUE], missing, items[row, WEIGHT])


@kernel
def keep_promising(space: Space, count: int) -> None:
    """Of `count` branched states, keep those that could beat the best packing and the cutoff."""
    items, states, branched, _, at = space
    before, after = window(at, at[STAGE])
    goal = max(at[BEST], at[CUTOFF]) + 1
    kept = 0
    for i in range(count):
        room, value = branched[i, ROOM], branched[i, VALUE]
        states[kept, ROOM], states[kept, VALUE] = room, value
        states[kept, TRAIL] = branched[i, TRAIL]
        kept += can_reach(items, before, after, room, goal - value)
    at[STATES] = kept


@kernel
def begin(
    space: Space, weight: Ints, value: Ints, first: int, last: int, room: int, cutoff: int
) -> None:
    """Start a search of the items first:last, from the greedy packing."""
    items, _, branched, _, at = space
    count = load = profit = ZERO
    for i in range(first, last):
        if value[i] > 0 and weight[i] > 0:
            count += 1
            load += weight[i]
            items[count, WEIGHT], items[count, VALUE], items[count, PLACE] = weight[i], value[i], i
        elif value[i] > 0:
            profit += value[i]
    if load > room:
        rank_items(items, count)
        room -= room % weight_grid(items, count)
    items[0, WEIGHT], items[0, VALUE] = 0, 1
    items[count + 1, WEIGHT], items[count + 1, VALUE] = 1, 0
    prefix = 0
    while prefix < count and items[prefix + 1, WEIGHT] <= room:
        prefix += 1
        room -= items[prefix, WEIGHT]
        profit += items[prefix, VALUE]
    at[ITEMS], at[BREAK], at[STAGE], at[STEPS], at[ARCHIVED] = count, prefix, 0, 1, 0
    at[CUTOFF], at[BEST], at[BEST_TRAIL], at[BEST_STAGE] = cutoff, profit, 0, 0
    branched[0, ROOM], branched[0, VALUE], branched[0, TRAIL] = room, profit, 0
    keep_promising(space, ZERO + 1)


@kernel
def branch(space: Space) -> int:
    """Run one stage: merge the states with their changed copies. Return how many are
    undominated."""
    items, states, branched, _, at = space
    count, stage = at[STATES], at[STAGE]
    row = changing_item(at, stage)
    sign = 1 if row > at[BREAK] else -1
    weight, profit, bit = sign * items[row, WEIGHT], sign * items[row, VALUE], 1 << (stage % LAP)
    # `same` and `changed` point to the next state of each list. Both lists are by falling room.
    same = changed = kept = 0
    highest = -1
    for _ in range(2 * count):
        change = same == count
        if same < count and changed < count:
            ahead = states[changed, ROOM] - weight - states[same, ROOM]
            richer = states[changed, VALUE] + profit >= states[same, VALUE]
            change = (ahead > 0) | ((ahead == 0) & richer)
        i = changed if change else same
        changed += change
        same += 1 - change
        room, value = states[i, ROOM] - change * weight, states[i, VALUE] + change * profit
        trail = states[i, TRAIL] + change * bit
        branched[kept, ROOM], branched[kept, VALUE], branched[kept, TRAIL] = room, value, trail
        kept += value > highest
        highest = max(highest, value)
        if value > at[BEST] and room >= 0:
            at[BEST], at[BEST_TRAIL], at[BEST_STAGE] = value, trail, stage + 1
    at[STAGE] += 1
    return kept


@kernel
def advance(space: Space, max_steps: int) -> bool:
    """Search on until `max_steps` are spent in all. Return whether more steps would be of use."""
    _, states, _, archive, at = space
    while 0 < 2 * at[STATES] <= len(states):
        if at[STEPS] + 2 * at[STATES] > max_steps:
            return True
        if at[STAGE] and at[STAGE] % LAP == 0:
            if at[ARCHIVED] + at[STATES] > len(archive):
                break
            for i in range(at[STATES]):
                archive[at[ARCHIVED]] = states[i, TRAIL]
                states[i, TRAIL] = at[ARCHIVED] << LAP
                at[ARCHIVED] += 1
        at[STEPS] += 2 * at[STATES]
        keep_promising(space, branch(space))
    return False


@kernel
def proved_bound(space: Space) -> int:
    """Return the highest of the best packing's value, the cutoff and the open states' LP bounds."""
    items, states, _, _, at = space
    before, after = window(at, at[STAGE])
    bound: int = max(at[BEST], at[CUTOFF])
    for i in range(at[STATES]):
        room, value = states[i, ROOM], states[i, VALUE]
        if can_reach(items, before, after, room, bound + 1 - value):
            # Bit by bit, as there is no division in 128 bits.
            bound, bit = 0, 1 << 61
            while bit:
                bound += bit * can_reach(items, before, after, room, bound + bit - value)
                bit >>= 1
    return bound


@kernel
def mark_best(
    space: Space, weight: Ints, value: Ints, first: int, last: int, chosen: Flags
) -> None:
    """Set chosen[first:last] to the best packing found."""
    items, _, _, archive, at = space
    for i in range(first, last):
        chosen[i] = weight[i] == 0 and value[i] > 0
    for row in range(1, at[BREAK] + 1):
        chosen[items[row, PLACE]] = True
    trail = at[BEST_TRAIL]
    for stage in range(at[BEST_STAGE] - 1, -1, -1):
        if trail >> (stage % LAP) & 1:
            row = changing_item(at, stage)
            chosen[items[row, PLACE]] = row > at[BREAK]
        if stage and stage % LAP == 0:
            trail = archive[trail >> LAP]


def node_limits(
    start: Ints, weight: Ints, value: Ints, room: Ints, max_steps: int
) -> tuple[Ints, int]:
    """Return an upper bound on each node's knapsack, within `max_steps` each, and the steps spent.

    Node v has the items start[v]:start[v + 1], in the order in which the checker will see them.
    """
    space, limits = make_space(int(np.diff(start).max()), max_steps), np.empty_like(room)
    return limits, _fill_limits(space, start, weight, value, room, max_steps, limits)


@kernel
def _fill_limits(
    space: Space, start: Ints, weight: Ints, value: Ints, room: Ints, max_steps: int, limits: Ints
) -> int:
    steps = ZERO
    for v in range(len(room)):
        begin(space, weight, value, start[v], start[v + 1], room[v], ZERO)
        advance(space, max_steps)
        limits[v] = proved_bound(space)
        steps += space.at[STEPS]
    return steps

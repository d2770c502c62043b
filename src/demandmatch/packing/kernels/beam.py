"""The compiled expanding-core search on one knapsack, with interruption and a beam width.

It runs the dynamic programme of `kernels/core.py` in slices, and polls for a request to stop
between them. A state is a subset of the items, known by its value and its *room*: the capacity less
its weight, which may be negative for now. A step makes one state, so a stage takes two for each.

If the undominated states outgrow the width, it becomes a beam search: states are grouped by the
high bits of their room, and each group keeps the one with the best LP bound. That may lose the
optimum, so afterwards only the knapsack's LP bound is claimed. The result is, step for step, that
of the plain `packing.core.search_core`.
"""

from collections.abc import Sequence
from typing import cast

import numpy as np

from demandmatch.compiling.jit import Kernel, kernel
from demandmatch.compiling.primitives import product_below
from demandmatch.packing.core import Packing, SearchLimits
from demandmatch.packing.kernels.core import (
    BEST,
    ROOM,
    STAGE,
    STATES,
    STEPS,
    TRAIL,
    VALUE,
    WEIGHT,
    Ints,
    Space,
    advance,
    begin,
    make_space,
    mark_best,
    proved_bound,
    window,
)

STEPS_BETWEEN_POLLS = 4_000_000


@kernel
def bucket_shift(states: Ints, count: int, width: int) -> int:
    """Return the fewest bits to drop from the rooms so that at most `width` + 1 values remain."""
    # Bisection. The states are sorted by room, so `borders` counts the gaps between groups.
    low, high = -1, 63
    while high - low > 1:
        shift = (low + high) >> 1
        borders = 0
        for i in range(1, count):
            borders += (states[i - 1, ROOM] ^ states[i, ROOM]) >> shift > 0
        low, high = (low, shift) if borders < width else (shift, high)
    return high


@kernel
def thin(space: Space, width: int) -> None:
    """Of the states with nearly the same room, keep the one with the highest LP bound."""
    items, states, _, _, at = space
    # A state's LP bound fills its room at the value per weight of the next item `after` the core,
    # or sheds its overload at that of the item `before` it. `at` holds the search's counters.
    before, after = window(at, at[STAGE])
    shift = bucket_shift(states, at[STATES], width)
    last = 0
    for i in range(1, at[STATES]):
        room, value, trail = states[i, ROOM], states[i, VALUE], states[i, TRAIL]
        row = after if room >= 0 else before
        # It beats its group's best so far if its extra value outweighs its extra weight at that
        # rate. The `trail` says which items it holds.
        used, earned = states[last, ROOM] - room, value - states[last, VALUE]
        if room >> shift != states[last, ROOM] >> shift:
            last += 1
        elif not product_below(used, items[row, VALUE], earned, items[row, WEIGHT]):
            continue
        states[last, ROOM], states[last, VALUE], states[last, TRAIL] = room, value, trail
    at[STATES] = last + 1


@kernel
def advance_beam(space: Space, max_steps: int, width: int) -> tuple[bool, bool]:
    """Search on, a stage at a time, until `max_steps` are spent in all.

    Return whether more steps would be of use, and whether any state was dropped to keep the width.
    """
    at = space.at
    more, thinned = True, False
    while more and at[STEPS] + 2 * at[STATES] <= max_steps:
        more = advance(space, at[STEPS] + 2 * at[STATES])
        if at[STATES] > width + 1:
            thin(space, width)
            more = thinned = True
    return more, thinned


def search_compiled(
    weights: Sequence[int], values: Sequence[int], capacity: int, limits: SearchLimits
) -> Packing:
    """Return what `packing.core.search_core` does, for numbers that the kernels can hold."""
    weight, value, count = np.array(weights, np.int64), np.array(values, np.int64), len(weights)
    space = make_space(count, limits.max_steps)
    begin(space, weight, value, 0, count, capacity, limits.cutoff)
    dantzig_bound = proved_bound(space)
    more, exact, pause = True, True, 0  # `pause` is the count of steps at the next poll
    while more and pause < limits.max_steps and not limits.should_stop():
        pause = min(limits.max_steps, pause + STEPS_BETWEEN_POLLS)
        more, thinned = advance_beam(space, pause, limits.width)
        exact &= not thinned
    chosen = np.empty(count, np.bool_)
    mark_best(space, weight, value, 0, count, chosen)
    return Packing(
        chosen=tuple(np.flatnonzero(chosen).tolist()),
        value=int(space.at[BEST]),
        bound=proved_bound(space) if exact else dantzig_bound,
        steps=int(space.at[STEPS]),
    )


def is_loaded() -> bool:
    """Return whether the kernels are loaded, so that a search would wait for nothing."""
    return all(cast("Kernel", each).loaded for each in (advance_beam, mark_best))


def warm_up() -> None:
    """Compile or load the kernels of the search."""
    search_compiled([3, 4, 5], [4, 5, 7], 8, SearchLimits(100))

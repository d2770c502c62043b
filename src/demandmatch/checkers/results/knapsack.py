"""Whether any packing of a 0-1 knapsack is worth more than a limit, by an expanding core.

Items are sorted by value per weight, and the search starts from the longest prefix that fits. A
window (the core) around the end of that prefix widens by one item at a time. A *state* is the (room
left, value) of one choice inside the window, with every earlier item packed and every later one
not. A state is dropped when another has at least its room and its value, or when no change outside
the window can lift it above the limit: spare room earns at most the rate of the next item after the
window, and an overload costs at least the rate of the last item before it.
"""

from collections.abc import Sequence
from math import gcd
from typing import TypeAlias

from demandmatch.checkers.work import Work

Item: TypeAlias = tuple[int, int]
"""(weight, value), with weight >= 0."""
State: TypeAlias = tuple[int, int]

FEW_ITEMS = 24
FEW_STATES = 200

_WORTHLESS: Item = (1, 0)
_PRICELESS: Item = (0, 1)


def most_items(weights: Sequence[int], capacity: int) -> int:
    """The largest number of these weights that fit together."""
    count = 0
    for weight in sorted(weights):
        if weight <= capacity:
            capacity -= weight
            count += 1
    return count


def round_down(amount: int, grid: int) -> int:
    """The largest multiple of `grid` that is at most `amount`."""
    return amount // grid * grid


def packing_above(items: Sequence[Item], capacity: int, limit: int, work: Work) -> int | None:
    """The value of some packing that is worth more than `limit`, or None if there is none."""
    free = 0
    size = abs(capacity) + abs(limit)
    useful: list[Item] = []
    for item in items:
        weight, value = item
        if value > 0:
            size += weight + value
            if weight == 0:
                free += value
            else:
                useful.append(item)
    if not useful and free <= limit:
        work.hold(1, size)
        return None
    work.store(len(useful), size)
    ranked = by_falling_rate(useful)
    if len(ranked) <= FEW_ITEMS and soon_ruled_out(ranked, capacity, limit - free + 1):
        work.hold(1, size)
        return None
    # Every packing adds a multiple of the values' gcd, so the next one above the limit is the goal.
    grid = gcd(*[v for _, v in ranked]) or 1
    goal = round_down(limit - free, grid) + grid
    # Every load is a multiple of the weights' gcd, so the rest of the capacity is of no use.
    unit = gcd(*[w for w, _ in ranked]) or 1
    found = packing_reaching(ranked, round_down(capacity, unit), goal, size, work)
    if found is None:
        return None
    return free + found


def soon_ruled_out(ranked: Sequence[Item], capacity: int, goal: int) -> bool:
    """Whether a short, plain search shows that no packing is worth `goal`.

    Most nodes have few edges, and this settles them in a quarter of the time. It takes the items in
    turn, and keeps each (room, value still needed) that the present item's rate could make up.
    """
    if goal <= 0:
        return False
    states = [(capacity, goal)]
    for weight, value in ranked:
        kept: list[State] = []
        for state in states:
            room, needed = state
            if room * value >= needed * weight:
                kept.append(state)
                if room >= weight:
                    if value >= needed:
                        return False
                    kept.append((room - weight, needed - value))
        if len(kept) > FEW_STATES:
            return False
        states = kept
    return True


def packing_reaching(
    ranked: Sequence[Item], room: int, goal: int, size: int, work: Work
) -> int | None:
    """The value of some packing that is worth `goal` or more, or None if there is none.

    The items have positive weights and values, and come by falling rate.
    """
    low = value = 0
    while low < len(ranked) and ranked[low][0] <= room:
        room -= ranked[low][0]
        value += ranked[low][1]
        low += 1
    high = low
    states = [(room, value)]
    widen_right = True
    while True:
        work.hold(len(states), size)
        for room, value in states:
            if room >= 0 and value >= goal:
                return value
        after = ranked[high] if high < len(ranked) else _WORTHLESS
        before = ranked[low - 1] if low > 0 else _PRICELESS
        states = _hopeful(states, before, after, goal)
        if not states:
            return None
        if high < len(ranked) and (widen_right or low == 0):
            states = _widened(states, -after[0], after[1])
            high += 1
        else:
            states = _widened(states, before[0], -before[1])
            low -= 1
        widen_right = not widen_right


def by_falling_rate(items: Sequence[Item]) -> list[Item]:
    """Items of positive weight by falling value per weight, equal rates in their given order."""
    # Two different rates differ by at least 1 / heaviest**2, so this integer key orders exactly.
    scale = max([w for w, _ in items], default=0) ** 2
    return sorted(items, key=lambda item: -(item[1] * scale // item[0]))


def _hopeful(states: list[State], before: Item, after: Item, goal: int) -> list[State]:
    """The states that might still reach `goal`."""
    (lost_weight, lost_value), (won_weight, won_value) = before, after
    return [
        (room, value)
        for room, value in states
        if (
            room * won_value >= (goal - value) * won_weight
            if room >= 0
            else room * lost_value >= (goal - value) * lost_weight
        )
    ]


def _widened(states: list[State], more_room: int, more_value: int) -> list[State]:
    """Each state with and without one more change, less those that another dominates."""
    changed = [(room + more_room, value + more_value) for room, value in states]
    kept: list[State] = []
    for state in sorted(states + changed, reverse=True):
        if not kept or state[1] > kept[-1][1]:
            kept.append(state)
    return kept

"""`checkers.knapsack` finds a packing above the limit exactly if there is one."""

from collections.abc import Sequence
from itertools import combinations, pairwise

from demandmatch.checkers.knapsack import (
    Item,
    by_falling_rate,
    most_items,
    packing_above,
    packing_reaching,
    round_down,
)
from demandmatch.checkers.work import Work
from proofs.contracts.engine import contract
from proofs.contracts.shapes import Four, Three, Two, at_least, pick, subsets

WEIGHTS = [(2, 3, 4), (5, 3, 1), (3, 7, 3)]
KNAPSACKS = [
    *combinations([(0, 3), (1, -1), (2, 4), (3, 5), (4, 6)], 3),
    ((2, 3), (4, 9), (6, 12), (10, 15)),
]


def _packings(items: Sequence[Item]) -> list[Item]:
    return [(sum(w for w, _ in some), sum(v for _, v in some)) for some in subsets(items)]


def none_above(items: Sequence[Item], capacity: int, limit: int) -> bool:
    return all(any([w > capacity, v <= limit]) for w, v in _packings(items))


def answers(found: int | None, items: Sequence[Item], capacity: int, limit: int) -> bool:
    """Whether `found` is the value of a packing above the limit, or None for want of one."""
    if found is None:
        return none_above(items, capacity, limit)
    return any(all([w <= capacity, v == found, v > limit]) for w, v in _packings(items))


def rates_fall(items: Sequence[Item]) -> bool:
    return all(v * next_w >= next_v * w for (w, v), (next_w, next_v) in pairwise(items))


def _searched(
    weights: Sequence[int], values: Sequence[int], room: int, goal: int
) -> tuple[bool, bool]:
    """Whether the search is right, and whether it would be right without the last item."""
    items = list(zip(weights, values, strict=True))
    if not rates_fall(items):
        return True, True
    found = packing_reaching(items, room, goal, Work(0))
    return answers(found, items, room, goal - 1), answers(found, items[:-1], room, goal - 1)


def search_of_two_items_is_exact(
    count: int, weights: Two, values: Two, room: int, goal: int
) -> tuple[bool, bool]:
    """
    pre: at_least(1, weights, values) and room >= 0
    post: _[0]
    post: _[1]  # planted
    """
    count = pick(range(3), count)
    return _searched(weights[:count], values[:count], room, goal)


def search_of_three_items_is_exact(
    case: int, values: Three, room: int, goal: int
) -> tuple[bool, bool]:
    """The weights are fixed: with both factors of three products free, z3's time is erratic.

    pre: at_least(1, values) and room >= 0
    post: _[0]
    post: _[1]  # planted
    """
    return _searched(pick(WEIGHTS, case), values, room, goal)


def ranking_is_exact(weights: Two, values: Two) -> tuple[list[Item], list[Item]]:
    """Returns the items as given, and as ranked.

    pre: at_least(1, weights, values)
    post: _[1] == (_[0] if rates_fall(_[0]) else _[0][::-1])
    post: _[1] == _[0]  # planted
    """
    items = list(zip(weights, values, strict=True))
    return items, by_falling_rate(items)


def rounding_down_keeps_multiples(amount: int, grid: int, times: int) -> int:
    """
    pre: grid >= 1 and times * grid <= amount
    post: times * grid <= _ <= amount and amount < _ + grid
    post: _ == amount  # planted
    """
    return round_down(amount, grid)


def whole_knapsack_is_exact(case: int, capacity: int, limit: int) -> tuple[bool, bool]:
    """The items are fixed, since Euclid's algorithm has no bound on its number of paths.

    pre: capacity >= 0
    post: _[0]
    post: _[1]  # planted
    """
    items = pick(KNAPSACKS, case)
    found = packing_above(items, capacity, limit, Work(0))
    return answers(found, items, capacity, limit), answers(found, items, capacity, limit - 1)


def most_items_is_exact(weights: Four, capacity: int) -> tuple[int, list[Item]]:
    """
    pre: at_least(0, weights, [capacity])
    post: none_above(_[1], capacity, _[0]) and not none_above(_[1], capacity, _[0] - 1)
    post: _[0] != 2  # planted
    """
    return most_items(weights, capacity), [(weight, 1) for weight in weights]


CLAIMS = [
    contract(search_of_two_items_is_exact),
    contract(search_of_three_items_is_exact),
    contract(ranking_is_exact),
    contract(rounding_down_keeps_multiples),
    contract(whole_knapsack_is_exact),
    contract(most_items_is_exact),
]

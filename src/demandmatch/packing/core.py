"""The expanding-core search for a knapsack, on numbers of any size.

Items are ranked by value per weight. The search starts from the longest prefix that fits, and at
each stage lets one more item near the end of that prefix change sides. It keeps the choices that no
other beats in both room and value, and that could still improve on the best packing.

The ranking and the order of the stages are those of the knapsack checker, and no choice is dropped
here that the checker would keep. So the steps counted here bound the steps needed to check a limit.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby, pairwise
from math import gcd
from typing import NamedTuple, TypeAlias

from demandmatch.checkers.work import MAX_STATES

State: TypeAlias = tuple[int, int, int]
"""(room left, value, a bit for each ranked item that has changed sides, by its stage)."""
Efficiency: TypeAlias = tuple[int, int]
"""(value, weight): so much value for so much weight."""

FEW_ITEMS = 6
"""`routine_steps` always settle a knapsack of so many items."""
_EXACT_IN_FLOATS = 2**51
"""While a weight times a value is below this, different rates are different floats."""


class Knapsack(NamedTuple):
    weights: Sequence[int]
    values: Sequence[int]
    capacity: int

    def weight_of(self, items: Iterable[int]) -> int:
        return sum(map(self.weights.__getitem__, items))

    def value_of(self, items: Iterable[int]) -> int:
        return sum(map(self.values.__getitem__, items))

    def among(self, items: Sequence[int], taken: Iterable[int] = ()) -> "Knapsack":
        """These items alone, in the room that the `taken` ones leave."""
        weights, values = [self.weights[i] for i in items], [self.values[i] for i in items]
        return Knapsack(weights, values, self.capacity - self.weight_of(taken))


def routine_steps(items: int) -> int:
    """Steps that every node can be given, and the whole certificate still be quick to check."""
    return (2 << FEW_ITEMS) + 20 * items


def never() -> bool:
    """The `should_stop` of a search that nothing interrupts."""
    return False


@dataclass(frozen=True)
class Packing:
    """Items that fit together, and a limit on the value of any that do."""

    chosen: tuple[int, ...]
    value: int
    bound: int
    multiplier: int = 0
    """The toll with which the checker verifies the limit; see `Split`."""
    steps: int = 0
    """The work spent, which is at least what the checker needs."""


@dataclass(frozen=True)
class SearchLimits:
    """How far one search goes."""

    max_steps: int
    cutoff: int = 0
    """Neither a packing worth this or less, nor a limit below it, is of any use."""
    should_stop: Callable[[], bool] = never
    width: int = MAX_STATES
    """More states than this are thinned out, after which only the fractional bound is proved."""


CoreSearch: TypeAlias = Callable[[Sequence[int], Sequence[int], int, SearchLimits], Packing]


def ranked_items(weights: Sequence[int], values: Sequence[int]) -> list[int]:
    """The items of positive weight and value by falling rate, with ties in their given order."""
    items = [i for i, value in enumerate(values) if value > 0 and weights[i] > 0]
    heaviest = max(weights, default=0)
    efficiencies: dict[int, float]
    if heaviest * max(values, default=0) < _EXACT_IN_FLOATS:
        efficiencies = {i: values[i] / weights[i] for i in items}
    else:
        # With this many binary places, different rates have different integer parts.
        places = 2 * heaviest.bit_length()
        efficiencies = {i: (values[i] << places) // weights[i] for i in items}
    return sorted(items, key=efficiencies.__getitem__, reverse=True)


def fitting_prefix(weights: Sequence[int], ranked: Sequence[int], room: int) -> tuple[int, int]:
    """The length of the longest prefix of `ranked` that fits, and the room that it leaves."""
    loads = list(accumulate(map(weights.__getitem__, ranked)))
    count = bisect_right(loads, room)
    return count, room - (loads[count - 1] if count else 0)


def search_core(
    weights: Sequence[int], values: Sequence[int], capacity: int, limits: SearchLimits
) -> Packing:
    """The best packing found and the lowest limit proved: the fractional bound at worst."""
    ranked = ranked_items(weights, values)
    usable = capacity - capacity % (gcd(*(weights[i] for i in ranked)) or 1)
    prefix, room = fitting_prefix(weights, ranked, usable)
    start = [i for i, w in enumerate(weights) if w == 0 and values[i] > 0] + ranked[:prefix]
    best = (room, sum(values[i] for i in start), 0)
    inside, outside = ranked[:prefix], ranked[prefix:][::-1]
    changed: list[int] = []
    states, steps, exact = [best], 1, True
    while True:
        loss = (values[inside[-1]], weights[inside[-1]]) if inside else (1, 0)
        gain = (values[outside[-1]], weights[outside[-1]]) if outside else (0, 1)
        if not changed:
            dantzig_bound = _upper_bound(best, loss, gain)
        to_beat = max(best[1], limits.cutoff)
        states = _promising(states, loss, gain, to_beat)
        if len(states) > limits.width + 1:
            states, exact = _thinned(states, loss, gain, limits.width), False
        if not 0 < 2 * len(states) <= min(limits.max_steps - steps, MAX_STATES):
            break
        if limits.should_stop():
            break
        steps += 2 * len(states)
        adding = bool(outside) and (len(changed) % 2 == 0 or not inside)
        item, sign = (outside.pop(), 1) if adding else (inside.pop(), -1)
        states = branched(states, sign * weights[item], sign * values[item], 1 << len(changed))
        changed.append(item)
        best = _best_fitting(states, best)
    bound = dantzig_bound
    if exact:
        bound = min(
            bound, max((_upper_bound(state, loss, gain) for state in states), default=to_beat)
        )
    chosen = set(start) ^ {item for stage, item in enumerate(changed) if best[2] >> stage & 1}
    return Packing(tuple(sorted(chosen)), best[1], bound, steps=steps)


def _upper_bound(state: State, loss: Efficiency, gain: Efficiency) -> int:
    """The most that a state can come to if room earns `gain` and an overload costs `loss`."""
    value, weight = gain if state[0] >= 0 else loss
    return state[1] + state[0] * value // weight


def _promising(
    states: list[State], loss: Efficiency, gain: Efficiency, to_beat: int
) -> list[State]:
    """The states whose reach is above `to_beat`, found without a division."""
    goal = to_beat + 1
    kept = []
    for state in states:
        value, weight = gain if state[0] >= 0 else loss
        if state[0] * value + (state[1] - goal) * weight >= 0:
            kept.append(state)
    return kept


def _thinned(states: list[State], loss: Efficiency, gain: Efficiency, width: int) -> list[State]:
    """At most `width` + 1 states: of those with nearly the same room, the one that reaches most."""
    # Two rooms on one side of zero share a bucket when they differ only in the last `shift` bits.
    differences = sorted(a[0] ^ b[0] for a, b in pairwise(states))
    shift = differences[-width].bit_length()
    kept = []
    for bucket, alike in groupby(states, lambda state: state[0] >> shift):
        value, weight = gain if bucket >= 0 else loss
        kept.append(max(alike, key=lambda state: state[1] * weight + state[0] * value))
    return kept


def branched(states: list[State], weight: int, value: int, bit: int) -> list[State]:
    """The undominated states, by falling room, once each may make one more change."""
    return undominated(
        states + [(room - weight, profit + value, bits | bit) for room, profit, bits in states]
    )


def undominated(states: list[State]) -> list[State]:
    """By falling room, those that no other matches in both room and value. It sorts `states`."""
    states.sort(reverse=True)
    front: list[State] = []
    highest = states[0][1] - 1 if states else 0
    for state in states:
        if state[1] > highest:
            highest = state[1]
            front.append(state)
    return front


def _best_fitting(states: list[State], best: State) -> State:
    """Values rise along the states, so only the last that is not overloaded can beat `best`."""
    last = next((state for state in reversed(states) if state[0] >= 0), best)
    return last if last[1] > best[1] else best

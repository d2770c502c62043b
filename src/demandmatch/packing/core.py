"""Dynamic programming on an expanding core for the 0/1 knapsack, as in Pisinger's Minknap.

Items are sorted by *efficiency*, value per weight. The search starts from the greedy packing, the
longest prefix that fits. The first item after it is the *break item*. Each stage adds one item to
the core around the break item, from either side in turn, and lets it change sides.

A state is a choice for the items of the core. Its *room*, the capacity less its weight, may be
negative for now. It is dropped if another dominates it in both room and value, or if its LP bound
cannot beat the best packing. So an optimal packing is always either the best one found or an
extension of a state, and the highest bound of a state is valid whenever the search stops. Numbers
may be of any size. Work is counted in *steps*, one for each state that is made.

The order of the stages is that of the knapsack checker, and no state is dropped here that the
checker would keep. So the steps counted here bound the steps needed to check the bound.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby, pairwise
from math import gcd
from typing import NamedTuple, TypeAlias

from demandmatch.checkers.work import MAX_STATES

State: TypeAlias = tuple[int, int, int]
"""(room left, value, a bit for each stage whose item has changed sides)."""
Efficiency: TypeAlias = tuple[int, int]
"""Value per weight, as the exact pair (value, weight)."""

FEW_ITEMS = 6
"""`routine_steps` always suffice to solve a knapsack of so many items."""
_EXACT_IN_FLOATS = 2**51
"""While a weight times a value is below this, different efficiencies are different floats."""


class Knapsack(NamedTuple):
    """An instance of the 0/1 knapsack problem. Items are indices into `weights` and `values`."""

    weights: Sequence[int]
    values: Sequence[int]
    capacity: int

    def weight_of(self, items: Iterable[int]) -> int:
        return sum(map(self.weights.__getitem__, items))

    def value_of(self, items: Iterable[int]) -> int:
        return sum(map(self.values.__getitem__, items))

    def among(self, items: Sequence[int], taken: Iterable[int] = ()) -> "Knapsack":
        """Return the knapsack of these items alone, in the room that the `taken` ones leave."""
        weights, values = [self.weights[i] for i in items], [self.values[i] for i in items]
        return Knapsack(weights, values, self.capacity - self.weight_of(taken))


def routine_steps(items: int) -> int:
    """Return the steps that every knapsack gets whatever the budget: linear in its items."""
    return (2 << FEW_ITEMS) + 20 * items


def never() -> bool:
    """The `should_stop` of a search that nothing interrupts."""
    return False


@dataclass(frozen=True)
class Packing:
    """The result of a search: items that fit, their value, and an upper bound on the optimum."""

    chosen: tuple[int, ...]
    value: int
    bound: int
    multiplier: int = 0
    """The multiplier of the cardinality constraint with which the checker verifies the bound."""
    steps: int = 0
    """The work spent, which is at least what the checker needs."""


@dataclass(frozen=True)
class SearchLimits:
    """When one search stops: out of steps, with its bound down to `cutoff`, or on request."""

    max_steps: int
    cutoff: int = 0
    """A value that is already known. Only better packings are sought."""
    should_stop: Callable[[], bool] = never
    width: int = MAX_STATES
    """The beam width. Once states are dropped to keep to it, only the LP bound is proved."""


CoreSearch: TypeAlias = Callable[[Sequence[int], Sequence[int], int, SearchLimits], Packing]


def ranked_items(weights: Sequence[int], values: Sequence[int]) -> list[int]:
    """Return the items of positive weight and value by falling efficiency, ties in their order."""
    items = [i for i, value in enumerate(values) if value > 0 and weights[i] > 0]
    heaviest = max(weights, default=0)
    efficiencies: dict[int, float]
    if heaviest * max(values, default=0) < _EXACT_IN_FLOATS:
        efficiencies = {i: values[i] / weights[i] for i in items}
    else:
        # With this many binary places, different efficiencies have different integer parts.
        places = 2 * heaviest.bit_length()
        efficiencies = {i: (values[i] << places) // weights[i] for i in items}
    return sorted(items, key=efficiencies.__getitem__, reverse=True)


def fitting_prefix(weights: Sequence[int], ranked: Sequence[int], room: int) -> tuple[int, int]:
    """Return the length of the longest prefix of `ranked` that fits, and the room it leaves."""
    loads = list(accumulate(map(weights.__getitem__, ranked)))
    count = bisect_right(loads, room)
    return count, room - (loads[count - 1] if count else 0)


def search_core(
    weights: Sequence[int], values: Sequence[int], capacity: int, limits: SearchLimits
) -> Packing:
    """Return the best packing found, with the lowest bound proved: the LP bound at worst."""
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
        open_bounds = (_upper_bound(state, loss, gain) for state in states)
        bound = min(bound, max(open_bounds, default=to_beat))
    chosen = set(start) ^ {item for stage, item in enumerate(changed) if best[2] >> stage & 1}
    return Packing(tuple(sorted(chosen)), best[1], bound, steps=steps)


def _upper_bound(state: State, loss: Efficiency, gain: Efficiency) -> int:
    """Return a state's LP bound: room is filled at the rate `gain`, an overload shed at `loss`."""
    value, weight = gain if state[0] >= 0 else loss
    return state[1] + state[0] * value // weight


def _promising(
    states: list[State], loss: Efficiency, gain: Efficiency, to_beat: int
) -> list[State]:
    """Return the states whose LP bound is above `to_beat`, found without a division."""
    goal = to_beat + 1
    kept = []
    for state in states:
        value, weight = gain if state[0] >= 0 else loss
        if state[0] * value + (state[1] - goal) * weight >= 0:
            kept.append(state)
    return kept


def _thinned(states: list[State], loss: Efficiency, gain: Efficiency, width: int) -> list[State]:
    """Return at most `width` + 1 states: of those with similar room, the one of the best bound."""
    # Two rooms on one side of zero share a bucket when they differ only in the last `shift` bits.
    differences = sorted(a[0] ^ b[0] for a, b in pairwise(states))
    shift = differences[-width].bit_length()
    kept = []
    for bucket, alike in groupby(states, lambda state: state[0] >> shift):
        value, weight = gain if bucket >= 0 else loss
        kept.append(max(alike, key=lambda state: state[1] * weight + state[0] * value))
    return kept


def branched(states: list[State], weight: int, value: int, bit: int) -> list[State]:
    """Return the undominated states, by falling room, after each may add this weight and value."""
    return undominated(
        states + [(room - weight, profit + value, bits | bit) for room, profit, bits in states]
    )


def undominated(states: list[State]) -> list[State]:
    """Return the Pareto front in room and value, by falling room. It sorts `states` in place."""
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

"""Tolls: a rule on the number of items, priced into their values.

Where each value is the weight plus a constant, the fractional bound is poor, since it takes part of
one more constant. A toll of that constant leaves a subset-sum problem, whose bound is nearly exact.
"""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from demandmatch.packing.core import (
    CoreSearch,
    Knapsack,
    Packing,
    SearchLimits,
    never,
    search_core,
)
from demandmatch.packing.dantzig import DantzigSolution, dantzig_solution
from demandmatch.packing.exchanges import best_exchange

_FEW_TO_FIX = 400
"""So many items are too few to be worth setting any aside."""


class CardinalityConstraint(NamedTuple):
    """The grades of the chosen items total at most `bound`. To count items, each grade is 1."""

    coefficients: Sequence[int]
    rhs: int

    def opposite(self) -> "CardinalityConstraint":
        return CardinalityConstraint([-each for each in self.coefficients], -self.rhs - 1)

    def among(self, items: Sequence[int], taken: Sequence[int]) -> "CardinalityConstraint":
        return CardinalityConstraint(
            [self.coefficients[i] for i in items],
            self.rhs - sum(self.coefficients[i] for i in taken),
        )

    def penalised(self, knapsack: Knapsack, multiplier: int) -> Knapsack:
        """Return the knapsack whose values pay `multiplier` for each unit of their coefficient."""
        pairs = zip(knapsack.values, self.coefficients, strict=True)
        return knapsack._replace(values=[value - multiplier * each for value, each in pairs])


def best_multiplier(
    knapsack: Knapsack,
    unpenalised: DantzigSolution,
    constraint: CardinalityConstraint,
    cutoff: int,
    should_stop: Callable[[], bool],
) -> int:
    """A toll that brings the fractional bound near to its lowest, or down to `cutoff`.

    As the toll varies, each fractional packing's worth is a line, and the bound is the highest of
    them. The next toll to try is where the last falling line meets the last rising one. Items that
    are far from changing sides between those two are set aside, as any toll is sound.
    """
    falling = _Tangent.of(knapsack, constraint, 0, unpenalised)
    if falling.slope >= 0:
        return 0
    # Under a toll this high only the grades matter.
    endless = 1 + 2 * sum(map(abs, knapsack.values)) * max(1, *knapsack.weights)
    by_coefficients = dantzig_solution(
        knapsack._replace(values=[-each for each in constraint.coefficients])
    )
    rising = _Tangent.of(knapsack, constraint, endless, by_coefficients)
    if rising.slope < 0:
        return endless
    least, best, aside = falling.intercept, 0, 0
    while rising.multiplier - falling.multiplier > 1 and least >= cutoff + 1 and not should_stop():
        meeting = (falling.intercept - rising.intercept) / (rising.slope - falling.slope)
        if least - 1 < rising.intercept + meeting * rising.slope:
            break
        multiplier = min(rising.multiplier - 1, max(falling.multiplier + 1, round(meeting)))
        penalised = constraint.penalised(knapsack, multiplier)
        packing = dantzig_solution(penalised)
        tangent = _Tangent.of(knapsack, constraint, multiplier, packing, aside)
        least, best = min(
            (least, best), (tangent.intercept + multiplier * tangent.slope, multiplier)
        )
        falling, rising = (tangent, rising) if tangent.slope < 0 else (falling, tangent)
        changing = set(falling.packing.whole).symmetric_difference(rising.packing.whole)
        if 0 < 8 * len(changing) < len(penalised.weights) > _FEW_TO_FIX:
            distances = list(map(abs, packing.reduced_profits(penalised)))
            near = max(sorted(distances)[_FEW_TO_FIX // 2], 2 * max(distances[i] for i in changing))
            kept = [i for i, amount in enumerate(distances) if amount <= near]
            taken = [i for i in packing.whole if distances[i] > near]
            aside += knapsack.value_of(taken)
            knapsack, constraint = knapsack.among(kept, taken), constraint.among(kept, taken)
            falling, rising = falling.among(kept), rising.among(kept)
    return best


class _Tangent(NamedTuple):
    """The packing that is best at some toll. At any toll t it is worth `worth + t * slope`."""

    multiplier: int
    packing: DantzigSolution
    intercept: Fraction
    slope: Fraction

    @classmethod
    def of(
        cls,
        knapsack: Knapsack,
        constraint: CardinalityConstraint,
        multiplier: int,
        packing: DantzigSolution,
        aside: int = 0,
    ) -> "_Tangent":
        weights, values, _ = knapsack
        slope = constraint.rhs - packing.total(weights, constraint.coefficients)
        return cls(multiplier, packing, aside + packing.total(weights, values), slope)

    def among(self, items: Sequence[int]) -> "_Tangent":
        return self._replace(packing=self.packing.among(items))


def easy_steps(items: int) -> int:
    """How long `pack` trusts the plain search before it tries an exchange and a toll."""
    return 5_000 + 10 * items


def pack(
    weights: Sequence[int],
    values: Sequence[int],
    capacity: int,
    max_steps: int,
    *,
    cutoff: int = 0,
    should_stop: Callable[[], bool] = never,
    search: CoreSearch = search_core,
) -> Packing:
    """The best packing found in `max_steps`, and the lowest limit proved.

    The limit equals the value when the search finishes, and is the fractional bound at worst. The
    work ends early once the limit is down to `cutoff`. Items without a positive value are ignored.

    >>> pack([3, 4, 5], [4, 5, 7], 8, max_steps=100)
    Packing(chosen=(0, 2), value=11, bound=11, multiplier=0, steps=1)
    """
    easy = min(max_steps, easy_steps(len(weights)))
    found = search(weights, values, capacity, SearchLimits(easy, cutoff, should_stop))
    if found.bound <= max(found.value, cutoff) or easy == max_steps or should_stop():
        return found
    knapsack = Knapsack(weights, values, capacity)
    chosen = best_exchange(knapsack, found.chosen)
    found = replace(found, chosen=chosen, value=knapsack.value_of(chosen))
    count = CardinalityConstraint([1] * len(weights), most_that_fit(weights, capacity))
    multiplier = best_multiplier(
        knapsack, dantzig_solution(knapsack), count, max(found.value, cutoff), should_stop
    )
    # Each attempt gets one part in so many of the steps that are left.
    for penalty, parts in ((multiplier, 8), (0, 1)) if multiplier else ((0, 1),):
        to_beat = max(found.value, cutoff)
        if found.bound > to_beat and found.steps < max_steps and not should_stop():
            limits = SearchLimits((max_steps - found.steps) // parts, to_beat, should_stop)
            found = better_of(found, search_with_multiplier(knapsack, penalty, limits, search))
    return found


def better_of(first: Packing, second: Packing) -> Packing:
    """The more valuable packing with the lower limit, for the steps of both."""
    packing = second if second.value > first.value else first
    proof = second if second.bound < first.bound else first
    steps = first.steps + second.steps
    return Packing(packing.chosen, packing.value, proof.bound, proof.multiplier, steps)


def most_that_fit(weights: Sequence[int], capacity: int) -> int:
    """The number of items in the largest packing."""
    return bisect_right(list(accumulate(sorted(weights))), capacity)


def search_with_multiplier(
    knapsack: Knapsack, multiplier: int, limits: SearchLimits, search: CoreSearch
) -> Packing:
    """A search in which each item pays the toll, and the most that can be paid is given back."""
    weights, values, capacity = knapsack
    repaid = multiplier * most_that_fit(weights, capacity)
    penalised = [value - multiplier for value in values]
    found = search(
        weights, penalised, capacity, replace(limits, cutoff=max(0, limits.cutoff - repaid))
    )
    value = found.value + multiplier * len(found.chosen)
    return replace(found, value=value, bound=found.bound + repaid, multiplier=multiplier)

"""Lagrangian relaxation of a cardinality constraint in a knapsack, after Martello and Toth.

No packing has more than k items, where k is the number of the lightest that fit. Charging each item
a multiplier and adding k times the multiplier back therefore gives a valid upper bound, for any
multiplier of at least 0.

This is what makes strongly correlated knapsacks easy. Where each value is the weight plus a
constant, the LP bound is poor, since it takes a fraction of one more constant. With that constant
as the multiplier, what remains is a subset-sum problem, whose bound is nearly exact.

`pack` is the core search with this relaxation as its fallback.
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
"""With no more items than this, `best_multiplier` sets none aside."""


class CardinalityConstraint(NamedTuple):
    """`coefficients . x <= rhs`. The coefficients are 1, or small numbers of units of weight."""

    coefficients: Sequence[int]
    rhs: int

    def opposite(self) -> "CardinalityConstraint":
        """Return the constraint that holds exactly when this one does not."""
        return CardinalityConstraint([-each for each in self.coefficients], -self.rhs - 1)

    def among(self, items: Sequence[int], taken: Sequence[int]) -> "CardinalityConstraint":
        """Return the constraint on these items alone, given that the `taken` ones are packed."""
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
    """Return an integer multiplier that nearly minimises the LP bound, or brings it to `cutoff`.

    The bound is a convex, piecewise linear function of the multiplier, and each LP solution gives a
    tangent. The next multiplier to try is where the last falling tangent meets the last rising one.
    Items that are far from changing sides between those two are set aside, which is safe since any
    multiplier gives a valid bound. `unpenalised` is the LP solution at the multiplier 0.
    """
    falling = _Tangent.of(knapsack, constraint, 0, unpenalised)
    if falling.slope >= 0:
        return 0
    # Under a multiplier this high only the constraint's coefficients matter.
    huge = 1 + 2 * sum(map(abs, knapsack.values)) * max(1, *knapsack.weights)
    by_coefficients = dantzig_solution(
        knapsack._replace(values=[-each for each in constraint.coefficients])
    )
    rising = _Tangent.of(knapsack, constraint, huge, by_coefficients)
    if rising.slope < 0:
        return huge
    least, best, aside = falling.intercept, 0, 0
    while rising.multiplier - falling.multiplier > 1 and least >= cutoff + 1 and not should_stop():
        meeting = (falling.intercept - rising.intercept) / (rising.slope - falling.slope)
        if least - 1 < rising.intercept + meeting * rising.slope:
            break
        multiplier = min(rising.multiplier - 1, max(falling.multiplier + 1, round(meeting)))
        penalised = constraint.penalised(knapsack, multiplier)
        packing = dantzig_solution(penalised)
        tangent = _Tangent.of(knapsack, constraint, multiplier, packing, aside)
        bound = tangent.intercept + multiplier * tangent.slope
        least, best = min((least, best), (bound, multiplier))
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
    """The LP solution at one multiplier. At any other, t, it is worth `intercept + t * slope`."""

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
    """Return the steps for which `pack` tries the core search before it turns to a multiplier."""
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
    """Return the best packing found within `max_steps`, with the lowest upper bound proved.

    The bound equals the value if the search finishes, and is the LP bound at worst. The work ends
    early once the bound is down to `cutoff`. Items without a positive value are ignored.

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
    """Return the better packing of the two with the lower bound, and the steps of both."""
    packing = second if second.value > first.value else first
    proof = second if second.bound < first.bound else first
    steps = first.steps + second.steps
    return Packing(packing.chosen, packing.value, proof.bound, proof.multiplier, steps)


def most_that_fit(weights: Sequence[int], capacity: int) -> int:
    """Return the greatest number of items in any packing."""
    return bisect_right(list(accumulate(sorted(weights))), capacity)


def search_with_multiplier(
    knapsack: Knapsack, multiplier: int, limits: SearchLimits, search: CoreSearch
) -> Packing:
    """Search with `multiplier` taken off each value. Return the result in the original values."""
    weights, values, capacity = knapsack
    repaid = multiplier * most_that_fit(weights, capacity)
    penalised = [value - multiplier for value in values]
    found = search(
        weights, penalised, capacity, replace(limits, cutoff=max(0, limits.cutoff - repaid))
    )
    value = found.value + multiplier * len(found.chosen)
    return replace(found, value=value, bound=found.bound + repaid, multiplier=multiplier)

"""The LP relaxation of a 0/1 knapsack, solved exactly by Dantzig's greedy rule.

Items are taken whole by falling efficiency (value per weight) until one does not fit. That *break
item* is taken in part. Its efficiency is the optimal dual value of the capacity, and gives each
item its reduced profit. The solution's value is an upper bound on every packing.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from demandmatch.packing.core import Efficiency, Knapsack, fitting_prefix, ranked_items


class DantzigSolution(NamedTuple):
    """The items that the LP takes whole, and the break item, which is None if all fit."""

    whole: list[int]
    break_item: int | None
    room: int
    """What the whole items leave for the break item."""

    def total(self, weights: Sequence[int], amounts: Sequence[int]) -> Fraction:
        """Return `amounts . x` for this fractional x. With the values, that is the LP bound."""
        whole = Fraction(sum(map(amounts.__getitem__, self.whole)))
        if self.break_item is None:
            return whole
        return whole + Fraction(amounts[self.break_item] * self.room, weights[self.break_item])

    def efficiency(self, knapsack: Knapsack) -> Efficiency:
        """Return the dual value of the capacity: the break item's efficiency, or 0."""
        i = self.break_item
        return (0, 1) if i is None else (knapsack.values[i], knapsack.weights[i])

    def reduced_profits(self, knapsack: Knapsack) -> list[int]:
        """Return each item's reduced profit, times the break item's weight to make it whole."""
        value, weight = self.efficiency(knapsack)
        return [v * weight - w * value for w, v in zip(*knapsack[:2], strict=True)]

    def among(self, items: Sequence[int]) -> "DantzigSolution":
        """Return the solution restricted to these items, and renumbered as they are listed."""
        place: dict[int | None, int] = {item: i for i, item in enumerate(items)}
        whole = [place[item] for item in self.whole if item in place]
        return DantzigSolution(whole, place.get(self.break_item), self.room)


def dantzig_solution(knapsack: Knapsack) -> DantzigSolution:
    """Return the optimal LP solution. It leaves out all items without a positive value."""
    weights, values, capacity = knapsack
    ranked = ranked_items(weights, values)
    prefix, room = fitting_prefix(weights, ranked, capacity)
    free = [i for i, w in enumerate(weights) if not w and values[i] > 0] if 0 in weights else []
    break_item = ranked[prefix] if prefix < len(ranked) else None
    return DantzigSolution(free + ranked[:prefix], break_item, room)

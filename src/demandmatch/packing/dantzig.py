"""The best packing if one item may be taken in part, and the price of room that it sets."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from demandmatch.packing.core import Efficiency, Knapsack, fitting_prefix, ranked_items


class DantzigSolution(NamedTuple):
    whole: list[int]
    break_item: int | None
    room: int
    """What the whole items leave for the broken one."""

    def total(self, weights: Sequence[int], amounts: Sequence[int]) -> Fraction:
        whole = Fraction(sum(map(amounts.__getitem__, self.whole)))
        if self.break_item is None:
            return whole
        return whole + Fraction(amounts[self.break_item] * self.room, weights[self.break_item])

    def efficiency(self, knapsack: Knapsack) -> Efficiency:
        break_item = self.break_item
        return (
            (0, 1)
            if break_item is None
            else (knapsack.values[break_item], knapsack.weights[break_item])
        )

    def reduced_profits(self, knapsack: Knapsack) -> list[int]:
        """How much each item's value exceeds the price of its room, times the rate's weight."""
        value, weight = self.efficiency(knapsack)
        return [v * weight - w * value for w, v in zip(*knapsack[:2], strict=True)]

    def among(self, items: Sequence[int]) -> "DantzigSolution":
        """Renumbered for these items alone."""
        place: dict[int | None, int] = {item: i for i, item in enumerate(items)}
        whole = [place[item] for item in self.whole if item in place]
        return DantzigSolution(whole, place.get(self.break_item), self.room)


def dantzig_solution(knapsack: Knapsack) -> DantzigSolution:
    weights, values, capacity = knapsack
    ranked = ranked_items(weights, values)
    prefix, room = fitting_prefix(weights, ranked, capacity)
    free = [i for i, w in enumerate(weights) if not w and values[i] > 0] if 0 in weights else []
    return DantzigSolution(
        free + ranked[:prefix], ranked[prefix] if prefix < len(ranked) else None, room
    )

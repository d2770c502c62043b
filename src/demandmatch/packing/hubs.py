"""What a forest asks about the knapsack at one of its nodes, and what it is told."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import NamedTuple, TypeAlias

from demandmatch.packing.cardinality import most_that_fit


@dataclass(frozen=True)
class Hub:
    """The knapsack of a node with many edges, which needs a limit."""

    weights: Sequence[int]
    values: Sequence[int]
    capacity: int
    attained: int
    """The value of the best packing known."""
    adjustable: Sequence[bool]
    """Whether the item's other end is easy to check, whatever share it is left with."""

    def simplified(self, slack: int) -> list[int]:
        """Values with far fewer sums, which are quicker to check and cost `slack` at most.

        Half of that goes on ceding the least values to their other ends, and half on rounding the
        rest up to a grid.
        """
        values, left = list(self.values), slack // 2
        items = sorted(compress(range(len(values)), self.adjustable), key=values.__getitem__)
        for i in items:
            if values[i] <= left:
                left, values[i] = left - values[i], 0
        worthy = list(compress(self.weights, values))
        grid = max(1, slack // 2 // max(1, most_that_fit(worthy, self.capacity)))
        for i in items:
            values[i] += -values[i] % grid
        return values

    def ceded(self, values: Sequence[int]) -> list[int]:
        """What each item's other end gains if the hub has these values in place of its own."""
        return [max(0, own - value) for own, value in zip(self.values, values, strict=True)]


class HubBound(NamedTuple):
    """A hub's own values or simplified ones, and the limit for them plus all that they cede."""

    values: Sequence[int]
    bound: int
    multiplier: int = 0


HubBounder: TypeAlias = Callable[[Hub], HubBound]

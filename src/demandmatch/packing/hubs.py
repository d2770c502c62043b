"""The knapsack at a node of high degree, a *hub*, as a Lagrangian decomposition needs it bounded.

In a `Split` certificate each edge's profit is divided among its ends, and each node's knapsack over
its shares is bounded apart. Any division gives a valid bound. So where a hub's knapsack is too hard
to solve exactly, its values may be *simplified*: small ones are ceded to the edges' other ends, and
the rest are rounded up to a grid. The dynamic programme then has far fewer states, for a bound that
is higher by at most a chosen amount.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import NamedTuple, TypeAlias

from demandmatch.packing.cardinality import most_that_fit


@dataclass(frozen=True)
class Hub:
    """A hub's knapsack, whose values are its shares of the edges' profits."""

    weights: Sequence[int]
    values: Sequence[int]
    capacity: int
    attained: int
    """The value of the best packing known."""
    adjustable: Sequence[bool]
    """Whether the item's edge has another end that is easy to check, whatever its share."""

    def simplified(self, slack: int) -> list[int]:
        """Return values with far fewer distinct sums, which raise the bound by at most `slack`.

        Half of that goes on ceding the least values, and half on rounding the rest up to a grid.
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
        """Return what each item's other end gains if the hub has these values in place of
        its own."""
        return [max(0, own - value) for own, value in zip(self.values, values, strict=True)]


class HubBound(NamedTuple):
    """The values that a hub is to have, and a bound on its knapsack plus all that those cede.

    `multiplier` is that of the cardinality constraint, with which the checker verifies the bound.
    """

    values: Sequence[int]
    bound: int
    multiplier: int = 0


HubBounder: TypeAlias = Callable[[Hub], HubBound]

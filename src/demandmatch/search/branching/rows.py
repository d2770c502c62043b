"""Inequalities that the search has established, each with the reason that the checker will want."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple, TypeAlias

from demandmatch.search.network import Ints, Whole

next_serial = count().__next__
"""Facts and fixings are written in the order of their making, so each finds what it rests on."""

Aggregation: TypeAlias = Sequence[tuple["Inequality", int]]
"""Facts with their multipliers."""


class ByAggregation(NamedTuple):
    """The mix contradicts `scale` times the opposite of the fact."""

    aggregation: Aggregation
    scale: int = 1


class ByKnapsack(NamedTuple):
    """No packing of the mix's knapsack breaks the fact."""

    aggregation: Aggregation
    groups: Sequence["Inequality"] = ()


class ByRounding(NamedTuple):
    """Mixed-integer rounding: the fact holds whether `disjunction` does or not.

    `scale` times the opposite of the fact contradicts `below` times the split, and also the mix
    plus `above` times the opposite of the split.
    """

    aggregation: Aggregation
    disjunction: "Inequality"
    scale: int
    below: int
    above: int


class ProfitScale(NamedTuple):
    """The supposition of a better set, in terms of the open edges' *worths*, which order the sets
    as their profits do. Its limit follows from the bound that is claimed in the end.

    A worth is a profit over `unit`, less `base - step`. Profits that are nearly equal are all
    `base` plus extras that total less than `step`: so floats can still tell their worths apart.
    """

    fixed_profit: int
    """The profit of the edges that are taken already."""
    unit: int
    base: int = 1
    step: int = 1

    def profit(self, scaled_profit: int) -> int:
        """The most that a set of at most this worth earns."""
        count, extra = divmod(scaled_profit, self.step)
        return self.fixed_profit + self.unit * (self.base * count + extra)

    def least_scaled_above(self, profit: int) -> tuple[int, int]:
        """How many times `base` a higher profit holds, and the least worth that it takes."""
        count, extra = divmod((profit - self.fixed_profit) // self.unit + 1, self.base)
        return count, self.step * count + min(extra, self.step)


Derivation: TypeAlias = int | ByAggregation | ByKnapsack | ByRounding | ProfitScale | None
"""An integer is the number of a row that is given. A mere supposition has no reason."""


@dataclass(eq=False, slots=True)
class Inequality:
    """`coefficients . x[edges] <= limit`, on the instance's edges."""

    edges: Ints
    coefficients: Whole
    limit: int
    derivation: Derivation = None
    serial: int = field(default_factory=next_serial)

    def premises(self) -> list["Inequality"]:
        derivation = self.derivation
        if not isinstance(derivation, ByAggregation | ByKnapsack | ByRounding):
            return []
        groups = derivation.groups if isinstance(derivation, ByKnapsack) else ()
        return [*(inequality for inequality, _ in derivation.aggregation), *groups]


@dataclass(eq=False, slots=True)
class LpRow:
    """A row of the LP: `low <= coefficients . x[columns] <= high`.

    A limit without a fact is one that any 0/1 vector obeys.
    """

    columns: Ints
    coefficients: Whole
    low: int
    high: int
    at_least: Inequality | None
    at_most: Inequality | None


def make_row(
    columns: Ints, coefficients: Whole, at_least: Inequality | None, at_most: Inequality | None
) -> LpRow:
    """The line of one or two facts on the same edges, whose coefficients are opposite."""
    low = -at_least.limit if at_least else int(coefficients[coefficients < 0].sum())
    high = at_most.limit if at_most else int(coefficients[coefficients > 0].sum())
    return LpRow(columns, coefficients, low, high, at_least, at_most)

"""Valid inequalities with their derivations, and the LP rows that are made of them.

An `Inequality` is stated on the instance's edges, in exact integers, and records how it follows
from earlier ones: by aggregation and rounding, by solving a knapsack, or by mixed-integer rounding.
Each derivation is a refutation of the *negated* inequality, `coefficients . x >= limit + 1`, which
`certificate.py` writes out for the checker. An `LpRow` is the same constraint on the columns of one
program, with a lower side, an upper side or both.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple, TypeAlias

from demandmatch.model.arrays import Ints, Whole

next_serial = count().__next__
"""Numbers inequalities and fixings as they are made, so that each is written after its premises."""

Aggregation: TypeAlias = Sequence[tuple["Inequality", int]]
"""A sum of inequalities, each with a nonnegative integer multiplier."""


class ByAggregation(NamedTuple):
    """A Chvatal-Gomory step: the aggregation plus `scale` times the negation is a contradiction."""

    aggregation: Aggregation
    scale: int = 1


class ByKnapsack(NamedTuple):
    """No 0/1 solution of the aggregation, taken as a knapsack, violates the inequality.

    Each of the `groups` is a row that allows at most one of its edges, as in a multiple-choice
    knapsack.
    """

    aggregation: Aggregation
    groups: Sequence["Inequality"] = ()


class ByRounding(NamedTuple):
    """Mixed-integer rounding, as a split cut: it is valid on both sides of the `disjunction`.

    Where the disjunction's inequality holds, `below` times it contradicts `scale` times the negated
    cut. Where it fails, the aggregation plus `above` times its negation does.
    """

    aggregation: Aggregation
    disjunction: "Inequality"
    scale: int
    below: int
    above: int


class ProfitScale(NamedTuple):
    """The map between profits and the smaller *scaled profits* that the LP maximises.

    A column's scaled profit is its profit divided by `unit`, less `base - step`. Usually `base` and
    `step` are both 1. Where all profits are `base` units plus extras that total less than `step`,
    the subtraction shrinks the common part, so that floats can tell the extras apart. Either way,
    solutions are ordered as by their profits.

    As a derivation it marks the objective cutoff, whose limit is set when the certificate is
    written.
    """

    fixed_profit: int
    """The profit of the edges that are fixed at 1 and have no column."""
    unit: int
    base: int = 1
    step: int = 1

    def profit(self, scaled_profit: int) -> int:
        """Return the most that a solution of at most this scaled profit earns."""
        count, extra = divmod(scaled_profit, self.step)
        return self.fixed_profit + self.unit * (self.base * count + extra)

    def least_scaled_above(self, profit: int) -> tuple[int, int]:
        """Return the least profit above this one as whole `base`s, and as a scaled profit."""
        count, extra = divmod((profit - self.fixed_profit) // self.unit + 1, self.base)
        return count, self.step * count + min(extra, self.step)


Derivation: TypeAlias = int | ByAggregation | ByKnapsack | ByRounding | ProfitScale | None
"""An integer is the number of one of the instance's own rows. One side of a disjunction has None.
"""


@dataclass(eq=False, slots=True)
class Inequality:
    """`coefficients . x[edges] <= limit`, on the instance's edges."""

    edges: Ints
    coefficients: Whole
    limit: int
    derivation: Derivation = None
    serial: int = field(default_factory=next_serial)

    def premises(self) -> list["Inequality"]:
        """Return the inequalities that this one is derived from."""
        derivation = self.derivation
        if not isinstance(derivation, ByAggregation | ByKnapsack | ByRounding):
            return []
        groups = derivation.groups if isinstance(derivation, ByKnapsack) else ()
        return [*(inequality for inequality, _ in derivation.aggregation), *groups]


@dataclass(eq=False, slots=True)
class LpRow:
    """A row of the LP: `low <= coefficients . x[columns] <= high`.

    `at_least` and `at_most` are the inequalities behind the two limits. Where one is None, its
    limit is the trivial one that every 0/1 vector obeys.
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
    """Return the row with these sides. The coefficients of `at_least` are the negated ones."""
    low = -at_least.limit if at_least else int(coefficients[coefficients < 0].sum())
    high = at_most.limit if at_most else int(coefficients[coefficients > 0].sum())
    return LpRow(columns, coefficients, low, high, at_least, at_most)

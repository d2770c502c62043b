"""Knapsack cuts: valid inequalities for the 0/1 knapsack polytope of each single node row.

This module turns the rows into knapsacks, has `separation.py` look for a violated lifted inequality
in each, and turns those that are deep enough into LP rows. A row's upper limit is a knapsack as it
stands. Its lower limit is a knapsack in the complemented variables 1 - x.

The cuts do not depend on any subproblem's fixings, so they are globally valid. The checker verifies
each by solving one knapsack.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from demandmatch.model.arrays import Floats, Ints
from demandmatch.search.branching.cuts.separation import new_scratch, separate_knapsacks
from demandmatch.search.branching.program import BinaryProgram
from demandmatch.search.branching.rows import ByKnapsack, Inequality, LpRow
from demandmatch.search.branching.settings import INTEGRALITY, LEAST_EFFICACY

_MOST_ITEMS = 1000


class _RowKnapsack(NamedTuple):
    """One side of a row as a knapsack. The sign is -1 where the variables are complemented."""

    columns: Ints
    weights: Ints
    capacity: int
    sign: int
    inequality: Inequality


def _knapsacks(row: LpRow) -> list[_RowKnapsack]:
    # Rounding down keeps every packing, so cuts hold for the true weights too.
    total = int(row.coefficients.sum())
    shift = max(0, total.bit_length() - 60)
    weights = (row.coefficients >> shift).astype(np.int64)
    columns, weights = row.columns[weights > 0], weights[weights > 0]
    sides = (row.high, 1, row.at_most), (total - row.low, -1, row.at_least)
    return [
        _RowKnapsack(columns, weights, room >> shift, sign, inequality)
        for room, sign, inequality in sides
        if inequality and room >= 0
    ]


class KnapsackCuts:
    """The separator for one program.

    It counts the `seconds` of deterministic time, and the `terms` that the checker will add up.
    """

    def __init__(self, program: BinaryProgram) -> None:
        self._edges = program.columns.edges
        node_rows = zip(program.rows[: program.node_rows], program.largest, strict=False)
        self._knapsacks = sacks = [
            knapsack
            for row, largest in node_rows
            if largest > 1 and len(row.columns) <= _MOST_ITEMS
            for knapsack in _knapsacks(row)
        ]
        none, lengths = [np.zeros(0, np.int64)], [len(sack.columns) for sack in sacks]
        self._start = np.cumsum([0, *lengths], dtype=np.int64)
        self._column = np.concatenate(none + [sack.columns for sack in sacks])
        self._weight = np.concatenate(none + [sack.weights for sack in sacks])
        self._sign = np.repeat([float(sack.sign) for sack in sacks], lengths)
        self._capacity = np.array([sack.capacity for sack in sacks], np.int64)
        self._scratch = new_scratch(max(lengths, default=0))
        self._known: dict[tuple[int, bytes], LpRow] = {}
        self.seconds, self.terms = 0.0, 0

    def separate(self, x: Floats, reduced: Floats) -> Sequence[LpRow]:
        """Return at most one cut for each knapsack that `x` violates.

        Columns of a higher `reduced` profit are lifted first. A cut that was found before is
        returned as the same object.
        """
        if not self._knapsacks:
            return []
        start, sign = self._start, self._sign
        point = np.clip(x[self._column] * sign + (sign < 0), 0, 1)
        cut, limits = np.zeros(len(point), np.int64), np.empty(len(self._capacity), np.int64)
        scratch, merit = self._scratch, reduced[self._column] * sign
        scratch.work[0] = 0
        separate_knapsacks(start, self._weight, point, self._capacity, merit, cut, limits, scratch)
        reached = np.concatenate(([0], np.cumsum(cut * point)))
        fractional = (point > INTEGRALITY) & (point < 1 - INTEGRALITY)
        squares = np.concatenate(([0], np.cumsum(cut * cut * fractional)))
        efficacy = (np.diff(reached[start]) - limits) / np.sqrt(1e-9 + np.diff(squares[start]))
        deep = np.flatnonzero((limits >= 0) & (efficacy > LEAST_EFFICACY)).tolist()
        self.seconds += 1e-4 + 1e-9 * float(scratch.work[0]) + 2e-5 * len(deep)
        return [self._row(k, cut[start[k] : start[k + 1]], int(limits[k])) for k in deep]

    def _row(self, k: int, cut: Ints, limit: int) -> LpRow:
        if (key := (k, cut.tobytes())) not in self._known:
            sack, used = self._knapsacks[k], cut > 0
            columns, coefficients = sack.columns[used], cut[used] * sack.sign
            total = int(cut.sum())
            low, high = (0, limit) if sack.sign > 0 else (-total, limit - total)
            inequality = Inequality(
                self._edges[columns], coefficients, high, ByKnapsack([(sack.inequality, 1)])
            )
            self.terms += 300 + 30 * len(cut)
            self._known[key] = LpRow(columns, coefficients, low, high, None, inequality)
        return self._known[key]


def warm(program: BinaryProgram) -> None:
    """Compile or load the separation kernels."""
    halves = np.full(len(program.columns.edges), 0.5)
    KnapsackCuts(program).separate(halves, halves)

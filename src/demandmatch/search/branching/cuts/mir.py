"""Complemented mixed-integer rounding (MIR) cuts, after Marchand and Wolsey.

Take a valid row a . x <= b and a divisor d. Columns above 1/2 in the LP's solution are first
replaced by their complements. With r = b mod d, the MIR inequality, scaled to integers, is

    sum of ((d - r) * (a_j // d) + max(0, a_j mod d - r)) * x_j  <=  (d - r) * (b // d).

It is a split cut, and is recorded with the disjunction that proves it. All coefficients are exact:
floats only choose the divisor and measure the violation.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from demandmatch.model.arrays import Floats, Ints, Whole, whole
from demandmatch.search.branching.program import BinaryProgram
from demandmatch.search.branching.rows import Aggregation, ByRounding, Inequality, LpRow, make_row
from demandmatch.search.branching.settings import INTEGRALITY, LEAST_EFFICACY

_DIVISORS = 6
"""So many of a row's most fractional columns have their coefficients tried as the divisor."""
_FEWEST_EDGES = 30
"""Shorter rows are left to the knapsack cuts."""


class AggregatedRow(NamedTuple):
    """`coefficients . x[columns] <= limit`, which is the sum of `aggregation`."""

    columns: Ints
    coefficients: Whole
    limit: int
    aggregation: Aggregation


class _MirCut(NamedTuple):
    """A cut on its source's columns. Its proof branches on `disjunction . x <= most`."""

    efficacy: float
    coefficients: Whole
    limit: int
    disjunction: Whole
    most: int
    divisor: int
    remainder: int


def mir_cut(source: AggregatedRow, point: Floats, divisor: int) -> _MirCut | None:
    """Return the source's MIR cut for this divisor, or None if the point does not violate it."""
    high = point > 0.5
    sign = np.where(high, -1, 1)
    most, remainder = divmod(source.limit - int(source.coefficients[high].sum()), divisor)
    complemented = source.coefficients * sign
    times, over = complemented // divisor, np.maximum(0, complemented % divisor - remainder)
    cut = (times * (divisor - remainder) + over) * sign
    limit = most * (divisor - remainder) + int(cut[high].sum())
    excess = float(cut @ point) - limit
    if excess <= INTEGRALITY * divisor:
        return None
    length = np.linalg.norm(cut[(point > INTEGRALITY) & (point < 1 - INTEGRALITY)])
    disjunction = (times + (over > 0)) * sign
    most += int(disjunction[high].sum())
    return _MirCut(
        excess / (1e-9 + float(length)), cut, limit, disjunction, most, divisor, remainder
    )


def row_of(program: BinaryProgram, source: AggregatedRow, cut: _MirCut) -> LpRow | None:
    """Return the cut as an LP row, divided by its gcd, or None if its coefficients are all 0."""
    scale = int(np.gcd.reduce(cut.coefficients))
    if not scale:
        return None
    edges = program.columns.edges[source.columns]
    used, in_disjunction = cut.coefficients != 0, cut.disjunction != 0
    disjunction = Inequality(edges[in_disjunction], cut.disjunction[in_disjunction], cut.most)
    derivation = ByRounding(
        source.aggregation, disjunction, scale, cut.divisor - cut.remainder, cut.remainder
    )
    coefficients = whole(cut.coefficients[used] // scale)
    inequality = Inequality(edges[used], coefficients, cut.limit // scale, derivation)
    return make_row(source.columns[used], coefficients, None, inequality)


def _side(row: LpRow, sign: int) -> AggregatedRow | None:
    inequality = row.at_most if sign > 0 else row.at_least
    if inequality is None:
        return None
    return AggregatedRow(row.columns, row.coefficients * sign, inequality.limit, [(inequality, 1)])


def node_mir_cuts(program: BinaryProgram, x: Floats, duals: Floats) -> Iterator[LpRow]:
    """Yield, for each long node row with a nonzero dual, its most efficacious MIR cut."""
    for r in np.flatnonzero(duals[: program.node_rows] != 0).tolist():
        row = program.rows[r]
        if len(row.columns) < _FEWEST_EDGES or row.coefficients.dtype == object:
            continue
        point, source = x[row.columns], _side(row, 1 if duals[r] > 0 else -1)
        nearest = np.argsort(np.abs(point - 0.5))[:_DIVISORS]
        divisors = set(
            row.coefficients[nearest[np.abs(point[nearest] - 0.5) < 0.5 - INTEGRALITY]].tolist()
        )
        if source is not None:
            cuts = [cut for d in sorted(divisors - {1}) if (cut := mir_cut(source, point, d))]
            best = max(cuts, key=lambda cut: cut.efficacy, default=None)
            if best and best.efficacy > LEAST_EFFICACY and (found := row_of(program, source, best)):
                yield found

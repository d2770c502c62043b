"""Cuts that round an inequality, such as one node's line."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from demandmatch.model.arrays import whole
from demandmatch.search.branching.program import BinaryProgram
from demandmatch.search.branching.rows import Aggregation, ByRounding, Inequality, LpRow, make_row
from demandmatch.search.branching.settings import INTEGRALITY, LEAST_EFFICACY
from demandmatch.search.network import Floats, Ints, Whole

_DIVISORS = 6
_FEWEST_EDGES = 30
"""Smaller nodes are left to the cuts of their hulls."""


class AggregatedRow(NamedTuple):
    """`coefficients . x[columns] <= limit`, which is the sum of `aggregation`."""

    columns: Ints
    coefficients: Whole
    limit: int
    aggregation: Aggregation


class _MirCut(NamedTuple):
    efficacy: float
    coefficients: Whole
    limit: int
    disjunction: Whole
    most: int
    divisor: int
    remainder: int


def mir_cut(source: AggregatedRow, point: Floats, divisor: int) -> _MirCut | None:
    """The mixed-integer rounding of the source over the divisor, measured from the nearest set."""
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
    scale = int(np.gcd.reduce(cut.coefficients))
    if not scale:
        return None
    edges, used, in_disjunction = (
        program.columns.edges[source.columns],
        cut.coefficients != 0,
        cut.disjunction != 0,
    )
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
    """For each tight node of many edges, the deepest rounding by one fractional edge's demand."""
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

"""Zero-half cuts (Caprara and Fischetti), of which a matching's odd-set inequalities are examples.

Add up some rows, and make each odd coefficient even with a column's bound, 0 <= x or x <= 1. If the
right-hand side is then odd, halving and rounding down gives a valid Chvatal-Gomory cut. It is
violated if the rows' slacks, plus the distances of the odd columns from their bounds, total less
than 1. That total is called the sum's *loss* here.

Candidate sums are found heuristically, by Gaussian elimination modulo 2 on bit sets, tight rows
first. Each is then rounded exactly, as a MIR cut with the divisor 2.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from demandmatch.model.arrays import Flags, Floats
from demandmatch.search.branching.cuts.mir import AggregatedRow, mir_cut, row_of
from demandmatch.search.branching.program import BinaryProgram
from demandmatch.search.branching.rows import Inequality, LpRow
from demandmatch.search.branching.settings import INTEGRALITY, LEAST_EFFICACY

_LARGEST_COEFFICIENT = 200
"""Rows with larger coefficients seldom give a deep cut, and are left out."""
_MOST_LOSS = 0.9
_MOST_LOSSES = 3
"""The most rows with slack in one sum, and also the most odd fractional columns."""


class _Side(NamedTuple):
    """A nearly tight side of a row, modulo 2: the upper for the sign 1, the lower for -1.

    `parity` is that of its limit, once the columns above 1/2 are complemented.
    """

    row: LpRow
    inequality: Inequality
    sign: int
    slack: float
    odd: list[int]
    """Its fractional columns that have odd coefficients."""
    parity: int


def zero_half_cuts(program: BinaryProgram, x: Floats) -> Iterator[LpRow]:
    """Yield the most promising zero-half cuts that `x` violates."""
    distance = np.minimum(x, 1 - x)
    sides = _sides(program, x, distance > INTEGRALITY)
    loose = sorted((side for side in sides if side.slack), key=lambda side: side.slack)
    sides = [*_breadth_first([side for side in sides if not side.slack]), *loose]
    found = _odd_sums(sides, distance.round(6).tolist())
    for parts in sorted(found, key=found.__getitem__)[: 10 + program.node_rows // 25]:
        source = _sum(program, [sides[i] for i in _members(parts)])
        cut = mir_cut(source, x[source.columns], 2)
        if cut and cut.efficacy > LEAST_EFFICACY and (halved := row_of(program, source, cut)):
            yield halved


def _sides(program: BinaryProgram, x: Floats, fractional: Flags) -> list[_Side]:
    small, starts = program.largest <= _LARGEST_COEFFICIENT, program.start[:-1]
    entry = (program.entry * np.repeat(small, program.lengths)).astype(np.int64)
    low, high = ((limit * small).astype(np.int64) for limit in program.limits)
    point = x[program.column]
    total, nearest = (np.add.reduceat(entry * each, starts) for each in (point, point > 0.5))
    above = high - total < total - low
    slack = np.where(above, high - total, total - low)
    parity = (np.where(above, high, low) - nearest) & 1
    at = np.flatnonzero((entry & 1).astype(bool) & fractional[program.column])
    odd, cuts = program.column[at].tolist(), np.searchsorted(at, program.start).tolist()
    indices = np.flatnonzero(small & (slack < _MOST_LOSS))
    rows = program.rows
    figures = (indices, above[indices], (slack * (slack > INTEGRALITY))[indices], parity[indices])
    return [
        _Side(rows[r], inequality, 1 if up else -1, room, odd[cuts[r] : cuts[r + 1]], bit)
        for r, up, room, bit in zip(*(each.tolist() for each in figures), strict=True)
        if (inequality := rows[r].at_most if up else rows[r].at_least)
    ]


def _breadth_first(sides: Sequence[_Side]) -> Iterator[_Side]:
    """Yield the sides breadth first through shared odd columns, which makes for sparse cuts."""
    at_column: dict[int, list[int]] = {}
    for k, side in enumerate(sides):
        for column in side.odd:
            at_column.setdefault(column, []).append(k)
    seen = [False] * len(sides)
    for first in np.random.default_rng(len(sides)).permutation(len(sides)).tolist():
        queue = [first]
        for k in queue:
            if not seen[k]:
                seen[k] = True
                yield sides[k]
                for column in sides[k].odd:
                    queue += at_column.pop(column, ())


def _odd_sums(sides: Sequence[_Side], distances: Sequence[float]) -> dict[int, float]:
    """Return sets of sides, as bit sets, whose sums are odd, each with a score. Lower is better."""
    # Among equals the latest columns are eliminated first, which spares most sides any work.
    order = sorted(dict.fromkeys(j for side in sides for j in side.odd), key=distances.__getitem__)
    rank = {column: place for place, column in enumerate(order)}
    loose = -1 << sum(not side.slack for side in sides)  # the sides with slack, which come last
    # Each sum is its odd columns, the sides that it is made of, and whether its limit is odd.
    pivots: dict[int, tuple[int, int, int]] = {}
    found: dict[int, float] = {}
    for k, side in enumerate(sides):
        columns, parts, parity = sum(1 << rank[j] for j in side.odd), 1 << k, side.parity
        while True:
            if parity and max(columns.bit_count(), (parts & loose).bit_count()) <= _MOST_LOSSES:
                loss = sum(distances[order[j]] for j in _members(columns))
                loss += sum(sides[i].slack for i in _members(parts & loose))
                if loss < _MOST_LOSS:
                    found[parts] = loss + 0.01 * parts.bit_count()
            if (top := columns.bit_length()) not in pivots:
                break
            other = pivots[top]
            columns, parts, parity = columns ^ other[0], parts ^ other[1], parity ^ other[2]
        if columns:
            pivots[top] = columns, parts, parity
    return found


def _members(bits: int) -> Iterator[int]:
    while bits:
        yield (place := bits.bit_length() - 1)
        bits ^= 1 << place


def _sum(program: BinaryProgram, sides: Sequence[_Side]) -> AggregatedRow:
    rows = [side.row for side in sides]
    signs = np.repeat([side.sign for side in sides], [len(row.columns) for row in rows])
    entries = np.concatenate([row.coefficients for row in rows]).astype(np.int64) * signs
    total = np.zeros(len(program.columns.edges), np.int64)
    np.add.at(total, np.concatenate([row.columns for row in rows]), entries)
    columns, aggregation = np.flatnonzero(total), [(side.inequality, 1) for side in sides]
    return AggregatedRow(
        columns, total[columns], sum(inequality.limit for inequality, _ in aggregation), aggregation
    )

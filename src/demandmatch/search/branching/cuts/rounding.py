"""Cuts that round an inequality, such as one node's line."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from demandmatch.search.arrays import whole
from demandmatch.search.branching.facts import Fact, Line, Mix, Rounded, make_line
from demandmatch.search.branching.program import Program
from demandmatch.search.branching.settings import LEAST_DEPTH, WHOLE
from demandmatch.search.network import Floats, Ints, Whole

_DIVISORS = 6
_FEWEST_EDGES = 30
"""Smaller nodes are left to the cuts of their hulls."""


class Inequality(NamedTuple):
    """`coefficients . x[columns] <= limit`, which is the sum of `mix`."""

    columns: Ints
    coefficients: Whole
    limit: int
    mix: Mix


class _Cut(NamedTuple):
    depth: float
    coefficients: Whole
    limit: int
    split: Whole
    most: int
    divisor: int
    rest: int


def rounded(source: Inequality, point: Floats, divisor: int) -> _Cut | None:
    """The mixed-integer rounding of the source over the divisor, measured from the nearest set."""
    high = point > 0.5
    sign = np.where(high, -1, 1)
    most, rest = divmod(source.limit - int(source.coefficients[high].sum()), divisor)
    turned = source.coefficients * sign
    times, over = turned // divisor, np.maximum(0, turned % divisor - rest)
    cut = (times * (divisor - rest) + over) * sign
    limit = most * (divisor - rest) + int(cut[high].sum())
    excess = float(cut @ point) - limit
    if excess <= WHOLE * divisor:
        return None
    length = np.linalg.norm(cut[(point > WHOLE) & (point < 1 - WHOLE)])
    split = (times + (over > 0)) * sign
    most += int(split[high].sum())
    return _Cut(excess / (1e-9 + float(length)), cut, limit, split, most, divisor, rest)


def line_of(program: Program, source: Inequality, cut: _Cut) -> Line | None:
    scale = int(np.gcd.reduce(cut.coefficients))
    if not scale:
        return None
    edges, used, parted = (
        program.columns.edges[source.columns],
        cut.coefficients != 0,
        cut.split != 0,
    )
    split = Fact(edges[parted], cut.split[parted], cut.most)
    reason = Rounded(source.mix, split, scale, cut.divisor - cut.rest, cut.rest)
    coefficients = whole(cut.coefficients[used] // scale)
    fact = Fact(edges[used], coefficients, cut.limit // scale, reason)
    return make_line(source.columns[used], coefficients, None, fact)


def _side(line: Line, sign: int) -> Inequality | None:
    fact = line.ceiling if sign > 0 else line.floor
    if fact is None:
        return None
    return Inequality(line.columns, line.coefficients * sign, fact.limit, [(fact, 1)])


def node_roundings(program: Program, x: Floats, duals: Floats) -> Iterator[Line]:
    """For each tight node of many edges, the deepest rounding by one fractional edge's demand."""
    for row in np.flatnonzero(duals[: program.nodes] != 0).tolist():
        line = program.lines[row]
        if len(line.columns) < _FEWEST_EDGES or line.coefficients.dtype == object:
            continue
        point, source = x[line.columns], _side(line, 1 if duals[row] > 0 else -1)
        split = np.argsort(np.abs(point - 0.5))[:_DIVISORS]
        divisors = set(line.coefficients[split[np.abs(point[split] - 0.5) < 0.5 - WHOLE]].tolist())
        if source is not None:
            cuts = [cut for d in sorted(divisors - {1}) if (cut := rounded(source, point, d))]
            best = max(cuts, key=lambda cut: cut.depth, default=None)
            if best and best.depth > LEAST_DEPTH and (found := line_of(program, source, best)):
                yield found

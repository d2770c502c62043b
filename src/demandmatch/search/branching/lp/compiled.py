"""The `LpEngine` for small and medium LPs: the compiled dual simplex method of `simplex.py`.

The kernels allocate nothing, so this module owns their arrays. It resizes them when cuts come and
go, carrying the basis over, and has the basis inverse recomputed once enough pivots have gathered
rounding errors in it. The columns' and rows' bounds are all that changes between subproblems, and
each solve starts from the basis that the last one left.
"""

import numpy as np

from demandmatch.model.arrays import Flags, Floats, Ints
from demandmatch.search.branching.lp import simplex
from demandmatch.search.branching.lp.engine import LpStatus, perturbed_profits
from demandmatch.search.branching.lp.simplex import (
    AGE,
    OBJECTIVE,
    WORK,
    SimplexBasis,
    SimplexScratch,
    SparseMatrix,
)
from demandmatch.search.branching.program import IN, OUT, BinaryProgram, Domains, RowLimits

_STATUSES = {
    simplex.SOLVED: LpStatus.SOLVED,
    simplex.CUT_OFF: LpStatus.CUT_OFF,
    simplex.INFEASIBLE: LpStatus.INFEASIBLE,
    simplex.UNFINISHED: LpStatus.UNFINISHED,
}
_PIVOTS_AT_A_TIME = 100
_STRONG_BRANCH_PIVOTS = 20
_PIVOTS_AN_INVERSE = 400
"""The inverse is recomputed after this many pivots, plus one for each row."""


def _basis(columns: int, height: int, square: int, counters: Floats) -> SimplexBasis:
    """Return an empty basis for `height` rows, with room for `square` rows of the inverse."""
    low, high, value, reduced = np.zeros((4, columns + height))
    basic, stored_at, tight = np.zeros((3, height), np.int64)
    place, norm = np.full(columns + height, -1, np.int64), np.ones(height)
    inverse = np.zeros((square, min(square, columns + 1)))
    return SimplexBasis(
        low, high, value, reduced, place, basic, stored_at, tight, inverse, norm, counters
    )


class SimplexEngine:
    """See `LpEngine` for the methods."""

    def __init__(self, program: BinaryProgram) -> None:
        self._cost = perturbed_profits(program)
        self._size = size = len(self._cost)
        self._basis = _basis(size, 0, 0, np.zeros(4))
        self._basis.reduced[:] = self._cost
        self._calls = 0
        self.load(program, np.zeros(0, np.int64))

    def load(self, program: BinaryProgram, kept: Ints) -> None:
        size, height, entries = self._size, len(program.rows), len(program.column)
        self._program, old = program, self._basis
        self._matrix = SparseMatrix(
            program.start,
            program.column,
            program.float_entries(),
            np.empty(size + 1, np.int64),
            np.empty(entries, np.int64),
            np.empty(entries),
            self._cost,
        )
        self._basis = _basis(size, height, height, old.counters)
        self._spare = _basis(size, height, 0, np.zeros(4))
        self._scratch = SimplexScratch(
            alpha=np.zeros(size + height),
            ratio=np.empty(size + height),
            heap=np.empty(size + height, np.int64),
            column=np.empty(height),
            shift=np.zeros(height),
            packed=np.empty(height),
            listed=np.empty(height + 1, np.int64),
            backup=np.empty_like(self._basis.inverse),
            unsaved=np.zeros(height, np.bool_),
        )
        simplex.transpose(self._matrix)
        simplex.extend_basis(self._matrix, old, self._basis, kept)
        self._calls += 3

    def restrict(self, domains: Domains, limits: RowLimits) -> None:
        basis, size = self._basis, self._size
        basis.low[:size], basis.high[:size] = domains == IN, domains != OUT
        basis.low[size:], basis.high[size:] = self._program.float_limits(limits)

    def solve(self, cutoff: float) -> LpStatus:
        parts = self._matrix, self._basis, self._scratch
        if self._basis.counters[AGE] > _PIVOTS_AN_INVERSE + len(self._basis.basic):
            simplex.invert(*parts)
        self._calls += 1
        return _STATUSES[simplex.optimise(*parts, cutoff, _PIVOTS_AT_A_TIME)]

    def strong_branch(self, variables: Ints, limits: Floats, cutoff: float) -> Floats:
        found = np.empty((len(variables), 2))
        parts = self._matrix, self._basis, self._scratch, self._spare
        self._calls += 1
        pivots = _STRONG_BRANCH_PIVOTS
        return found[: simplex.strong_branch(*parts, variables, limits, cutoff, pivots, found)]

    @property
    def seconds(self) -> float:
        return float(self._basis.counters[WORK]) * 1e-9 + self._calls * 2e-5

    @property
    def objective(self) -> float:
        return float(self._basis.counters[OBJECTIVE])

    @property
    def values(self) -> Floats:
        return self._basis.value

    @property
    def duals(self) -> Floats:
        return self._basis.reduced[self._size :]

    @property
    def ray(self) -> Floats:
        return self._scratch.alpha[self._size :]

    @property
    def slack(self) -> Flags:
        return self._basis.place[self._size :] >= 0


def warm(program: BinaryProgram) -> None:
    """Compile or load the simplex kernels."""
    engine = SimplexEngine(program)
    engine._basis.counters[AGE] = np.inf
    engine.solve(0.0)
    engine.strong_branch(np.zeros(1, np.int64), np.zeros((1, 2)), 0.0)

"""The `LpEngine` that calls HiGHS's simplex method, warm-started from its last basis.

It serves LPs with too many rows for a dense basis inverse, and tiny ones that should not wait for
the compiler. One HiGHS model lives as long as the program: subproblems change its bounds, and cuts
add and delete its rows. Presolve is off, so that the basis and the Farkas ray are kept.
"""

import highspy
import numpy as np

from demandmatch.model.arrays import Flags, Floats, Ints
from demandmatch.relaxation.highs import in_own_thread, new_highs
from demandmatch.search.branching.lp.engine import LpStatus, perturbed_profits
from demandmatch.search.branching.program import IN, OUT, BinaryProgram, Domains, RowLimits


class HighsEngine:
    """See `LpEngine` for the methods. HiGHS minimises, so the objective and duals change sign."""

    def __init__(self, program: BinaryProgram) -> None:
        self._highs = new_highs(presolve="off", solver="simplex", simplex_iteration_limit=1000)
        cost = -perturbed_profits(program)
        self._size, self._rows = len(cost), 0
        self._highs.addVars(self._size, np.zeros(self._size), np.ones(self._size))
        self._highs.changeColsCost(self._size, np.arange(self._size, dtype=np.int32), cost)
        self.seconds = self.objective = 0.0
        self.load(program, np.zeros(0, np.int64))

    def load(self, program: BinaryProgram, kept: Ints) -> None:
        dropped = np.setdiff1d(np.arange(self._rows), kept).astype(np.int32)
        self._highs.deleteRows(len(dropped), dropped)
        old, first = len(kept), program.start[len(kept)]
        low, high = program.float_limits(program.limits)
        self._program, self._rows = program, len(program.rows)
        self._highs.addRows(
            self._rows - old,
            low[old:],
            high[old:],
            len(program.column) - first,
            (program.start[old:-1] - first).astype(np.int32),
            program.column[first:].astype(np.int32),
            program.float_entries()[first:],
        )
        self._low, self._high = low, high
        self.values, self.duals = np.zeros(self._size + self._rows), np.zeros(self._rows)

    def restrict(self, domains: Domains, limits: RowLimits) -> None:
        every = np.arange(self._size, dtype=np.int32)
        self._highs.changeColsBounds(
            self._size, every, 1.0 * (domains == IN), 1.0 * (domains != OUT)
        )
        low, high = self._program.float_limits(limits)
        for r in np.flatnonzero((low != self._low) | (high != self._high)):
            self._highs.changeRowBounds(int(r), low[r], high[r])
        self._low, self._high = low, high

    def solve(self, cutoff: float) -> LpStatus:
        highs = self._highs
        in_own_thread(highs.run)
        status, solution, info = highs.getModelStatus(), highs.getSolution(), highs.getInfo()
        pivots = max(0, info.simplex_iteration_count)
        self.seconds += 2e-4 + 1e-6 * len(self.values) + pivots * (1e-5 + 2e-8 * self._rows)
        if solution.dual_valid and solution.value_valid:
            self.values = np.array(solution.col_value + solution.row_value)
            self.duals, self.objective = (
                -np.array(solution.row_dual),
                -info.objective_function_value,
            )
        if status == highspy.HighsModelStatus.kIterationLimit:
            return LpStatus.UNFINISHED
        if status == highspy.HighsModelStatus.kInfeasible:
            return LpStatus.INFEASIBLE
        return LpStatus.SOLVED if self.objective >= cutoff else LpStatus.CUT_OFF

    def strong_branch(self, variables: Ints, limits: Floats, cutoff: float) -> Floats:
        """Return no estimates: a call of HiGHS costs more than strong branching saves."""
        return np.zeros((0, 2))

    @property
    def ray(self) -> Floats:
        _, found, ray = in_own_thread(self._highs.getDualRay)
        return -np.array(ray) if found else np.zeros(self._rows)

    @property
    def slack(self) -> Flags:
        statuses = self._highs.getBasis().row_status
        return np.array([status == highspy.HighsBasisStatus.kBasic for status in statuses], bool)

"""The LP relaxation of a 0/1 program, with its cuts: the operations on one subproblem.

The root and the tree share one warm-started LP. For a subproblem it can propagate domains, solve
the LP, fix columns by reduced cost, and separate cuts. Cuts are globally valid, and are dropped
once they have been slack for some rounds.

The floating-point LP decides nothing. A subproblem is pruned, or a column fixed, only on the exact
bound that `BinaryProgram` computes from the LP's duals, and that proof is stored in the subproblem
for the certificate.
"""

from collections.abc import Generator, Sequence
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from demandmatch.model.arrays import Ints
from demandmatch.search import costs
from demandmatch.search.branching import settings
from demandmatch.search.branching.certificate import Subproblem
from demandmatch.search.branching.cuts.mir import node_mir_cuts
from demandmatch.search.branching.cuts.zero_half import zero_half_cuts
from demandmatch.search.branching.incumbent import Incumbent
from demandmatch.search.branching.lp.engine import NO_CUTOFF, LpEngine, LpStatus
from demandmatch.search.branching.program import (
    FREE,
    IN,
    BinaryProgram,
    Domains,
    DualBound,
    RowLimits,
)
from demandmatch.search.branching.rows import LpRow

if TYPE_CHECKING:
    from demandmatch.search.branching.cuts.knapsack import KnapsackCuts

Solving: TypeAlias = Generator[None, None, DualBound | None]
"""A generator that pauses every few milliseconds, and returns None if the subproblem is pruned."""


class CuttingPlaneLp:
    """The LP of a program. `taken` are the edges that were fixed at 1 and have no column in it.

    Unless `compiled`, it uses no kernel: HiGHS solves the LP, and there are no knapsack cuts.
    """

    def __init__(
        self, program: BinaryProgram, taken: list[int], incumbent: Incumbent, compiled: bool
    ) -> None:
        self.program, self.taken, self._incumbent = program, taken, incumbent
        self._columns, self._compiled = program.columns, compiled
        self._engine: LpEngine | None = None
        self._knapsack_cuts: KnapsackCuts | None = None
        self._cut_age = np.zeros(len(program.rows), np.int64)
        self._seconds = costs.RESTART(len(program.rows), len(program.column))
        self.terms = 0
        """About how many terms the checker will add up for what has been derived here."""

    @property
    def engine(self) -> LpEngine:
        """The LP solver. It is made on first use, since many programs never need one."""
        if self._engine is None:
            if self._compiled and self.program.node_rows <= settings.MOST_SIMPLEX_ROWS:
                from demandmatch.search.branching.lp.compiled import SimplexEngine

                self._engine = SimplexEngine(self.program)
            else:
                from demandmatch.search.branching.lp.highs import HighsEngine

                self._engine = HighsEngine(self.program)
        return self._engine

    @property
    def seconds(self) -> float:
        """The deterministic time spent on this program."""
        parts = self._engine, self._knapsack_cuts
        return self._seconds + sum(part.seconds for part in parts if part)

    def charge(self, cost: costs.ProgramCost) -> None:
        """Add the deterministic time of one operation on a program of the present size."""
        self._seconds += cost(len(self.program.rows), len(self.program.column))

    def is_pruned(self, bound: int | None) -> bool:
        """Return whether a subproblem with this bound cannot beat the incumbent."""
        profit = self._incumbent.profit
        return bound is None or (profit is not None and bound <= profit)

    def _target(self) -> int | None:
        """Return the least scaled profit that beats the incumbent."""
        profit = self._incumbent.profit
        return None if profit is None else self._columns.scale.least_scaled_above(profit)[1]

    def cutoff(self) -> float:
        """Return the LP value below which the exact bound is expected to prune a subproblem."""
        target, amount = self._target(), self.program.float_amount
        if target is None:
            return NO_CUTOFF
        return amount(target) - max(amount(1) / 16, 1e-12 * abs(amount(target)))

    def trivial_bound(self, domains: Domains, limits: RowLimits) -> DualBound:
        """Return the bound of zero duals: every free column of positive profit is taken."""
        return self.program.bound(np.zeros(len(self.program.rows)), domains, limits)

    def profit(self, dual_bound: DualBound) -> int:
        """Return the dual bound in the instance's units of profit, rounded down."""
        return self._columns.scale.profit(dual_bound.total // dual_bound.proof.weight)

    def propagate(self, subproblem: Subproblem, domains: Domains, limits: RowLimits) -> bool:
        """Run domain propagation. Return False if it proves the subproblem infeasible."""
        before = len(subproblem.fixings)
        conflict = self.program.propagate(domains, limits, subproblem.fixings)
        self.terms += sum(proof.terms for proof, _ in subproblem.fixings[before:])
        self.charge(costs.PROPAGATION)
        if conflict is not None:
            subproblem.set_bound(conflict, None)
        return conflict is None

    def solve(self, subproblem: Subproblem, domains: Domains, limits: RowLimits) -> Solving:
        """Solve the subproblem's LP and return its exact dual bound, or None if that prunes it.

        An integral LP solution is offered as an incumbent.
        """
        program, engine, cutoff = self.program, self.engine, self.cutoff()
        engine.restrict(domains, limits)
        for slices_left in reversed(range(settings.MOST_LP_SLICES + len(program.rows) // 10)):
            status = engine.solve(cutoff)
            if status is LpStatus.UNFINISHED and slices_left:
                yield
                continue
            self.charge(costs.EXACT_BOUND)
            if status is LpStatus.INFEASIBLE:
                refutation = program.refutation(engine.ray, domains, limits)
                if refutation.total < 0:
                    subproblem.set_bound(refutation.proof, None)
                    return None
            dual_bound = program.bound(engine.duals, domains, limits)
            if status is not LpStatus.CUT_OFF or self.is_pruned(self.profit(dual_bound)):
                break
            # The floats passed the cutoff, but the exact bound did not: solve to the end.
            cutoff = NO_CUTOFF
        if subproblem.bound is not None and (bound := self.profit(dual_bound)) <= subproblem.bound:
            subproblem.set_bound(dual_bound.proof, bound)
        x = engine.values[: len(domains)]
        if not self.is_pruned(subproblem.bound) and np.abs(x - np.rint(x)).max(initial=0) < 1e-4:
            self.offer(np.where(domains == FREE, x > 0.5, domains == IN).astype(np.int8))
        return None if self.is_pruned(subproblem.bound) else dual_bound

    def offer(self, domains: Domains) -> None:
        """Offer the columns that are fixed at 1 as an incumbent, if they are feasible."""
        if self.program.is_feasible(domains == IN):
            self._incumbent.offer([*self.taken, *self._columns.edges[domains == IN].tolist()])

    def fixable(self, dual_bound: DualBound, domains: Domains) -> Ints:
        """Return the free columns that reduced-cost fixing decides against the incumbent."""
        if (target := self._target()) is None:
            return np.zeros(0, np.int64)
        slack = max(0, dual_bound.total - dual_bound.proof.weight * target)
        if dual_bound.reduced_profit.dtype != object:
            slack = min(slack, 2**62)
        return np.flatnonzero((np.abs(dual_bound.reduced_profit) > slack) & (domains == FREE))

    def fix(self, subproblem: Subproblem, dual_bound: DualBound, domains: Domains) -> bool:
        """Apply reduced-cost fixing to `domains`. Return whether any column was fixed."""
        if len(fixable := self.fixable(dual_bound, domains)):
            domains[fixable] = dual_bound.reduced_profit[fixable] > 0
            subproblem.fixings.append((dual_bound.proof, self._columns.edges[fixable]))
            self.terms += dual_bound.proof.terms
        return bool(len(fixable))

    def cut(self, dual_bound: DualBound, *, at_root: bool) -> bool:
        """Run one round of separation on the LP's solution. Return whether any cut was added.

        Knapsack cuts are separated everywhere, and MIR and zero-half cuts only at the root.
        """
        program, engine, reduced = self.program, self.engine, dual_bound.reduced_profit
        x = np.clip(engine.values[: len(reduced)], 0, 1)
        cuts: list[LpRow] = []
        if self._compiled:
            from demandmatch.search.branching.cuts.knapsack import KnapsackCuts

            self._knapsack_cuts = self._knapsack_cuts or KnapsackCuts(program)
            merit = reduced / (1 + int(np.abs(reduced).max(initial=0)))
            before = self._knapsack_cuts.terms
            cuts += self._knapsack_cuts.separate(x, merit.astype(np.float64))
            self.terms += self._knapsack_cuts.terms - before
        if at_root:
            rounding_cuts = [*node_mir_cuts(program, x, engine.duals), *zero_half_cuts(program, x)]
            self.terms += sum(5 * len(cut.columns) for cut in rounding_cuts)
            self.charge(costs.ROUNDING)
            cuts += rounding_cuts
        present = set(program.rows[program.model_rows :])
        if cuts := [cut for cut in cuts if cut not in present]:
            self._add(cuts)
        return bool(cuts)

    def _add(self, cuts: Sequence[LpRow]) -> None:
        """Add these cuts, and drop those that have been slack for `MOST_CUT_AGE` rounds."""
        old = self.program
        self._cut_age = (self._cut_age + 1) * self.engine.slack
        self._cut_age[: old.model_rows] = 0
        kept = np.flatnonzero(self._cut_age < settings.MOST_CUT_AGE)
        rows = [*map(old.rows.__getitem__, kept.tolist()), *cuts]
        self.program = BinaryProgram(old.columns, rows, old.node_rows, old.model_rows)
        self._cut_age = np.concatenate((self._cut_age[kept], np.zeros(len(cuts), np.int64)))
        self.engine.load(self.program, kept)
        self.charge(costs.NEW_ROWS)

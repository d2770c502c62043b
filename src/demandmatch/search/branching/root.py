"""The root of the branch and cut: the cutting-plane loop, with reduced-cost fixing.

Each round solves the LP, fixes columns by their reduced costs against the incumbent, propagates,
and separates cuts. The loop ends when no cut is found, when the bound tails off, or when so many
columns are fixed that a restart on a smaller program pays.

The root keeps its last dual bound, so a better incumbent can fix more columns later without solving
the LP again. A fixing holds for every solution that beats the incumbent.
"""

from collections.abc import Iterator

import numpy as np

from demandmatch.search.branching import settings
from demandmatch.search.branching.certificate import Subproblem
from demandmatch.search.branching.lp.engine import NO_CUTOFF
from demandmatch.search.branching.program import FREE, Domains
from demandmatch.search.branching.relaxation import CuttingPlaneLp
from demandmatch.search.branching.rows import LpRow


class TreeRoot:
    """The root subproblem of one program, with its columns' domains and the count of LP
    `rounds`."""

    def __init__(self, lp: CuttingPlaneLp) -> None:
        self.lp, limits = lp, lp.program.limits
        self.domains: Domains = np.full(len(lp.program.columns.edges), FREE, np.int8)
        self._dual_bound = lp.trivial_bound(self.domains, limits)
        self._cuts = lp.program.rows[lp.program.model_rows :]
        self.subproblem = Subproblem(self._dual_bound.proof, lp.profit(self._dual_bound))
        self.rounds = 0
        lp.propagate(self.subproblem, self.domains, limits)

    @property
    def is_mostly_free(self) -> bool:
        """Whether the present incumbent fixes too few columns to make a restart worthwhile."""
        decided = np.count_nonzero(self.domains != FREE)
        decided += len(self.lp.fixable(self._dual_bound, self.domains))
        return bool(decided <= settings.RESTART_SHARE * len(self.domains))

    @property
    def useful_cuts(self) -> list[LpRow]:
        """The cuts that were tight in the root's last LP, which a restart keeps."""
        return list(self._cuts)

    def decisions(self) -> tuple[Subproblem, Domains]:
        """Return copies of the root and its domains, with all that the present incumbent fixes."""
        own, domains = self.subproblem, self.domains.copy()
        subproblem = Subproblem(own.proof, own.bound, own.fixings_used, list(own.fixings))
        if self.lp.fix(subproblem, self._dual_bound, domains):
            self.lp.propagate(subproblem, domains, self.lp.program.limits)
        return subproblem, domains

    def cut_loop(self) -> Iterator[None]:
        """Run the cutting-plane loop, pausing after each solve and each round of separation."""
        lp, subproblem, domains = self.lp, self.subproblem, self.domains
        values: list[float] = []
        while self.is_mostly_free:
            program = lp.program
            if (dual_bound := (yield from lp.solve(subproblem, domains, program.limits))) is None:
                return
            self._dual_bound, self.rounds = dual_bound, self.rounds + 1
            tight = np.flatnonzero(~lp.engine.slack).tolist()
            self._cuts = [program.rows[r] for r in tight if r >= program.model_rows]
            if lp.fix(subproblem, dual_bound, domains) and not lp.propagate(
                subproblem, domains, program.limits
            ):
                return
            yield
            values.append(value := lp.engine.objective)
            gap = value - lp.cutoff() if lp.cutoff() > NO_CUTOFF else 1e-3 * abs(value)
            # The gap to a poor first incumbent would make any progress seem small.
            gap = min(gap, max(values[0] - value, 5e-3 * abs(value)))
            earlier = values[-1 - settings.STALL_ROUNDS :]
            stalled = len(values) > settings.STALL_ROUNDS
            if stalled and earlier[0] - value <= settings.STALL_SHARE * max(0.0, gap):
                return
            if not self.is_mostly_free or not lp.cut(dual_bound, at_root=True):
                return
            yield

"""The branch-and-bound tree below a root: best-bound search with plunging.

The open subproblem of the highest bound is taken from a priority queue, and a depth-first dive
starts there. The dive returns a subproblem to the queue once its LP value falls too far below the
dive's start, except that a limited share of the work goes deeper to look for solutions. The
more of the gap is closed, the deeper the dives go, until the search is depth first.

At each subproblem it propagates, solves the LP, adds knapsack cuts, fixes columns by reduced cost,
and branches on a column or on the number of a node's edges. A child inherits its parent's proved
bound. So the highest bound among the open subproblems is, at every pause, a valid bound on all
solutions that beat the incumbent.
"""

import heapq
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np

from demandmatch.search import costs
from demandmatch.search.branching import settings
from demandmatch.search.branching.certificate import CardinalityBranch, Subproblem
from demandmatch.search.branching.lp.engine import NO_CUTOFF
from demandmatch.search.branching.program import FREE, IN, OUT, Domains, RowLimits
from demandmatch.search.branching.relaxation import Solving
from demandmatch.search.branching.reliability import BranchCandidate, ReliabilityBranching
from demandmatch.search.branching.root import TreeRoot


@dataclass(slots=True)
class _OpenSubproblem:
    """A subproblem that is not yet processed, with what is needed to set up its LP."""

    subproblem: Subproblem
    domains: Domains
    cardinalities: tuple[tuple[int, int, int], ...] = ()
    """The cardinality branches above it: the row, 0 for an upper or 1 for a lower limit, the limit.
    """
    objective: float = np.inf
    """The LP's value at the parent."""
    branched_on: tuple[int, int, float] | None = None
    """The parent's branching variable, the side, and the distance moved: for the pseudocosts."""


class SearchTree:
    """The open subproblems below a root. `size` counts those that have been processed."""

    def __init__(self, root: TreeRoot) -> None:
        self._root, self._lp = root, root.lp
        program = root.lp.program
        cardinalities = program.largest[: program.model_rows] == 1
        eligible = np.concatenate((np.ones(len(root.domains), bool), cardinalities))
        jobs = np.concatenate((np.zeros(len(root.domains), bool), program.job_rows()))
        self._branching_rule = ReliabilityBranching(eligible, jobs, program.sizes())
        self._dive = [_OpenSubproblem(root.subproblem, root.domains)]
        """The stack of the present dive. Its last entry is being processed."""
        self._queue: list[tuple[int, float, int, _OpenSubproblem]] = []
        self._serial = count()
        self.size = 0
        self._first_top = -np.inf

    @property
    def bound(self) -> int | None:
        """The most that a solution better than the incumbent can earn, or None if there is none."""
        entries = [*self._dive, *(entry for *_, entry in self._queue[:1])]
        bounds = [entry.subproblem.bound for entry in entries if entry.subproblem.bound is not None]
        return None if self._lp.is_pruned(top := max(bounds, default=None)) else top

    def grow(self) -> Iterator[None]:
        """Process subproblems until none is open, pausing after each and within long LP solves."""
        lp, dive = self._lp, self._dive
        dive[0].domains = dive[0].domains.copy()
        threshold, descending, deep = np.inf, True, 0
        while dive or self._queue:
            if not dive:
                dive.append(heapq.heappop(self._queue)[-1])
                top, descending = dive[0].objective, True
                threshold = self._dive_threshold(top)
            entry = dive[-1]
            # Diving below the threshold may find a solution, but does nothing for the bound.
            may_dive_deep = lp.cutoff() == NO_CUTOFF or deep < settings.DEEP_SHARE * self.size
            if entry.subproblem.bound is None or lp.is_pruned(entry.subproblem.bound):
                lp.terms += dive.pop().subproblem.proof.terms
            elif entry.objective < threshold and not (descending and may_dive_deep):
                key = -entry.subproblem.bound, -entry.objective, next(self._serial)
                heapq.heappush(self._queue, (*key, dive.pop()))
            else:
                children = yield from self._expand(entry)
                dive[-1:], descending = children, bool(children)
                lp.terms += entry.subproblem.proof.terms
                self.size, deep = self.size + 1, deep + (entry.objective < threshold)
                yield

    def _dive_threshold(self, top: float) -> float:
        """Return the LP value down to which a dive from the value `top` keeps its subproblems.

        Depth-first search reuses the basis and the cuts, and so is much the faster, but it lowers
        the bound only at its end. It takes over as the tree closes more of the root's gap.
        """
        self._first_top = max(self._first_top, top)
        gap, gained = max(0.0, top - self._lp.cutoff()), self._first_top - top
        closed = gained / (gained + gap) if gained else 0.0
        return top - gap * float(np.interp(closed, settings.DIVE_FROM_CLOSED, settings.DIVE_SHARES))

    def _limits(self, entry: _OpenSubproblem) -> RowLimits:
        limits = self._lp.program.limits
        if entry.cardinalities:
            limits = RowLimits(limits.low.copy(), limits.high.copy())
            for r, side, limit in entry.cardinalities:
                (limits.low if side else limits.high)[r] = limit
        return limits

    def _solve_and_cut(self, entry: _OpenSubproblem) -> Solving:
        lp, subproblem, domains = self._lp, entry.subproblem, entry.domains
        limits = self._limits(entry)
        if not lp.propagate(subproblem, domains, limits):
            return None
        dual_bound = yield from lp.solve(subproblem, domains, limits)
        reached = lp.engine.objective if dual_bound else lp.cutoff()
        if entry.branched_on and reached > NO_CUTOFF:
            self._branching_rule.update_pseudocost(*entry.branched_on, entry.objective - reached)
        for _ in range(settings.TREE_CUT_ROUNDS):
            if dual_bound is None or not lp.cut(dual_bound, at_root=False):
                break
            dual_bound = yield from lp.solve(subproblem, domains, self._limits(entry))
            before, reached = reached, lp.engine.objective
            if before - reached < settings.TREE_CUT_GAIN * (reached - lp.cutoff()):
                break
        return dual_bound

    def _expand(self, entry: _OpenSubproblem) -> Generator[None, None, list[_OpenSubproblem]]:
        """Process a subproblem and return its children, if any, with the more promising last."""
        lp, subproblem, domains = self._lp, entry.subproblem, entry.domains
        if (dual_bound := (yield from self._solve_and_cut(entry))) is None:
            return []
        objective, limits = lp.engine.objective, self._limits(entry)
        # The root's own fixings must match `TreeRoot.domains`, from which a restart goes on.
        if subproblem is not self._root.subproblem:
            lp.fix(subproblem, dual_bound, domains)
        lp.charge(costs.CHOICE)
        candidate = self._branching_rule.choose(lp.engine, lp.cutoff())
        if candidate is not None and _separates(candidate, domains, limits):
            return self._branch(entry, candidate, objective)
        # The LP looks integral, yet the exact bound does not prune: floats are too coarse here.
        if len(free := np.flatnonzero(domains == FREE)):
            largest = free[np.abs(lp.program.columns.scaled_profit[free]).argmax()]
            return self._branch(
                entry, BranchCandidate(int(largest), 0, np.zeros(2), np.ones(2)), objective
            )
        if lp.propagate(subproblem, domains, limits):
            lp.offer(domains)
            dual_bound = lp.trivial_bound(domains, limits)
            subproblem.set_bound(dual_bound.proof, lp.profit(dual_bound))
        return []

    def _branch(
        self, entry: _OpenSubproblem, candidate: BranchCandidate, objective: float
    ) -> list[_OpenSubproblem]:
        subproblem, variable, program = entry.subproblem, candidate.variable, self._lp.program
        r, children = variable - len(entry.domains), []
        for side in 0, 1:
            domains, cardinalities = entry.domains.copy(), entry.cardinalities
            if r < 0:
                domains[variable] = IN if side else OUT
            else:
                cardinalities += ((r, side, candidate.most + side),)
            branched_on = variable, side, float(candidate.moves[side])
            child = Subproblem(subproblem.proof, subproblem.bound)
            children.append(_OpenSubproblem(child, domains, cardinalities, objective, branched_on))
        subproblem.children = children[1].subproblem, children[0].subproblem
        if r < 0:
            subproblem.branch = int(program.columns.edges[variable])
        else:
            row = program.rows[r]
            subproblem.branch = CardinalityBranch(
                row, program.columns.edges[row.columns], candidate.most
            )
        return children[::-1] if candidate.losses[0] < candidate.losses[1] else children


def _separates(candidate: BranchCandidate, domains: Domains, limits: RowLimits) -> bool:
    """Return whether both children would be strictly smaller than their parent."""
    if (r := candidate.variable - len(domains)) < 0:
        return bool(domains[candidate.variable] == FREE and candidate.most == 0)
    return bool(limits.low[r] <= candidate.most < limits.high[r])

"""Several open components in one network, so that each kernel works on all of them at once.

The batch owns that network's dual multipliers, its portfolio of primal heuristics and, for
packings, its Lagrangian decomposition. It makes the jobs that `rounds` runs, and carries solutions
and bounds between the network and the components. A component is offered only solutions that are
feasible in the instance's exact numbers.
"""

from collections.abc import Sequence
from copy import copy
from functools import cache, partial

import numpy as np

from demandmatch.arguments.building import from_edges
from demandmatch.model.arrays import Flags, InstanceArrays, Ints
from demandmatch.search import costs
from demandmatch.search.bounds import multipliers
from demandmatch.search.bounds.evaluation import EvaluatedSplit
from demandmatch.search.bounds.lagrangian import LagrangianDecomposition
from demandmatch.search.bounds.weak_duality import ScaledMultipliers, weak_duality_bound
from demandmatch.search.budget import Budget, Clock
from demandmatch.search.network import Presolved, presolve
from demandmatch.search.plan.components import ComponentState
from demandmatch.search.plan.workers import Job, Update
from demandmatch.search.primal.greedy import completed
from demandmatch.search.primal.heuristics import HEURISTICS
from demandmatch.search.primal.portfolio import Portfolio

_STRETCH = 2.5
"""On the clock, a run of a race may take so many times its deterministic time."""


class Batch:
    """Either all of the components are packings, or none is."""

    def __init__(
        self,
        arrays: InstanceArrays,
        components: Sequence[ComponentState],
        presolved: Presolved,
        seed: int,
        budget: Budget,
    ) -> None:
        self._arrays, self.components, self._presolved = arrays, components, presolved
        self._timed = budget.clock.timed
        self.size = size = presolved.net.size
        self._home = np.zeros(len(arrays.profit), np.int64)
        """The index of each edge's component."""
        for c, component in enumerate(components):
            self._home[component.edges] = c
        self._offsets = np.searchsorted(self._home[presolved.edges], np.arange(len(components) + 1))
        self._seen: list[Ints | None] = [None] * len(components)
        """Each component's incumbent, as the portfolio last saw it."""

        unhurried = costs.SPLIT_TOTAL(size) < costs.AT_ONCE * budget.left
        self._multiplier = multipliers.find_multipliers(
            presolved.net, budget.part(0.1 * unhurried, costs.MULTIPLIERS(size))
        )
        self._lagrangian_value = multipliers.lagrangian_value(presolved.net, self._multiplier)
        self._portfolio = Portfolio(presolved, self._multiplier, seed)
        self._lagrangian: LagrangianDecomposition | None = None
        if components[0].structure.packing:
            self._lagrangian = LagrangianDecomposition(
                presolved, self._offsets, self._multiplier, 0.1 * budget.left
            )
            if unhurried:
                self._take_split(self._lagrangian.first())
        elif not presolved.rounded:
            for component in components:
                if len(component.edges) > max(costs.SMALL_COMPONENT, size / 50):
                    component.offer_bound(
                        "prices",
                        weak_duality_bound(arrays, component.edges, self._node_multipliers()),
                    )
        if unhurried:
            self._distribute(self._portfolio.best)

    @property
    def has_decomposition(self) -> bool:
        """Whether `descend` can lower the bound."""
        return self._lagrangian is not None

    def knapsacks_add_little(self) -> bool:
        """Whether the decomposition leaves over a quarter of the gap of the LP bound."""
        if self._lagrangian is None:
            return True
        if not all(component.best_bound for component in self.components):
            return False
        profit = sum(component.profit or 0 for component in self.components)
        gap = sum(component.bound for component in self.components) - profit
        unit = self._presolved.profit_unit
        return int(self._lagrangian_value) * unit - profit < 4 * gap

    def attempt(self, seconds: float, time_left: float) -> Job:
        """A job of about this length that runs the heuristics which the portfolio picks."""
        self._collect_solutions()
        runs = self._portfolio.next_runs(seconds, time_left, may_end_early=self._timed)
        portfolio = copy(self._portfolio)

        is_race = len(runs) > 1 and runs[0].seconds == runs[-1].seconds
        has_time_to_spare = time_left > 1.5 * _STRETCH * seconds

        def update(found: list[Flags]) -> None:
            for run, chosen in zip(runs, found, strict=False):
                self._portfolio.learn(run.heuristic, chosen)
            self._distribute(self._portfolio.best)

        def job(budget: Budget) -> Update:
            found: list[Flags] = []
            for k, run in enumerate(runs):
                if found:
                    if budget.clock.stopped:
                        break
                    portfolio.offer(found[-1])
                planned = sum(later.seconds for later in runs[k:])
                own = budget.part(run.seconds / planned if planned > 0 else 1, run.seconds)
                if is_race and self._timed and has_time_to_spare:
                    # A short run that waits for Python's lock would skip part of its schedule and
                    # lose by bad luck. So rivals get equal work, though it may take longer.
                    own = budget.for_worker(_STRETCH * run.seconds).counted(run.seconds)
                found.append(portfolio.attempt(run.heuristic, run.seed, own))
            return partial(update, found)

        return job

    def descend(self, budget: Budget) -> Update:
        """Run dual descent. The update offers the components their new bounds."""
        assert self._lagrangian is not None
        return partial(self._take_split, self._lagrangian.descended(budget))

    def finish(self) -> None:
        """Add the edges that fit in exact numbers, though not in the network's rounded ones."""
        if self._presolved.rounded and self._lagrangian is not None:
            edges, kept = self._presolved.edges, np.concatenate([p.chosen for p in self.components])
            merit = multipliers.reduced_profit(self._presolved.net, self._multiplier)
            self._distribute(np.isin(edges, completed(self._arrays, edges, kept, merit)))

    def _node_multipliers(self) -> ScaledMultipliers:
        net, multiplier = self._presolved.net, np.zeros(self._arrays.instance.node_count)
        binding = (net.least > 0) | (np.diff(net.start) > 1)
        multiplier[self._presolved.node[binding]] = self._multiplier[binding]
        return ScaledMultipliers(multiplier)

    def _take_split(self, found: EvaluatedSplit) -> None:
        assert self._lagrangian is not None
        for c, bound in self._lagrangian.adopt(found).items():
            self.components[c].offer_bound(f"split of {self.size}", bound)

    def _collect_solutions(self) -> None:
        """Tell the portfolio of the incumbents that other algorithms found."""
        pairs = enumerate(zip(self.components, self._seen, strict=True))
        news = [
            c
            for c, (component, seen) in pairs
            if len(component.chosen) and component.chosen is not seen
        ]
        if news:
            flags = np.zeros(len(self._home), np.bool_)
            flags[self._presolved.edges] = self._portfolio.best
            for c in news:
                component = self.components[c]
                flags[component.edges], flags[component.chosen] = False, True
                self._seen[c] = component.chosen
            self._portfolio.offer_unchecked(flags[self._presolved.edges])

    def _distribute(self, best: Flags) -> None:
        """Offer each component its part of a solution, if that is feasible in exact numbers."""
        arrays, presolved = self._arrays, self._presolved
        chosen = np.concatenate((presolved.edges[best], presolved.taken))
        home = self._home[chosen]
        profit = np.zeros(len(self.components), arrays.profit.dtype)
        np.add.at(profit, home, arrays.profit[chosen])
        feasible = np.ones(len(self.components), np.bool_)
        if self._lagrangian is None:
            edges = np.concatenate([component.edges for component in self.components])
            feasible[self._home[edges[arrays.at_violated_nodes(edges, chosen)]]] = False
        order = np.argsort(home, kind="stable")
        offsets = np.searchsorted(home[order], np.arange(len(self.components) + 1)).tolist()
        for c, (component, gain) in enumerate(zip(self.components, profit.tolist(), strict=True)):
            if (component.profit is None or gain > component.profit) and feasible[c]:
                component.offer_solution(chosen[order[offsets[c] : offsets[c + 1]]])
                self._seen[c] = component.chosen


@cache
def warm_up() -> None:
    """Run each kernel of these jobs once, so that no round waits for one."""
    triangle = from_edges([(0, 1, 2, 1), (1, 2, 2, 1), (2, 0, 2, 1)], dict.fromkeys(range(3), 3))
    presolved, budget = presolve(triangle, range(3)), Budget(Clock(timed=False), 1.0)
    multiplier = multipliers.find_multipliers(presolved.net, budget.part(1e-5))
    LagrangianDecomposition(presolved, np.array([0, 3]), multiplier, 1.0).descended(
        budget.part(1e-4)
    )
    portfolio = Portfolio(presolved, multiplier, 0)
    for heuristic in HEURISTICS[:2]:
        portfolio.offer(portfolio.attempt(heuristic, 0, budget.part(1e-5)))

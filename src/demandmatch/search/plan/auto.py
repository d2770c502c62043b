"""One run of `auto` or `exact`: decompose the instance, and give each component its algorithm.

1. Isolated edges are taken if they gain. Knapsacks, forests and flows get their exact algorithms.
2. If all other components are tiny, the branch and cut has a moment before any kernel is loaded.
3. Whatever is still open goes to `rounds`: primal heuristics, dual descent, and branch and cut.

Each step only offers solutions and bounds to the components, which keep the best. So the run can be
cut short anywhere, and `answer` still finds a valid certificate.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

import numpy as np

from demandmatch.compiling.failures import without_failing
from demandmatch.compiling.observers import observed_by
from demandmatch.model.arrays import InstanceArrays
from demandmatch.model.certificates import Cases
from demandmatch.model.solving import Options, Proposal
from demandmatch.packing.solver import SMALL_EDGES
from demandmatch.packing.stars import solve_star
from demandmatch.search import costs
from demandmatch.search.bounds.weak_duality import ScaledMultipliers, weak_duality_bound
from demandmatch.search.budget import Budget, Clock
from demandmatch.search.decomposition import Component, decompose
from demandmatch.search.forests import QUICK_NODES, solve_forest
from demandmatch.search.plan.answer import answer
from demandmatch.search.plan.components import ComponentState
from demandmatch.search.plan.monitor import Aborted, Monitor
from demandmatch.search.proposal import SearchProposal

Recurrence = Callable[[list[int], int | None, Callable[[], bool]], Proposal | None]


def search(arrays: InstanceArrays, options: Options, *, exact: bool) -> SearchProposal:
    """The best answer within the limits. `exact` always branches, and for longer."""
    return _Run(arrays, options, exact=exact).proposal()


class _Run:
    def __init__(self, arrays: InstanceArrays, options: Options, *, exact: bool) -> None:
        self._arrays, self._instance = arrays, arrays.instance
        self._options, self._exact = options, exact
        self._timed = options.time_limit is not None
        self._size = len(arrays.candidates)
        if not self._instance.is_graph:
            self._size = max(self._size, len(arrays.ends(arrays.candidates).node) // 2)
        seconds = options.time_limit
        if seconds is None:
            seconds = costs.EFFORT(self._size) + costs.EFFORT_FOR_EXACT * exact
        self._budget = Budget(Clock(timed=self._timed), seconds)
        self._budget.reserve(min(0.02 * seconds, 0.2) + costs.FINISH(self._size))
        self._monitor = Monitor(self._instance, options, self._budget)
        self._components: list[ComponentState] = []
        self._start = np.zeros(self._instance.edge_count, np.bool_)
        self._start[np.array(options.start, np.int64)] = True

    def proposal(self) -> SearchProposal:
        monitor = self._monitor
        with monitor.catching_ctrl_c(), observed_by(monitor):
            with suppress(Aborted), without_failing():
                self._search()
                if monitor.refutation is not None:
                    self._narrow(monitor.refutation)
            return answer(self._arrays, self._components, monitor)

    def _narrow(self, refutation: Cases) -> None:
        """Shorten a proof of infeasibility: one with few nodes shows what to change."""
        from demandmatch.search.branching.infeasibility import irreducible_refutation

        monitor, budget = self._monitor, self._budget
        monitor.clock.stopped = monitor.interrupted

        def stop() -> bool:
            return monitor.clock.stopped or (self._timed and not budget.left)

        monitor.refute(irreducible_refutation(self._instance, refutation, costs.NARROWING, stop))

    def _component(self, structure: Component) -> ComponentState:
        component = ComponentState(self._arrays, structure, self._monitor)
        if self._options.start:
            component.offer_solution(component.edges[self._start[component.edges]])
        self._components.append(component)
        return component

    def _allowance(self, share: float, deterministic: float) -> Budget:
        """A share of the time that is left or, with no time limit, extra deterministic time."""
        return self._budget.part(share) if self._timed else self._budget.for_worker(deterministic)

    def _search(self) -> None:
        if self._instance.min_load or self._instance.required:
            from demandmatch.search.branching.presolve import one_node_refutation

            if (proof := one_node_refutation(self._instance)) is not None:
                self._monitor.refute(proof)
                return
        parts = decompose(self._arrays)
        components = [self._component(structure) for structure in parts.components]
        forest = self._component(Component(parts.forest, True)) if len(parts.forest) else None
        if len(parts.isolated):
            self._take_isolated(self._component(Component(parts.isolated, False)))
        star: Recurrence = partial(solve_star, self._instance)
        trees = [(component, star) for component in components if component.structure.star]
        trees += [(forest, self._forest)] if forest else []
        for component, recurrence in trees:
            self._solve_tree(component, recurrence, thorough=False)
        if self._instance.is_graph:
            self._solve_flows([c for c in components if c.structure.uniform and c.is_open])
        for component, recurrence in trees:
            self._solve_tree(component, recurrence, thorough=True)
        # Nothing is better than the recurrence at the last thousandth of a hard knapsack.
        settled = {c for c, _ in trees if c.best_bound and 1000 * (c.profit or 0) > 999 * c.bound}
        if self._timed or self._exact:
            settled.clear()
        rest = [c for c in self._components if c.is_open and c not in settled]
        if rest and self._budget.left:
            self._solve_the_rest(sorted(rest, key=lambda component: len(component.edges)))

    def _take_isolated(self, component: ComponentState) -> None:
        """Each is taken if it gains or is required, which multipliers of 0 prove optimal."""
        arrays, edges = self._arrays, component.edges
        component.offer_solution(edges[(arrays.profit[edges] > 0) | arrays.required[edges]])
        component.offer_bound(
            "prices",
            weak_duality_bound(arrays, edges, ScaledMultipliers(np.zeros(len(arrays.least)))),
        )

    def _forest(self, edges: list[int], steps: int | None, stop: Callable[[], bool]) -> Proposal:
        return Proposal(*solve_forest(self._instance, edges, steps, stop))

    def _solve_tree(
        self, component: ComponentState, recurrence: Recurrence, *, thorough: bool
    ) -> None:
        """A quick pass settles most trees. A thorough one has the steps that the time allows."""
        size, monitor = len(component.edges), self._monitor
        # Checking a hard knapsack's proof may take a quarter of the time again.
        budget = self._allowance(0.75 * max(0.2, size / self._size), costs.HARD_KNAPSACKS)
        # A large recurrence that is cut short is of no use, so it does not begin without the time.
        needed = costs.RECURRENCE(max(0, size - QUICK_NODES)) * self._timed
        if component.structure.star:
            needed /= 10
        if (
            not component.is_open
            or budget.left < needed
            or (component.best_bound and not budget.left)
        ):
            return
        steps = (
            None if size <= SMALL_EDGES else costs.QUICK_STEPS + costs.QUICK_STEPS_AN_EDGE * size
        )
        if thorough and (self._timed or self._exact):
            steps = int(budget.left / costs.KERNEL_STEP)
        elif thorough:
            steps = int(costs.HARD_KNAPSACKS / 3 / costs.KERNEL_STEP * size / self._size)

        def should_stop() -> bool:
            monitor.report()
            return not budget.left

        if found := recurrence(component.edges.tolist(), steps, should_stop):
            component.offer_answer("recurrence", found, budget.spent / 4)
            monitor.review()

    def _solve_flows(self, components: Sequence[ComponentState]) -> None:
        if not components:
            return
        from demandmatch.flows.counts import Remainder
        from demandmatch.flows.optimum import solve_flow

        budget, remainder = self._allowance(0.7, costs.EFFORT_FOR_EXACT), Remainder(self._instance)
        for component in components:
            seconds = costs.flow(len(component.edges))
            if seconds < budget.left and (found := solve_flow(remainder, component.edges.tolist())):
                budget.charge(1e9 * seconds)
                component.offer_answer("flow", found)
                self._monitor.review()

    def _solve_the_rest(self, components: Sequence[ComponentState]) -> None:
        from demandmatch.search.plan.provers import Provers
        from demandmatch.search.plan.rounds import Rounds

        monitor, budget = self._monitor, self._budget
        if not self._timed:
            budget.seconds += min(
                costs.EFFORT_FOR_EXACT, costs.EFFORT_A_COMPONENT * len(components)
            )
        provers = Provers(self._instance, components, monitor)
        if len(components[-1].edges) <= costs.TINY_COMPONENT:
            provers.prove(components, budget.part(1, costs.FIRST_PROOF))()
            monitor.review()
        components = [component for component in components if component.is_open]
        size = sum(component.structure.size for component in components)
        # Until the kernels are there, the time for an answer without them is kept back.
        greedy = costs.GREEDY_ANSWER(size) * self._timed
        if not components or budget.left <= greedy + costs.NETWORK(size):
            return
        seed = self._options.seed
        rounds = Rounds(self._arrays, components, provers, monitor, budget, seed, exact=self._exact)
        with budget.reserving(greedy):
            rounds.prepare()
        rounds.run()

"""One run of `auto` or `exact`: decompose the instance, and give each component its algorithm.

1. Isolated edges that gain are taken. Knapsacks, forests and b-matchings get exact algorithms.
2. Many tiny components are enumerated. If only tiny ones are left, the branch and cut has a moment
   before any kernel is loaded.
3. Whatever is still open goes to `rounds`: primal heuristics, dual descent, and branch and cut.

Each step only offers solutions and bounds to the components, which keep the best. So the run can be
cut short anywhere, and `answer` still finds a valid certificate.
"""

import math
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
from demandmatch.search.branching.enumeration import MOST_EDGES, solve_by_enumeration
from demandmatch.search.budget import Budget, Clock
from demandmatch.search.decomposition import Component, decompose
from demandmatch.search.forests import QUICK_NODES, solve_forest
from demandmatch.search.plan.answer import answer
from demandmatch.search.plan.components import ComponentState
from demandmatch.search.plan.monitor import Aborted, Monitor
from demandmatch.search.proposal import SearchProposal

Recurrence = Callable[[list[int], int | None, Callable[[], bool]], Proposal | None]
"""The dynamic programme for a star or a forest. It takes edges, most steps and `should_stop`."""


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
        self._is_narrow = False
        """Whether the proof of infeasibility names few nodes already."""
        self._start = np.zeros(self._instance.edge_count, np.bool_)
        self._start[np.array(options.start, np.int64)] = True

    def proposal(self) -> SearchProposal:
        monitor = self._monitor
        with monitor.catching_ctrl_c(), observed_by(monitor):
            with suppress(Aborted), without_failing():
                self._search()
                if monitor.refutation is not None and not self._is_narrow:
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
        if self._may_fail_at_one_node():
            from demandmatch.search.branching.presolve import one_node_refutation

            if (proof := one_node_refutation(self._instance)) is not None:
                self._monitor.refute(proof)
                self._is_narrow = True
                return
        parts = decompose(self._arrays)
        components = [self._component(structure) for structure in parts.components]
        forest = self._component(Component(parts.forest, True)) if len(parts.forest) else None
        if len(parts.isolated):
            self._take_isolated(self._component(Component(parts.isolated, False)))
        star: Recurrence = partial(solve_star, self._instance)
        trees = [(component, star) for component in components if component.structure.star]
        trees += [(forest, self._forest)] if forest else []
        for component in components:
            if component.structure.uniform:
                self._solve_b_matching(component)
        for component, recurrence in trees:
            self._solve_tree(component, recurrence, thorough=False)
        if forest is not None and forest.is_open:
            self._solve_b_matching(forest)
        for component, recurrence in trees:
            self._solve_tree(component, recurrence, thorough=True)
        # Where dynamic programming leaves a gap below 0.1%, the other methods would do no better.
        settled = {c for c, _ in trees if c.best_bound and 1000 * (c.profit or 0) > 999 * c.bound}
        if self._timed or self._exact:
            settled.clear()
        self._enumerate([c for c in components if c.is_open and len(c.edges) <= MOST_EDGES])
        rest = [c for c in self._components if c.is_open and c not in settled]
        if rest and self._budget.left:
            self._solve_the_rest(sorted(rest, key=lambda component: len(component.edges)))

    def _may_fail_at_one_node(self) -> bool:
        """Whether some node's own limits may rule out every solution."""
        arrays = self._arrays
        if not self._instance.min_load or self._instance.required:
            return bool(self._instance.required)
        most = np.minimum(arrays.loads(arrays.ends(arrays.candidates)), arrays.capacity)
        return bool((most < arrays.least).any())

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

    def _solve_b_matching(self, component: ComponentState) -> None:
        """This takes polynomial time, so only the user's time limit or Ctrl-C cuts it short."""
        from demandmatch.flows.optimum import solve_equal_demands

        monitor, budget = self._monitor, self._budget
        # Where there are other components, they keep a share of the time.
        limit = budget.part(max(0.7, len(component.edges) / self._size)) if self._timed else None

        def seconds_left() -> float:
            monitor.report()
            return 0.0 if monitor.clock.stopped else math.inf if limit is None else limit.left

        if found := solve_equal_demands(self._arrays, component.edges, seconds_left):
            component.offer_answer("b-matching", found)
            self._is_narrow = monitor.refutation is not None
            if component.is_open and not self._is_narrow:
                # The multipliers of a flow that was cut short can give a very weak bound.
                component.offer_bound("prices", weak_duality_bound(self._arrays, component.edges))
            monitor.review()

    def _enumerate(self, components: Sequence[ComponentState]) -> None:
        """Enumerate tiny components if they are many. A few get an LP, whose proof is shorter."""
        if len(components) < costs.MANY_COMPONENTS:
            return
        monitor, required = self._monitor, set(self._instance.required)
        share = max(0.5, sum(len(c.edges) for c in components) / self._size)
        budget = self._allowance(share, math.inf)
        for component in components:
            if not budget.left:
                break
            edges = component.edges.tolist()
            free, taken = [e for e in edges if e not in required], required.intersection(edges)
            if found := solve_by_enumeration(self._instance, free, sorted(taken)):
                assert isinstance(found.certificate, Cases)
                seconds = costs.ENUMERATED_STEP * len(found.certificate.steps)
                component.offer_answer("enumeration", found, seconds)
            monitor.report()
        monitor.review()

    def _solve_the_rest(self, components: Sequence[ComponentState]) -> None:
        from demandmatch.search.plan.provers import Provers
        from demandmatch.search.plan.rounds import Rounds
        from demandmatch.search.plan.workers import in_worker

        monitor, budget = self._monitor, self._budget
        if not self._timed:
            budget.seconds += min(
                costs.EFFORT_FOR_EXACT, costs.EFFORT_A_COMPONENT * len(components)
            )
        provers = Provers(self._instance, components, monitor)
        if len(components[-1].edges) <= costs.TINY_COMPONENT:
            first = budget.part(1, costs.FIRST_PROOF)
            in_worker(lambda: provers.prove(components, first), monitor)()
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

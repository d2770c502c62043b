"""The branch and cut of each open component, in round-robin turns.

Each component keeps its own `BranchAndCut`, its *prover*, between turns. Before a turn the prover
is told the incumbent, and after one the component is offered its best solution and its bound. That
bound is valid at any point between two steps, and its certificate is written only if it is used.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from demandmatch.model.instance import Instance
from demandmatch.search import costs
from demandmatch.search.bounds.weak_duality import ComponentBound, Proof
from demandmatch.search.branching.branch_and_cut import BranchAndCut
from demandmatch.search.budget import Budget
from demandmatch.search.plan.components import ComponentState
from demandmatch.search.plan.monitor import Aborted, Monitor
from demandmatch.search.plan.workers import Update

_AT_A_TIME = 16
"""Each holds an LP, so the larger components wait until smaller ones are closed."""
_TO_A_BOUND = 6
"""A prover takes so many times as long to reach a useful bound as to be made."""


class Provers:
    """The branch-and-cut searches of these components, which are given from the smallest."""

    def __init__(
        self, instance: Instance, components: Sequence[ComponentState], monitor: Monitor
    ) -> None:
        self._instance, self._monitor = instance, monitor
        self._components = [
            component for component in components if len(component.edges) <= costs.LARGEST_PROVED
        ]
        self._provers: dict[ComponentState, BranchAndCut] = {}
        self._had: dict[ComponentState, float] = {}
        """The seconds that each has had so far."""
        self._closed_check_seconds = 0.0
        self.paid = True
        """Whether the last turns took a fiftieth off some gap, or are too early to judge."""

    def waiting(self, budget: Budget) -> list[ComponentState]:
        """The open components that there is time to begin on, and room in the certificate for."""
        self._components = [component for component in self._components if component.is_open]
        self._provers = {
            component: it for component, it in self._provers.items() if component.is_open
        }
        checking = sum(prover.check_seconds for prover in self._provers.values())
        if checking + self._closed_check_seconds > costs.CHECKING_PROOFS:
            return []
        left = budget.left
        return [
            component
            for component in self._components
            if component in self._provers
            or _TO_A_BOUND * costs.NEW_PROVER(len(component.edges)) < left
        ]

    def prove(self, components: Sequence[ComponentState], budget: Budget) -> Update:
        """Turns for these components, until they are closed or the budget is gone."""
        queue, active = iter(components), list[ComponentState]()
        updates: dict[ComponentState, Update] = {}
        while budget.left:
            while len(active) < _AT_A_TIME and (component := next(queue, None)) is not None:
                active.append(component)
            if not active:
                break
            component = min(active, key=lambda component: self._had.get(component, 0.0))
            turn = budget.part(1, max(costs.PROVER_TURN, budget.left / len(active)))
            updates[component], goes_on = self._turn(component, turn)
            self._had[component] = self._had.get(component, 0.0) + turn.spent
            if not goes_on:
                active.remove(component)

        def update() -> None:
            self.paid = False
            for each in updates.values():
                each()

        return update

    def _turn(self, component: ComponentState, budget: Budget) -> tuple[Update, bool]:
        """The update of one turn, and whether another could find more."""
        prover, clock = self._provers.get(component), budget.clock
        try:
            if prover is None:
                prover = self._provers[component] = BranchAndCut(
                    self._instance, component.edges.tolist()
                )
                budget.charge(1e9 * costs.NEW_PROVER(len(component.edges)))
            if component.profit is not None and (
                prover.profit is None or prover.profit < component.profit
            ):
                prover.offer(component.chosen.tolist())
            # On the clock, a turn ends by `stop`: the machine may be faster than the cost model.
            seconds = max(budget.left, 1e-6) * (100 if clock.timed else 1)
            spent = prover.advance(
                seconds, lambda: clock.stopped or (clock.timed and not budget.left)
            )
            budget.charge(1e9 * spent + 20_000)
        except Aborted:
            self._provers.pop(component, None)
            return partial(self._abandon, component, prover.solution if prover else None), False
        if prover.closed:
            del self._provers[component]
        return self._update_of(component, prover), not prover.closed and (
            spent > 0 or not budget.left
        )

    def _update_of(self, component: ComponentState, prover: BranchAndCut) -> Update:
        best, value, seconds = prover.solution, prover.bound, prover.check_seconds
        # A finished proof is written at once, which frees its LP.
        proof = prover.certificate() if prover.closed else None
        self._closed_check_seconds += seconds * prover.closed
        unfinished, starting = prover if proof is None else None, prover.starting

        def written() -> tuple[Proof, int]:
            cases = unfinished.certificate() if unfinished else proof
            assert cases is not None and cases.bound is not None
            return cases, cases.bound

        def update() -> None:
            if value is None:
                assert proof is not None
                self._monitor.refute(proof)
                return
            before = component.bound
            if best is not None:
                component.offer_solution(np.array(best, np.int64))
            component.offer_bound(
                "cases", ComponentBound(value, written, seconds, seconds * (proof is None) / 2)
            )
            self.paid |= (
                starting
                or component.profit is None
                or 50 * (before - value) > before - component.profit
            )

        return update

    def _abandon(self, component: ComponentState, best: Sequence[int] | None) -> None:
        """A proof that was left in the middle of a step is not relied on."""
        component.offer_bound("cases", None)
        self._components = [other for other in self._components if other is not component]
        if best is not None:
            component.offer_solution(np.array(best, np.int64))

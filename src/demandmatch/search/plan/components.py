"""A component while it is being solved: its incumbent, and the upper bounds found so far.

The incumbent is always feasible and only improves. Each algorithm keeps one bound here, under its
own name, and the lowest counts. Every change is passed on to the monitor's totals.
"""

import numpy as np

from demandmatch.model.arrays import InstanceArrays, Ints
from demandmatch.model.certificates import Cases, Sum
from demandmatch.model.solving import Proposal
from demandmatch.search import costs
from demandmatch.search.bounds.weak_duality import ComponentBound
from demandmatch.search.decomposition import Component
from demandmatch.search.plan.monitor import Monitor


class ComponentState:
    """`chosen` is the incumbent, with its `profit`, and `bound` is the lowest upper bound."""

    def __init__(self, arrays: InstanceArrays, structure: Component, monitor: Monitor) -> None:
        self._arrays, self._monitor = arrays, monitor
        self.structure, self.edges = structure, structure.edges
        self.chosen: Ints = np.zeros(0, np.int64)
        self.profit: int | None = 0 if structure.packing else None
        """None until a feasible solution is known."""
        gains = arrays.profit[self.edges]
        self.bound = self._trivial_bound = int(gains[gains > 0].sum())
        self._bounds: dict[str, ComponentBound] = {}
        self.best_bound: ComponentBound | None = None
        monitor.bound += self.bound
        monitor.without_solution += self.profit is None

    @property
    def is_open(self) -> bool:
        """Whether the incumbent is not yet proved optimal."""
        return self.best_bound is None or self.profit is None or self.profit < self.bound

    def is_led_by(self, source: str) -> bool:
        """Whether the lowest bound is from this source."""
        return source in self._bounds and self._bounds[source] is self.best_bound

    def offer_solution(self, chosen: Ints) -> None:
        """Make a feasible solution the incumbent if it is better."""
        profit = self._arrays.profit_of(chosen)
        if self.profit is not None and profit <= self.profit:
            return
        self._monitor.profit += profit - (self.profit or 0)
        self._monitor.without_solution -= self.profit is None
        self.chosen, self.profit = chosen, profit

    def offer_bound(self, source: str, bound: ComponentBound | None) -> None:
        """Replace the bound from this source, or withdraw it."""
        self._bounds.pop(source, None)
        if bound is not None:
            self._bounds[source] = bound
        before = self.best_bound
        self.best_bound = best = min(
            self._bounds.values(), key=lambda b: (b.value, b.check_seconds), default=None
        )
        value = self._trivial_bound if best is None else best.value
        self._monitor.bound += value - self.bound
        self.bound = value
        for sign, counted in ((-1, before), (1, best)):
            if counted is not None:
                self._monitor.reserve_for_proof(
                    sign * counted.check_seconds, sign * counted.write_seconds
                )

    def offer_answer(self, source: str, found: Proposal, check_seconds: float = 0.0) -> None:
        """Take in a solution with its certificate, or a proof that there is no solution."""
        proof, value = found.certificate, found.bound
        assert not isinstance(proof, Sum)
        if value is None:
            assert isinstance(proof, Cases)
            self._monitor.refute(proof)
            return
        if found.found:
            self.offer_solution(np.array(found.edges, np.int64))
        if source not in self._bounds or value < self._bounds[source].value:
            seconds = costs.CHECK(len(self.edges)) + check_seconds
            self.offer_bound(source, ComponentBound(value, lambda: (proof, value), seconds))

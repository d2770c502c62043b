"""The parts of an instance while they are being solved."""

import numpy as np

from demandmatch.model.certificates import Cases, Sum
from demandmatch.model.solving import Proposal
from demandmatch.search import costs
from demandmatch.search.bounds.rough import Bound
from demandmatch.search.columns import Columns, Ints
from demandmatch.search.decomposition import Component
from demandmatch.search.plan.watch import Watch


class Piece:
    """A component with its best set and its bounds so far. The watch keeps their totals."""

    def __init__(self, columns: Columns, component: Component, watch: Watch) -> None:
        self._columns, self._watch = columns, watch
        self.component, self.edges = component, component.edges
        self.chosen: Ints = np.zeros(0, np.int64)
        self.profit: int | None = 0 if component.packing else None
        """None until a feasible set is known."""
        gains = columns.profit[self.edges]
        self.bound = self._ceiling = int(gains[gains > 0].sum())
        self._bounds: dict[str, Bound] = {}
        self.best_bound: Bound | None = None
        watch.bound += self.bound
        watch.unserved += self.profit is None

    @property
    def is_open(self) -> bool:
        return self.best_bound is None or self.profit is None or self.profit < self.bound

    def is_led_by(self, source: str) -> bool:
        """Whether the lowest bound is from this source."""
        return source in self._bounds and self._bounds[source] is self.best_bound

    def offer_set(self, chosen: Ints) -> None:
        """Keep a feasible set if it is the best so far."""
        profit = self._columns.profit_of(chosen)
        if self.profit is not None and profit <= self.profit:
            return
        self._watch.profit += profit - (self.profit or 0)
        self._watch.unserved -= self.profit is None
        self.chosen, self.profit = chosen, profit

    def offer_bound(self, source: str, bound: Bound | None) -> None:
        """Replace the bound from this source, or withdraw it."""
        self._bounds.pop(source, None)
        if bound is not None:
            self._bounds[source] = bound
        before = self.best_bound
        self.best_bound = best = min(
            self._bounds.values(), key=lambda b: (b.value, b.check_seconds), default=None
        )
        value = self._ceiling if best is None else best.value
        self._watch.bound += value - self.bound
        self.bound = value
        for sign, counted in ((-1, before), (1, best)):
            if counted is not None:
                self._watch.owe(sign * counted.check_seconds, sign * counted.write_seconds)

    def offer_answer(self, source: str, found: Proposal, check_seconds: float = 0.0) -> None:
        """Take in a set with its proof, or a proof that there is no set."""
        proof, value = found.certificate, found.bound
        assert not isinstance(proof, Sum)
        if value is None:
            assert isinstance(proof, Cases)
            self._watch.refute(proof)
            return
        self.offer_set(np.array(found.edges, np.int64))
        if source not in self._bounds or value < self._bounds[source].value:
            seconds = costs.CHECK(len(self.edges)) + check_seconds
            self.offer_bound(source, Bound(value, lambda: (proof, value), seconds))

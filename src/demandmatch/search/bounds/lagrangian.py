"""The Lagrangian decomposition bound of each component in one network.

Divide each edge's profit among its ends, and let each node solve its own knapsack over those
shares. A feasible solution is feasible in every knapsack, so it earns no more than their optima
together. Such a division is a *split*. It is used only on packing problems: those with positive
profits, no least load and no required edge.

`descent` improves the shares and `evaluation` finds their exact bound. A descent is not monotone,
so this module keeps each component's lowest split so far, and starts the next descent there.
"""

from functools import cached_property, partial

import numpy as np

from demandmatch.checkers.work import BASE_STEPS, STEPS_PER_EDGE
from demandmatch.search import costs
from demandmatch.search.bounds.descent import FIRST_SMOOTHING, descend, shares_from_multipliers
from demandmatch.search.bounds.evaluation import EvaluatedSplit, SplitEvaluator
from demandmatch.search.bounds.weak_duality import ComponentBound, Proof, rounded_down
from demandmatch.search.budget import Budget
from demandmatch.search.network import Floats, Ints, Presolved, Whole

_LEAST_SMOOTHING = 0.0005


class LagrangianDecomposition:
    """Component `c` has the network's edges from `offsets[c]` up to `offsets[c + 1]`.

    `first` and `descended` change nothing that `adopt` reads, so they can run beside other jobs.
    """

    def __init__(
        self, presolved: Presolved, offsets: Ints, multiplier: Floats, check_seconds: float
    ) -> None:
        self._presolved, self._offsets, self._multiplier = presolved, offsets, multiplier
        self._steps = min(BASE_STEPS // 8, int(check_seconds / costs.CHECKER_STEP))
        self._smoothing = FIRST_SMOOTHING
        self._best: EvaluatedSplit | None = None

    # These take a while on a large network, so they wait for the worker that needs them.
    @cached_property
    def _evaluator(self) -> SplitEvaluator:
        presolved = self._presolved
        # The checker allows so many steps for each edge of a graph, and otherwise for each end.
        count = len(presolved.edges if presolved.instance.is_graph else presolved.all_ends.node)
        return SplitEvaluator(presolved, self._steps + STEPS_PER_EDGE // 2 * count)

    @cached_property
    def _of_edge(self) -> Ints:
        return np.repeat(np.arange(len(self._offsets) - 1, dtype=np.int64), np.diff(self._offsets))

    @cached_property
    def _of_node(self) -> Ints:
        home: Ints = self._of_edge[self._presolved.net.edge[self._presolved.net.start[:-1]]]
        return home

    @cached_property
    def _grid(self) -> Whole:
        grid: Whole = np.gcd.reduceat(self._presolved.profit, self._offsets[:-1])
        return grid

    def first(self) -> EvaluatedSplit:
        """The split that the node multipliers suggest."""
        net = self._presolved.net
        return self._evaluator.evaluate(shares_from_multipliers(net, self._multiplier))

    def descended(self, budget: Budget) -> EvaluatedSplit:
        """The split after a descent from the best one so far."""
        net, evaluator, best = self._presolved.net, self._evaluator, self._best
        if best is None:
            share = shares_from_multipliers(net, self._multiplier)
            totalling = costs.SPLIT_TOTAL(net.size)
        else:
            share, totalling = best.share, best.seconds
        share = descend(net, share, self._smoothing, budget.part(1, budget.left - totalling))
        found = evaluator.evaluate(share)
        budget.charge(1e9 * found.seconds)
        return found

    def adopt(self, found: EvaluatedSplit) -> dict[int, ComponentBound]:
        """Keep a split in each component where it is lower. Returns those components' bounds."""
        totals, old = self._totals(found), self._best
        lower = np.ones(len(totals), np.bool_)
        if old is not None:
            lower, no_better = totals < self._totals(old), found.total >= old.total
            self._smoothing = max(_LEAST_SMOOTHING, self._smoothing / (5 if no_better else 2))
            at_ends = self._presolved.net.ends.spread(lower[self._of_edge])
            found = EvaluatedSplit(
                np.where(at_ends, found.share, old.share),
                np.where(at_ends, found.value, old.value),
                np.where(lower[self._of_node], found.limits, old.limits),
                found.steps if lower.all() else max(found.steps, old.steps),
            )
        self._best = found
        an_end = costs.CHECK.an_edge / 2 + costs.CHECKER_STEP * found.steps / len(found.share)
        seconds = (an_end * np.diff(self._presolved.all_ends.start[self._offsets])).tolist()
        values, writing = self._values(totals).tolist(), 1.5 * self._presolved.rounded
        return {
            c: ComponentBound(
                values[c], partial(self._written, c), seconds[c], writing * seconds[c]
            )
            for c in np.flatnonzero(lower).tolist()
        }

    def _totals(self, found: EvaluatedSplit) -> Whole:
        totals = np.zeros(len(self._grid), np.int64)
        np.add.at(totals, self._of_node, found.limits)
        return totals

    def _values(self, totals: Whole) -> Whole:
        denominator = self._evaluator.denominator
        if not self._presolved.rounded:
            exact: Whole = totals // denominator // self._grid * self._grid
            return exact
        # Only an estimate, kept on the high side so that it never makes a solution seem optimal.
        high = (totals + (totals >> 30) + 1).astype(object) * self._presolved.profit_unit
        estimate: Whole = high // denominator + 1
        return estimate

    def _written(self, c: int) -> tuple[Proof, int]:
        assert self._best is not None
        split = self._evaluator.split(self._best, self._offsets[c], self._offsets[c + 1])
        return split, rounded_down(sum(split.limits), split.denominator, int(self._grid[c]))

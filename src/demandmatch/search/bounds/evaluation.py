"""From the search's floating shares to an exact split certificate."""

from dataclasses import dataclass

import numpy as np

from demandmatch.model.arrays import in_order_of_appearance
from demandmatch.model.certificates import Split
from demandmatch.packing.kernels.core import node_limits
from demandmatch.search import costs
from demandmatch.search.network import Floats, Ints, Presolved, hub_count, in_order_at_nodes
from demandmatch.trees.split import certify_split

_FRACTION_BITS, _SHORT_BITS = 48, 15
_FEW_TIES = 32
_FEWEST_STEPS_A_NODE, _MOST_STEPS_A_NODE = 10, 20_000


@dataclass(frozen=True)
class EvaluatedSplit:
    """Shares as integers with each network node's limit, both over the certifier's denominator.

    They are exact unless the scope is rounded, and then the total is a close estimate.
    """

    part: Floats
    """For each edge, its source's part of the profit, from 0 to 1."""
    value: Ints
    """For each edge, the share of its source."""
    limits: Ints
    steps: int
    """At least the knapsack steps that the checker needs."""

    @property
    def total(self) -> int:
        return int(self.limits.sum())

    @property
    def seconds(self) -> float:
        """About how long it took to find the limits."""
        return costs.SPLIT_TOTAL(len(self.part)) / 2 + 2 * costs.KERNEL_STEP * self.steps


class SplitEvaluator:
    """Totals splits of one scope, giving the checker about `steps` knapsack steps at most."""

    def __init__(self, presolved: Presolved, steps: int) -> None:
        self._presolved = presolved
        net = presolved.net
        edges = len(net.incidence)
        self._profit = net.profit[net.incidence]
        # Fine enough that rounding all shares costs next to nothing, and within 62 bits in all.
        finest = min(64.0 * edges, 2.0**20, 2.0**61 / self._profit.sum())
        if edges > costs.LARGEST_PROVED:
            # Nothing this large is proved to the last unit, and short numbers are quick to check.
            finest = min(finest, 2.0**_SHORT_BITS / self._profit.mean())
        self.denominator = 1 << max(0, int(np.log2(finest)))
        self._whole = (
            np.ceil(self._profit * self.denominator).astype(np.int64)
            if presolved.rounded
            else presolved.profit * self.denominator
        )
        # The checker breaks ties by the order of the edges, which can multiply a hub's steps.
        self._order: Ints | slice = slice(None)
        if np.diff(net.start).max() > _FEW_TIES:
            self._order = in_order_at_nodes(net.far[net.mate], presolved.edge)
        self._weight, self._mate = presolved.light[self._order], net.mate[net.incidence]
        crowded = max(1, hub_count(net))
        self._steps = steps
        self._max_steps = max(_FEWEST_STEPS_A_NODE, min(_MOST_STEPS_A_NODE, 2 * steps // crowded))

    def shares(self, part: Floats) -> Floats:
        """Each slot's share of the worth."""
        net = self._presolved.net
        share = np.empty(len(net.profit))
        share[net.incidence], share[self._mate] = part * self._profit, (1 - part) * self._profit
        return share

    def total(self, share: Floats) -> EvaluatedSplit:
        """The limits of these shares."""
        net, whole = self._presolved.net, self._whole
        at_source = share[net.incidence]
        value = np.minimum(np.rint(at_source * self.denominator).astype(np.int64), whole)
        by_incidence = np.empty(len(share), np.int64)
        by_incidence[net.incidence], by_incidence[self._mate] = value, whole - value
        values = by_incidence[self._order]
        while True:
            limits, steps = node_limits(
                net.start, self._weight, values, net.capacity, self._max_steps
            )
            if steps <= self._steps or self._max_steps == _FEWEST_STEPS_A_NODE:
                return EvaluatedSplit(at_source / self._profit, value, limits, steps)
            fewer = min(self._max_steps, steps) * self._steps // (2 * steps)
            self._max_steps = max(_FEWEST_STEPS_A_NODE, fewer)

    def split(self, found: EvaluatedSplit, edges: Ints) -> Split:
        """The certificate for some of the scope's edges that share no binding node with others."""
        presolved = self._presolved
        if presolved.rounded:
            return self._exact_split(found, edges)
        nodes = in_order_of_appearance(
            np.stack(
                (
                    presolved.net.far[self._mate[edges]],
                    presolved.net.far[presolved.net.incidence[edges]],
                ),
                axis=1,
            ).ravel()
        )
        true_nodes = presolved.node[nodes]
        in_order = in_order_of_appearance(true_nodes)
        # The leaves of one true node add up.
        by_number = np.sort(in_order)
        limits = np.zeros(len(in_order), np.int64)
        np.add.at(limits, np.searchsorted(by_number, true_nodes), found.limits[nodes])
        limits = limits[np.searchsorted(by_number, in_order)]
        return Split(self.denominator, tuple(found.value[edges].tolist()), tuple(limits.tolist()))

    def _exact_split(self, found: EvaluatedSplit, edges: Ints) -> Split:
        presolved = self._presolved
        parts = np.rint(found.part[edges] * 2.0**_FRACTION_BITS).astype(np.int64)
        denominator = 1 if presolved.profit_unit > 1 else self.denominator
        pairs = zip(parts.tolist(), presolved.profit[edges].tolist(), strict=True)
        shares = [part * profit * denominator >> _FRACTION_BITS for part, profit in pairs]
        positions = presolved.edges[edges].tolist()
        room = presolved.instance.capacity
        return certify_split(
            presolved.instance, positions, room, shares, denominator, self._max_steps
        )

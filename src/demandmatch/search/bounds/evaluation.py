"""The exact bound of a Lagrangian decomposition, and its certificate, a `Split`.

The descent's shares are floats. Here they are rounded to integers over a common denominator, with
each edge's last end taking the remainder, so that they add up to the profit exactly. Each node's
knapsack over its shares is then bounded from above by the search in `packing`; that bound is the
node's *limit*. The checker repeats this search, so its steps are rationed here.
"""

from dataclasses import dataclass

import numpy as np

from demandmatch.model.arrays import Whole, in_order_of_appearance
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
    """Shares with each network node's limit.

    The limits are exact unless the network is rounded, and then their total is a close estimate.
    """

    share: Floats
    """For each end, as the descent has it."""
    value: Ints
    """The same over the evaluator's denominator, as are the limits."""
    limits: Ints
    steps: int
    """At least the knapsack steps that the checker needs."""

    @property
    def total(self) -> int:
        """The bound, times the denominator."""
        return int(self.limits.sum())

    @property
    def seconds(self) -> float:
        """About how long it took to find the limits."""
        return costs.SPLIT_TOTAL(len(self.share) / 2) / 2 + 2 * costs.KERNEL_STEP * self.steps


class SplitEvaluator:
    """Evaluates splits of one network, giving the checker about `steps` knapsack steps at most."""

    def __init__(self, presolved: Presolved, steps: int) -> None:
        self._presolved, net = presolved, presolved.net
        # A denominator at which rounding the shares costs next to nothing, and sums fit 62 bits.
        finest = min(64.0 * net.size, 2.0**20, 2.0**61 / net.profit.sum())
        if net.size > costs.LARGEST_PROVED:
            # Nothing this large is proved to the last unit, and short numbers are quick to check.
            finest = min(finest, 2.0**_SHORT_BITS / net.profit.mean())
        self.denominator = 1 << max(0, int(np.log2(finest)))
        self._whole = (
            np.ceil(net.profit * self.denominator).astype(np.int64)
            if presolved.rounded
            else presolved.profit * self.denominator
        )
        # The checker breaks ties by the order of the edges, which can multiply a hub's steps.
        self._order = net.end
        if np.diff(net.start).max() > _FEW_TIES:
            self._order = in_order_at_nodes(net.end_node, 0 * net.end_node)
        self._weight = presolved.light[self._order]
        crowded = max(1, hub_count(net))
        self._steps = steps
        self._max_steps = max(_FEWEST_STEPS_A_NODE, min(_MOST_STEPS_A_NODE, 2 * steps // crowded))

    def evaluate(self, share: Floats) -> EvaluatedSplit:
        """These shares, one for each end, in integers and with their limits."""
        net = self._presolved.net
        # With more than two ends, rounding up could leave the last a negative remainder.
        scaled = share * self.denominator
        value = (np.rint(scaled) if net.paired else scaled * (1 - 2.0**-40)).astype(np.int64)
        value = self._with_remainders(np.minimum(value, net.ends.spread(self._whole)), self._whole)
        values = value[self._order]
        while True:
            limits, steps = node_limits(
                net.start, self._weight, values, net.capacity, self._max_steps
            )
            if steps <= self._steps or self._max_steps == _FEWEST_STEPS_A_NODE:
                return EvaluatedSplit(share, value, limits, steps)
            fewer = min(self._max_steps, steps) * self._steps // (2 * steps)
            self._max_steps = max(_FEWEST_STEPS_A_NODE, fewer)

    def _with_remainders(self, value: Whole, totals: Whole) -> Whole:
        ends = self._presolved.net.ends
        value[ends.start[1:] - 1] += totals - ends.sum(value)
        return value

    def split(self, found: EvaluatedSplit, first: int, last: int) -> Split:
        """The certificate for the edges from `first` up to `last`, which are whole components."""
        presolved, net = self._presolved, self._presolved.net
        ours = slice(net.end_start[first], net.end_start[last])
        if presolved.rounded:
            return self._exact_split(found.share[ours], first, last)
        theirs = presolved.all_ends.node[slice(*presolved.all_ends.start[[first, last]])]
        nodes, in_order = (in_order_of_appearance(each) for each in (net.end_node[ours], theirs))
        # The leaves of one node of the instance add up.
        by_number = np.sort(in_order)
        limits = np.zeros(len(in_order), np.int64)
        np.add.at(limits, np.searchsorted(by_number, presolved.node[nodes]), found.limits[nodes])
        limits = limits[np.searchsorted(by_number, in_order)]
        shares = self._as_stored(found.value[ours], first, last)
        return Split(self.denominator, tuple(shares), tuple(limits.tolist()))

    def _as_stored(self, value: Whole, first: int, last: int) -> list[int]:
        """The shares as a certificate lists them: every end in the instance except an edge's last.

        That one's share is what the others leave of the profit.
        """
        start = self._presolved.all_ends.start[first : last + 1]
        shares = np.zeros(start[-1] - start[0], value.dtype)
        shares[self._presolved.kept[start[0] : start[-1]]] = value
        stored: list[int] = np.delete(shares, start[1:] - 1 - start[0]).tolist()
        return stored

    def _exact_split(self, share: Floats, first: int, last: int) -> Split:
        """For a rounded network: the exact profits divided alike, and their limits found again."""
        presolved, net = self._presolved, self._presolved.net
        edge = np.repeat(np.arange(first, last), np.diff(net.end_start[first : last + 1]))
        parts = (share / net.profit[edge] * 2.0**_FRACTION_BITS).astype(np.int64).astype(object)
        denominator = 1 if presolved.profit_unit > 1 else self.denominator
        value = parts * presolved.profit[edge].astype(object) * denominator >> _FRACTION_BITS
        instance, edges = presolved.instance, presolved.edges[first:last].tolist()
        shares = self._as_stored(value, first, last)
        return certify_split(
            instance, edges, instance.capacity, shares, denominator, self._max_steps
        )

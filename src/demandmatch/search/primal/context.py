"""What all primal heuristics share: a network with its dual multipliers, and basic operations.

The operations are the Lagrangian greedy heuristic, partition crossover, and the core problem: the
subproblem in which edges with a large reduced profit, of either sign, are fixed. A solution is a
flag for each edge. None that is made here overloads a node, but one may miss least loads.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from demandmatch.search.bounds.multipliers import lagrangian_value, magnitudes, reduced_profit
from demandmatch.search.kernels.solutions import greedy_fill, partition_crossover
from demandmatch.search.network import Flags, Floats, Ints, Network, network_of

_CORE_NOISE = 0.25
"""The spread of the random factor on each reduced profit, so that cores differ."""


@dataclass(frozen=True)
class SearchContext:
    """A network with a `multiplier` for each node and a `magnitude` for each edge."""

    net: Network
    multiplier: Floats
    magnitude: Floats
    """The scale against which a reduced profit is large or small: as a rule, the profit."""

    @classmethod
    def of(cls, net: Network, multiplier: Floats) -> "SearchContext":
        """The context of a whole network."""
        return cls(net, multiplier, magnitudes(net))

    @cached_property
    def reduced_profit(self) -> Floats:
        """For each edge, its profit less what it pays at the multipliers."""
        return reduced_profit(self.net, self.multiplier)

    @cached_property
    def greedy(self) -> Flags:
        """The greedy solution by falling reduced profit."""
        return self.greedy_fill_by(self.reduced_profit)

    def profit(self, chosen: Flags) -> float:
        """The profit of a solution, in the network's floats."""
        return float(self.net.profit[chosen].sum())

    def loads(self, chosen: Flags) -> Ints:
        """The total weight of a solution at each node."""
        ends, load = self.net.ends, np.zeros(len(self.net.capacity), np.int64)
        np.add.at(load, ends.node, ends.demand * ends.spread(chosen))
        return load

    def violations(self, chosen: Flags) -> Floats:
        """The share of each node's least load that a solution misses."""
        least = self.net.least
        if not least.any():
            return np.zeros(len(least))
        missed: Floats = np.maximum(0, least - self.loads(chosen)) / np.maximum(1, least)
        return missed

    def gap(self, chosen: Flags) -> float:
        """How far a solution is below the Lagrangian bound.

        A least load that is wholly missed adds the mean magnitude of an edge.
        """
        missed = self.violations(chosen)
        paid = (np.minimum(self.multiplier, 0) * self.net.least * missed).sum()
        lost = missed.sum() * self.magnitude.mean()
        bound = lagrangian_value(self.net, self.multiplier)
        return float(bound - self.profit(chosen) - paid + lost)

    def greedy_fill_by(self, priority: Floats, kept: Flags | None = None) -> Flags:
        """The `kept` edges if they fit, then each other that does, by priority over magnitude."""
        net = self.net
        chosen, room = np.zeros(len(net.profit), np.bool_), net.capacity.copy()
        if kept is not None:
            left = net.capacity - self.loads(kept)
            if left.min() >= 0:
                chosen, room = kept.copy(), left
            else:
                greedy_fill(net, np.flatnonzero(kept), chosen, room)
        relative = np.clip(priority / self.magnitude, -1e30, 1e30)
        greedy_fill(net, np.argsort(-relative.astype(np.float32)), chosen, room)
        return chosen

    def crossover(self, best: Flags, other: Flags) -> Flags:
        """`other` in each component of the difference where it is no worse, and else `best`."""
        child, nodes = best.copy(), len(self.net.capacity)
        less_violation = self.violations(best) - self.violations(other)
        scratch = np.empty(nodes, np.int64), np.empty(nodes)
        partition_crossover(self.net, child, other, less_violation, *scratch)
        return child

    def core(self, chosen: Flags, breadth: float, rng: np.random.Generator) -> Flags:
        """The edges worth reconsidering in a solution.

        They are those whose reduced profit is nearest to zero, `breadth` times as many as there are
        nodes, and all on which the solution disagrees with the sign of the reduced profit.
        """
        gain = self.reduced_profit * rng.lognormal(0, _CORE_NOISE, len(chosen))
        count = min(len(gain) - 1, int(breadth * len(self.multiplier)))
        free: Flags = np.where(chosen, gain, -gain) <= np.partition(np.abs(gain), count)[count]
        return free

    def restricted(self, chosen: Flags, free: Flags) -> "tuple[SearchContext, Ints]":
        """The subproblem in which only the `free` edges of a solution may change, and its edges."""
        net, taken = self.net, self.loads(chosen & ~free)
        capacity, least = net.capacity - taken, np.maximum(0, net.least - taken)
        edges = np.flatnonzero(free)
        ends = net.ends.of(edges)
        edges = edges[~ends.any(ends.demand > capacity[ends.node])]
        ends = net.ends.of(edges)
        used = np.bincount(ends.node, minlength=len(capacity)) > 0
        renumbered = ends._replace(node=(np.cumsum(used, dtype=np.int64) - 1)[ends.node])
        inner = network_of(renumbered, net.profit[edges], capacity[used], least[used])
        multiplier = np.where(least > 0, self.multiplier, np.maximum(self.multiplier, 0))
        return SearchContext(inner, multiplier[used], self.magnitude[edges]), edges

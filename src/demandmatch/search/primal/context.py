"""A network with the prices that steer the search in it, and the sets that need no search."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from demandmatch.search.bounds.multipliers import lagrangian_value, magnitudes, reduced_profit
from demandmatch.search.kernels.solutions import greedy_fill, partition_crossover
from demandmatch.search.network import Flags, Floats, Ints, Network

_CORE_NOISE = 0.25
"""The spread of the random factor on each surplus, so that the edges in doubt vary."""


@dataclass(frozen=True)
class SearchContext:
    """A set is a flag for each edge. Those made here overload no node, but may miss least loads."""

    net: Network
    multiplier: Floats
    magnitude: Floats

    @classmethod
    def of(cls, net: Network, multiplier: Floats) -> "SearchContext":
        return cls(net, multiplier, magnitudes(net))

    @cached_property
    def reduced_profit(self) -> Floats:
        return reduced_profit(self.net, self.multiplier)

    @cached_property
    def edge(self) -> Ints:
        """The edge of each slot."""
        net = self.net
        edge = np.empty(len(net.weight), np.int64)
        edge[net.incidence] = edge[net.mate[net.incidence]] = np.arange(len(net.incidence))
        return edge

    @cached_property
    def greedy(self) -> Flags:
        return self.greedy_fill_by(self.reduced_profit)

    def profit(self, chosen: Flags) -> float:
        return float(self.net.profit[self.net.incidence[chosen]].sum())

    def loads(self, chosen: Flags) -> Ints:
        net, load = self.net, np.zeros(len(self.net.capacity), np.int64)
        incidences = net.incidence[chosen]
        for ends in (incidences, net.mate[incidences]):
            np.add.at(load, net.far[ends], net.far_weight[ends])
        return load

    def violations(self, chosen: Flags) -> Floats:
        """The share of each node's least load that the set misses."""
        least = self.net.least
        if not least.any():
            return np.zeros(len(least))
        missed: Floats = np.maximum(0, least - self.loads(chosen)) / np.maximum(1, least)
        return missed

    def gap(self, chosen: Flags) -> float:
        """How far a set is below the price bound, with a missed least load counted as a stake."""
        missed = self.violations(chosen)
        paid = (np.minimum(self.multiplier, 0) * self.net.least * missed).sum()
        lost = missed.sum() * self.magnitude.mean()
        return float(
            lagrangian_value(self.net, self.multiplier) - self.profit(chosen) - paid + lost
        )

    def greedy_fill_by(self, priority: Floats, kept: Flags | None = None) -> Flags:
        """The `kept` edges if they fit, then each other that does, by its slot's promise."""
        net = self.net
        chosen, room = np.zeros(len(net.incidence), np.bool_), net.capacity.copy()
        if kept is not None:
            left = net.capacity - self.loads(kept)
            if left.min() >= 0:
                chosen, room = kept.copy(), left
            else:
                greedy_fill(net, np.flatnonzero(kept), chosen, room)
        merit = np.clip(priority[net.incidence] / self.magnitude[net.incidence], -1e30, 1e30)
        greedy_fill(net, np.argsort(-merit.astype(np.float32)), chosen, room)
        return chosen

    def crossover(self, best: Flags, other: Flags) -> Flags:
        """`other` in each component of the difference where it is no worse, and else `best`."""
        merged, nodes = best.copy(), len(self.net.capacity)
        less_violation = self.violations(best) - self.violations(other)
        partition_crossover(
            self.net, merged, other, less_violation, np.empty(nodes, np.int64), np.empty(nodes)
        )
        return merged

    def core(self, chosen: Flags, breadth: float, rng: np.random.Generator) -> Flags:
        """Where the set and the prices disagree, and `breadth` edges a node of little surplus."""
        gain = self.reduced_profit[self.net.incidence] * rng.lognormal(0, _CORE_NOISE, len(chosen))
        count = min(len(gain) - 1, int(breadth * len(self.multiplier)))
        free: Flags = np.where(chosen, gain, -gain) <= np.partition(np.abs(gain), count)[count]
        return free

    def restricted(self, chosen: Flags, free: Flags) -> "tuple[SearchContext, Ints]":
        """What is left to decide if only the `free` edges of a set may change, and its edges."""
        net, taken = self.net, self.loads(chosen & ~free)
        capacity, least = net.capacity - taken, np.maximum(0, net.least - taken)
        fits = net.far_weight <= capacity[net.far]
        kept = free[self.edge] & fits & fits[net.mate]
        incidences, edges = np.flatnonzero(kept), np.flatnonzero(kept[net.incidence])
        degree = np.bincount(net.far[incidences], minlength=len(capacity))
        nodes, new_incidence = np.flatnonzero(degree), np.cumsum(kept, dtype=np.int64) - 1
        inner = Network(
            capacity=capacity[nodes],
            least=least[nodes],
            start=np.concatenate(([0], np.cumsum(degree[nodes]))).astype(np.int64),
            weight=net.weight[incidences],
            far_weight=net.far_weight[incidences],
            profit=net.profit[incidences],
            far=np.searchsorted(nodes, net.far[incidences]).astype(np.int64),
            mate=new_incidence[net.mate[incidences]],
            incidence=new_incidence[net.incidence[edges]],
        )
        multiplier = np.where(least > 0, self.multiplier, np.maximum(self.multiplier, 0))
        return SearchContext(inner, multiplier[nodes], self.magnitude[incidences]), edges

"""The b-matching problem on arrays, and solutions of its dual.

The problem is to choose edges, each at most once, for the greatest profit, so that every node's
degree is between its `fewest` and its `most`. The last is a *dummy* node. It stands for every
end whose degree is free, and its dual multiplier is always 0.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from demandmatch.model.arrays import Flags, Floats, Ints, Whole, starts

_ROUNDING = 2.0**-50
"""More than the relative error of a sum of three numbers that were rounded to floats."""
_FLOAT_BITS = 900
_TIE_BITS = 10
_SAMPLED = 8


class Adjacency:
    """The edges at each node, in compressed sparse rows. An edge is a column of `ends`."""

    def __init__(self, ends: Ints, nodes: int) -> None:
        flat = ends.T.ravel()
        self.ends = np.argsort(flat, kind="stable")
        """Edge e has the ends 2e and 2e + 1."""
        self.degree = np.bincount(flat, minlength=nodes)
        self.start = starts(self.degree)

    def ends_at(self, node: int) -> Ints:
        """The ends at one node, in the order of their edges."""
        return self.ends[self.start[node] : self.start[node + 1]]

    def ends_among(self, nodes: Ints) -> Ints:
        """The ends at these nodes, one node after the other."""
        degree = self.degree[nodes]
        offset = np.repeat(self.start[nodes] - starts(degree)[:-1], degree)
        return self.ends[offset + np.arange(len(offset))]


@dataclass(frozen=True)
class BMatching:
    """A b-matching problem with lower bounds."""

    ends: Ints
    """Two rows, with the two nodes of each edge. They differ."""
    profit: Whole
    fewest: Ints
    most: Ints
    """No more than the node has edges. At the dummy both limits are 0, and neither counts."""

    @property
    def dummy(self) -> int:
        return len(self.most) - 1

    @cached_property
    def adjacency(self) -> Adjacency:
        return Adjacency(self.ends, len(self.most))

    def degrees(self, edges: Ints | Flags | slice = slice(None)) -> Ints:
        """How many of these edges each node has; 0 at the dummy."""
        degree = np.bincount(self.ends[:, edges].ravel(), minlength=len(self.most))
        degree[-1] = 0
        return degree

    def restricted(self, edges: Ints) -> "BMatching":
        """The same limits with only these edges, which are numbered anew."""
        return BMatching(self.ends[:, edges], self.profit[edges], self.fewest, self.most)

    def reduced(self, edges: Ints, scale: int, multiplier: Whole) -> Whole:
        """The reduced profits: `scale` times the profit, less the multipliers of both ends."""
        u, v = self.ends[:, edges]
        reduced: Whole = scale * self.profit[edges] - multiplier[u] - multiplier[v]
        return reduced

    def rough_reduced(self, scale: int, multiplier: Whole) -> Floats:
        """All reduced profits as floats, in some unit, and never below the true ones."""
        paid = self.rough(multiplier)
        paid -= _ROUNDING * np.abs(paid)
        u, v = self.ends
        rough: Floats = scale * self._profit_above - paid[u] - paid[v]
        return rough

    def gainful(self, scale: int, multiplier: Whole) -> tuple[Ints, Whole]:
        """The edges whose reduced profit is positive, with those. Floats only rule edges out."""
        edges = np.flatnonzero(self.rough_reduced(scale, multiplier) > 0)
        reduced = self.reduced(edges, scale, multiplier)
        positive = reduced > 0
        return edges[positive], reduced[positive]

    def rough(self, amounts: Whole) -> Floats:
        """Amounts of profit as floats. Past the floats' range they are first shifted down."""
        return (amounts >> self._shift if self._shift else amounts).astype(np.float64)

    @cached_property
    def _shift(self) -> int:
        return max(0, self.largest_profit.bit_length() - _FLOAT_BITS)

    @cached_property
    def largest_profit(self) -> int:
        """The largest absolute value of a profit."""
        return max(int(self.profit.max(initial=0)), -int(self.profit.min(initial=0)))

    @cached_property
    def _profit_above(self) -> Floats:
        profit = self.rough(self.profit)
        return profit + _ROUNDING * np.abs(profit) + bool(self._shift)

    def best_at_each_node(self, edges: Ints, score: Floats, spare: int) -> Ints:
        """Those of `edges` that some node ranks among its first `most + spare`, by their scores.

        Ties are broken by a fixed random order, so that the nodes do not all pick the same few
        neighbours. All of `edges` are returned if the choice would not halve them.
        """
        quota, random = self.most + spare, np.random.default_rng(spare)
        if len(edges) <= 2 * quota[:-1].sum():
            return edges
        node = self.ends if len(edges) == len(self.profit) else self.ends[:, edges]
        if len(edges) > 4 * _SAMPLED * quota[:-1].sum():
            # What is not good enough among a sample is not among all, and need not be sorted.
            some = random.integers(len(edges), size=len(edges) // _SAMPLED)
            least = _ranked(node[:, some], score[some], quota, random)[1]
            likely = np.flatnonzero(score >= np.minimum(least[node[0]], least[node[1]]))
            edges, node, score = edges[likely], node[:, likely], score[likely]
        return edges[_ranked(node, score, quota, random)[0]]


def _ranked(
    node: Ints, score: Floats, quota: Ints, random: np.random.Generator
) -> tuple[Flags, Floats]:
    """Whether each edge is within the quota at one of its nodes, and each quota's last score."""
    bits, best = len(quota).bit_length(), np.full(len(quota), -np.inf)
    for side in node:
        np.maximum.at(best, side, score)
    # One integer sorts by node, loss and tie, since positive floats sort as their bits do.
    key = (best[node] - score).view(np.int64)
    key >>= bits + _TIE_BITS
    key <<= _TIE_BITS
    key |= random.integers(1 << _TIE_BITS, size=len(score))
    key |= node << 63 - bits
    ranked = np.sort(key, axis=None)
    first = np.searchsorted(ranked, np.arange(len(quota)) << 63 - bits)
    after = np.append(first[1:], len(ranked))
    last = ranked[np.minimum(first + quota, after) - 1]
    last[-1] = -1
    within, least = key <= last[node], np.full(len(quota), np.inf)
    for side, flags in zip(node, within, strict=True):
        np.minimum.at(least, side[flags], score[flags])
    least[:-1][(after - first < quota)[:-1]] = -np.inf
    return within[0] | within[1], least


class Cut(NamedTuple):
    """A blossom inequality: the chosen `edges`' coefficients total at most `limit`.

    It is half the sum of one limit of each of `nodes` and of some bounds `x <= 1`, rounded down.
    """

    nodes: Ints
    signs: Ints
    """1 where the node's `most` is used, and -1 for its `fewest`."""
    edges: Ints
    coefficients: Ints
    limit: int
    multiplier: int


@dataclass(frozen=True)
class Dual:
    """Multipliers for the nodes' limits and for some cuts, which bound `scale` times the profit.

    With a scale of 0 it is a ray, and a negative `value` shows that no solution exists (Farkas).
    """

    scale: int
    multiplier: Whole
    """A positive one applies to the node's `most`, and a negative one to its `fewest`."""
    cuts: Sequence[Cut] = ()
    support: Flags | None = None
    """The only edges that the cuts mention."""

    def gainful(self, problem: BMatching) -> tuple[Ints, Whole]:
        """The edges whose reduced profit is positive once the cuts are counted, with those."""
        if self.support is None:
            return problem.gainful(self.scale, self.multiplier)
        edges = np.flatnonzero(self.support)
        reduced = problem.reduced(edges, self.scale, self.multiplier).astype(object)
        for cut in self.cuts:
            paid = cut.coefficients.astype(object) * cut.multiplier
            reduced[np.searchsorted(edges, cut.edges)] -= paid
        positive = reduced > 0
        return edges[positive], reduced[positive]

    def value(self, problem: BMatching) -> int:
        """The dual objective: by weak duality, no solution earns more, times the scale."""
        limit = np.where(self.multiplier > 0, problem.most, problem.fewest)
        total = sum(map(int.__mul__, self.multiplier.tolist(), limit.tolist()))
        total += sum(cut.multiplier * cut.limit for cut in self.cuts)
        return total + sum(self.gainful(problem)[1].tolist())

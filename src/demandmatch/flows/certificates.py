"""A dual solution of the b-matching, written as a certificate about the instance.

Where only capacities bind and no odd set is needed, the multipliers are `Prices` or a `Split`.
Otherwise the certificate is `Cases`. Each inequality that the instance does not state is derived as
a cut, by refuting its opposite, and one last aggregation of all rows is weak duality itself.
"""

from collections import Counter
from math import lcm

import numpy as np

from demandmatch.flows.counts import Counts
from demandmatch.flows.problem import Cut, Dual
from demandmatch.model.arrays import Flags, Ints, Whole
from demandmatch.model.certificates import (
    GOAL_ROW,
    Blend,
    Cases,
    Fix,
    Prices,
    Row,
    Split,
    Step,
    capacity_row,
    least_row,
)

_UNIT_BITS = 64
_TERMS_WORTH_A_ROW = 50


def bound_proof(counts: Counts, dual: Dual, bound: int) -> Prices | Split | Cases:
    """The plainest certificate of the bound that this dual solution gives."""
    proof = _Proof(counts, dual)
    if dual.cuts or not _is_packing(counts):
        return proof.cases(bound)
    ends = counts.arrays.ends(counts.scope)
    if proof.is_stated[1][proof.multiplier > 0].all():
        price = _by_node(counts, proof.multiplier * proof.unit // counts.demand)
        return Prices(dual.scale * proof.unit, tuple(price[ends.in_order()].tolist()))
    if not counts.arrays.instance.is_graph:
        return proof.cases(bound)
    # Each node's multiplier is its toll, and an edge's reduced profit goes to its source.
    (u, v), order = ends.pairs[0], ends.in_order()
    toll = _by_node(counts, proof.multiplier)
    limit = _by_node(counts, proof.multiplier * counts.problem.most[:-1])
    shares = dual.scale * counts.arrays.profit[counts.scope] - toll[v]
    np.add.at(limit, u, np.maximum(shares - toll[u], 0))
    return Split(
        dual.scale, *(tuple(each.tolist()) for each in (shares, limit[order], toll[order]))
    )


def infeasibility_proof(counts: Counts, ray: Dual) -> Cases:
    """The proof that no solution exists, from a dual ray."""
    return _Proof(counts, ray).cases(None)


def one_node_proof(counts: Counts, node: int) -> Cases:
    """The proof that no number of edges puts this node's load within its limits."""
    ray = np.zeros(len(counts.problem.most), np.int64)
    ray[node] = -1
    proof = _Proof(counts, Dual(0, ray))
    if counts.problem.fewest[node] > counts.problem.adjacency.degree[node]:
        return proof.closed(None, [(least_row(proof.rank[node]), 1)])
    return proof.closed(None, [*proof.terms(node, -1), *proof.terms(node, 1)])


def _by_node(counts: Counts, amounts: Whole) -> Whole:
    """The counted nodes' amounts, spread over all nodes of the instance."""
    spread = np.zeros(len(counts.arrays.capacity), object)
    spread[counts.nodes] = amounts
    return spread


def _is_packing(counts: Counts) -> bool:
    """Whether the capacities alone bind. A toll would be repaid for an edge of no demand too."""
    arrays = counts.arrays
    if counts.crowded_out or counts.problem.fewest.any() or arrays.required[counts.scope].any():
        return False
    whole_room = (counts.room == arrays.capacity[counts.nodes]).all()
    return bool(whole_room and arrays.ends(counts.scope).demand.all())


class _Proof:
    """Steps that derive rows on the nodes' degrees and on odd sets, each worth `unit` an edge."""

    def __init__(self, counts: Counts, dual: Dual) -> None:
        self._counts, self._dual, problem = counts, dual, counts.problem
        self._degree = problem.degrees()[:-1]
        most, fewest = problem.most[:-1], problem.fewest[:-1]
        self._limit = {1: most, -1: -fewest}
        self._can_bind = {1: most < self._degree, -1: fewest > 0}
        multiplier = dual.multiplier[:-1].astype(object)
        needed = np.where(multiplier > 0, self._can_bind[1], self._can_bind[-1])
        self.multiplier: Whole = np.where(needed, multiplier, 0)
        """Without those of limits that every choice meets, which can only lower the bound."""
        exact = {1: counts.room == most * counts.demand, -1: counts.need == fewest * counts.demand}
        demands = set(counts.demand[(exact[1] | exact[-1]) & (self.multiplier != 0)].tolist())
        self.unit = 1
        for demand in sorted(demands):
            if (common := lcm(self.unit, demand)).bit_length() <= _UNIT_BITS or self.unit == 1:
                self.unit = common
        divides = self.unit % counts.demand.astype(object) == 0
        self.is_stated: dict[int, Flags] = {sign: exact[sign] & divides for sign in exact}
        """Whether a multiple of the node's own row says how many edges it may, or must, have."""
        ranked = counts.arrays.all.in_order()
        rank = np.zeros(len(counts.arrays.capacity), np.int64)
        rank[ranked] = np.arange(len(ranked))
        self.rank: list[int] = rank[counts.nodes].tolist()
        lonely = np.count_nonzero(counts.arrays.least) - np.count_nonzero(
            counts.arrays.least[ranked]
        )
        self._next_row = capacity_row(len(ranked) + int(lonely))
        self._steps: list[Step] = [
            Fix(Blend((capacity_row(int(rank[node])),), (1,)), tuple(edges))
            for node, edges in self._crowded_out().items()
        ]
        self._rows: dict[tuple[int, int], tuple[int, int]] = {}

    def _crowded_out(self) -> dict[int, list[int]]:
        """A ray needs only those edges left out that could have served its needy nodes."""
        counts = self._counts
        if self._dual.scale or self._dual.cuts:
            return counts.crowded_out
        needy = set(counts.nodes[self.multiplier < 0].tolist())
        nodes_at = counts.arrays.instance.nodes_at
        missed = {
            node: [e for e in edges if not needy.isdisjoint(nodes_at(e))]
            for node, edges in counts.crowded_out.items()
        }
        return {node: edges for node, edges in missed.items() if edges}

    def cases(self, bound: int | None) -> Cases:
        """The whole proof of the bound, or that there is no solution."""
        dual = self._dual
        terms = [] if bound is None else [(GOAL_ROW, dual.scale * self.unit)]
        for node, multiplier in enumerate(self.multiplier.tolist()):
            terms += self.terms(node, multiplier)
        short = self._short_rows()
        terms += [(self._odd_set(cut, short), cut.multiplier * self.unit) for cut in dual.cuts]
        return self.closed(bound, terms)

    def closed(self, bound: int | None, terms: list[tuple[int, int]]) -> Cases:
        """The steps so far, and then the sum of these rows, each with its multiplier."""
        return Cases(bound, (*self._steps, _blend(terms)))

    def terms(self, node: int, multiplier: int) -> list[tuple[int, int]]:
        """The node's `most`, or its `fewest` for a negative multiplier, as a row and its weight."""
        sign = 1 if multiplier > 0 else -1
        if not multiplier or not self._can_bind[sign][node]:
            return []
        if (node, sign) not in self._rows:
            if self.is_stated[sign][node]:
                row = self._own_row(node, sign), self.unit // int(self._counts.demand[node])
            else:
                row = self._degree_row(node, sign, self._edges_at(node)), self.unit
            self._rows[node, sign] = row
        number, weight = self._rows[node, sign]
        return [(number, weight * abs(multiplier))]

    def _own_row(self, node: int, sign: int) -> int:
        return (capacity_row if sign > 0 else least_row)(self.rank[node])

    def _edges_at(self, node: int) -> Ints:
        return self._counts.problem.adjacency.ends_at(node) >> 1

    def _degree_row(self, node: int, sign: int, edges: Ints) -> int:
        """With one edge too many the node would be overloaded, and with one too few left short."""
        row = self._row(edges, np.full(len(edges), sign), int(self._limit[sign][node]))
        return self._cut(row, int(self._counts.demand[node]), [(self._own_row(node, sign), 1)])

    def _short_rows(self) -> dict[int, list[tuple[int, int]]]:
        """For nodes in many odd sets, `most` on the support alone, which is quicker to add up."""
        if (support := self._dual.support) is None:
            return {}
        uses = Counter(v for cut in self._dual.cuts for v in cut.nodes[cut.signs > 0].tolist())
        saved = (self._degree - self._counts.problem.degrees(support)[:-1]).tolist()
        short = {}
        for node, times in uses.items():
            if self._can_bind[1][node] and (times - 1) * saved[node] > _TERMS_WORTH_A_ROW:
                edges = self._edges_at(node)
                short[node] = [(self._degree_row(node, 1, edges[support[edges]]), self.unit)]
        return short

    def _odd_set(self, cut: Cut, short: dict[int, list[tuple[int, int]]]) -> int:
        """Twice the opposite of a blossom inequality contradicts the limits of its nodes."""
        terms: list[tuple[int, int]] = []
        for node, sign in zip(cut.nodes.tolist(), cut.signs.tolist(), strict=True):
            terms += short[node] if sign > 0 and node in short else self.terms(node, sign)
        return self._cut(self._row(cut.edges, cut.coefficients, cut.limit), 2 * self.unit, terms)

    def _row(self, edges: Ints, coefficients: Ints, limit: int) -> Row:
        return Row(tuple(self._counts.edges[edges].tolist()), tuple(coefficients.tolist()), limit)

    def _cut(self, row: Row, weight: int, terms: list[tuple[int, int]]) -> int:
        """Add a row whose opposite, times `weight`, contradicts the terms. Returns its number."""
        number, self._next_row = self._next_row, self._next_row + 1
        self._steps += [row, _blend([*terms, (number, weight)])]
        return number


def _blend(terms: list[tuple[int, int]]) -> Blend:
    return Blend(tuple(row for row, _ in terms), tuple(weight for _, weight in terms))

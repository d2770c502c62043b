"""The pricing problem of the configuration LP: one knapsack for each node.

A split divides each edge's profit between its ends. A node's best packing of its shares is its most
attractive column, and the total of all those packings bounds the optimum (Lagrangian
decomposition).
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from demandmatch.checkers.work import BASE_STEPS
from demandmatch.model.certificates import Prices, Split
from demandmatch.model.instance import Instance
from demandmatch.packing.table import good_packing
from demandmatch.trees.split import certify_split
from demandmatch.witnesses.colouring import Matching

UNIT = 720_720 << 10
"""Shares and chances are multiples of 1 / UNIT. Every number up to 16 divides it, so a float that
stands for a simple fraction becomes that fraction."""

_FIRST_PROOF_STEPS, _MOST_PROOF_STEPS = 2_000, 1_000_000
_MOST_EFFORT = 64


class Priced(NamedTuple):
    """A split, by the part of each shared edge's profit that goes to its source."""

    parts: Sequence[float]
    sets: Mapping[int, Matching]
    """The best set found at each hub."""
    estimate: int
    """The split's total times `UNIT`, if those sets are the best."""


class Pricer:
    """A *hub* is a node whose edges do not all fit, and a *shared* edge joins two hubs.

    Only a shared edge's profit needs dividing. Any other goes whole to its hub, if it has one.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        at: dict[int, list[int]] = {v: [] for v in instance.nodes_of(instance.contested_edges)}
        for e in instance.contested_edges:
            for node in instance.ends(e):
                at[node].append(e)
        self.edges_at = at
        self.room = {
            node: capacity
            for node, edges in at.items()
            if (capacity := instance.capacity[node]) is not None
            and sum(instance.demand[e] for e in edges) > capacity
        }
        """The hubs, with their capacities."""
        hubs = {e: sum(v in self.room for v in instance.ends(e)) for e in instance.contested_edges}
        self.shared = [e for e, count in hubs.items() if count == 2]
        self._assured = sum(instance.profit[e] for e in instance.candidates if not hubs.get(e))
        """The profit of the edges that no hub has a say in."""
        self._whole = {
            e: UNIT * instance.profit[e] if instance.target[e] not in self.room else 0
            for e in instance.candidates
        }
        self._effort = 1

    def try_harder(self) -> bool:
        """Search each knapsack for longer from now on. False if that is at its limit already."""
        before, self._effort = self._effort, min(8 * self._effort, _MOST_EFFORT)
        return self._effort > before

    def parts_by_prices(self, prices: Prices) -> list[float]:
        instance = self.instance
        price = dict(zip(instance.nodes_of(instance.candidates), prices.prices, strict=True))
        ends = ((price[u], price[v]) for u, v in map(instance.ends, self.shared))
        return [near / (near + far) if near + far else 0.5 for near, far in ends]

    def price(self, parts: Sequence[float]) -> Priced:
        instance, shares = self.instance, self._shares(parts)
        demand, profit, source = instance.demand, instance.profit, instance.source
        estimate, sets = UNIT * self._assured, {}
        for node, room in self.room.items():
            edges = self.edges_at[node]
            values = [
                shares[e] if source[e] == node else UNIT * profit[e] - shares[e] for e in edges
            ]
            chosen = good_packing([demand[e] for e in edges], values, room, self._effort)
            estimate += sum(values[i] for i in chosen)
            sets[node] = self.filled(node, [edges[i] for i in chosen])
        return Priced(parts, sets, estimate)

    def disagreement(self, priced: Priced) -> list[int]:
        """For each shared edge: 1 if only its source takes it, -1 if only its target, else 0."""
        sets = {node: set(edges) for node, edges in priced.sets.items()}
        source, target = self.instance.source, self.instance.target
        return [(e in sets[source[e]]) - (e in sets[target[e]]) for e in self.shared]

    def filled(self, node: int, edges: Sequence[int]) -> Matching:
        """A hub's set, with each further edge that fits: a larger column is never a worse one."""
        demand, chosen = self.instance.demand, set(edges)
        room = self.room[node] - sum(demand[e] for e in edges)
        for e in self.edges_at[node]:
            if demand[e] <= room and e not in chosen:
                room -= demand[e]
                chosen.add(e)
        return tuple(sorted(chosen))

    def certificates(self, parts: Sequence[float]) -> Iterator[Split]:
        """The split with proved limits, at ever more steps: up to half of the checker's limit."""
        instance, scope, by_edge = self.instance, self.instance.candidates, self._shares(parts)
        shares = [by_edge[e] for e in scope]
        most = min(_MOST_PROOF_STEPS, BASE_STEPS // 2 // max(1, len(self.room)))
        steps = _FIRST_PROOF_STEPS
        while True:
            yield certify_split(instance, scope, instance.capacity, shares, UNIT, min(steps, most))
            if steps >= most:
                return
            steps *= 8

    def _shares(self, parts: Sequence[float]) -> dict[int, int]:
        """Each candidate's share at its source, times `UNIT`."""
        profit, pairs = self.instance.profit, zip(self.shared, parts, strict=True)
        return self._whole | {e: round(part * UNIT) * profit[e] for e, part in pairs}

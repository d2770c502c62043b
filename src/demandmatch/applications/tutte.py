"""Tutte's reduction of b-matching to matching, started from a solution of the LP.

A node of capacity b becomes b *seats*. An edge of weight p becomes a vertex at each end, joined to
the other one and to the seats there, always with weight p. So it earns 2p with both ends seated,
and p otherwise. A node that can hold all of its edges needs neither seats nor these vertices, so a
huge capacity costs nothing.
"""

from collections.abc import Sequence

from demandmatch.applications.blossom import UNMATCHED, maximise
from demandmatch.checkers.feasibility import loads
from demandmatch.model.certificates import Prices
from demandmatch.model.instance import Instance


def best_b_matching(instance: Instance, hint: Sequence[int], prices: Prices) -> list[int]:
    """The optimum where all demands are 1. The hint and the prices affect only the time taken."""
    graph = _Graph(instance, prices)
    hinted = set(hint)
    for e in dict.fromkeys([*hint, *instance.candidates]):
        graph.add_edge(e, wanted=e in hinted)
    graph.join_seats()
    maximise(graph.neighbours, graph.dual, graph.mate)
    return [e for e in instance.candidates if graph.is_seated(e)]


class _Graph:
    """The seats and then the edges' vertices, with feasible duals and a matching of tight edges."""

    def __init__(self, instance: Instance, prices: Prices) -> None:
        self.neighbours: list[list[tuple[int, int]]] = []
        self.dual: list[int] = []
        self.mate: list[int] = []
        # Everything is doubled, since the blossom algorithm wants even weights.
        self._instance, self._scale = instance, 2 * prices.denominator
        self._seats: dict[int, range] = {}
        degree = loads(instance, instance.candidates)
        for node, price in zip(instance.nodes_of(instance.candidates), prices.prices, strict=True):
            if (b := instance.capacity[node]) is not None and b < degree[node]:
                self._seats[node] = self._add_vertices([2 * price] * b)
        self._seat_count = len(self.dual)
        self._next_seat = {node: seats.start for node, seats in self._seats.items()}
        self._vertices: dict[int, range] = {}
        self._arrivals: list[tuple[int, int, range, int]] = []
        """(vertex, weight, its node's seats, the first of them that was vacant)."""

    def add_edge(self, e: int, *, wanted: bool) -> None:
        """Seat an edge if it is wanted, has room and is worth the prices."""
        ends = [node for node in self._instance.ends(e) if node in self._seats]
        weight = self._scale * self._instance.profit[e]
        prices = [self.dual[self._seats[node].start] for node in ends]
        room = all(self._next_seat[node] in self._seats[node] for node in ends)
        seated = wanted and room and sum(prices) <= weight
        vertices = self._vertices[e] = self._add_vertices([max(0, weight - y) for y in prices])
        for v, node in zip(vertices, ends, strict=True):
            self._arrivals.append((v, weight, self._seats[node], self._next_seat[node]))
            if seated:
                self._match(v, self._next_seat[node])
                self._next_seat[node] += 1
        if len(vertices) == 2:
            u, v = vertices
            self._join(u, v, weight)
            if not seated and sum(prices) >= weight:
                self.dual[v] = weight - self.dual[u]
                self._match(u, v)

    def join_seats(self) -> None:
        """Join each end to those seats that it can need, which are few if the start is good.

        Some optimum differs from the start by one alternating path for each unmatched vertex of
        positive dual, at most. A path that passes a node's seats twice in one direction sheds a
        cycle, which gains nothing. So each path seats two ends at a node and unseats two at most,
        and if the ends sit in their order of arrival, it moves none by more than two places.
        """
        repairs = sum(m == UNMATCHED and y > 0 for m, y in zip(self.mate, self.dual, strict=True))
        for v, weight, seats, vacant in self._arrivals:
            first, last = vacant - 2 * repairs, vacant + 2 * repairs
            for seat in range(max(first, seats.start), min(last + 1, seats.stop)):
                self._join(v, seat, weight)

    def is_seated(self, e: int) -> bool:
        return all(0 <= self.mate[v] < self._seat_count for v in self._vertices[e])

    def _add_vertices(self, duals: list[int]) -> range:
        self.dual += duals
        self.mate += [UNMATCHED] * len(duals)
        self.neighbours += [[] for _ in duals]
        return range(len(self.dual) - len(duals), len(self.dual))

    def _join(self, u: int, v: int, weight: int) -> None:
        self.neighbours[u].append((v, weight))
        self.neighbours[v].append((u, weight))

    def _match(self, u: int, v: int) -> None:
        self.mate[u], self.mate[v] = v, u

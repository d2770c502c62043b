"""Implicit enumeration for a component of a few edges: branch and bound without an LP.

Setting up an LP takes longer than trying the subsets of a dozen edges. This is Balas's additive
method in its simplest form. It decides the edges depth first, the most profitable first, and prunes
a branch when a node is overloaded, when a node can no longer reach its least load, or when taking
all the remaining profit would not beat the incumbent.

Each of those reasons is a single row of the integer program, or the objective cutoff (`GOAL_ROW`).
So the tree is written down in preorder as it is searched, as a `Cases` certificate. A branch is the
number of its edge, and the child that takes the edge comes first. A leaf is a `Blend`, a Farkas
combination, of the one row that it violates. A branch that could not beat an earlier incumbent
cannot beat the last one either, so every leaf holds for the final bound.
"""

from collections.abc import Sequence
from itertools import accumulate

from demandmatch.model.certificates import GOAL_ROW, Blend, Cases, Step, capacity_row, least_row
from demandmatch.model.instance import Instance
from demandmatch.model.solving import Proposal

MOST_EDGES = 16
"""The largest component on which callers should try it."""
MOST_STEPS = 800
"""A larger tree takes longer to search and check than a branch and cut."""
_BY_PROFIT = Blend((GOAL_ROW,), (1,))


def solve_by_enumeration(
    instance: Instance, edges: Sequence[int], required: Sequence[int]
) -> Proposal | None:
    """Return an optimal solution of one component, with its proof.

    `edges` are those that are free to choose, and `required` the component's others. It returns
    None if the tree is too large, or if there is no solution, of which an LP gives a clearer proof.

    >>> from demandmatch.arguments.building import from_edges
    >>> triangle = from_edges([(0, 1, 2, 5), (1, 2, 3, 4), (2, 0, 1, 3)], {0: 3, 1: 3, 2: 3})
    >>> found = solve_by_enumeration(triangle, range(3), ())
    >>> found.edges, found.bound
    ((0, 2), 8)
    """
    search = _Enumeration(instance, edges, required)
    if min(search.spare.values(), default=0) >= 0 and min(search.room.values(), default=0) >= 0:
        search.visit(0, sum(instance.profit[e] for e in required), tuple(required))
    if search.profit is None or len(search.steps) > MOST_STEPS:
        return None
    return Proposal(search.solution, Cases(search.profit, tuple(search.steps)), search.profit)


class _Enumeration:
    """The state of the search, with the incumbent's `solution` and `profit`.

    A node's `room` is its capacity less the edges taken. Its `spare` is the load of all edges that
    are not yet left out, less its least load. Neither may fall below 0.
    """

    def __init__(self, instance: Instance, edges: Sequence[int], required: Sequence[int]) -> None:
        self._ranks = instance.ranks  # A certificate numbers a node's rows by its rank.
        order = sorted(edges, key=instance.profit.__getitem__, reverse=True)
        self._edges = [(e, instance.profit[e], instance.incidences(e)) for e in order]
        gains = (max(0, profit) for _, profit, _ in reversed(self._edges))
        self._remaining = [*accumulate(gains, initial=0)][::-1]
        total: dict[int, int] = {}
        for ends in [ends for *_, ends in self._edges] + [*map(instance.incidences, required)]:
            for node, demand in ends:
                total[node] = total.get(node, 0) + demand
        capacity = instance.capacity
        self.room = {v: x if (b := capacity[v]) is None else b for v, x in total.items()}
        self.spare = {v: x - instance.least_load(v) for v, x in total.items()}
        for e in required:
            for node, demand in instance.incidences(e):
                self.room[node] -= demand
        self.steps: list[Step] = []
        self.solution: tuple[int, ...] = ()
        self.profit: int | None = None

    def visit(self, depth: int, profit: int, taken: tuple[int, ...]) -> None:
        """Search the subtree in which the first `depth` edges are decided."""
        steps = self.steps
        if depth == len(self._edges) and (self.profit is None or profit > self.profit):
            self.solution, self.profit = taken, profit
        if self.profit is not None and profit + self._remaining[depth] <= self.profit:
            steps.append(_BY_PROFIT)
            return
        if len(steps) > MOST_STEPS:
            return
        edge, gain, ends = self._edges[depth]
        steps.append(edge)
        for slack, row in (self.room, capacity_row), (self.spare, least_row):
            # The two children: taking the edge uses up room, and leaving it out uses up spare load.
            violated = None
            for node, demand in ends:
                slack[node] -= demand
                if slack[node] < 0:
                    violated = node
            if violated is not None:
                steps.append(Blend((row(self._ranks[violated]),), (1,)))
            elif slack is self.room:
                self.visit(depth + 1, profit + gain, (*taken, edge))
            else:
                self.visit(depth + 1, profit, taken)
            for node, demand in ends:
                slack[node] += demand

"""Theorem 4.4 without chance, by the method of conditional expectations.

Write X(b) = 1 if the bronze node b is chosen. A copper node between u and v earns its profit times
(1 - X(u)) (1 - X(v)), so the total is a constant, terms in one X, and products X(u) X(v). The nodes
are fixed in preorder, each in the state that keeps the expected total highest. Given a node's
state its subtrees are independent, so a product with u before v matters in three stages:

1. Down to the node where their branches meet, through that node's state alone.
2. From there down to u, as a term in X(u) weighted by v's chance.
3. From there down to v, as a term in X(v) weighted by the known X(u).

Exact expectations have digits in proportion to the depth. So chances are held to 64 bits and a
term's pull is followed for `HORIZON` levels, over which it fades by 0.62 a level. Together that
loses under 1e-8 of the nodes' profits, where the factor 2.764 has 5e-6 to spare.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache

from demandmatch.model.errors import InputError
from demandmatch.rounding.ancestry import Ancestry
from demandmatch.rounding.conflicts import require_conflict_graph, with_copper
from demandmatch.rounding.randomized import BRONZE_CHANCE, DISCARD_NEXT
from demandmatch.witnesses.colouring import Matching
from demandmatch.witnesses.conflicts import ConflictGraph

HORIZON = 48
_BITS = 64
_ONE = 1 << _BITS
_STATES = _DISCARDED, _CHOSEN, _PASSED = 0, 1, 2
_MAY_FOLLOW = {
    None: _STATES,
    _DISCARDED: (_CHOSEN, _PASSED),
    _CHOSEN: (_DISCARDED, _PASSED),
    _PASSED: (_CHOSEN, _DISCARDED),
}


def derandomized_stable_set(graph: ConflictGraph, profit: Sequence[int]) -> Matching:
    """A stable set worth the mean of `random_stable_set`, less 1e-8 of all the nodes' profits.

    If G' has no triangle that is over 1 / 2.764 of those profits. It takes O(n log n) operations.
    """
    require_conflict_graph(graph, "derandomized_stable_set")
    _require_profits(graph, profit)
    ancestry = Ancestry(graph.parent)
    order, depth = ancestry.preorder(), ancestry.depth
    rank = {node: i for i, node in enumerate(order)}
    outlook = _Outlook(graph.parent, profit)
    meeting_at: dict[int | None, list[tuple[int, int, int]]] = defaultdict(list)
    partners: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for c, bronze in graph.copper.items():
        for b in bronze:
            outlook.worth[b][_CHOSEN] -= profit[c] * _ONE
        if len(bronze) == 2:
            u, v = sorted(bronze, key=rank.__getitem__)
            partners[u].append((v, profit[c]))
            meeting_at[ancestry.meeting(u, v)].append((u, v, profit[c]))
    for top in reversed(order):
        for u, v, product in meeting_at.get(top, ()):
            first, second = _chances(depth[u] - depth[top]), _chances(depth[v] - depth[top])
            for s in _STATES:
                outlook.worth[top][s] += product * first[s] * second[s] >> _BITS
        outlook.pass_up(top)
    for u, _, product in meeting_at.get(None, ()):
        outlook.add_term(u, product * _fixed_point(BRONZE_CHANCE))
    for top in order:
        state = outlook.fix(top)
        for u, v, product in meeting_at.get(top, ()):
            outlook.add_term(u, product * _chances(depth[v] - depth[top])[state])
        if state == _CHOSEN:
            for v, product in partners.get(top, ()):
                outlook.add_term(v, product * _ONE)
    return with_copper(graph, (b for b, state in outlook.state.items() if state == _CHOSEN))


def _require_profits(graph: ConflictGraph, profit: Sequence[int]) -> None:
    for node in graph.nodes:
        try:
            whole = type(profit[node]) is int
        except (LookupError, TypeError):
            whole = False
        if not whole:
            raise InputError(f"the node {node} of G' needs an int profit, as in instance.profit")


class _Outlook:
    """For each open bronze node and each state, the expected worth of the terms that it affects."""

    def __init__(self, parent: Mapping[int, int | None], profit: Sequence[int]) -> None:
        self.parent = parent
        self.worth = {node: [0, profit[node] * _ONE, 0] for node in parent}
        self.state: dict[int, int] = {}

    def pass_up(self, node: int) -> None:
        """Add the worth of a finished subtree to its parent's."""
        above = self.parent[node]
        if above is not None:
            for s, amount in enumerate(_one_level_up(self.worth[node])):
                self.worth[above][s] += amount

    def add_term(self, node: int, weight: int) -> None:
        """Add weight x X(node) to the worth of the node and of its open ancestors."""
        at: int | None = node
        for chances in _chance_table():
            if at is None or at in self.state:
                return
            worth = self.worth[at]
            for s in _STATES:
                worth[s] += weight * chances[s] >> _BITS
            at = self.parent[at]

    def fix(self, node: int) -> int:
        """Give a node the best of the states that may follow its parent's."""
        above = self.parent[node]
        allowed = _MAY_FOLLOW[None if above is None else self.state[above]]
        self.state[node] = max(allowed, key=self.worth[node].__getitem__)
        return self.state[node]


def _fixed_point(chance: Fraction) -> int:
    return int(chance * _ONE)


_DROP = _fixed_point(DISCARD_NEXT)


def _one_level_up(values: Sequence[int]) -> tuple[int, int, int]:
    """The mean of a value of the child's state, for each state of the parent."""
    discarded, chosen, passed = values
    return (
        (chosen + passed) // 2,
        _DROP * discarded + (_ONE - _DROP) * passed >> _BITS,
        _DROP * discarded + (_ONE - _DROP) * chosen >> _BITS,
    )


@cache
def _chance_table() -> list[tuple[int, int, int]]:
    table = [(0, _ONE, 0)]
    for _ in range(HORIZON):
        table.append(_one_level_up(table[-1]))
    return table


def _chances(levels: int) -> tuple[int, int, int]:
    """For each state of a node, the chance that one this many levels below it is chosen."""
    return _chance_table()[min(levels, HORIZON)]

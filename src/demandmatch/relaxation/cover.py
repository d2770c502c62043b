"""The LP as a minimum-cost flow on the bipartite double cover.

Each node whose capacity can bind has a left copy, which supplies its capacity, and a right copy,
which absorbs it. An edge uv gives the arcs from left u to right v and from left v to right u, each
of width d and unit cost -p/d. The mean of their two flows is x. A bipartite graph needs only one
copy of each node and one arc for each edge. Every other node is merged into the *root*, which
also takes up the slack.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import gcd

from demandmatch.checkers.feasibility import loads
from demandmatch.model.instance import Instance
from demandmatch.model.shape import two_colouring

ROOT = 0


@dataclass(frozen=True)
class Cover:
    """A flow network. Arc `a` costs exactly `top[a] / bottom[a]` a unit, in lowest terms.

    First come the edges' arcs, a whole run of `edges` for each of the `copies`. Then each copy of a
    node has a slack arc, and last an overload arc. That one lets any guess be completed to a flow,
    and costs too much to be used in an optimal one.
    """

    edges: Sequence[int]
    copies: int
    owner: list[int]
    """The node of the instance that each copy stands for; the root's entry means nothing."""
    supply: list[int]
    tail: list[int]
    head: list[int]
    width: list[int]
    top: list[int]
    bottom: list[int]

    def slack_arc(self, copy: int) -> int:
        return self.copies * len(self.edges) + copy - 1

    def overload_arc(self, copy: int) -> int:
        return self.slack_arc(copy) + len(self.supply) - 1

    @property
    def real_arcs(self) -> int:
        """How many arcs come before the overload arcs."""
        return self.overload_arc(1)


def double_cover(instance: Instance) -> Cover:
    """The network of the contested edges that meet a node whose capacity can bind."""
    source, target = instance.source, instance.target
    load = loads(instance, instance.contested_edges)
    binding = {v: b for v, b in enumerate(instance.capacity) if b is not None and b < load[v]}
    edges = [e for e in instance.contested_edges if source[e] in binding or target[e] in binding]
    on_left = two_colouring(instance, edges)
    left, right = [ROOT] * instance.node_count, [ROOT] * instance.node_count
    owner, supply = [0], [0]
    for v, capacity in binding.items():
        for copy_of, sign in ((left, 1), (right, -1)):
            if on_left is None or on_left[v] == (sign > 0):
                copy_of[v] = len(owner)
                owner.append(v)
                supply.append(sign * capacity)
    if on_left is None:
        tail = [left[end[e]] for end in (source, target) for e in edges]
        head = [right[end[e]] for end in (target, source) for e in edges]
    else:
        tail = [left[source[e]] or left[target[e]] for e in edges]
        head = [right[source[e]] or right[target[e]] for e in edges]
    copies = 2 if on_left is None else 1
    width = [instance.demand[e] for e in edges]
    profit = [instance.profit[e] for e in edges]
    common = list(map(gcd, profit, width))
    top = [-p // g for p, g in zip(profit, common, strict=True)] * copies
    bottom = [d // g for d, g in zip(width, common, strict=True)] * copies
    cover = Cover(edges, copies, owner, supply, tail, head, width * copies, top, bottom)
    _add_root_arcs(cover, load)
    return cover


def _add_root_arcs(cover: Cover, load: Sequence[int]) -> None:
    """Slack and overload arcs, each wider than any flow that a basis can put on it."""
    penalty = 1 - min((t // b for t, b in zip(cover.top, cover.bottom, strict=True)), default=0)
    for overload in (False, True):
        for copy in range(1, len(cover.supply)):
            outward = (cover.supply[copy] > 0) != overload
            cover.tail.append(copy if outward else ROOT)
            cover.head.append(ROOT if outward else copy)
            cover.width.append(
                2 * (load[cover.owner[copy]] if overload else abs(cover.supply[copy]))
            )
            cover.top.append(penalty if overload else 0)
            cover.bottom.append(1)

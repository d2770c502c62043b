"""The spanning tree basis of the network simplex method, with its flows and node potentials.

Every arc outside the tree is at its lower or upper bound, which determines the flows on the tree.
"""

from collections.abc import Iterator, Sequence

from demandmatch.relaxation.cover import ROOT, Cover
from demandmatch.relaxation.sums import short_multiple, sign_of_sum

EMPTY, IN_TREE, FULL = 1, 0, -1
"""An arc's state. Times its reduced cost, it is negative just where a pivot would gain."""

NO_ARC = -1


class Costs:
    """The unit costs times `scale`, rounded down: integers of bounded length.

    Exact potentials gain digits with each arc of a tree path. With these, a reduced cost is off by
    less than `tolerance`, which is 0 when nothing was rounded.
    """

    def __init__(self, cover: Cover, finer: int = 1) -> None:
        self.scale, exact = short_multiple(cover.bottom)
        self.tolerance = 0 if exact else len(cover.supply) + 1
        if not exact:
            self.scale <<= finer * (2 * max(cover.bottom).bit_length() + 64)
        self.of_arc = [t * self.scale // b for t, b in zip(cover.top, cover.bottom, strict=True)]


class TreeBasis:
    """The tree hangs from the root: `up_arc[v]` joins `v` to `parent[v]`.

    The flows conserve the supplies exactly, but one on a tree arc may lie outside its bounds.
    """

    def __init__(self, cover: Cover, costs: Costs, up_arc: list[int], state: list[int]) -> None:
        self.cover, self.costs, self.up_arc, self.state = cover, costs, up_arc, state
        count = len(up_arc)
        self.parent = [ROOT] * count
        self.children: list[set[int]] = [set() for _ in range(count)]
        for v in range(1, count):
            self.parent[v] = cover.tail[up_arc[v]] + cover.head[up_arc[v]] - v
            self.children[self.parent[v]].add(v)
        self.potential = self.potentials(costs.scale)
        self.flow = [w if s == FULL else 0 for w, s in zip(cover.width, state, strict=True)]
        for v, surplus in self.surpluses():
            self.flow[up_arc[v]] = surplus if self.points_up(v) else -surplus

    @classmethod
    def of_slack_arcs(cls, cover: Cover, costs: Costs) -> "TreeBasis":
        """The basis of x = 0."""
        up_arc = [NO_ARC, *map(cover.slack_arc, range(1, len(cover.supply)))]
        state = [EMPTY] * len(cover.tail)
        for arc in up_arc[1:]:
            state[arc] = IN_TREE
        return cls(cover, costs, up_arc, state)

    def points_up(self, v: int) -> bool:
        return self.cover.tail[self.up_arc[v]] == v

    def subtree(self, root: int) -> list[int]:
        """`root` and the nodes below it, parents first."""
        nodes, children = [root], self.children
        for v in nodes:
            nodes.extend(children[v])
        return nodes

    def potentials(self, scale: int) -> list[int]:
        """The potentials times `scale`, each off by less than its depth."""
        potential = [0] * len(self.up_arc)
        for v in self.subtree(ROOT)[1:]:
            arc = self.up_arc[v]
            cost = self.cover.top[arc] * scale // self.cover.bottom[arc]
            potential[v] = potential[self.parent[v]] + (-cost if self.points_up(v) else cost)
        return potential

    def surpluses(self) -> Iterator[tuple[int, int]]:
        """Each node, children first, with what it must send up. The caller sets that arc's flow."""
        cover = self.cover
        surplus = list(cover.supply)
        for t, h, w, s in zip(cover.tail, cover.head, cover.width, self.state, strict=True):
            if s == FULL:
                surplus[t] -= w
                surplus[h] += w
        for v in reversed(self.subtree(ROOT)[1:]):
            arc = self.up_arc[v]
            yield v, surplus[v]
            surplus[cover.tail[arc]] -= self.flow[arc]
            surplus[cover.head[arc]] += self.flow[arc]

    def reduced_costs(self) -> list[int]:
        cover, potential = self.cover, self.potential
        arcs = zip(self.costs.of_arc, cover.tail, cover.head, strict=True)
        return [cost + potential[t] - potential[h] for cost, t, h in arcs]

    def gains(self, reduced: Sequence[int]) -> dict[int, int]:
        """The arcs on which a pivot is sure to gain, each with its gain for a unit of flow."""
        sure = -self.costs.tolerance
        arcs = enumerate(zip(reduced, self.state, strict=True))
        return {arc: abs(cost) for arc, (cost, state) in arcs if cost * state < sure}

    def overflows(self) -> list[int]:
        """The amounts by which tree arcs miss their bounds."""
        flow, width = self.flow, self.cover.width
        misses = (max(-flow[arc], flow[arc] - width[arc]) for arc in self.up_arc[1:])
        return [miss for miss in misses if miss > 0]

    def hides_a_gain(self) -> bool:
        """Whether a reduced cost within the tolerance of 0 has, exactly, the sign of a gain."""
        tolerance = self.costs.tolerance
        if not tolerance:
            return False
        rounding = _Rounding(self)
        return any(
            state * rounding.sign(arc, cost) < 0
            for arc, (cost, state) in enumerate(zip(self.reduced_costs(), self.state, strict=True))
            if state != IN_TREE and cost * state < tolerance
        )


class _Rounding:
    """What rounding took from a reduced cost: the remainders of the rounded arcs on its cycle."""

    def __init__(self, basis: TreeBasis) -> None:
        self.basis = basis
        # The nearest node at or above each node whose up arc was rounded, and how many such arcs
        # lie above it: a walk round a cycle skips all the others.
        self.nearest = [ROOT] * len(basis.parent)
        self.level = [0] * len(basis.parent)
        for v in basis.subtree(ROOT)[1:]:
            rounded = basis.costs.scale % basis.cover.bottom[basis.up_arc[v]] != 0
            self.nearest[v] = v if rounded else self.nearest[basis.parent[v]]
            self.level[v] = self.level[basis.parent[v]] + rounded

    def sign(self, arc: int, reduced: int) -> int:
        """The exact sign of the reduced cost of `arc`, given its rounded value."""
        basis, cover = self.basis, self.basis.cover
        crossed = [(arc, 1)]
        u, v = self.nearest[cover.tail[arc]], self.nearest[cover.head[arc]]
        side = 1
        while u != v:
            if self.level[u] < self.level[v]:
                u, v, side = v, u, -side
            crossed.append((basis.up_arc[u], -side if basis.points_up(u) else side))
            u = self.nearest[basis.parent[u]]
        scale, top, bottom = basis.costs.scale, cover.top, cover.bottom
        remainders = [(way * (top[a] * scale % bottom[a]), bottom[a]) for a, way in crossed]
        return sign_of_sum([(reduced, 1), *remainders])

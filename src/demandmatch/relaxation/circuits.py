"""The directions in which a point can move without changing a tight node's load (Lemma 3.1).

A *column* is an edge `e`, or the slack of a node `v`, written `~v`. A *circuit* gives whole weights
to a minimal set of columns so that they cancel at every node. It is an even cycle, a dumbbell, a
balloon with the slack of its end, or a path with the slacks of both ends.
"""

from collections.abc import Callable, Collection, Iterator
from math import gcd
from typing import TypeAlias

from demandmatch.model.instance import Instance
from demandmatch.relaxation.sums import sign_of_sum

Weights: TypeAlias = dict[int, int]


def gain_sign(instance: Instance, circuit: Weights) -> int:
    """The sign of the circuit's marginal value."""
    profit, demand = instance.profit, instance.demand
    return sign_of_sum((w * profit[c], demand[c]) for c, w in circuit.items() if c >= 0)


def circuits(
    instance: Instance, columns: Collection[int], is_free: Callable[[int], bool]
) -> Iterator[Weights]:
    """Circuits among the free columns, until those are independent.

    Before it asks for the next, the caller must make `is_free` false for a column of the last.
    Each circuit takes time linear in the number of nodes at most.
    """
    forest = _Forest(instance, columns)
    while forest.pending or forest.recall_parted_anchors():
        column = forest.pending.pop()
        if is_free(column) and (circuit := forest.add(column)):
            yield circuit
            forest.pending.append(column)
            for other in circuit:
                if not is_free(other):
                    forest.remove(other)


class _Forest:
    """Independent columns: rooted trees, each with at most one *anchor*.

    An anchor is a slack, or an edge that closes an odd cycle. It can cancel what is left at a root.
    Cutting an edge does not look for the anchor beyond it: a parted anchor is found when next used.
    """

    def __init__(self, instance: Instance, columns: Collection[int]) -> None:
        self.instance = instance
        self.up_edge: dict[int, int] = {}
        self.anchor: dict[int, int] = {}
        self.anchored: dict[int, int] = {}
        self.pending = self._plant(columns)[::-1]

    def _ends(self, column: int) -> tuple[int, ...]:
        return self.instance.ends(column) if column >= 0 else (~column,)

    def _plant(self, columns: Collection[int]) -> list[int]:
        """Grow breadth-first trees, which are shallow, and return the columns left over."""
        at: dict[int, list[int]] = {}
        for column in columns:
            for v in self._ends(column):
                at.setdefault(v, []).append(column)
        seen: set[int] = set()
        spare: dict[int, None] = {}
        for root in at:
            reached = [] if root in seen else [root]
            seen.add(root)
            for v in reached:
                for column in at[v]:
                    if column >= 0 and (u := self.instance.other_end(column, v)) not in seen:
                        seen.add(u)
                        reached.append(u)
                        self.up_edge[u] = column
                    elif column != self.up_edge.get(v):
                        spare[column] = None
        return list(spare)

    def _carried_up(self, column: int) -> tuple[Weights, Weights]:
        """Weights on `column` and on tree edges that cancel but at roots, and the rest there."""
        source, target, up_edge = self.instance.source, self.instance.target, self.up_edge
        weights = {column: 1}
        climbing = [(v, 1) for v in self._ends(column)]
        left: Weights = {}
        # The ends climb in turns, so that an even cycle is found without going on to the root.
        first_with: Weights = {}
        for v, amount in climbing:
            if first_with.setdefault(v, amount) != amount:
                return self._even_cycle(column, v), {}
            edge = up_edge.get(v)
            if edge is None:
                left[v] = left.get(v, 0) + amount
            else:
                weights[edge] = weights.get(edge, 0) - amount
                climbing.append((source[edge] + target[edge] - v, -amount))
        return weights, left

    def _even_cycle(self, edge: int, apex: int) -> Weights:
        weights = {edge: 1}
        for v in self.instance.ends(edge):
            weight = -1
            while v != apex:
                weights[self.up_edge[v]] = weight
                v, weight = self.instance.other_end(self.up_edge[v], v), -weight
        return weights

    def add(self, column: int) -> Weights | None:
        """Take `column` in if it is independent of the rest, or else return its circuit."""
        own, left = self._carried_up(column)
        weights = {c: 2 * w for c, w in own.items()}
        for root, amount in left.items():
            anchor = self.anchor.get(root)
            through, at_roots = ({}, {}) if anchor is None else self._carried_up(anchor)
            if at_roots.keys() != {root}:
                self._attach(column, root, as_anchor=len(left) == 1)
                return None
            for c, w in through.items():
                weights[c] = weights.get(c, 0) - w * 2 * amount // at_roots[root]
        common = gcd(*weights.values())
        return {c: w // common for c, w in weights.items() if w}

    def _attach(self, column: int, root: int, *, as_anchor: bool) -> None:
        """Anchor the tree of `root` by `column`, or hang it from the column's other end."""
        if root in self.anchor:
            self._recall(self.anchor[root])
        # The column's end becomes the root, which keeps short the circuits of the columns near it.
        stem = next(path for path in map(self._path_up, self._ends(column)) if path[-1] == root)
        edges = [self.up_edge.pop(v) for v in stem[:-1]]
        self.up_edge.update(zip(stem[1:], edges, strict=True))
        if as_anchor:
            self.anchor[stem[0]], self.anchored[column] = column, stem[0]
        else:
            self.up_edge[stem[0]] = column

    def recall_parted_anchors(self) -> bool:
        """Recall the anchors that cuts have parted from their roots, and say if there was one."""
        for root, anchor in list(self.anchor.items()):
            if self._carried_up(anchor)[1].keys() != {root}:
                self._recall(anchor)
        return bool(self.pending)

    def _recall(self, anchor: int) -> None:
        self.remove(anchor)
        self.pending.append(anchor)

    def _path_up(self, v: int) -> list[int]:
        path = [v]
        while v in self.up_edge:
            v = self.instance.other_end(self.up_edge[v], v)
            path.append(v)
        return path

    def remove(self, column: int) -> None:
        if column in self.anchored:
            del self.anchor[self.anchored.pop(column)]
        for v in self._ends(column):
            if self.up_edge.get(v) == column:
                del self.up_edge[v]

"""Theorems 5.1 and 5.2: a stable set that holds two fifths of the nodes of G'."""

from collections.abc import Iterable

from demandmatch.arguments.preconditions import require_equal_profits
from demandmatch.model.instance import Instance
from demandmatch.rounding.ancestry import Ancestry
from demandmatch.rounding.conflicts import conflict_graph, require_conflict_graph
from demandmatch.witnesses.colouring import Colouring, Matching
from demandmatch.witnesses.conflicts import Case, ConflictGraph, Pick


def greedy_picks(graph: ConflictGraph) -> tuple[Pick, ...]:
    """Theorem 5.1: stable sets S that use up G', each with at most 3 |S| / 2 neighbours left.

    A triangle, which the paper does not foresee, gives one node of three. Removing nodes never
    gives a bronze node a second copper neighbour, so the clusters can all go first. After them the
    deepest bronze node always offers a case. Apart from that one sort, the time is linear.

    >>> greedy_picks(ConflictGraph(parent={0: None, 1: 0, 2: None}, copper={3: (0, 2)}))
    (Pick(case='ii', chosen=(1, 3)),)
    """
    require_conflict_graph(graph, "greedy_picks")
    rest = _Remainder(graph)
    for b in graph.parent:
        if b in rest.neighbours and len(rest.coppers(b)) >= 2:
            rest.take("copper cluster", _cluster(rest, b))
    depth = Ancestry(graph.parent).depth
    for v in sorted(depth, key=depth.__getitem__, reverse=True):
        while v in rest.neighbours:
            rest.take(*_at_deepest(rest, v))
    return tuple(rest.picks)


def large_stable_set(graph: ConflictGraph) -> Matching:
    """Theorem 5.1: 2/5 of the nodes of G' if it has no triangle, and otherwise at least 1/3."""
    return tuple(sorted(node for pick in greedy_picks(graph) for node in pick.chosen))


def red_or_large(instance: Instance, colouring: Colouring) -> Matching:
    """Theorem 5.2 with one patch: the larger of the red edges and Theorem 5.1's stable set.

    On a triangle of G' the printed pair is not stable, and this takes one node in its place. The
    factor is then 3.5, and can be worse than 3; see docs/errata.md.
    """
    graph = conflict_graph(instance, colouring)
    require_equal_profits(instance, sorted(colouring.point), "red_or_large", "red_or_random")
    return max(large_stable_set(graph), colouring.red, key=len)


class _Remainder:
    """What is left of G'. It has no isolated node, and each copper node has two neighbours."""

    def __init__(self, graph: ConflictGraph) -> None:
        self.graph = graph
        self.picks: list[Pick] = []
        self.neighbours: dict[int, set[int]] = {node: set() for node in graph.nodes}
        for u, v in graph.arcs:
            self.neighbours[u].add(v)
            self.neighbours[v].add(u)
        self._take_easy(graph.nodes)

    def coppers(self, node: int) -> list[int]:
        return sorted(c for c in self.neighbours[node] if c in self.graph.copper)

    def children(self, node: int) -> list[int]:
        return sorted(b for b in self.neighbours[node] if self.graph.parent.get(b) == node)

    def parent(self, node: int) -> int | None:
        above = self.graph.parent[node]
        return above if above in self.neighbours else None

    def take(self, case: Case, chosen: Iterable[int]) -> None:
        self._take_easy(self._remove(Pick(case, tuple(sorted(chosen)))))

    def _take_easy(self, suspects: list[int]) -> None:
        while suspects:
            node = suspects.pop()
            if node not in self.neighbours:
                continue
            if not self.neighbours[node]:
                suspects += self._remove(Pick("isolated", (node,)))
            elif len(self.neighbours[node]) == 1 and node in self.graph.copper:
                suspects += self._remove(Pick("copper leaf", (node,)))

    def _remove(self, pick: Pick) -> list[int]:
        """Delete the chosen nodes and their neighbours, and return the nodes that lost an arc."""
        self.picks.append(pick)
        touched = []
        for node in set(pick.chosen).union(*(self.neighbours[s] for s in pick.chosen)):
            for other in self.neighbours.pop(node):
                self.neighbours[other].remove(node)
                touched.append(other)
        return touched


def _cluster(rest: _Remainder, start: int) -> set[int]:
    """The copper nodes that a breadth-first search over the nontree arcs reaches."""
    copper: set[int] = set()
    queue, seen = [start], {start}
    for b in queue:
        for c in rest.coppers(b):
            copper.add(c)
            queue += rest.neighbours[c] - seen
            seen |= rest.neighbours[c]
    return copper


def _at_deepest(rest: _Remainder, deepest: int) -> tuple[Case, Iterable[int]]:
    """The case at a deepest bronze node or one of its siblings, in the paper's letters.

    By now no bronze node has two copper neighbours, so x and y are lists of at most one.
    """
    u = rest.parent(deepest)
    if u is None:
        return "lone bronze", [deepest]
    y, leaves = rest.coppers(u), rest.children(u)
    # A leaf without a copper node is the best to have, and one that shares u's is the worst.
    v = min(leaves, key=lambda leaf: (len(own := rest.coppers(leaf)), own == y))
    x = rest.coppers(v)
    if not x:
        return ("ii" if y else "i"), [v, *y]
    if y:
        return ("triangle", [v]) if x == y else ("iii", [v, *y])
    if len(leaves) > 1:
        return "iv siblings", leaves
    w = rest.parent(u)
    return "iv", {u, *x, *([] if w is None else rest.coppers(w))}

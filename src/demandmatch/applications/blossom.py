"""Edmonds' blossom algorithm for a maximum-weight matching, resumed from given duals.

networkx starts from nothing and takes cubic time. From the optimum of the LP only a few vertices
are left to repair, and each search costs only as much as the part of the graph that it reaches.

The duals stay feasible throughout, and the edges of the matching and of the blossoms stay tight. So
the matching is optimal once every unmatched vertex has a dual of 0.
"""

from collections.abc import Callable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import count, cycle
from typing import TypeAlias

Link: TypeAlias = tuple[int, int]
Neighbours: TypeAlias = Sequence[Sequence[tuple[int, int]]]
"""For each vertex, its (neighbour, weight) pairs."""

UNMATCHED = -1
OUTER, INNER, FREE = 1, -1, 0


class Blossom:
    """One vertex, or an odd cycle of blossoms that starts with the one that holds the base."""

    __slots__ = ("base", "cell", "children", "dual", "entry", "links", "parent", "side", "size")

    def __init__(self, base: int, children: list["Blossom"], links: list[Link]) -> None:
        self.base, self.children = base, children
        self.links = links
        """Link i leads from child i to the next, and is matched if i is odd."""
        self.parent: Blossom | None = None
        self.size: int = sum(child.size for child in children) or 1
        self.cell: int = max(children, key=lambda child: child.size).cell if children else base
        """Shared with the largest child, whose vertices then need no update."""
        self.dual, self.side = 0, FREE
        self.entry = (UNMATCHED, UNMATCHED)
        """While it is inner: the link from it to its parent in the tree."""

    def vertices(self) -> Iterator[int]:
        stack = [self]
        while stack:
            blossom = stack.pop()
            stack += blossom.children
            if not blossom.children:
                yield blossom.base


def maximise(neighbours: Neighbours, dual: list[int], mate: list[int]) -> None:
    """Turn `mate` into a matching of the greatest weight.

    Weights are even. No dual is negative, an edge's two total at least its weight, and a matched
    edge's exactly that.
    """
    search = _Search(neighbours, dual, mate)
    for root in range(len(mate)):
        if mate[root] == UNMATCHED and dual[root]:
            search.repair(root)


class _Search:
    """An alternating tree that grows as time passes, by a queue of the events that may come.

    In each unit of time the dual of an outer vertex falls by 1 and that of an outer blossom rises
    by 2, and the reverse for inner ones. Duals are stored as at time 0, a blossom's halved.
    """

    def __init__(self, neighbours: Neighbours, dual: list[int], mate: list[int]) -> None:
        self.neighbours, self.dual, self.mate = neighbours, dual, mate
        self.leaf = [Blossom(v, [], []) for v in range(len(mate))]
        self.cell, self.owner = list(range(len(mate))), list(self.leaf)
        self.side = [FREE] * len(mate)
        self.now = 0
        self.events: list[tuple[int, int, Callable[..., bool], tuple[object, ...]]] = []
        """A heap of (time, ticket, method, arguments). A method says if the repair is done."""
        self.ticket = count()
        self.reached: set[int] = set()

    def repair(self, root: int) -> None:
        """Match the root or bring its dual to 0, and leave no other vertex in need of that."""
        self.label(self.top(root), OUTER)
        done = False
        while not done:
            self.now, _, event, arguments = heappop(self.events)
            done = event(*arguments)
        for v in self.reached:
            self.turn_vertex(v, FREE)
            self.turn_blossom(self.top(v), FREE)
        self.now, self.events, self.reached = 0, [], set()

    def top(self, v: int) -> Blossom:
        return self.owner[self.cell[v]]

    def turn_vertex(self, v: int, side: int) -> None:
        self.dual[v] += (side - self.side[v]) * self.now
        self.side[v] = side

    def turn_blossom(self, blossom: Blossom, side: int) -> None:
        blossom.dual -= (side - blossom.side) * self.now
        blossom.side = side

    def label(self, blossom: Blossom, side: int) -> None:
        """Put a blossom on one side of the tree, or off it, and expect what follows from that."""
        self.turn_blossom(blossom, side)
        if side == INNER and blossom.children:
            self.expect(blossom.dual, self.expand, blossom)
        if self.side[blossom.base] == side:
            return
        for v in blossom.vertices():
            self.reached.add(v)
            self.turn_vertex(v, side)
            if side == OUTER:
                self.expect(self.dual[v], self.augment, v, UNMATCHED)
            if side != INNER:
                self.watch_edges(v)

    def watch_edges(self, u: int) -> None:
        """An edge's slack falls by 1 for each outer end, unless the other is inner."""
        dual, side, cell = self.dual, self.side, self.cell
        for v, weight in self.neighbours[u]:
            if (speed := side[u] + side[v]) > 0 and cell[u] != cell[v]:
                # Tight edges of even weight join the tree, so its duals all have one parity.
                self.expect((dual[u] + dual[v] - weight) // speed, self.tighten, u, v, weight)

    def expect(self, time: int, event: Callable[..., bool], *arguments: object) -> None:
        heappush(self.events, (time, next(self.ticket), event, arguments))

    def tighten(self, u: int, v: int, weight: int) -> bool:
        """Use an edge, if its slack has indeed come to 0: its ends may have changed sides."""
        speed = self.side[u] + self.side[v]
        slack = self.dual[u] + self.dual[v] - weight - speed * self.now
        if slack or speed <= 0 or self.cell[u] == self.cell[v]:
            return False
        if speed == 2:
            self.shrink(u, v)
            return False
        if self.side[v] == OUTER:
            u, v = v, u
        blossom = self.top(v)
        if self.mate[blossom.base] == UNMATCHED:
            self.rematch(v, u)
            return self.augment(u, v)
        blossom.entry = (v, u)
        self.label(blossom, INNER)
        self.label(self.top(self.mate[blossom.base]), OUTER)
        return False

    def link_up(self, blossom: Blossom) -> Link:
        """From a blossom of the tree to its parent; from the root, to `UNMATCHED`."""
        return blossom.entry if blossom.side == INNER else (blossom.base, self.mate[blossom.base])

    def shrink(self, u: int, v: int) -> None:
        """Make a blossom of the odd cycle that the edge closes in the tree."""
        left, right = paths = [self.top(u)], [self.top(v)]
        seen, meeting = {*left, *right}, None
        for path in cycle(paths):
            if (above := self.link_up(path[-1])[1]) != UNMATCHED:
                path.append(meeting := self.top(above))
                if meeting in seen:
                    break
                seen.add(meeting)
        assert meeting is not None
        down, up = left[: left.index(meeting)][::-1], right[: right.index(meeting)]
        links = [(b, a) for a, b in map(self.link_up, down)] + [(u, v), *map(self.link_up, up)]
        blossom = Blossom(meeting.base, [meeting, *down, *up], links)
        for child in blossom.children:
            self.label(child, OUTER)
            self.turn_blossom(child, FREE)
            child.parent = blossom
            self.move(child, child.cell, blossom.cell)
        self.owner[blossom.cell] = blossom
        self.turn_blossom(blossom, OUTER)

    def move(self, blossom: Blossom, old_cell: int, new_cell: int) -> None:
        if old_cell != new_cell:
            for v in blossom.vertices():
                self.cell[v] = new_cell

    def expand(self, blossom: Blossom) -> bool:
        """Open an inner blossom of dual 0. The even way from its entry to its base stays."""
        if blossom.side != INNER:
            return False
        children, links = blossom.children, blossom.links
        for child in children:
            child.parent, self.owner[child.cell] = None, child
            self.move(child, blossom.cell, child.cell)
        first = children.index(self.top(blossom.entry[0]))
        if first % 2:
            way = [*children[first:], children[0]]
            back = [(b, a) for a, b in links[first:]]
        else:
            way, back = children[first::-1], links[:first][::-1]
        for place, (child, entry) in enumerate(zip(way, [blossom.entry, *back], strict=True)):
            child.entry = entry
            self.label(child, OUTER if place % 2 else INNER)
        for child in children:
            if child.side == FREE:
                self.label(child, FREE)
        return False

    def augment(self, u: int, partner: int) -> bool:
        """Give an outer vertex a new partner, or none, and flip the path from it to the root."""
        while True:
            above = self.mate[self.top(u).base]
            self.rematch(u, partner)
            if above == UNMATCHED:
                return True
            partner, u = self.top(above).entry
            self.rematch(partner, u)

    def rematch(self, v: int, partner: int) -> None:
        """Give a vertex a partner outside its blossom, which makes it the base at every level."""
        mate = self.mate
        mate[v] = partner
        stack = [(v, self.top(v))]
        while stack:
            v, outermost = stack.pop()
            child = self.leaf[v]
            while child is not outermost and (blossom := child.parent) is not None:
                first = blossom.children.index(child)
                blossom.base = v
                blossom.children = children = blossom.children[first:] + blossom.children[:first]
                blossom.links = blossom.links[first:] + blossom.links[:first]
                for i in range(1, len(children), 2):
                    a, b = blossom.links[i]
                    if mate[a] != b:
                        mate[a], mate[b] = b, a
                        stack += [(a, children[i]), (b, children[i + 1])]
                child = blossom

"""Edmonds' primal-dual blossom algorithm for a b-matching, resumed from a dual solution.

It works on the graph itself, so a large b costs nothing extra. Each node is given one exact degree:
its range becomes *spare* edges of profit 0 to the dummy, and each unit by which the start misses
that degree becomes a *defect*, an edge to the dummy that must be flipped. To flip an edge is to
take it if it is out, and drop it if it is in.

A repair grows a tree of alternating trails from one defect, until a trail reaches the dummy and is
flipped. A closed trail of the wrong parity is shrunk into a blossom. Complementary slackness holds
throughout: an edge's *slack*, what its flip would lose against the dual, is never negative, and
only edges of slack 0 are flipped. So the solution is optimal once no defect is left. If the dual
can fall for ever, its direction proves that no solution exists.

The defects take turns, with trees that may be four times as large in each round. So those that are
close to each other are repaired before any large blossom lies in their way.

A blossom's dual belongs to the cut form of its inequality: at least one edge that leaves it differs
from a fixed pattern. In the present solution exactly one does, which is its *base*.
"""

from collections.abc import Callable, Iterator
from heapq import heappop, heappush
from itertools import count, cycle
from typing import NamedTuple

import numpy as np

from demandmatch.flows.problem import BMatching
from demandmatch.model.arrays import Flags, Ints, Whole

OUTER, INNER, FREE = 1, -1, 0
_NONE = -1
_FIRST_REACH = 16
_EVENTS_BETWEEN_LOOKS = 2000


class OddSet(NamedTuple):
    """A blossom whose dual is positive. Its nodes are `order[start:stop]`."""

    start: int
    stop: int
    base: int
    """An edge; past the problem's own if it is a spare edge or a defect."""
    dual: int


class Outcome(NamedTuple):
    """An optimum with its dual; or, if not `feasible`, a dual ray and the last edges chosen."""

    feasible: bool
    chosen: Flags
    node_dual: list[int]
    order: Ints
    odd_sets: list[OddSet]


def repair(
    problem: BMatching, chosen: Flags, multiplier: Whole, stop: Callable[[], bool]
) -> Outcome | None:
    """The optimum, reached from any start that obeys the multipliers; None if `stop` says so.

    The multipliers are for twice the profits, and so are the duals that are returned. The start
    has every edge whose reduced profit is positive, and none whose reduced profit is negative.
    """
    search = _Search(problem, chosen, multiplier)
    reach = _FIRST_REACH
    while waiting := [end for defects in search.defects.values() for end in defects]:
        for defect in waiting:
            if defect not in search.defects[search.node[defect]]:
                continue
            # One tree may be as large as all others together, so that a ray is found early.
            size = reach * len(waiting) if defect == waiting[0] else reach
            if stop() or (grown := search.grow(defect, size, stop)) is None:
                return None
            if not grown:
                return search.outcome(len(chosen), feasible=False)
        reach *= 4
    return search.outcome(len(chosen), feasible=True)


class Blossom:
    """One node, or a cycle of blossoms that starts with the one at which the base ends.

    A trail can pass along the cycle: a single node's two links are one in and one out, and one of
    a larger child's two links is that child's base. In the first, the base pairs with either.
    """

    __slots__ = ("base", "cell", "children", "dual", "entry", "links", "parent", "side", "size")

    def __init__(self, cell: int, dual: int, children: list["Blossom"], links: list[int]) -> None:
        self.cell = cell
        """The node itself. A cycle shares that of its largest child, whose nodes need no update."""
        self.dual, self.children = dual, children
        self.links = links
        """Link i is the end, at child i, of the edge to the next child."""
        self.size: int = sum(child.size for child in children) or 1
        self.parent: Blossom | None = None
        self.side, self.base = FREE, _NONE
        self.entry = _NONE
        """While it is in the tree: its own end of the edge to its parent there."""

    def nodes(self) -> Iterator[int]:
        stack = [self]
        while stack:
            blossom = stack.pop()
            stack += blossom.children
            if not blossom.children:
                yield blossom.cell


class _Search:
    """A tree that grows as time passes, by a queue of the events that may come.

    Edge e has the ends 2e and 2e + 1. Each end has a *speed*, and the edge's slack falls by the sum
    of the two in each unit of time. The speed is 1 if a trail of the tree may leave by that end, 0
    off the tree, and otherwise -1. Slacks and duals are stored as they would have been at time 0.
    Inside a blossom the slacks drift too, and are back at their true values when its dual is 0.
    """

    def __init__(self, problem: BMatching, chosen: Flags, multiplier: Whole) -> None:
        most, fewest, degree = problem.most, problem.fewest, problem.degrees(chosen)
        free = np.clip(degree, fewest, most)
        target = np.where(multiplier > 0, most, np.where(multiplier < 0, fewest, free))
        amounts = (most - target, target - fewest, target - degree, degree - target)
        added = [np.repeat(np.arange(len(most)), np.maximum(amount, 0)) for amount in amounts]
        spare = np.concatenate(added[:2])
        own = np.concatenate((problem.ends[0], *added))
        other = np.append(problem.ends[1], np.full(len(own) - len(chosen), problem.dummy))
        reduced = problem.reduced(np.arange(len(chosen)), 2, multiplier)
        self.dummy = problem.dummy
        self.node: list[int] = np.stack((own, other)).T.ravel().tolist()
        self.slack: list[int] = np.abs(reduced).tolist() + np.abs(multiplier[spare]).tolist()
        self.taken: list[bool] = chosen.tolist()
        for nodes, taken in zip(added, (True, False, True, False), strict=True):
            self.taken += [taken] * len(nodes)
        self.speed = [0] * len(self.node)
        self.ends_at: list[list[int]] = [[] for _ in most]
        for end in range(2 * len(self.slack)):
            self.ends_at[self.node[end]].append(end)
        self.defects: dict[int, list[int]] = {}
        for end in range(2 * len(self.slack), len(self.node), 2):
            self.defects.setdefault(self.node[end], []).append(end)
        self.leaf = [Blossom(v, y, [], []) for v, y in enumerate(multiplier.tolist())]
        self.cell, self.owner = list(range(len(most))), list(self.leaf)
        self.now, self.ticket = 0, count(1)
        self.events: list[tuple[int, int, int | Blossom]] = []
        """A heap of (time, ticket, an end whose slack may reach 0 or a blossom whose dual may)."""
        self.reached: list[int] = []
        self.way_out = _NONE
        """The end by which a trail reaches the dummy, once there is one."""

    def grow(self, defect: int, reach: int, stop: Callable[[], bool]) -> bool | None:
        """Grow a defect's tree to `reach` nodes, or until a trail to the dummy can be flipped.

        False if no such trail exists, and None if `stop` says so.
        """
        self.label(self.top(defect), defect)
        events, looks = self.events, count(1)
        while self.way_out == _NONE and len(self.reached) < reach:
            if not events:
                return False
            if not next(looks) % _EVENTS_BETWEEN_LOOKS and stop():
                return None
            self.now, _, event = heappop(events)
            if isinstance(event, int):
                self.tighten(event)
            elif event.side == INNER and event.dual == self.now:
                self.expand(event)
        if self.way_out != _NONE:
            self.augment(self.way_out)
        slack, speed, now = self.slack, self.speed, self.now
        for v in set(self.reached):
            self.turn(self.owner[self.cell[v]], FREE)
            for end in self.ends_at[v]:
                slack[end >> 1] -= speed[end] * now
                speed[end] = 0
        self.now, self.events, self.reached, self.way_out = 0, [], [], _NONE
        return True

    def top(self, end: int) -> Blossom:
        """The outermost blossom at this end."""
        return self.owner[self.cell[self.node[end]]]

    def turn(self, blossom: Blossom, side: int) -> None:
        """An outer cycle's dual rises and an outer node's falls. Inner ones do the reverse."""
        change = (side - blossom.side) * self.now
        blossom.dual += -change if blossom.children else change
        blossom.side = side

    def label(self, blossom: Blossom, entry: int) -> None:
        """Put a blossom into the tree, on the side that gives its entry the speed -1."""
        outer = entry == blossom.base if blossom.children else self.taken[entry >> 1]
        side, blossom.entry = OUTER if outer else INNER, entry
        self.turn(blossom, side)
        if blossom.children and side == INNER:
            heappush(self.events, (blossom.dual, next(self.ticket), blossom))
        for v in blossom.nodes():
            self.set_speeds(v, side, blossom.base)

    def set_speeds(self, v: int, side: int, base: int) -> None:
        """Give the ends at a node their speeds: in a cycle with this base, or as a single node."""
        taken, single = self.taken, base == _NONE
        self.reached.append(v)
        for end in self.ends_at[v]:
            against = taken[end >> 1] if single else end == base
            self.set_speed(end, -side if against else side)
        # A node's defects are all alike, but for one that is the base.
        for end in self.defects.get(v, ())[:2]:
            against = taken[end >> 1] if single else end == base
            if (-side if against else side) > 0:
                self.way_out = end

    def set_speed(self, end: int, speed: int) -> None:
        e, other = end >> 1, end ^ 1
        slack = self.slack[e] = self.slack[e] + (speed - self.speed[end]) * self.now
        self.speed[end] = speed
        if (total := speed + self.speed[other]) > 0:
            far = self.node[other]
            if self.cell[far] != self.cell[self.node[end]]:
                # The profits are even, so the tree's duals have one parity and this divides.
                ticket = 0 if far == self.dummy else next(self.ticket)
                heappush(self.events, (slack // total, ticket, end if speed > 0 else other))

    def tighten(self, end: int) -> None:
        """Follow an edge if its slack has indeed come to 0: its ends may have changed speed."""
        other, speed = end ^ 1, self.speed
        if speed[end] <= 0 or speed[other] < 0:
            return
        if self.slack[end >> 1] != (1 + speed[other]) * self.now:
            return
        if self.node[other] == self.dummy:
            self.way_out = end
        elif not speed[other]:
            self.label(self.top(other), other)
        elif self.top(other) is not self.top(end):
            self.shrink(end)

    def shrink(self, end: int) -> None:
        """Make an outer blossom of the cycle that this edge closes in the tree."""
        left, right = paths = [self.top(end)], [self.top(end ^ 1)]
        seen, meeting = {*left, *right}, left[0]
        for path in cycle(paths):
            if self.node[above := path[-1].entry ^ 1] != self.dummy:
                path.append(meeting := self.top(above))
                if meeting in seen:
                    break
                seen.add(meeting)
        down, up = left[: left.index(meeting)][::-1], right[: right.index(meeting)]
        children = [meeting, *down, *up]
        links = [child.entry ^ 1 for child in down] + [end] + [child.entry for child in up]
        blossom = Blossom(max(children, key=lambda child: child.size).cell, 0, children, links)
        blossom.base = blossom.entry = meeting.entry
        self.owner[blossom.cell] = blossom
        self.turn(blossom, OUTER)
        for child in children:
            child.parent = blossom
            self.move(child, child.cell, blossom.cell)
        for child in children:
            if not child.children or child.side == INNER:
                for v in child.nodes():
                    self.set_speeds(v, OUTER, blossom.base)
            elif child is not meeting:
                self.set_speed(child.base, 1)
            self.turn(child, FREE)

    def move(self, blossom: Blossom, old_cell: int, new_cell: int) -> None:
        if old_cell != new_cell:
            for v in blossom.nodes():
                self.cell[v] = new_cell

    def route(self, blossom: Blossom, first: int, end: int, base: int) -> list[tuple[Blossom, int]]:
        """The trail along the cycle from an end to the base: each further child, with its entry.

        The end is at the child in place `first`, whose own base is `base`.
        """
        children, links, taken = blossom.children, blossom.links, self.taken
        single = not children[first].children
        if not first and not (single and taken[end >> 1] == taken[blossom.base >> 1]):
            return []
        if taken[links[first] >> 1] != taken[end >> 1] if single else links[first] == base:
            onward = [*children[first + 1 :], children[0]]
            return [(child, link ^ 1) for child, link in zip(onward, links[first:], strict=True)]
        return list(zip(children[:first], links[:first], strict=True))[::-1]

    def expand(self, blossom: Blossom) -> None:
        """Open an inner blossom of dual 0. The trail from its entry to its base stays."""
        entry, child = blossom.entry, self.leaf[self.node[blossom.entry]]
        while child.parent is not None and child.parent is not blossom:
            child = child.parent
        route = self.route(blossom, blossom.children.index(child), entry, child.base)
        if len(route) == len(blossom.children):
            # The trail goes all the way round, so the cycle stays whole, with the entry as base.
            blossom.base = entry
            self.label(blossom, entry)
            return
        self.turn(blossom, FREE)
        for each in blossom.children:
            each.parent, self.owner[each.cell] = None, each
            self.move(each, blossom.cell, each.cell)
        for each, end in [(child, entry), *route]:
            self.label(each, end)
        for each in blossom.children:
            if each.side == FREE:
                for v in each.nodes():
                    self.set_speeds(v, FREE, each.base)

    def augment(self, end: int) -> None:
        """Flip the trail from the dummy, by this end, to the defect at the root."""
        flips, first = [end], end
        while self.node[end] != self.dummy:
            blossom = self.top(end)
            flips += self.rebase(blossom, end if blossom.side == OUTER else blossom.entry)
            flips.append(blossom.entry)
            end = blossom.entry ^ 1
        for each in flips:
            self.taken[each >> 1] ^= True
        for each in (first, end ^ 1):
            if each >> 1 >= len(self.slack):
                self.defects[self.node[each]].remove(each)

    def rebase(self, outermost: Blossom, end: int) -> list[int]:
        """Make an end the base at every level. Returns the links that must be flipped for that."""
        flips, stack = [], [(outermost, end)]
        while stack:
            outermost, end = stack.pop()
            child, base = self.leaf[self.node[end]], _NONE
            while child is not outermost and (blossom := child.parent) is not None:
                first = blossom.children.index(child)
                route = self.route(blossom, first, end, base)
                exits = [entry ^ 1 for _, entry in route[1:]] + [blossom.base]
                for (passed, entry), out in zip(route, exits, strict=False):
                    flips.append(entry)
                    stack.append((passed, out if entry == passed.base else entry))
                blossom.children = blossom.children[first:] + blossom.children[:first]
                blossom.links = blossom.links[first:] + blossom.links[:first]
                child, base, blossom.base = blossom, blossom.base, end
        return flips

    def outcome(self, edges: int, *, feasible: bool) -> Outcome:
        """The duals as they are or, after a repair that failed, the rates at which they change."""
        order: list[int] = []
        odd_sets = []
        stack = list(dict.fromkeys(self.owner[cell] for cell in self.cell))
        while stack:
            blossom = stack.pop()
            stack += blossom.children
            if not blossom.children:
                order.append(blossom.cell)
            elif dual := blossom.dual if feasible else blossom.side:
                start = len(order)
                odd_sets.append(OddSet(start, start + blossom.size, blossom.base >> 1, dual))
        duals = [leaf.dual if feasible else -leaf.side for leaf in self.leaf]
        chosen = np.array(self.taken[:edges], np.bool_)
        return Outcome(feasible, chosen, duals, np.array(order, np.int64), odd_sets)

"""A starting basis by dynamic programming, where the network without its root is nearly a forest.

The network simplex method is slow on such networks. From the leaves up, each node fills its
capacity with the best that the arcs below it offer, as in a fractional knapsack. The value of the
flow on the arc to its parent is then a concave, piecewise linear function: each piece is worth the
arc's profit less that of the piece that it would displace. A pass from the top down reads off the
flows.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from operator import itemgetter
from typing import TypeAlias

from demandmatch.relaxation.basis import EMPTY, FULL, IN_TREE, NO_ARC, Costs, TreeBasis
from demandmatch.relaxation.cover import ROOT, Cover

Piece: TypeAlias = tuple[int, int, int]
"""A worth for each unit of flow, a length, and the arc that would carry it."""

_MOST_CYCLES = 2
_PIECES_AN_ARC = 16


def forest_basis(cover: Cover, costs: Costs) -> TreeBasis | None:
    """A strongly feasible basis that is optimal on a spanning forest, in near-linear time.

    None if the forest leaves out more than a few arcs, or if too many pieces arise.
    """
    rooted = _rooted(cover)
    if rooted is None:
        return None
    order, link = rooted
    # One tiny extra unit of supply at each node breaks every tie the strongly feasible way.
    unit = 2 * len(cover.supply)
    room = [abs(unit * supply + 1) for supply in cover.supply]
    held: list[list[Piece]] = [[(0, room[v], cover.slack_arc(v))] for v in range(len(room))]
    pieces_when_full: dict[int, int] = {}
    for arc in range(cover.slack_arc(1)):
        if ROOT in (ends := (cover.tail[arc], cover.head[arc])):
            held[sum(ends)].append((-costs.of_arc[arc], unit * cover.width[arc], arc))
            pieces_when_full[arc] = 1
    allowance = _PIECES_AN_ARC * len(cover.tail)
    for v in reversed(order):
        best_first = sorted(held[v], key=itemgetter(0), reverse=True)
        held[v] = list(_cut_at(room[v], best_first))[::-1]
        if (arc := link[v]) != NO_ARC:
            worth, width = -costs.of_arc[arc], unit * cover.width[arc]
            offer = [(worth - lost, length, arc) for lost, length, _ in _cut_at(width, held[v])]
            held[cover.tail[arc] + cover.head[arc] - v] += offer
            if width < room[v]:
                pieces_when_full[arc] = len(offer)
            if (allowance := allowance - len(offer)) < 0:
                return None
    return TreeBasis(cover, costs, *_choices(cover, order, link, held, pieces_when_full))


def _cut_at(total: int, pieces: Iterable[Piece]) -> Iterator[Piece]:
    for worth, length, arc in pieces:
        yield worth, min(length, total), arc
        total -= length
        if total <= 0:
            return


def _choices(
    cover: Cover,
    order: list[int],
    link: list[int],
    held: list[list[Piece]],
    pieces_when_full: dict[int, int],
) -> tuple[list[int], list[int]]:
    """Each node's tree arc, and each arc's state. `held` lists a node's pieces, cheapest first.

    A node hangs by the arc of the piece that it holds in part. If its parent's demand ends exactly
    between two pieces, it hangs by the link to its parent.
    """
    up_arc, state = [NO_ARC] * len(link), [EMPTY] * len(cover.tail)
    taken: Counter[int] = Counter()
    for v in order:
        displaced = taken[link[v]]
        if displaced == pieces_when_full.get(link[v]):
            displaced -= 1
        elif displaced and state[link[v]] != IN_TREE:
            up_arc[v] = link[v]
        if up_arc[v] == NO_ARC:
            up_arc[v] = held[v][displaced][2]
            displaced += 1
        state[up_arc[v]] = IN_TREE
        for _, _, arc in held[v][displaced:]:
            taken[arc] += 1
            if taken[arc] == pieces_when_full.get(arc):
                state[arc] = FULL
    return up_arc, state


def _rooted(cover: Cover) -> tuple[list[int], list[int]] | None:
    """The copies, parents first, and each one's arc to its parent; None on many cycles."""
    count, tail, head = len(cover.supply), cover.tail, cover.head
    inner = [a for a in range(cover.slack_arc(1)) if tail[a] != ROOT != head[a]]
    if len(inner) >= count + _MOST_CYCLES:
        return None
    at: list[list[int]] = [[] for _ in range(count)]
    for arc in inner:
        at[tail[arc]].append(arc)
        at[head[arc]].append(arc)
    order: list[int] = []
    link, seen, left_out = [NO_ARC] * count, [False] * count, len(inner)
    for top in range(1, count):
        reached = [] if seen[top] else [top]
        seen[top] = True
        for v in reached:
            for arc in at[v]:
                if not seen[u := tail[arc] + head[arc] - v]:
                    seen[u], link[u] = True, arc
                    reached.append(u)
                    left_out -= 1
        order += reached
    return (order, link) if left_out <= _MOST_CYCLES else None

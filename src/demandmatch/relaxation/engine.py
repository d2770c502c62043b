"""A starting basis for the exact simplex method, from LEMON's network simplex (pylmcf).

LEMON works in 64-bit integers. Numbers that do not fit are rounded, so its basis may be infeasible
or not optimal in exact arithmetic. While many arcs violate those conditions, LEMON runs again on
the remaining error, scaled up (iterative refinement).
"""

from collections.abc import Sequence
from heapq import heappop, heappush
from typing import TypeAlias

import numpy as np
import pylmcf
from numpy.typing import NDArray

from demandmatch.relaxation.basis import EMPTY, FULL, IN_TREE, NO_ARC, TreeBasis
from demandmatch.relaxation.cover import ROOT, Cover

Array: TypeAlias = NDArray[np.int64]

_ROUNDS = 8
_FEW_FAULTS = 20
_HEADROOM_BITS = 6
"""How far above the worst wrong reduced cost the engine still tells costs apart."""


def improved(basis: TreeBasis) -> TreeBasis:
    """A basis that is optimal, or on hard numbers as near to it as a few runs of the engine get."""
    reach = max(basis.cover.width)
    for _ in range(_ROUNDS):
        reduced = basis.reduced_costs()
        gains, overflows = basis.gains(reduced), basis.overflows()
        if len(gains) + len(overflows) <= _FEW_FAULTS:
            break
        # To restore feasibility, no arc needs to move by more than all the overflows together.
        repair = 2 * sum(overflows)
        if gains:
            dearest, reach = max(gains.values()) << _HEADROOM_BITS, max(reach, repair)
        else:
            dearest, reach = max(map(abs, reduced)), repair
        basis = _corrected(basis, reduced, dearest, reach)
    return basis


def _corrected(basis: TreeBasis, reduced: Sequence[int], dearest: int, reach: int) -> TreeBasis:
    """The engine's best change of flow, with costs cut off at `dearest` and changes at `reach`."""
    cover, count = basis.cover, basis.cover.real_arcs
    flow, width = basis.flow[:count], cover.width[:count]
    # A potential sums a cost for each node, and a supply a bound for each arc.
    cost_bits, flow_bits = 60 - len(cover.supply).bit_length(), 60 - count.bit_length()
    cost = _narrowed(reduced[:count], dearest, cost_bits)
    # Both bounds are rounded outwards, so that the problem stays feasible.
    low = _narrowed([-f for f in flow], reach, flow_bits)
    high = -_narrowed([f - w for f, w in zip(flow, width, strict=True)], reach, flow_bits)
    tail, head = np.array(cover.tail[:count]), np.array(cover.head[:count])
    change, potential = cheapest_circulation(len(cover.supply), tail, head, low, high, cost)
    cost += potential[tail] - potential[head]
    state = np.where(change == low, EMPTY, np.where(change == high, FULL, IN_TREE))
    up_arc = _shortest_path_tree(cover, state.tolist(), np.abs(cost).tolist())
    # Only the tree's arcs may stay between their bounds, and a slack arc is never full.
    state = np.where(change - low > high - change, FULL, EMPTY)
    state = np.append(state[: cover.slack_arc(1)], [EMPTY] * 2 * (len(up_arc) - 1))
    state[up_arc[1:]] = IN_TREE
    return TreeBasis(cover, basis.costs, up_arc, state.tolist())


def _narrowed(numbers: Sequence[int], limit: int, bits: int) -> Array:
    """The numbers cut off at plus and minus `limit`, and rounded down to `bits` binary digits."""
    shift = max(0, limit.bit_length() - bits)
    if max(numbers) > limit or min(numbers) < -limit:
        numbers = [limit if n > limit else -limit if n < -limit else n for n in numbers]
    return np.array([n >> shift for n in numbers], dtype=np.int64)


def cheapest_circulation(
    nodes: int, tail: Array, head: Array, low: Array, high: Array, cost: Array
) -> tuple[Array, Array]:
    """An optimal basic circulation within the bounds, and potentials that prove it."""
    # pylmcf wants sorted arcs and no negative cost: such an arc starts full and is turned round.
    turned = cost < 0
    base = np.where(turned, high, low)
    supply = np.zeros(nodes, dtype=np.int64)
    np.subtract.at(supply, tail, base)
    np.add.at(supply, head, base)
    start, end = np.where(turned, head, tail), np.where(turned, tail, head)
    order = np.lexsort((end, start))
    graph = pylmcf.Graph(nodes, start[order], end[order])
    graph.set_node_supply(supply)
    graph.set_edge_capacities((high - low)[order])
    graph.set_edge_costs(np.abs(cost)[order])
    # The first rule is much the faster on thin graphs, such as rings, and the second on the rest.
    graph.set_pivot_rule("candidate_list" if len(tail) < 3 * nodes else "altering_list")
    graph.solve()
    moved = np.empty_like(base)
    moved[order] = graph.result()
    return base + np.where(turned, -moved, moved), graph.potentials()


def _shortest_path_tree(cover: Cover, state: Sequence[int], length: Sequence[int]) -> list[int]:
    """Each node's first arc on its cheapest way to send flow to the root (Dijkstra).

    The engine does not give its tree away. This one is as good, and strongly feasible too. Arcs
    between their bounds go first, because a basis must hold them all.
    """
    count = len(cover.supply)
    tail, head = cover.tail, cover.head
    into: list[list[int]] = [[] for _ in range(count)]
    for arc, arc_state in enumerate(state):
        if arc_state != FULL:
            into[head[arc]].append(arc)
        if arc_state != EMPTY:
            into[tail[arc]].append(arc)
    up_arc = [NO_ARC, *map(cover.slack_arc, range(1, count))]
    # A key is twice the distance, plus 1 by way of an arc at a bound; -1 once the node is settled.
    key: list[float] = [0, *[float("inf")] * (count - 1)]
    heap = [(0, ROOT)]
    while heap:
        here, v = heappop(heap)
        if key[v] < 0:
            continue
        key[v] = -1
        here &= ~1
        for arc in into[v]:
            u = tail[arc] + head[arc] - v
            offer = here + 2 * length[arc] + (state[arc] != IN_TREE)
            if offer < key[u]:
                key[u], up_arc[u] = offer, arc
                heappush(heap, (offer, u))
    return up_arc

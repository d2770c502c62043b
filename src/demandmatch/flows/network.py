"""The LP relaxation of a b-matching, as a minimum-cost flow on LEMON's network simplex.

A node on the left supplies its `most` units and one on the right absorbs them. An edge is an arc of
width 1. What a node does not use goes by the dummy: free down to its `fewest`, and beyond that at
a penalty that no profit repays, so a flow always exists. A graph with an odd cycle is replaced by
its bipartite double cover, where the mean of an edge's two copies is 0, 1/2 or 1.

The engine works in 64 bits. Longer costs are solved by cost scaling: a run on their leading bits
leaves the flow nearly optimal, and the next works on what remains of the reduced costs. The loop
ends only when exact arithmetic finds no arc that violates complementary slackness.
"""

from typing import NamedTuple

import numpy as np

from demandmatch.flows.problem import BMatching, Dual
from demandmatch.model.arrays import Flags, Ints, Whole, whole
from demandmatch.relaxation.engine import cheapest_circulation


class Relaxed(NamedTuple):
    """An optimal solution of the LP and of its dual."""

    amount: Ints
    """Each edge's value times the dual's scale, which is 2 on the double cover and otherwise 1."""
    dual: Dual


def solve_relaxation(problem: BMatching, left: Flags | None, penalty: int) -> Relaxed:
    """The LP's optimum, where each unit that a node lacks of its `fewest` costs `penalty`.

    `left` is one side of the graph if it is bipartite.
    """
    count, (u, v) = problem.dummy, problem.ends
    most, fewest = problem.most[:-1], problem.fewest[:-1]
    if left is None:
        right = np.append(np.arange(count) + count + 1, count)
        tail, head = np.concatenate((u, v)), right[np.concatenate((v, u))]
        own, supplies = np.append(np.arange(count), right[:-1]), np.arange(2 * count) < count
        most, fewest, copies = np.tile(most, 2), np.tile(fewest, 2), 2
    else:
        forward = np.where(u == count, ~left[v], left[u])
        tail, head = np.where(forward, u, v), np.where(forward, v, u)
        own, supplies, copies = np.arange(count), left[:-1], 1
    nodes, arcs = len(own) + 1, len(tail)
    kind = np.int64 if 8 * nodes * penalty < 2**62 else object
    unused = np.concatenate((most - fewest, fewest))
    tail = np.concatenate((tail, np.tile(np.where(supplies, own, count), 2)))
    head = np.concatenate((head, np.tile(np.where(supplies, count, own), 2)))
    cost = np.concatenate((-np.tile(problem.profit, copies), 0 * unused)).astype(kind)
    cost[arcs + len(own) :] = penalty
    width = np.append(np.ones(arcs, np.int64), unused)
    # These potentials leave no reduced cost negative, so the engine starts from empty arcs.
    potential = np.zeros(nodes, kind)
    potential[own] = np.where(supplies, 1, -1).astype(kind) * int(problem.profit.max(initial=0))
    used = np.flatnonzero(width)
    flow = np.append(np.zeros(arcs, np.int64), unused)[used]
    _minimise(tail[used], head[used], width[used], cost[used], flow, potential)
    multiplier = np.where(supplies, 1, -1) * (potential[own] - potential[count])
    return Relaxed(
        flow[:arcs].reshape(copies, -1).sum(axis=0),
        Dual(copies, whole(np.append(multiplier.reshape(copies, -1).sum(axis=0), 0))),
    )


def _minimise(
    tail: Ints, head: Ints, width: Ints, cost: Whole, flow: Ints, potential: Whole
) -> None:
    """Turn a feasible flow into one of least cost, and the potentials into ones that prove it."""
    nodes = len(potential)
    while True:
        reduced = cost + potential[tail] - potential[head]
        worst = max(
            -int(reduced[flow < width].min(initial=0)), int(reduced[flow > 0].max(initial=0))
        )
        if not worst:
            return
        # No cycle gains enough to move an arc whose reduced cost is past this, so it is cut off.
        reach = min(2 * nodes * worst, int(np.abs(reduced).max()))
        shift = max(0, reach.bit_length() + nodes.bit_length() - 60)
        narrowed = (np.clip(reduced, -reach, reach) >> shift).astype(np.int64)
        change, step = cheapest_circulation(nodes, tail, head, -flow, width - flow, narrowed)
        flow += change
        potential += (step - step[0]).astype(potential.dtype) << shift

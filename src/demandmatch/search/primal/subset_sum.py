"""Attempting a set where profit equals demand, so that all that counts is to fill the nodes.

One node after another is filled to the brim by a subset sum over its edges to the nodes still open.
What that upsets is poured on to those, whose edges are ever finer. The last are left to annealing.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from demandmatch.search import costs
from demandmatch.search.budget import Budget
from demandmatch.search.network import Flags, Floats, Ints, Network
from demandmatch.search.primal.context import SearchContext

_FEWEST_EDGES = 20
"""A node needs so many edges for their sums to leave no gaps."""
_MOST_NODES = 500
"""Each node takes a pass over all edges."""
_ITEMS, _CELLS = 24, 4000
_OVERLOAD = 20
"""An overload costs so many times what wasting as much room does."""


@dataclass(frozen=True)
class SequentialSubsetSum:
    last: int
    """How many nodes are left to annealing."""
    disturbance: float
    """What it costs to upset another node by its grain, as a share of wasting as much room."""
    from_incumbent: ClassVar[bool] = True


def suits_subset_sum(net: Network) -> bool:
    rate, busy = net.profit / net.weight, np.count_nonzero(np.diff(net.start) >= _FEWEST_EDGES)
    dense = busy > _FEWEST_EDGES and len(net.capacity) <= _MOST_NODES
    return bool(dense and rate.max() <= 1.0001 * rate.min())


def fill_nodes_in_turn(
    context: SearchContext, heuristic: SequentialSubsetSum, start: Flags, seed: int, budget: Budget
) -> tuple[Flags, Flags]:
    """A set that overloads no node, and the edges among the last nodes, of which it has none."""
    net, rng = context.net, np.random.default_rng(seed)
    held, room = start[context.edge], net.capacity - context.loads(start)
    is_open, noise = np.ones(len(room), np.bool_), rng.lognormal(0, 0.15, len(room))
    while is_open.sum() > heuristic.last and budget.left:
        grain = _grains(net, held, is_open)
        node = int(np.argmax(grain * noise * is_open))
        is_open[node] = False
        incidences = np.arange(net.start[node], net.start[node + 1])
        incidences = incidences[is_open[net.far[incidences]]][:_ITEMS]
        far, step = net.far[incidences], np.where(held[incidences], -1, 1) * net.weight[incidences]
        disturbance = step * (step - 2.0 * room[far]) / grain[far] + 0.1 * np.abs(step)
        disturbance *= rng.uniform(0.8, 1.2, len(far))
        flips = _fullest(step, heuristic.disturbance * disturbance, int(room[node]))
        held[incidences[flips]] = held[net.mate[incidences[flips]]] = step[flips] > 0
        np.subtract.at(room, far[flips], step[flips])
        budget.charge(1e9 * costs.SUBSET_SUM(len(net.incidence)))
    last = (is_open[net.far] & is_open[net.far[net.mate]])[net.incidence]
    kept = held[net.incidence] & ~last
    return context.greedy_fill_by(context.reduced_profit, kept) & kept, last


def _grains(net: Network, held: Flags, is_open: Flags) -> Floats:
    """For each node, about the finest change that its edges to open nodes can make, either way."""
    fineness = is_open[net.far] / net.weight
    down, up = (np.add.reduceat(fineness * side, net.start[:-1]) + 1e-30 for side in (held, ~held))
    grain: Floats = 1 / down + 1 / up
    return grain


def _fullest(step: Ints, cost: Floats, room: int) -> Flags:
    """The steps that use up the room best for their costs, by a table over the change of load."""
    flips = np.zeros(len(step), np.bool_)
    if not len(step):
        return flips
    unit = max(int(np.gcd.reduce(step)), int(abs(step[len(step) // 2])) * 2 // _CELLS + 1)
    moves = np.rint(step / unit).clip(-3 * _CELLS, 3 * _CELLS).astype(np.int64).tolist()
    least = np.full(2 * _CELLS + 1, np.inf)
    least[_CELLS], used = 0.0, []
    for move, multiplier in zip(moves, cost.tolist(), strict=True):
        moved = np.roll(least, move) + multiplier
        moved[slice(move) if move >= 0 else slice(move, None)] = np.inf
        used.append(moved < least)
        least = np.minimum(least, moved)
    # Rounded steps are off by about this much in all, which must not overload the node.
    margin = unit * bool((step % unit).any())
    left = room - margin - unit * np.arange(-_CELLS, _CELLS + 1.0)
    at = int(np.argmin(least + np.where(left >= 0, left, _OVERLOAD * (np.abs(step).min() - left))))
    for k in reversed(range(len(step))):
        flips[k] = used[k][at]
        at -= moves[k] * flips[k]
    return flips

"""A sequential subset-sum heuristic, for dense graphs in which profit is proportional to demand.

There all that counts is to leave no slack. The heuristic starts from a good solution, with every
node *open*, and repeats:

1. Take the open node with the coarsest *grain*, the smallest change of load that its edges to other
   open nodes can make, and close it.
2. Among its lightest edges to open nodes, flip the subset that brings its load nearest to its
   capacity. That is a subset-sum problem, in which a flip also has a small cost for the slack or
   overload that it causes at the other end.

No later step touches an edge of a closed node, so it stays full, and the slack or overload moves to
nodes with ever lighter edges. The last few nodes have too few edges left for this; the caller runs
simulated annealing on them.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from demandmatch.packing.signed_subset_sum import cheapest_fill
from demandmatch.search import costs
from demandmatch.search.budget import Budget
from demandmatch.search.network import Flags, Floats, Network
from demandmatch.search.primal.context import SearchContext

_FEWEST_EDGES = 20
"""A node needs so many edges for their sums to leave no gaps."""
_MOST_NODES = 500
"""Each node takes a pass over all edges."""
_ITEMS = 24
"""How many edges of a node may be flipped."""


@dataclass(frozen=True)
class SequentialSubsetSum:
    """The settings of a run."""

    last: int
    """How many nodes are left to annealing."""
    disturbance: float
    """The cost of moving another node's load by its grain, as a share of as much slack."""
    from_incumbent: ClassVar[bool] = True


def suits_subset_sum(net: Network) -> bool:
    """Whether the network is a dense graph of few nodes, with one ratio of profit to weight."""
    if not net.paired or len(net.capacity) > _MOST_NODES:
        return False
    rate, busy = (
        net.profit[net.edge] / net.weight,
        np.count_nonzero(np.diff(net.start) >= _FEWEST_EDGES),
    )
    return bool(busy > _FEWEST_EDGES and rate.max() <= 1.0001 * rate.min())


def fill_nodes_in_turn(
    context: SearchContext, heuristic: SequentialSubsetSum, start: Flags, seed: int, budget: Budget
) -> tuple[Flags, Flags]:
    """A solution that overloads no node, and the edges among the last nodes, which it lacks."""
    net, rng = context.net, np.random.default_rng(seed)
    held, room = start[net.edge], net.capacity - context.loads(start)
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
        flips = cheapest_fill(step, heuristic.disturbance * disturbance, int(room[node]))
        flipped = incidences[flips]
        held[flipped] = held[net.end_incidence[net.end[flipped] ^ 1]] = step[flips] > 0
        np.subtract.at(room, far[flips], step[flips])
        budget.charge(1e9 * costs.SUBSET_SUM(net.size))
    last = ~net.ends.any(~is_open[net.end_node])
    kept = held[net.end_incidence[::2]] & ~last
    return context.greedy_fill_by(context.reduced_profit, kept) & kept, last


def _grains(net: Network, held: Flags, is_open: Flags) -> Floats:
    """For each node, about the least rise plus the least fall of load by edges to open nodes."""
    fineness = is_open[net.far] / net.weight
    down, up = (net.at_nodes(fineness * side) + 1e-30 for side in (held, ~held))
    grain: Floats = 1 / down + 1 / up
    return grain

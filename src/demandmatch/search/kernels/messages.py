"""Max-sum message passing with reinforcement.

Each node tells each of its edges what taking that edge would cost the node's other edges. On a tree
this is Section 6's recurrence. On other graphs it need not settle, so each edge's profit is biased
ever further in the direction of its belief until the beliefs freeze into a set.
"""

from typing import NamedTuple

import numpy as np

from demandmatch.compiling.jit import kernel
from demandmatch.compiling.primitives import prefetch
from demandmatch.search.kernels.marginals import Tables, node_marginals
from demandmatch.search.kernels.ranges import Ranges, ranged_marginals
from demandmatch.search.network import Floats, Network

BIAS, COST = range(2)
"""The edge's reinforced worth, and what the other end would lose by taking the edge."""


class SweepSettings(NamedTuple):
    """The settings of one sweep."""

    damping: float
    gain_factor: float
    """The factor on each max-marginal."""
    reinforcement: float
    """The share of its belief that is added to an edge's bias."""
    saturation: float
    """A belief beyond this share of the stake pushes no harder."""


class Messages(NamedTuple):
    ends: Floats
    """A row for each slot, so that a visit to the far end costs one cache miss."""
    magnitude: Floats
    offer: Floats
    """Scratch for each slot, as is the next."""
    marginal: Floats


def new_messages(bias: Floats, cost: Floats, magnitude: Floats) -> Messages:
    return Messages(np.stack((bias, cost), axis=1), magnitude, *np.empty((2, len(magnitude))))


def beliefs(net: Network, messages: Messages) -> Floats:
    """For each slot, the bias less the costs at both ends."""
    bias, cost = messages.ends.T
    belief: Floats = bias - cost - cost[net.mate]
    return belief


@kernel
def message_sweep(
    net: Network, tables: Tables, ranges: Ranges, messages: Messages, pace: SweepSettings
) -> int:
    """Renew each node's messages in turn. Returns the work done."""
    ends, magnitude, offer, marginal = messages
    damping, gain_factor, reinforcement, saturation = pace
    work = 0
    for node in range(len(net.capacity)):
        first, last = net.start[node], net.start[node + 1]
        for s in range(first, last):
            offer[s] = ends[s, BIAS] - ends[s, COST]
            prefetch(ends, 2 * net.mate[s])
        if net.least[node]:
            work += ranged_marginals(tables, ranges, net, node, offer, marginal)
        else:
            room = net.capacity[node]
            work += node_marginals(tables, first, last, net.weight, offer, room, marginal)
        for s in range(first, last):
            mate, most = net.mate[s], saturation * magnitude[s]
            ends[mate, COST] += (1 - damping) * (
                offer[s] - gain_factor * marginal[s] - ends[mate, COST]
            )
            ends[s, BIAS] += reinforcement * min(most, max(-most, offer[s] - ends[mate, COST]))
            ends[mate, BIAS] = ends[s, BIAS]
    return work


@kernel
def message_sweeps(
    net: Network,
    tables: Tables,
    ranges: Ranges,
    messages: Messages,
    pace: SweepSettings,
    count: int,
) -> int:
    work = 0
    for _ in range(count):
        work += message_sweep(net, tables, ranges, messages, pace)
    return work

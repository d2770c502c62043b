"""Max-sum belief propagation with reinforcement.

The factor graph has a variable for each edge and a knapsack constraint for each node. A node's
message to one of its edges is what choosing that edge would cost its other edges, which comes from
the knapsack's max-marginals. An edge's *belief* is its profit less the messages from all its ends.
On a tree the beliefs converge to the exact max-marginals of the whole problem. On other graphs they
need not converge, so each edge's profit is moved ever further in the direction of its belief
(reinforcement), until the signs of the beliefs settle into a solution.
"""

from typing import NamedTuple

import numpy as np

from demandmatch.compiling.jit import kernel
from demandmatch.compiling.primitives import prefetch
from demandmatch.packing.kernels.marginals import MarginalTables, knapsack_marginals
from demandmatch.packing.kernels.ranged_marginals import LoadRange, PaddedItems, ranged_marginals
from demandmatch.search.network import Floats, Network

_AHEAD = 24


class SweepSettings(NamedTuple):
    """The settings of one sweep over all nodes."""

    damping: float
    """The share of an old message that stays in the new one."""
    gain_factor: float
    """The factor on each max-marginal."""
    reinforcement: float
    """The share of its belief that is added to an edge's profit, at each of its ends."""
    saturation: float
    """A belief beyond this share of the edge's magnitude is reinforced no more strongly."""


class Messages(NamedTuple):
    """The state of one run."""

    belief: Floats
    """For each edge, its reinforced profit less the messages from all its ends."""
    message: Floats
    """For each incidence, the message from the node to the edge."""
    magnitude: Floats
    """For each incidence, that of its edge."""
    penalty: Floats
    """For each node, what each unit costs by which it misses its least load."""
    value: Floats
    """Scratch for each incidence, as is the next: the message from the edge to the node."""
    marginal: Floats


def new_messages(
    net: Network, profit: Floats, multiplier: Floats, magnitude: Floats, penalty: Floats
) -> Messages:
    """A state in which each node's messages are its multiplier times the weights."""
    belief = profit - net.ends.sum(net.end_weight * multiplier[net.end_node])
    message = np.repeat(multiplier, np.diff(net.start))
    message *= net.weight
    return Messages(belief, message, magnitude[net.edge], penalty, *np.empty((2, len(message))))


@kernel
def message_sweeps(
    net: Network,
    tables: MarginalTables,
    padded: PaddedItems,
    messages: Messages,
    settings: SweepSettings,
    count: int,
) -> int:
    """Renew each node's messages in turn, `count` times over. Returns the work done."""
    belief, message, magnitude, penalty, value, marginal = messages
    damping, gain_factor, reinforcement, saturation = settings
    work = 0
    for _ in range(count):
        for node in range(len(net.capacity)):
            first, last, room = net.start[node], net.start[node + 1], net.capacity[node]
            for s in range(first, last):
                prefetch(belief, net.edge[min(s + _AHEAD, len(net.edge) - 1)])
                value[s] = belief[net.edge[s]] + message[s]
            if net.least[node]:
                limits = LoadRange(net.least[node], room, penalty[node])
                work += ranged_marginals(
                    tables, padded, first, last, net.weight, value, limits, marginal
                )
            else:
                work += knapsack_marginals(tables, first, last, net.weight, value, room, marginal)
            for s in range(first, last):
                message[s] += (1 - damping) * (value[s] - gain_factor * marginal[s] - message[s])
                new, most = value[s] - message[s], saturation * magnitude[s]
                belief[net.edge[s]] = new + reinforcement * min(most, max(-most, new))
    return work

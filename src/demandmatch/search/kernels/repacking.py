"""Large-neighbourhood search over one node at a time.

With the edges that do not meet a node held fixed, its best edges are a 0-1 knapsack, which the
search in `packing` solves. The solution stays feasible and its profit never falls.
"""

import numpy as np

from demandmatch.compiling.jit import ZERO, kernel
from demandmatch.compiling.primitives import prefetch
from demandmatch.packing.kernels.core import (
    BEST,
    STEPS,
    Space,
    advance,
    begin,
    make_space,
    mark_best,
)
from demandmatch.search.network import Flags, Ints, Network, ends_of

_AHEAD = 16


def repack_nodes(net: Network, chosen: Flags, room: Ints, max_steps: int) -> int:
    """Give each node in turn the best packing that `max_steps` find. Returns the work done.

    `chosen` and the `room` that it leaves are changed in place. No edge is dropped from a node with
    a least load.
    """
    space = make_space(int(np.diff(net.start).max()), max_steps)
    value, packed = net.profit.astype(np.int64)[net.edge], np.empty(len(net.edge), np.bool_)
    return _repack(net, space, chosen, room, value, packed, max_steps)


@kernel
def _add_room(net: Network, incidence: int, room: Ints, sign: int) -> None:
    """Add `sign` times the edge's weights to the room at its ends, other than this one."""
    first, last = ends_of(net, net.edge[incidence])
    for end in range(first, last):
        room[net.end_node[end]] += sign * net.end_weight[end] * (end != net.end[incidence])


@kernel
def _choose_items(
    net: Network, node: int, chosen: Flags, room: Ints, value: Ints
) -> tuple[int, int]:
    """Set the `value` of the node's edges that cannot change to 0.

    Returns the profit and the weight of the chosen ones that can. An edge that may be added
    reserves capacity at its other ends at once, so that the items fit there in any combination.
    """
    profit = load = 0
    for s in range(net.start[node], net.start[node + 1]):
        soon = net.end[min(s + _AHEAD, len(net.end) - 1)]
        prefetch(net.end_node, soon)
        prefetch(net.end_weight, soon)
        held, free = chosen[net.edge[s]], value[s] > 0
        first, last = ends_of(net, net.edge[s])
        for end in range(first, last):
            other = net.end_node[end]
            if other != node:
                free &= net.least[other] == 0 if held else net.end_weight[end] <= room[other]
        if not free:
            value[s] = 0
        elif held:
            profit += value[s]
            load += net.weight[s]
        else:
            _add_room(net, s, room, ZERO - 1)
    return profit, load


@kernel
def _repack(
    net: Network, space: Space, chosen: Flags, room: Ints, value: Ints, packed: Flags, most: int
) -> int:
    steps = ZERO
    for node in range(len(room)):
        if net.least[node]:
            continue
        first, last = net.start[node], net.start[node + 1]
        before, load = _choose_items(net, node, chosen, room, value)
        begin(space, net.weight, value, first, last, room[node] + load, before)
        advance(space, most)
        steps += space.at[STEPS]
        better = space.at[BEST] > before
        if better:
            mark_best(space, net.weight, value, first, last, packed)
        for s in range(first, last):
            if value[s] > 0:
                held = chosen[net.edge[s]]
                keep = packed[s] if better else held
                if not keep:
                    _add_room(net, s, room, ZERO + 1)
                room[node] += net.weight[s] * (int(held) - int(keep))
                chosen[net.edge[s]] = keep
    return 10 * steps + 60 * len(value)

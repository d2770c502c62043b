"""Re-solving one node at a time exactly, with the rest of a feasible set held fixed."""

import numpy as np

from demandmatch.compiling.jit import ZERO, kernel
from demandmatch.packing.kernels.core import (
    BEST,
    STEPS,
    Space,
    advance,
    begin,
    make_space,
    mark_best,
)
from demandmatch.search.network import Flags, Ints, Network


@kernel
def _offer_star(net: Network, node: int, held: Flags, room: Ints, value: Ints) -> tuple[int, int]:
    """Value the held edges that may go and others that fit. Returns the former's value and weight.

    Each takes its room at the far end at once, so that parallel edges fit in any combination.
    """
    total = load = 0
    for s in range(net.start[node], net.start[node + 1]):
        value[s] = 0
        if held[s]:
            if not net.least[net.far[s]]:
                value[s] = int(net.profit[s])
                total += value[s]
                load += net.weight[s]
        elif net.profit[s] >= 1 and net.far_weight[s] <= room[net.far[s]]:
            value[s] = int(net.profit[s])
            room[net.far[s]] -= net.far_weight[s]
    return total, load


def repack_stars(net: Network, held: Flags, room: Ints, max_steps: int) -> int:
    """Give each node in turn its best packing within reach. `held` has a flag for each slot.

    A node with a least load keeps all its edges. Returns the work done.
    """
    space = make_space(int(np.diff(net.start).max()), max_steps)
    value, packed = np.empty(len(held), np.int64), np.empty(len(held), np.bool_)
    return _repack(net, space, held, room, value, packed, max_steps)


@kernel
def _repack(
    net: Network, space: Space, held: Flags, room: Ints, value: Ints, packed: Flags, max_steps: int
) -> int:
    steps = ZERO
    for node in range(len(room)):
        if net.least[node]:
            continue
        first, last = net.start[node], net.start[node + 1]
        before, load = _offer_star(net, node, held, room, value)
        begin(space, net.weight, value, first, last, room[node] + load, before)
        advance(space, max_steps)
        steps += space.at[STEPS]
        better = space.at[BEST] > before
        if better:
            mark_best(space, net.weight, value, first, last, packed)
        for s in range(first, last):
            pinned = held[s] and net.least[net.far[s]] > 0
            keep = packed[s] if better and not pinned else held[s]
            if (held[s] or value[s] > 0) and not keep:
                room[net.far[s]] += net.far_weight[s]
            room[node] += net.weight[s] * (int(held[s]) - int(keep))
            held[s] = held[net.mate[s]] = keep
    return 10 * steps + 60 * len(held)

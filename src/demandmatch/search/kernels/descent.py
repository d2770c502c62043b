"""Lowering the split bound: profit moves from the end that wants an edge to the end that does not.

The bound's subgradient compares the two ends' decisions. Here each decision is softened to a
*leaning* between -1 and 1, from its max-marginal, and the steps gather momentum. A node's edges
move as soon as its marginals are known, so the next node already sees them.
"""

from typing import NamedTuple

from demandmatch.compiling.jit import kernel
from demandmatch.compiling.primitives import prefetch
from demandmatch.search.kernels.marginals import Tables, node_marginals
from demandmatch.search.network import Floats, Network

SHARE, MARGINAL, VELOCITY, WIDTH = 0, 1, 2, 4
_STEP, _FEW_EDGES = 0.35, 20


class DescentState(NamedTuple):
    ends: Floats
    """`WIDTH` entries for each slot, so that a visit to the far end costs one cache miss."""
    share: Floats
    """Scratch for each slot, as is the next."""
    marginal: Floats


@kernel
def split_sweep(
    net: Network,
    tables: Tables,
    descent: DescentState,
    smoothing: float,
    momentum: float,
    diffusion: float,
) -> int:
    """Visit each node, softening decisions over that share of a worth. Returns the work done.

    Profit also moves by `haste` times the difference of the marginals. That is quick, but it stalls
    early, and it overshoots where many edges move at once.
    """
    ends, share, marginal = descent
    work = 0
    for node in range(len(net.capacity)):
        first, last = net.start[node], net.start[node + 1]
        for s in range(first, last):
            prefetch(ends, WIDTH * net.mate[s])
            share[s] = ends[WIDTH * s + SHARE]
        room, diffusion_here = net.capacity[node], diffusion * (last - first <= _FEW_EDGES)
        work += node_marginals(tables, first, last, net.weight, share, room, marginal)
        for s in range(first, last):
            here, there, profit = WIDTH * s, WIDTH * net.mate[s], net.profit[s]
            width, ours, theirs = smoothing * profit, marginal[s], ends[there + MARGINAL]
            pull = ours / (width + abs(ours)) - theirs / (width + abs(theirs))
            moved = share[s] + momentum * ends[here + VELOCITY] - _STEP * width * pull
            moved -= diffusion_here * min(profit, max(-profit, ours - theirs))
            moved = min(profit, max(0.0, moved))
            change = moved - share[s]
            ends[here + SHARE], ends[there + SHARE] = moved, profit - moved
            ends[here + VELOCITY], ends[there + VELOCITY] = change, -change
            # An item's own max-marginal moves one for one with its value.
            ends[here + MARGINAL], ends[there + MARGINAL] = ours + change, theirs - change
        work += 10 * (last - first)
    return work

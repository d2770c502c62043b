"""One sweep of dual descent on the Lagrangian decomposition.

Each edge's profit is divided into a *share* for each end, and each node solves its own knapsack
over its shares. The sum of those optima is the bound. A subgradient of it says which ends choose
the edge, and profit should move from those to the ends that do not. Here each end's decision is
softened to a number between -1 and 1 that is made from its max-marginal, and the steps have
momentum. After a step the edge's shares are projected back onto the simplex, so they are never
negative and always add up to the profit. That is all that the bound needs to be valid.

An end's *max-marginal* is its knapsack's optimum with the edge, less that without it. In a graph,
shares move as soon as one node's max-marginals are known, so the next node already sees them
(Gauss-Seidel). With more ends that is dearer and no better, so all move at the end (Jacobi).
"""

from typing import NamedTuple

import numpy as np

from demandmatch.compiling.jit import kernel
from demandmatch.compiling.primitives import prefetch
from demandmatch.packing.kernels.marginals import MarginalTables, knapsack_marginals
from demandmatch.search.network import Floats, Network

# The entries of one end in `DescentState.ends`, and their number.
SHARE, MARGINAL, VELOCITY, PROFIT, WIDTH = range(5)
_FEW_EDGES, _AHEAD = 20, 24
_STEP = 1.4
"""The most that a share moves in a sweep without momentum, in widths of the softening."""


class DescentState(NamedTuple):
    """The state of one descent."""

    ends: Floats
    """`WIDTH` entries for each end, so that a visit to an edge costs about one cache miss."""
    value: Floats
    """Scratch for each incidence, as is the next."""
    marginal: Floats
    moved: Floats
    """Scratch for each end of one edge."""


def new_descent(net: Network, share: Floats) -> DescentState:
    """A descent at rest, from this share for each end."""
    space = np.zeros(WIDTH * len(share) + 8)
    ends = space[-space.ctypes.data % 64 // 8 :][: WIDTH * len(share)]
    ends[SHARE::WIDTH], ends[PROFIT::WIDTH] = share, net.ends.spread(net.profit)
    most_ends = 2 if net.paired else np.diff(net.end_start).max()
    return DescentState(ends, np.empty(len(share)), np.empty(len(share)), np.empty(most_ends))


@kernel
def _simplex_shift(point: Floats, count: int, total: float) -> float:
    """The t for which the positive parts of point[:count] - t add up to `total`.

    Those parts are the point's Euclidean projection onto the simplex.
    """
    if count == 2:
        return float(max((point[0] + point[1] - total) / 2, max(point[0], point[1]) - total))
    shift, above = -1e300, count + 1
    while True:
        sum_above, now_above = 0.0, 0
        for i in range(count):
            sum_above += point[i] * (point[i] > shift)
            now_above += point[i] > shift
        if not 0 < now_above < above:
            return shift
        shift, above = (sum_above - total) / now_above, now_above


@kernel
def _step(
    descent: DescentState,
    first: int,
    last: int,
    step: float,
    smoothing: float,
    momentum: float,
    diffusion: float,
) -> None:
    """Move the shares of the edge that has the ends from `first` up to `last`."""
    ends, moved, count = descent.ends, descent.moved, last - first
    profit, mean = ends[WIDTH * first + PROFIT], 0.0
    width = smoothing * profit * 2 / count
    for end in range(first, last):
        mean += ends[WIDTH * end + MARGINAL] / count
    for i in range(count):
        at = WIDTH * (first + i)
        marginal = ends[at + MARGINAL]
        moved[i] = ends[at + SHARE] + momentum * ends[at + VELOCITY]
        moved[i] -= step * width * marginal / (width + abs(marginal))
        moved[i] -= diffusion * min(profit, max(-profit, 2 * (marginal - mean)))
    shift = _simplex_shift(moved, count, profit)
    for i in range(count):
        at = WIDTH * (first + i)
        share = max(0.0, moved[i] - shift)
        ends[at + VELOCITY] = share - ends[at + SHARE]
        ends[at + SHARE] = share
        # An item's own max-marginal moves one for one with its value.
        ends[at + MARGINAL] += ends[at + VELOCITY]


@kernel
def descent_sweep(
    net: Network,
    tables: MarginalTables,
    descent: DescentState,
    smoothing: float,
    momentum: float,
    diffusion: float,
) -> int:
    """Visit each node, and move the shares of its edges. Returns the work done.

    Decisions are softened over `smoothing` times the profit. Shares also move by `diffusion` times
    the differences between their max-marginals. That is quick at first, but it stalls early, and it
    overshoots where many edges move at once, so it is used only at a graph's small nodes.
    """
    ends, value, marginal, _ = descent
    work = 0
    for node in range(len(net.capacity)):
        first, last, room = net.start[node], net.start[node + 1], net.capacity[node]
        for s in range(first, last):
            prefetch(ends, WIDTH * net.end[min(s + _AHEAD, len(net.end) - 1)])
            value[s] = ends[WIDTH * net.end[s] + SHARE]
        work += knapsack_marginals(tables, first, last, net.weight, value, room, marginal)
        diffusion_here = diffusion * (last - first <= _FEW_EDGES)
        for s in range(first, last):
            ends[WIDTH * net.end[s] + MARGINAL] = marginal[s]
            if net.paired:
                source = 2 * net.edge[s]
                _step(descent, source, source + 2, _STEP / 2, smoothing, momentum, diffusion_here)
    if not net.paired:
        for e in range(len(net.profit)):
            _step(descent, net.end_start[e], net.end_start[e + 1], _STEP, smoothing, momentum, 0.0)
    return work + 10 * len(value)

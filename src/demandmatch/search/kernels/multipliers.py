"""Dual multipliers near the LP's, by coordinate descent on a smoothed Lagrangian dual.

In the Lagrangian an edge is chosen if its reduced profit is positive. Here it is chosen by a
fraction that goes linearly from 0 to 1 across a band around zero, `smoothing` times the edge's
*magnitude* wide: as a rule, that is its profit. That makes the dual differentiable, so that
minimising one multiplier at a time does not stall at a kink. The best multiplier for a node is the
one at which its fractional load meets a limit: a positive one holds the load down to the capacity,
and a negative one lifts it to the least load. It is found by Newton's method, safeguarded by
bisection.
"""

from typing import NamedTuple

import numpy as np

from demandmatch.compiling.jit import kernel
from demandmatch.compiling.primitives import prefetch
from demandmatch.search.network import Floats, Network, ends_of

_MOST_TRIES, _AHEAD = 12, 16
_FAR = 1e300
_HIGHEST = 1e24
"""Where not even fractions can meet the least loads, multipliers would grow without end."""


class SmoothedDual(NamedTuple):
    """The arrays of one run. All but the first are scratch space."""

    per_magnitude: Floats
    """For each incidence, 1 over its edge's magnitude."""
    reduced_profit: Floats
    """For each edge."""
    value: Floats
    """For each incidence of one node, the edge's profit less what it pays at its other ends."""


def new_smoothed_dual(net: Network, magnitude: Floats) -> SmoothedDual:
    """The arrays for edges of these magnitudes."""
    scratch = np.empty(len(magnitude)), np.empty(np.diff(net.start).max())
    return SmoothedDual((1 / magnitude)[net.edge], *scratch)


@kernel
def smoothed_load(
    net: Network, dual: SmoothedDual, node: int, own: float, smoothing: float
) -> tuple[float, float]:
    """The node's fractional load at the multiplier `own`, and how fast it falls as that rises."""
    first, sharpness = net.start[node], 1 / smoothing
    load = slope = 0.0
    for s in range(first, net.start[node + 1]):
        weight, steepness = float(net.weight[s]), sharpness * dual.per_magnitude[s]
        part = 0.5 + steepness * (dual.value[s - first] - weight * own)
        load += weight * min(1.0, max(0.0, part))
        slope += weight * weight * steepness * (0.0 < part < 1.0)
    return load, slope


@kernel
def _best_multiplier(
    net: Network, dual: SmoothedDual, node: int, own: float, smoothing: float
) -> tuple[float, int]:
    """The multiplier at which the load meets its limit, from `own`, and the number of tries."""
    least, capacity, last = net.least[node], net.capacity[node], net.start[node + 1] - 1
    low, high, usual = -_FAR, _FAR, 1 / (dual.per_magnitude[last] * net.weight[last])
    stride, tries = smoothing * (own if own > 0 and not least else usual), 0
    while tries < _MOST_TRIES:
        tries += 1
        load, slope = smoothed_load(net, dual, node, own, smoothing)
        excess = load - (capacity if own > 0 or (own == 0 and load > capacity) else least)
        if abs(excess) <= 1e-9 * capacity or (own == 0 and least <= load <= capacity):
            break
        low, high = (own, high) if excess > 0 else (low, own)
        # Newton's step, within a stride that grows while the load is flat.
        stride *= 3
        move = min(stride, abs(excess) / slope) if slope > 0 else stride
        moved = own + (move if excess > 0 else -move)
        # The limit that counts changes at 0, so a step stops there.
        own = 0.0 if moved * own < 0 and least < capacity else moved
        if low > -_FAR and high < _FAR and not low < own < high:
            own = (low + high) / 2
        elif move < 0.02 * smoothing * (usual if least else own):
            break
    return min(_HIGHEST, max(-_HIGHEST, own)), tries


@kernel
def multiplier_sweep(net: Network, dual: SmoothedDual, multiplier: Floats, smoothing: float) -> int:
    """Minimise over each node's multiplier in turn. Returns the work done."""
    reduced, work = dual.reduced_profit, 0
    for e in range(len(reduced)):
        first, last = ends_of(net, e)
        paid = 0.0
        for end in range(first, last):
            paid += net.end_weight[end] * multiplier[net.end_node[end]]
        reduced[e] = net.profit[e] - paid
    for node in range(len(multiplier)):
        first, last = net.start[node], net.start[node + 1]
        for s in range(first, last):
            prefetch(reduced, net.edge[min(s + _AHEAD, len(net.edge) - 1)])
            dual.value[s - first] = reduced[net.edge[s]] + net.weight[s] * multiplier[node]
        own, tries = _best_multiplier(net, dual, node, multiplier[node], smoothing)
        multiplier[node] = own
        for s in range(first, last):
            reduced[net.edge[s]] = dual.value[s - first] - net.weight[s] * own
        work += tries * (17 + 3 * (last - first))
    return work

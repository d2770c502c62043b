"""Node prices near the LP's. They steer the search for sets, and suggest the first split."""

import numpy as np

from demandmatch.search.budget import Budget
from demandmatch.search.kernels.multipliers import multiplier_sweep
from demandmatch.search.network import Floats, Network, cache_misses

_LEAST_SMOOTHING = 0.002
_MOMENTUM, _SWEEPS_AT_REST = 0.85, 4
"""Prices that must all move together creep, unless each sweep goes on with the last one's move."""
_SHARPENING = 0.7
"""The prices cannot follow a blur that falls faster than this in a sweep."""


def _first_multipliers(net: Network) -> Floats:
    """Half the mean rate at a node that can be overloaded, or the best rate if it must lose."""
    profit, weight = (np.add.reduceat(each, net.start[:-1]) for each in (net.profit, net.weight))
    multiplier: Floats = np.maximum(profit, 0) / weight / 2 * (weight > net.capacity)
    if not net.least.any():
        return multiplier
    best = np.maximum.reduceat(net.profit / net.weight, net.start[:-1])
    return np.where((net.least > 0) & (best < 0), best, multiplier)


def magnitudes(net: Network) -> Floats:
    """For each slot, a positive measure of how much its edge matters: as a rule, its worth.

    A node with a least load must take some edges whatever they are worth, so there it is how far
    the edge is behind the node's best, and as much again as a usual edge is.
    """
    if not net.least.any():
        return net.profit
    degree, rate = np.diff(net.start), net.profit / net.weight
    has_least_load = np.repeat(net.least > 0, degree)
    behind = (np.repeat(np.maximum.reduceat(rate, net.start[:-1]), degree) - rate) * net.weight
    gaps = behind[has_least_load & (behind > 0)]
    usual = max(1.0, float(np.median(gaps))) if len(gaps) else 1.0
    behind = np.where(has_least_load, behind, np.inf)
    behind = np.minimum(behind, behind[net.mate])
    return np.where(np.isfinite(behind), behind + usual, np.maximum(np.abs(net.profit), 1e-9))


def find_multipliers(net: Network, budget: Budget) -> Floats:
    """Prices near the LP's, from a dual that is smoothed less and less over the budget."""
    multiplier, magnitude = _first_multipliers(net), magnitudes(net)
    smoothing, sweeps, last = 1.0, 0, multiplier
    lowest = np.where(net.least > 0, -np.inf, 0.0)
    while budget.left:
        momentum = _MOMENTUM * (sweeps >= _SWEEPS_AT_REST)
        multiplier, last = (
            np.maximum(multiplier + momentum * (multiplier - last), lowest),
            multiplier,
        )
        sweeps += 1
        work = multiplier_sweep(net, magnitude, multiplier, smoothing)
        budget.charge(3000 + work * (1 + cache_misses(net) / 3))
        smoothing = max(_LEAST_SMOOTHING**budget.done, _SHARPENING * smoothing)
    return multiplier


def reduced_profit(net: Network, multiplier: Floats) -> Floats:
    """For each slot, its edge's worth less what it pays at both ends."""
    paid: Floats = net.far_weight * multiplier[net.far]
    return net.profit - (paid + paid[net.mate])


def lagrangian_value(net: Network, multiplier: Floats) -> float:
    limit = np.where(multiplier < 0, net.least, net.capacity)
    return float(
        (multiplier * limit).sum() + np.maximum(reduced_profit(net, multiplier), 0).sum() / 2
    )

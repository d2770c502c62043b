"""Dual multipliers of the nodes' constraints, near those of the LP relaxation.

They minimise a smoothed Lagrangian dual by coordinate descent (see `kernels/multipliers.py`), with
momentum, while the smoothing shrinks. They steer the primal heuristics, and give the Lagrangian
decomposition its start. Nothing here is trusted: any multipliers give a valid bound, and a bound
that is reported is totalled again in integers.
"""

import numpy as np

from demandmatch.search.bounds.weak_duality import first_multipliers
from demandmatch.search.budget import Budget
from demandmatch.search.kernels.multipliers import multiplier_sweep, new_smoothed_dual
from demandmatch.search.network import Floats, Network, cache_misses

_LEAST_SMOOTHING = 0.002
_MOMENTUM, _SWEEPS_AT_REST = 0.85, 4
"""After so many sweeps, each repeats this share of the last one's move. Without that, coordinate
descent is slow where many multipliers must move together.
"""
_SHARPENING = 0.7
"""The multipliers cannot follow a smoothing that shrinks by more than this factor in a sweep."""


def magnitudes(net: Network) -> Floats:
    """For each edge, the positive scale against which its reduced profit is large or small.

    As a rule that is its profit. But a node with a least load must take some edges whatever they
    earn, so only differences matter there. The scale is then how far the edge is behind the node's
    best, plus the median of those distances.
    """
    if not net.least.any():
        # Edges that earn nothing remain where required edges have met all the least loads.
        return np.where(net.profit > 0, net.profit, np.maximum(-net.profit, 1e-9))
    degree, ratio = np.diff(net.start), net.profit[net.edge] / net.weight
    has_least_load = np.repeat(net.least > 0, degree)
    behind = (np.repeat(np.maximum.reduceat(ratio, net.start[:-1]), degree) - ratio) * net.weight
    gaps = behind[has_least_load & (behind > 0)]
    usual = max(1.0, float(np.median(gaps))) if len(gaps) else 1.0
    behind = np.where(has_least_load, behind, np.inf)
    behind = net.ends.reduce(np.minimum, behind[net.end_incidence], 0)
    return np.where(np.isfinite(behind), behind + usual, np.maximum(np.abs(net.profit), 1e-9))


def find_multipliers(net: Network, budget: Budget) -> Floats:
    """A multiplier for each node. It can be negative only where there is a least load."""
    weight, capacity = net.end_weight.astype(np.float64), net.capacity.astype(np.float64)
    multiplier = previous = first_multipliers(net.ends, weight, net.profit, capacity, net.least)
    dual, smoothing, sweeps = new_smoothed_dual(net, magnitudes(net)), 1.0, 0
    lowest = np.where(net.least > 0, -np.inf, 0.0)
    momentum, value = _MOMENTUM, np.inf
    while budget.left:
        push = momentum * (sweeps >= _SWEEPS_AT_REST) * (multiplier - previous)
        multiplier, previous = np.maximum(multiplier + push, lowest), multiplier
        sweeps += 1
        work = multiplier_sweep(net, dual, multiplier, smoothing)
        budget.charge(3000 + work * (1 + cache_misses(net) / 3))
        smoothing = max(_LEAST_SMOOTHING**budget.done, _SHARPENING * smoothing)
        if not net.paired and sweeps % _SWEEPS_AT_REST == 0:
            # Where many rows are nearly parallel, too much momentum makes the sweeps diverge.
            value, before = lagrangian_value(net, multiplier), value
            momentum *= 0.7 if value > before else 1.0
            budget.charge(20_000 + 6 * len(net.weight))
    return multiplier


def reduced_profit(net: Network, multiplier: Floats) -> Floats:
    """For each edge, its profit less multiplier times weight at each of its ends."""
    reduced: Floats = net.profit - net.ends.sum(net.end_weight * multiplier[net.end_node])
    return reduced


def lagrangian_value(net: Network, multiplier: Floats) -> float:
    """The upper bound that these multipliers give by weak duality, in floats."""
    limit = np.where(multiplier < 0, net.least, net.capacity)
    return float((multiplier * limit).sum() + np.maximum(reduced_profit(net, multiplier), 0).sum())

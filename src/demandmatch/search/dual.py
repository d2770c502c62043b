"""The compiled search for a low bound: prices first, then the split that they suggest, improved."""

import numpy as np

from demandmatch.relaxation.lp import solve_lp
from demandmatch.search.budget import Budget
from demandmatch.search.kernels.marginals import Tables, new_tables
from demandmatch.search.kernels.prices import price_sweep
from demandmatch.search.kernels.splits import Descent, split_sweeps
from demandmatch.search.network import Floats, Network, Scope, cache_misses
from demandmatch.search.parts import restricted

_FINEST_BLUR = 0.002
_COOLING = 0.04
"""A descent's last softness as a share of its first."""


def find_prices(net: Network, budget: Budget) -> Floats:
    """Prices near the LP's, from a dual that is smoothed less and less over the budget."""
    price = np.zeros(len(net.capacity))
    while True:
        work = price_sweep(net, price, _FINEST_BLUR**budget.done)
        budget.charge(3000 + work * (1 + cache_misses(net) / 3))
        if not budget.left:
            return price


def lp_prices(scope: Scope) -> Floats:
    """The LP's own prices, for the network of a scope that is not rounded."""
    own = restricted(scope.instance, scope.edges)
    found = solve_lp(own).prices
    price = np.zeros(scope.instance.node_count)
    price[np.array(own.labels)] = [y / found.denominator for y in found.prices]
    return price[scope.node]


def surplus(net: Network, price: Floats) -> Floats:
    """For each slot, its edge's worth less what it pays at both ends."""
    paid: Floats = net.far_weight * price[net.far]
    return net.worth - (paid + paid[net.mate])


def price_bound(net: Network, price: Floats) -> float:
    return float((price * net.capacity).sum() + np.maximum(surplus(net, price), 0).sum() / 2)


def shares_from_prices(net: Network, price: Floats) -> Floats:
    """Each end gets what the edge pays there and half the surplus. Leaves get nothing.

    The bound of this split is at most that of the prices.
    """
    share = (net.far_weight * price[net.far])[net.mate] + surplus(net, price) / 2
    at_leaf = (np.diff(net.start) == 1)[net.far]
    share[at_leaf] = np.inf
    share[net.mate[at_leaf]] = 0
    return np.clip(share, 0, net.worth)


def dual_tables(net: Network) -> Tables:
    """Large cores: a descent finds and exploits every error in the marginals."""
    return new_tables(net, core_size=160, cells=4096)


def start_descent(net: Network, share: Floats) -> Descent:
    edges = len(net.slot)
    share = np.minimum(share, net.worth)
    return Descent(share, np.zeros(2 * edges), np.zeros(edges), np.zeros(edges))


def descend(net: Network, share: Floats, softness: float, budget: Budget) -> Floats:
    """Shares from a descent that cools from `softness` over the budget. They may be no better."""
    tables, descent = dual_tables(net), start_descent(net, share)
    while budget.left:
        now = softness * _COOLING**budget.done
        work = split_sweeps(net, tables, descent, 1, now, 1e300, 1.0)
        budget.charge(3000 + work * (1 + cache_misses(net) / 8))
    return descent.share

"""The split that prices suggest, and its descent to a lower bound."""

import numpy as np

from demandmatch.search.budget import Budget
from demandmatch.search.kernels.descent import SHARE, WIDTH, DescentState, split_sweep
from demandmatch.search.kernels.marginals import new_tables
from demandmatch.search.network import Floats, Network, cache_misses

FIRST_SMOOTHING = 0.09


def shares_from_multipliers(net: Network, multiplier: Floats) -> Floats:
    """Each end gets what the edge pays there and half the surplus. Leaves get nothing.

    The bound of this split is at most that of the prices.
    """
    paid = net.far_weight * multiplier[net.far]
    share = (net.profit + paid[net.mate] - paid) / 2
    at_leaf = (np.diff(net.start) == 1)[net.far]
    share[at_leaf] = np.inf
    share[net.mate[at_leaf]] = 0
    return np.clip(share, 0, net.profit)


def descend(net: Network, share: Floats, smoothing: float, budget: Budget) -> Floats:
    """Shares from a descent that cools from `softness` over the budget. They may be no better.

    The more sweeps the budget has room for, the further it cools and the more momentum it has.
    With few, it begins in haste.
    """
    # Large cores: a descent finds and exploits every error in the marginals.
    tables = new_tables(net, core_size=160, cells=4096)
    descent = DescentState(np.zeros(WIDTH * len(share)), np.empty(len(share)), np.empty(len(share)))
    descent.ends[SHARE::WIDTH] = share
    made, done, part = 0, 0.0, budget.part(1)
    while done * (made + 0.5) < made or not made:
        sweeps = made / done if done else 1.0
        cooling, hurry = np.clip(1 / sweeps, 0.03, 1.0) ** done, min(1.0, 20 / sweeps)
        momentum = np.clip(1 - 2 / np.sqrt(sweeps), 0.3, 0.85) + 0.3 * hurry * (0.6 - done)
        diffusion = 1.2 * smoothing * hurry * (1.1 - done)
        work = split_sweep(net, tables, descent, smoothing * cooling, momentum, diffusion)
        part.charge(8000 + work * (1 + cache_misses(net) / 8))
        made, done = made + 1, part.done
    return descent.ends[SHARE::WIDTH].copy()

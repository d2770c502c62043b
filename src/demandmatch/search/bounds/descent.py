"""Dual descent on the Lagrangian decomposition: where it starts, and the schedule of its sweeps.

The decomposition gives each end of an edge a *share* of the edge's profit, and each node a knapsack
over its shares. Any shares that add up to the profits give a valid bound, so the descent works in
floats and promises nothing. `kernels/descent.py` has one sweep, and `evaluation` the exact bound.
"""

import numpy as np

from demandmatch.packing.kernels.marginals import new_tables
from demandmatch.search.budget import Budget
from demandmatch.search.kernels.descent import SHARE, WIDTH, descent_sweep, new_descent
from demandmatch.search.network import Floats, Network, cache_misses

FIRST_SMOOTHING = 0.09


def shares_from_multipliers(net: Network, multiplier: Floats) -> Floats:
    """A share for each end, such that the bound is at most that of these node multipliers.

    Each end gets what the edge pays there and an equal part of a positive reduced profit. An edge
    that pays more than its profit is cut back at each end alike, as far as no share is negative. A
    leaf constrains nothing, so it gets nothing if another end can take it.
    """
    ends = net.ends
    counts = (np.diff(net.start) > 1)[ends.node]
    counts |= ends.spread(~ends.any(counts))
    paid = ends.demand * multiplier[ends.node] * counts
    even = (net.profit - ends.sum(paid)) / ends.sum(counts.astype(np.float64))
    share = np.maximum(paid + ends.spread(even), 0) * counts + 1e-30 * counts
    scaled: Floats = share * ends.spread(net.profit / ends.sum(share))
    return scaled


def descend(net: Network, share: Floats, smoothing: float, budget: Budget) -> Floats:
    """The shares after a descent whose smoothing shrinks over the budget. They may be no better.

    The more sweeps the budget allows, the further the smoothing shrinks and the more momentum the
    steps have. With few sweeps most of the work is done by *diffusion*, the step that evens out an
    edge's max-marginals at its ends.
    """
    # Large cores: a descent finds and exploits every error in the max-marginals.
    most_items, most_room = int(np.diff(net.start).max()), int(net.capacity.max())
    tables, descent = new_tables(most_items, most_room, 160, 4096), new_descent(net, share)
    # `made` sweeps have used the share `done` of the budget. Go on while half of one more fits.
    made, done, part = 0, 0.0, budget.part(1)
    while done * (made + 0.5) < made or not made:
        sweeps = made / done if done else 1.0
        cooling, hurry = np.clip(1 / sweeps, 0.03, 1.0) ** done, min(1.0, 20 / sweeps)
        momentum = np.clip(1 - 2 / np.sqrt(sweeps), 0.3, 0.85) + 0.3 * hurry * (0.6 - done)
        diffusion = 1.2 * smoothing * hurry * (1.1 - done)
        work = descent_sweep(net, tables, descent, smoothing * cooling, momentum, diffusion)
        part.charge(8000 + work * (1 + cache_misses(net) / (8 if net.paired else 3)))
        made, done = made + 1, part.done
    return descent.ends[SHARE::WIDTH].copy()

"""The cooling schedule of simulated annealing. `kernels/ejection_chains.py` has its moves.

The temperature falls geometrically over the budget, from a multiple of the start's duality gap per
node. The search may pass through infeasible solutions, and returns the best feasible one it saw.
"""

from dataclasses import dataclass

import numpy as np

from demandmatch.search import costs
from demandmatch.search.budget import Budget
from demandmatch.search.kernels.ejection_chains import TABU, ChainSettings, anneal, new_chain
from demandmatch.search.kernels.search_state import current, new_state
from demandmatch.search.network import Flags, Floats, cache_misses
from demandmatch.search.primal.context import SearchContext

_FEWEST_STARTS = 20
"""Chains may always start from so many of the largest incidences, however high the temperature."""
_SETTLING_FROM = 0.87
"""From this share of a run on, penalties rise steeply and no edge is tabu."""
_ADMISSION = 4
"""A tabu edge is admitted once its magnitude is so many times the temperature."""

# Strict chains never leave a node violated. The others may, at adaptive penalties.
STRICT = ChainSettings(repair=10.0, noise=2.0, longest=12, rise=0.0, fall=0.0)
LENIENT = ChainSettings(repair=10.0, noise=2.0, longest=12, rise=0.05, fall=0.005)
FAR_REACHING = ChainSettings(repair=1.0, noise=0.3, longest=36, rise=0.1, fall=0.004)


@dataclass(frozen=True)
class Annealing:
    """The settings of a run."""

    heat: float
    """The first temperature, in units of the start's gap to the Lagrangian bound per node."""
    settings: ChainSettings
    from_incumbent: bool = False
    large_first: bool = False
    """Start from nothing, and admit each edge only when the temperature nears its profit."""
    cooling: float | None = None
    """The first temperature over the last. None cools until even the small edges have settled."""


def annealed(
    context: SearchContext, heuristic: Annealing, start: Flags, seed: int, budget: Budget
) -> Flags:
    """The best solution of one run. It overloads no node if `start` does not."""
    net, settings, magnitude = context.net, heuristic.settings, context.magnitude[context.net.edge]
    state = new_state(net, np.zeros_like(start) if heuristic.large_first else start)
    penalty = _first_penalties(context, settings)
    chain = new_chain(net, context.multiplier, penalty, context.reduced_profit, seed)
    largest = np.partition(magnitude, -min(_FEWEST_STARTS, len(magnitude)))[-_FEWEST_STARTS:]
    hot = heuristic.heat * max(context.gap(start), 1e-9 * largest.max()) / len(net.capacity)
    small = np.partition(magnitude, len(magnitude) // 4)[len(magnitude) // 4]
    cold = hot / (heuristic.cooling or np.clip(100 * hot / small, 10, 1e4))
    a_flip = 1e9 * costs.FLIP * (1 + cache_misses(net))
    a_flip *= 1 if net.paired else len(net.weight) / len(net.profit)
    flips = int(np.clip(budget.left * 1e9 / a_flip / 50, 100, 200_000))
    while budget.left:
        temperature = hot * (cold / hot) ** budget.done
        if settings.fall and budget.done > _SETTLING_FROM:
            np.minimum(chain.penalty * 2, 1e60, out=chain.penalty)
        # An edge that earns less than the temperature comes and goes at random: it starts no chain.
        threshold = temperature * (_ADMISSION if heuristic.large_first else 1)
        # The kernel needs at least one start, so a threshold that is not a number is passed over.
        large = magnitude >= np.fmin(threshold, largest.min())
        if heuristic.large_first:
            tabu = ~large & (budget.done < _SETTLING_FROM)
            chain.stamp[:] = TABU * tabu
            chain.reserved[:] = net.at_nodes(net.weight * tabu) / 2
        anneal(net, state, chain, np.flatnonzero(large), settings, temperature, flips)
        budget.charge(flips * a_flip + 2 * len(magnitude) + 20_000)
    if context.violations(state.best).any():
        last = context.greedy_fill_by(context.reduced_profit, current(net, state))
        return context.crossover(start, last)
    return state.best


def _first_penalties(context: SearchContext, settings: ChainSettings) -> Floats:
    """Prohibitive if penalties do not adapt, and otherwise of the order of the multipliers."""
    net = context.net
    if not settings.rise:
        return np.full(len(net.capacity), 1e9 * context.magnitude.max())
    ratio = net.at_nodes(context.magnitude[net.edge]) / net.at_nodes(net.weight)
    return np.where(net.least > 0, ratio, 2 * context.multiplier + ratio / 5)

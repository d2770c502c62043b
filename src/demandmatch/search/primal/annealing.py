"""Attempting a set by annealed ejection chains."""

from dataclasses import dataclass

import numpy as np

from demandmatch.search import costs
from demandmatch.search.budget import Budget
from demandmatch.search.kernels.ejection_chains import TABU, ChainSettings, anneal, new_chain
from demandmatch.search.kernels.search_state import new_state
from demandmatch.search.network import Flags, Floats, cache_misses
from demandmatch.search.primal.context import SearchContext

_FEWEST_STARTS = 20
_SETTLING_FROM = 0.87
"""From this share of an annealing on, fines rise steeply and no edge is barred."""
_GRAIN = 4
"""A barred edge is admitted once it is worth so many times the temperature."""

STRICT = ChainSettings(repair=10.0, noise=2.0, longest=12, rise=0.0, fall=0.0)
LENIENT = ChainSettings(repair=10.0, noise=2.0, longest=12, rise=0.05, fall=0.005)
FAR_REACHING = ChainSettings(repair=1.0, noise=0.3, longest=36, rise=0.1, fall=0.004)


@dataclass(frozen=True)
class Annealing:
    heat: float
    """The first temperature, in units of the start's gap to the price bound per node."""
    settings: ChainSettings
    from_incumbent: bool = False
    large_first: bool = False
    """Start from nothing, and admit each edge only when the temperature nears its worth."""
    cooling: float | None = None
    """The first temperature over the last. None cools until even the small edges have settled."""


def annealed(
    context: SearchContext, heuristic: Annealing, start: Flags, seed: int, budget: Budget
) -> Flags:
    net, magnitude, settings = context.net, context.magnitude, heuristic.settings
    state = new_state(net, np.zeros_like(start) if heuristic.large_first else start)
    chain = new_chain(
        context.multiplier, _penalties(context, settings), context.reduced_profit, seed
    )
    richest = np.partition(magnitude, -min(_FEWEST_STARTS, len(magnitude)))[-_FEWEST_STARTS:]
    hot = heuristic.heat * max(context.gap(start), 1e-9 * richest.max()) / len(net.capacity)
    small = np.partition(magnitude, len(magnitude) // 4)[len(magnitude) // 4]
    cold = hot / (heuristic.cooling or np.clip(100 * hot / small, 10, 1e4))
    pace = 1e9 * costs.FLIP * (1 + cache_misses(net))
    flips = int(np.clip(budget.left * 1e9 / pace / 50, 100, 200_000))
    while budget.left:
        temperature = hot * (cold / hot) ** budget.done
        if settings.fall and budget.done > _SETTLING_FROM:
            np.minimum(chain.penalty * 2, 1e60, out=chain.penalty)
        # An edge worth less than the temperature comes and goes at random: it starts no chain.
        large = magnitude >= min(
            temperature * (_GRAIN if heuristic.large_first else 1), richest.min()
        )
        if heuristic.large_first:
            tabu = ~large & (budget.done < _SETTLING_FROM)
            chain.stamp[:] = TABU * tabu
            chain.reserved[:] = np.add.reduceat(net.weight * tabu, net.start[:-1]) / 2
        anneal(net, state, chain, np.flatnonzero(large), settings, temperature, flips)
        budget.charge(flips * pace + 2 * len(magnitude) + 20_000)
    if context.violations(state.best[net.incidence]).any():
        return context.crossover(
            start, context.greedy_fill_by(context.reduced_profit, state.chosen[net.incidence])
        )
    return state.best[net.incidence]


def _penalties(context: SearchContext, settings: ChainSettings) -> Floats:
    net = context.net
    if not settings.rise:
        return np.full(len(net.capacity), 1e9 * context.magnitude.max())
    magnitude, weight = (
        np.add.reduceat(each, net.start[:-1]) for each in (context.magnitude, net.weight)
    )
    return np.where(
        net.least > 0, magnitude / weight, 2 * context.multiplier + magnitude / weight / 5
    )

"""The schedule of reinforced max-sum belief propagation. `kernels/messages.py` has its sweeps.

The messages start from the dual multipliers. The reinforcement grows from nothing over the run,
scaled to the number of sweeps that the budget allows, so that the beliefs settle just as time runs
out. They are *decoded* by a greedy pass in their order, so the result overloads no node whether or
not they have converged.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from demandmatch.packing.kernels.ranged_marginals import new_ranged_tables
from demandmatch.search import costs
from demandmatch.search.budget import Budget
from demandmatch.search.kernels.messages import SweepSettings, message_sweeps, new_messages
from demandmatch.search.network import Flags, Floats, cache_misses
from demandmatch.search.primal.context import SearchContext

_FEW_SWEEPS = 100
"""With fewer, no time is left over for anything else."""
_SHARE = 0.82
"""Otherwise the sweeps take this share of the budget, and leave the rest to local search."""
_SATURATION = 0.3
_DECODING_FROM, _SWEEPS_A_DECODING = 0.3, 8
"""Beliefs may meet the least loads and then lose them, so they are decoded along the way."""
_EDGES_A_CALL = 5000
"""Small sweeps go several to a call, since each return from a kernel must wait for the GIL."""
_RISE, _MOST_RISE = 1.5, 30.0
"""The factor on a node's penalty when a decoding misses its least load, and the most in all."""
_FORCED = 1e4
"""The strictness at a node whose edges have one weight, where no rounding makes it noisy."""


@dataclass(frozen=True)
class MessagePassing:
    """The settings of a run. `core_size` and `cells` bound the tables of each knapsack."""

    damping: float
    noise: float
    """The share of each edge's magnitude that is random, to break ties."""
    core_size: int = 64
    cells: int = 2048
    reinforcement: float = 10.0
    """The last sweep's reinforcement, times the number of sweeps."""
    strictness: float = 10.0
    """The penalty for missing a least load by one step, in magnitudes."""
    from_incumbent: ClassVar[bool] = False


def _penalties(context: SearchContext, strictness: float) -> Floats:
    """For each node, the cost of each unit by which it misses its least load.

    A step is the node's heaviest edge, or its range of loads if that is less.
    """
    net, first = context.net, context.net.start[:-1]
    if not net.least.any():
        return context.multiplier
    lightest, heaviest = net.weight[first], net.weight[net.start[1:] - 1]
    magnitude = net.at_nodes(context.magnitude[net.edge]) / np.diff(net.start)
    step = np.clip(net.capacity - net.least + 1, 1, heaviest)
    magnitude *= np.where(lightest == heaviest, _FORCED, strictness)
    penalty: Floats = np.maximum(0, -context.multiplier) + magnitude / step
    return penalty


def _sweep_settings(
    heuristic: MessagePassing, sweeps: float, done: float, *, has_least_load: bool
) -> SweepSettings:
    """Messages that are overstated at first and understated at last settle in half the sweeps.

    A short run also reinforces more gently. Neither suits the penalties of least loads.
    """
    if has_least_load:
        gain_factor = 0.95 if sweeps < _FEW_SWEEPS else 1.0
        return SweepSettings(
            heuristic.damping,
            gain_factor,
            min(heuristic.reinforcement / sweeps, 0.14) * done**2.3,
            _SATURATION,
        )
    early, late = min(0.1, 6 / sweeps), min(0.2, 6 / sweeps**2) - min(0.04, 6 / sweeps)
    # However gentle the settings, a run of few sweeps must settle.
    in_all = min(max(heuristic.reinforcement, 50 / sweeps), 2 + sweeps / 28)
    reinforcement, hurry = in_all / sweeps, min(1.0, 30 / sweeps)
    return SweepSettings(
        damping=heuristic.damping * (1 - 0.75 * hurry * done),
        gain_factor=1 + early + (late - early) * done,
        reinforcement=min(reinforcement, 0.24) * done**2.3,
        saturation=_SATURATION * (1 - hurry / 2),
    )


def pass_messages(
    context: SearchContext, heuristic: MessagePassing, seed: int, budget: Budget
) -> Flags:
    """The solution that the beliefs of one run decode to."""
    net, magnitude = context.net, context.magnitude
    space = new_ranged_tables(
        net.start, net.least, net.capacity, heuristic.core_size, heuristic.cells
    )
    jitter = np.random.default_rng(seed).uniform(-heuristic.noise, heuristic.noise, len(magnitude))
    profit, penalty = net.profit + magnitude * jitter, _penalties(context, heuristic.strictness)
    messages = new_messages(net, profit, context.multiplier, magnitude, penalty)
    belief, most_penalty = messages.belief, _MOST_RISE * penalty
    sweeps, found, has_least_load = 0, None, bool(net.least.any())
    # On a large hypergraph, local search gains less than the sweeps that it would replace.
    share = _SHARE if net.paired or cache_misses(net) < 1 else 1.0
    while budget.left:
        spent = max(budget.done, 1e-9)
        expected = max(sweeps, 1) / spent if sweeps else 1.0
        done = spent if expected < _FEW_SWEEPS else spent / share
        if done >= 1:
            break
        count = max(1, min(_SWEEPS_A_DECODING, _EDGES_A_CALL // net.size, int(expected / 20)))
        settings = _sweep_settings(heuristic, expected, done, has_least_load=has_least_load)
        work = message_sweeps(net, *space, messages, settings, count)
        budget.charge(3000 * count + work * (1 + cache_misses(net) / 3))
        sweeps += count
        if done > _DECODING_FROM and sweeps % _SWEEPS_A_DECODING < count and has_least_load:
            chosen = context.greedy_fill_by(belief, belief > 0)
            short = context.violations(chosen) > 0
            penalty[short] = np.minimum(_RISE * penalty, most_penalty)[short]
            found = chosen if found is None else context.crossover(found, chosen)
            budget.charge(1e9 * costs.DECODE(net.size))
    chosen = context.greedy_fill_by(belief)
    return chosen if found is None else context.crossover(found, chosen)

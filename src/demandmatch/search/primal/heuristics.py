"""The table of primal heuristics with their settings, and how one of them is run.

Belief propagation (message passing) is the best on sparse graphs and on large ones. Simulated
annealing is the best where demands must fill nodes exactly, and the sequential subset-sum heuristic
then removes the last slack. Where the reduced profits settle most edges, as in assigning jobs to
machines, the first two do far better as a large-neighbourhood search on the core alone. Where a few
rows hold every edge, tabu search on a core beats them all. Every run returns a solution that
overloads no node. `portfolio` chooses among them.
"""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from demandmatch.compiling.ahead import available
from demandmatch.search import costs
from demandmatch.search.budget import Budget, Clock
from demandmatch.search.kernels.repacking import repack_nodes
from demandmatch.search.network import Flags, Network, hub_count
from demandmatch.search.primal import core_search
from demandmatch.search.primal.annealing import FAR_REACHING, LENIENT, STRICT, Annealing, annealed
from demandmatch.search.primal.context import SearchContext
from demandmatch.search.primal.core_search import CoreSearch, search_cores, suits_core_search
from demandmatch.search.primal.message_passing import MessagePassing, pass_messages
from demandmatch.search.primal.subset_sum import (
    SequentialSubsetSum,
    fill_nodes_in_turn,
    suits_subset_sum,
)

BasicHeuristic: TypeAlias = MessagePassing | Annealing | SequentialSubsetSum | CoreSearch
Interval: TypeAlias = tuple[float, float]


@dataclass(frozen=True)
class Multistart:
    """Many short runs with random settings, which beat one long run on a small network."""

    methods: tuple[BasicHeuristic, ...]
    seconds_an_edge: Interval
    """The length of a run, in deterministic time, drawn log-uniformly from this range."""
    breadth: Interval | None = None
    """The core's edges per node. The rest stay as in the incumbent. None frees all."""

    @property
    def from_incumbent(self) -> bool:
        """Whether some run starts from the incumbent."""
        return any(method.from_incumbent for method in self.methods)


Heuristic: TypeAlias = BasicHeuristic | Multistart

_POLISH, _FILLING = Annealing(0.2, STRICT), Annealing(2.0, FAR_REACHING)
_GENTLE = (
    MessagePassing(damping=0.1, noise=0.01, reinforcement=4.0),
    MessagePassing(damping=0.0, noise=0.01, reinforcement=1.5),
    MessagePassing(damping=0.4, noise=0.004, reinforcement=3.0),
    MessagePassing(damping=0.1, noise=0.025, reinforcement=2.5),
)
_FIRM = (
    MessagePassing(damping=0.1, noise=0.002),
    MessagePassing(damping=0.1, noise=0.002, reinforcement=30.0, strictness=3.0),
    MessagePassing(damping=0.1, noise=0.005, reinforcement=4.0, strictness=30.0),
)
_FOR_HYPERGRAPHS = MessagePassing(damping=0.1, noise=0.002, reinforcement=1.6)
"""An edge is reinforced at each of its ends, so more ends need less of it."""
_SHAKING = (
    Annealing(3.0, LENIENT, from_incumbent=True, cooling=3.0),
    Annealing(6.0, FAR_REACHING, from_incumbent=True, cooling=3.0),
)

HEURISTICS: tuple[Heuristic, ...] = (
    _FIRM[0],
    Annealing(1.0, LENIENT),
    Multistart((*_GENTLE, _FIRM[0]), (2e-5, 6e-5)),
    Annealing(0.3, STRICT, from_incumbent=True),
    Annealing(0.7, STRICT._replace(repair=3.0), large_first=True),
    Annealing(1.0, STRICT),
    _FILLING,
    MessagePassing(damping=0.5, noise=0.02, core_size=160, cells=4096),
    Annealing(3.0, FAR_REACHING, from_incumbent=True),
)
_SUBSET_SUM = tuple(
    Multistart((SequentialSubsetSum(last, 1e-4), SequentialSubsetSum(last, 2e-4)), (4e-5, 1.2e-4))
    for last in (14, 16, 19)
)
_ON_THE_CORE = (
    Multistart(_FIRM, (3e-5, 1.2e-4), breadth=(0.7, 3.0)),
    Multistart(_SHAKING, (5e-5, 2e-4), breadth=(0.7, 2.0)),
)
CORE_SEARCHES = (
    CoreSearch(moves=(48, 64), steps=500),
    CoreSearch(moves=(64, 96), steps=3000),
    CoreSearch(moves=(32, 48, 64), steps=1500, from_incumbent=True),
)
HEURISTICS_FOR_LEAST_LOADS: tuple[Heuristic, ...] = (
    _FIRM[0],
    *_ON_THE_CORE,
    Multistart((Annealing(2.0, FAR_REACHING, cooling=5.0),), (1e-4, 4e-4), breadth=(0.7, 2.0)),
    Multistart(
        (*_FIRM, MessagePassing(damping=0.4, noise=0.002, reinforcement=80.0)), (5e-5, 2e-4)
    ),
    Multistart((Annealing(1.0, LENIENT), Annealing(2.0, FAR_REACHING)), (2e-4, 1e-3)),
)


def heuristics_for(net: Network) -> tuple[Heuristic, ...]:
    """The heuristics that suit a network, in the order to try them."""
    first, *others = _sparse_heuristics(net)
    if suits_core_search(net) and available(core_search.warm_up):
        return (first, *CORE_SEARCHES, *others)
    return (first, *others)


def _sparse_heuristics(net: Network) -> tuple[Heuristic, ...]:
    """Where each edge has one weight at all its ends, reduced profits settle too few for a core."""
    if net.least.any():
        return HEURISTICS_FOR_LEAST_LOADS
    if np.array_equal(net.end_weight, net.ends.spread(net.end_weight[net.end_start[:-1]])):
        if net.size > len(net.profit):
            return (_FOR_HYPERGRAPHS, *HEURISTICS)
        return (*HEURISTICS, *_SUBSET_SUM) if suits_subset_sum(net) else HEURISTICS
    return (HEURISTICS[0], *_ON_THE_CORE, *HEURISTICS[1:])


def attempt(
    context: SearchContext, heuristic: Heuristic, best: Flags | None, seed: int, budget: Budget
) -> Flags:
    """The solution of one run, with each node repacked. `best` is the incumbent, if any."""
    if isinstance(heuristic, Multistart):
        chosen = _multistart(context, heuristic, best, seed, budget.part(0.97))
    elif isinstance(heuristic, Annealing | CoreSearch):
        chosen = _run(context, heuristic, best, seed, budget.part(0.95))
    else:
        # Where sweeps are few, repacking gains more than the sweep that it takes the place of.
        sweeping = budget.part(1, budget.left - costs.REPACK(context.net.size))
        return _repacked(
            context, _run(context, heuristic, best, seed, sweeping, polishing=0.75), budget
        )
    return _repacked(context, chosen, budget) if budget.left else chosen


def _run(
    context: SearchContext,
    method: BasicHeuristic,
    best: Flags | None,
    seed: int,
    budget: Budget,
    polishing: float = 1.0,
) -> Flags:
    if isinstance(method, MessagePassing):
        chosen = pass_messages(context, method, seed, budget)
        if budget.left:
            chosen = annealed(context, _POLISH, chosen, seed, budget.part(polishing))
        return chosen
    start = best if method.from_incumbent and best is not None else context.greedy
    if isinstance(method, Annealing):
        return annealed(context, method, start, seed, budget)
    if isinstance(method, CoreSearch):
        return search_cores(context, method, start, seed, budget)
    chosen, last = fill_nodes_in_turn(context, method, start, seed, budget)
    inner, edges = context.restricted(chosen, last)
    if len(edges):
        chosen[edges] = annealed(inner, _FILLING, inner.greedy, seed, budget)
    return context.greedy_fill_by(context.reduced_profit, chosen)


def _multistart(
    context: SearchContext, heuristic: Multistart, best: Flags | None, seed: int, budget: Budget
) -> Flags:
    """The crossover of the runs' solutions alone, so that its score is not the incumbent's."""
    rng = np.random.default_rng(seed)
    best = context.greedy if best is None else best
    found: Flags | None = None
    work = Budget(Clock(timed=False), np.inf, budget)

    def drawn(limits: Interval) -> float:
        return float(np.exp(rng.uniform(*np.log(limits))))

    while budget.left:
        inner, edges = context, np.arange(len(best))
        if heuristic.breadth:
            inner, edges = context.restricted(
                best, context.core(best, drawn(heuristic.breadth), rng)
            )
        work.charge(1e9 * costs.CORE(context.net.size))
        chosen = best.copy()
        if len(edges):
            method = heuristic.methods[rng.integers(len(heuristic.methods))]
            # A run needs its number of sweeps, however long those take on this machine.
            slowness = 1.0 if found is None else budget.spent / work.spent
            seconds = slowness * drawn(heuristic.seconds_an_edge) * inner.net.size
            run = Budget(
                budget.clock, seconds if 1.5 * seconds < budget.left else budget.left, work
            )
            chosen[edges] = _run(inner, method, best[edges], int(rng.integers(2**62)), run)
        found = chosen if found is None else context.crossover(found, chosen)
        best = context.crossover(best, chosen)
    return best if found is None else found


def _repacked(context: SearchContext, chosen: Flags, budget: Budget) -> Flags:
    net, chosen = context.net, chosen.copy()
    steps = int(np.clip(1e8 * budget.left / (1 + hub_count(net)), 100, 1e6))
    budget.charge(repack_nodes(net, chosen, net.capacity - context.loads(chosen), steps))
    return chosen

"""Tabu search on a core, for networks in which a few rows hold most edges.

Multidimensional knapsacks, with or without multiple-choice constraints, are of this kind. Ejection
chains do poorly there, as every flip disturbs every row. But with few rows the LP has few
fractional edges, and good solutions differ from it only where reduced profits are small.

A node that holds at most one of its edges makes them a *group*, and any other edge is a group by
itself. A group's *options* are its edges and, if that is allowed, none of them. The remaining nodes
are the *rows*. An option's *regret* is how far its reduced profit is below the best in its group.
Each run draws a core of options of low regret, fixes all other groups at their best option, and
hands the core to `kernels/tabu.py`. A run returns only solutions that meet every node's limits.
"""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from demandmatch.model.arrays import Ends, starts
from demandmatch.search import costs
from demandmatch.search.budget import Budget
from demandmatch.search.kernels.tabu import BLOCK, new_tabu_state, tabu_steps
from demandmatch.search.network import Flags, Floats, Ints, Network
from demandmatch.search.primal.context import SearchContext

_MOST_ROWS = 64
_GOAL_BITS = 50
"""Profits are scaled down until their total has at most so many bits."""
_STRICTNESS = (0.8, 2.0)
"""The range of the factor on all penalties, which each run draws afresh."""
_LEAST_PENALTY = 0.4
"""Added to each row's multiplier, as a share of the mean, so that no row is free to violate."""
_NOISE = 0.3
"""The spread of the random factor on each regret, so that cores differ."""
_WARM = 0.25
"""The share of the runs that start at the best solution. The others start at no regret."""


@dataclass(frozen=True)
class CoreSearch:
    """The settings of a series of runs."""

    moves: tuple[int, ...]
    """A core has about one of these numbers of options, beyond one for each group."""
    steps: int
    """A run ends after so many steps without a better solution."""
    from_incumbent: bool = False


class _Choices(NamedTuple):
    """A network as groups of options. Option e is edge e, and the rest stand for no edge."""

    group: Ints
    """For each option."""
    allowed: Flags
    """For each option, whether its group's own node permits it."""
    rows: Ints
    """The nodes that are neither a group nor a leaf."""


def _choices(net: Network) -> _Choices | None:
    """None if there would be too many rows."""
    first, degree, edges = net.start[:-1], np.diff(net.start), len(net.profit)
    two_lightest = net.weight[first] + net.weight[np.minimum(first + 1, len(net.weight) - 1)]
    leaf = (degree == 1) & (net.least == 0)
    exclusive = ~leaf & ((degree == 1) | (two_lightest > net.capacity))
    if np.count_nonzero(~leaf & ~exclusive) > _MOST_ROWS:
        return None
    # Groups must not overlap: each edge goes with its first exclusive node, if all others there do.
    home = net.ends.reduce(
        np.minimum, np.where(exclusive[net.end_node], net.end_node, len(leaf)), 0
    )
    is_group = exclusive & (np.bincount(home, minlength=len(leaf) + 1)[:-1] == degree)
    rows = np.flatnonzero(~leaf & ~is_group)
    if not 0 < len(rows) <= _MOST_ROWS:
        return None
    nodes, group, allowed = np.flatnonzero(is_group), np.full(edges, -1), np.ones(edges, np.bool_)
    inside = np.repeat(is_group, degree)
    group[net.edge[inside]] = np.repeat(np.arange(len(nodes)), degree[nodes])
    allowed[net.edge[inside]] = net.weight[inside] >= np.repeat(net.least[nodes], degree[nodes])
    alone = np.count_nonzero(group < 0)
    group[group < 0] = len(nodes) + np.arange(alone)
    group = np.concatenate((group, np.arange(len(nodes) + alone)))
    allowed = np.concatenate((allowed, net.least[nodes] == 0, np.ones(alone, np.bool_)))
    return _Choices(group, allowed, rows) if np.bincount(group, allowed).all() else None


def suits_core_search(net: Network) -> bool:
    """Whether the network is no graph, and has few rows beside its groups."""
    return not net.paired and _choices(net) is not None


class _Problem:
    """The options of a network with their regrets, and their weights in the rows."""

    def __init__(self, context: SearchContext, choices: _Choices) -> None:
        self.net = net = context.net
        self.group, self.rows = choices.group, choices.rows
        groups = len(self.group) - len(net.profit)
        row = np.full(len(net.capacity), -1)
        row[self.rows] = np.arange(len(self.rows))
        ends = net.ends._replace(node=row[net.end_node]).where(row[net.end_node] >= 0)
        self.ends = Ends(np.pad(ends.start, (0, groups), "edge"), ends.node, ends.demand, False)
        self.multiplier = context.multiplier[self.rows]
        profit = np.pad(net.profit, (0, groups))
        self.unit = 2.0 ** max(0, int(np.abs(profit).sum()).bit_length() - _GOAL_BITS)
        self.profit = (profit / self.unit).astype(np.int64)
        reduced = profit - self.ends.sum(ends.demand * self.multiplier[ends.node])
        reduced[~choices.allowed] = -np.inf
        order = np.lexsort((-reduced, self.group))
        self.favourite = order[starts(np.bincount(self.group))[:-1]]
        """For each group, its option of no regret."""
        self.regret = reduced[self.favourite][self.group] - reduced
        self.magnitude = float(np.median(context.magnitude))

    def options_of(self, chosen: Flags) -> Ints:
        """For each group, its option in a feasible solution."""
        options = len(chosen) + np.arange(len(self.favourite))
        options[self.group[np.flatnonzero(chosen)]] = np.flatnonzero(chosen)
        return options

    def loads(self, options: Ints) -> Ints:
        """The total weight of these options in each row."""
        ends, load = self.ends.of(options), np.zeros(len(self.rows), np.int64)
        np.add.at(load, ends.node, ends.demand)
        return load

    def weights(self, options: Ints) -> Ints:
        """The dense matrix of these options' weights, indexed by option and then by row."""
        ends, weight = self.ends.of(options), np.zeros((len(options), len(self.rows)), np.int64)
        weight[ends.spread(np.arange(len(options))), ends.node] = ends.demand
        return weight


def search_cores(
    context: SearchContext, heuristic: CoreSearch, start: Flags, seed: int, budget: Budget
) -> Flags:
    """The best feasible solution that the runs find, or `start` if they find none better."""
    choices, rng = _choices(context.net), np.random.default_rng(seed)
    assert choices is not None
    problem = _Problem(context, choices)
    best = None if context.violations(start).any() else problem.options_of(start)
    while budget.left:
        if (better := _run(problem, heuristic, best, rng, budget)) is not None:
            best = better
    if best is None:
        return start
    chosen = np.zeros(len(start), np.bool_)
    chosen[best[best < len(start)]] = True
    return chosen


def _run(
    problem: _Problem,
    heuristic: CoreSearch,
    best: Ints | None,
    rng: np.random.Generator,
    budget: Budget,
) -> Ints | None:
    """An option for each group, if one tabu search finds a better solution than `best`."""
    net, group, moves = problem.net, problem.group, int(rng.choice(heuristic.moves)) - 1
    budget.charge(1e9 * costs.TABU_CORE(len(group)))
    taken = best if best is not None and rng.random() < _WARM else problem.favourite
    rank = problem.regret + 2e-3 * problem.magnitude * rng.random(len(group))
    rank *= rng.lognormal(0, _NOISE, len(group))
    rank[problem.favourite] = 0
    rank[taken] = np.inf
    others = np.argpartition(rank, min(moves, len(rank) - 1))[:moves]
    others = others[np.isfinite(rank[others])]
    if not len(others):
        return None
    groups = np.unique(group[others])
    options = np.concatenate((taken[groups], others))
    order = np.argsort(group[options], kind="stable")
    options, current = options[order], np.flatnonzero(order < len(groups))

    # Row 0 is the objective cutoff, the `goal`. A least load is a row with its signs changed.
    weight, load = problem.weights(options), problem.loads(taken)
    least, covering = net.least[problem.rows], np.flatnonzero(net.least[problem.rows])
    wanted = -(2**55) if best is None else problem.profit[best].sum() + 1
    goal = problem.profit[taken].sum() - wanted
    slack = np.concatenate(([goal], net.capacity[problem.rows] - load, (load - least)[covering]))
    penalty = _penalties(problem, weight) * np.exp(rng.uniform(*np.log(_STRICTNESS)))
    penalty = np.concatenate(([problem.unit], penalty, penalty[covering])) / problem.magnitude
    weight = np.hstack((-problem.profit[options, None], weight, -weight[:, covering]))
    state = new_tabu_state(
        weight,
        np.append(current, len(options)),
        current,
        slack,
        penalty.astype(np.float32),
        int(rng.integers(2**62)),
    )
    a_step = costs.TABU_STEP(len(others) * (len(others) + BLOCK) / 2 * (len(state.slack) + 4))
    left, improved = heuristic.steps, False
    while left > 0 and budget.left:
        steps = min(left, 1 + int(0.002 / a_step))
        left -= steps
        if tabu_steps(state, steps):
            left, improved = heuristic.steps, True
        budget.charge(1e9 * a_step * steps)
    if not improved:
        return None
    found = taken.copy()
    found[groups] = options[state.best]
    return found


def _penalties(problem: _Problem, weight: Ints) -> Floats:
    """Each row's multiplier, plus an amount that makes a usual weight cost alike in every row."""
    usual = np.maximum(
        1.0, weight.sum(axis=0, dtype=float) / np.maximum(1, (weight > 0).sum(axis=0))
    )
    paid = np.abs(problem.multiplier) * usual
    penalty: Floats = (paid + _LEAST_PENALTY * max(paid.mean(), 1e-3 * problem.magnitude)) / usual
    return penalty


@cache
def warm_up() -> None:
    """Run the tabu search once."""
    weight, first = np.array([[0], [1]]), np.zeros(1, np.int64)
    tabu_steps(new_tabu_state(weight, np.array([0, 2]), first, first, np.ones(1, np.float32), 0), 1)

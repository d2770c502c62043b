"""The optimum of a b-matching, found on a few edges of each node while the rest are priced.

This is column generation. The LP is solved on a *working set*: each node's most profitable edges.
Any other edge whose reduced profit is positive joins the set, and the LP is solved again. When none
does, the dual is feasible for the whole graph. If the solution has halves, the blossom algorithm
goes on from it in the same way. Each round lets twice as many edges join, so the rounds are few.
"""

from collections.abc import Callable
from itertools import count
from typing import NamedTuple

import numpy as np

from demandmatch.flows.blossom import repair
from demandmatch.flows.network import Relaxed, solve_relaxation
from demandmatch.flows.odd_sets import dual_of, rounded
from demandmatch.flows.problem import BMatching, Dual
from demandmatch.flows.shortage import hall_violator
from demandmatch.model.arrays import Flags, Ints, roots, sides

SPARE_EDGES = 8
"""A node starts with so many more edges than it can take."""


class Solved(NamedTuple):
    """The best solution found, if any, and a dual that bounds all solutions or rules them out."""

    chosen: Flags | None
    dual: Dual


def engine_seconds(problem: BMatching, copies: int) -> float:
    """A guess at one run of the network simplex, which nothing can cut short.

    It grows with the arcs, and with the nodes of the largest connected component.
    """
    u, v = problem.ends[:, (problem.ends != problem.dummy).all(axis=0)]
    largest = int(np.bincount(roots(len(problem.most), u, v)).max())
    return 4e-7 * copies * len(problem.profit) * (4 + copies * largest / 2000)


def solve_b_matching(
    problem: BMatching, seconds_left: Callable[[], float], most_terms: int
) -> Solved | None:
    """An optimum and a dual that proves it, or a ray if there is no solution.

    If the time runs out, the dual is weaker, and before the first LP the answer is None. If the
    odd sets' inequalities would have more than `most_terms` terms, the optimum has the LP's dual.
    """
    left = _left_side(problem)
    if (found := _relaxation(problem, left, seconds_left)) is None:
        return None
    working, (amount, dual), finished = found
    twice = np.zeros(len(problem.profit), np.int64)
    twice[working] = amount * (2 // dual.scale)
    start = rounded(problem, twice)
    if finished and left is None and not _is_optimal(problem, start, dual):
        return _with_odd_sets(problem, working, start, dual, seconds_left, most_terms) or Solved(
            _first_feasible(problem, start, twice == 2), dual
        )
    chosen = _first_feasible(problem, start, twice == 2)
    return Solved(chosen, hall_violator(problem, start) if finished and chosen is None else dual)


def _left_side(problem: BMatching) -> Flags | None:
    """One side of the graph without its dummy; None if that has an odd cycle."""
    u, v = problem.ends
    left = np.zeros(len(problem.most), np.bool_)
    left[u] = True
    left[-1] = False
    if not left[v].any():
        return left
    inner = (u != problem.dummy) & (v != problem.dummy)
    return sides(len(left), u[inner], v[inner])


def _first_feasible(problem: BMatching, *choices: Flags) -> Flags | None:
    for chosen in choices:
        degree = problem.degrees(chosen)
        if ((problem.fewest <= degree) & (degree <= problem.most)).all():
            return chosen
    return None


def _is_optimal(problem: BMatching, chosen: Flags, dual: Dual) -> bool:
    """Whether edges of the right reduced profits also meet every limit that has a multiplier."""
    limit = np.where(dual.multiplier > 0, problem.most, problem.fewest)
    met = (problem.degrees(chosen) == limit) | (dual.multiplier == 0)
    return bool(met.all()) and _first_feasible(problem, chosen) is not None


def _relaxation(
    problem: BMatching, left: Flags | None, seconds_left: Callable[[], float]
) -> tuple[Ints, Relaxed, bool] | None:
    """The last working set, the LP's solution on it, and whether that is optimal for all edges."""
    copies, found = 1 + (left is None), None
    # A path that serves one more unit has fewer arcs than there are nodes.
    penalty = 1 + copies * len(problem.most) * problem.largest_profit
    edges, is_working = np.arange(len(problem.profit)), np.zeros(len(problem.profit), np.bool_)
    score = problem.rough_reduced(1, 0 * problem.most)
    for doubling in count():
        is_working[problem.best_at_each_node(edges, score, SPARE_EDGES << doubling)] = True
        working = np.flatnonzero(is_working)
        part = problem.restricted(working)
        if engine_seconds(part, copies) >= seconds_left():
            break
        relaxed = solve_relaxation(part, left, penalty)
        edges, reduced = relaxed.dual.gainful(problem)
        outside = ~is_working[edges]
        edges, score = edges[outside], problem.rough(reduced[outside])
        found = working, relaxed, not len(edges)
        if not len(edges):
            break
    return found


def _with_odd_sets(
    problem: BMatching,
    working: Ints,
    start: Flags,
    relaxed: Dual,
    seconds_left: Callable[[], float],
    most_terms: int,
) -> Solved | None:
    """The blossom algorithm from the LP's optimum, on ever more edges. None if time runs out."""
    edges, is_working = np.arange(len(problem.profit)), np.zeros(len(problem.profit), np.bool_)
    is_working[working] = True
    score = problem.rough_reduced(relaxed.scale, relaxed.multiplier)
    for doubling in count():
        spare = SPARE_EDGES << doubling
        is_working[problem.best_at_each_node(edges, score, spare)] = True
        working = np.flatnonzero(is_working)
        part = problem.restricted(working)
        outcome = repair(part, start[working], relaxed.multiplier, lambda: seconds_left() <= 0)
        if outcome is None:
            break
        dual = dual_of(problem, working, outcome, most_terms)
        joining, reduced = (edges, None) if dual is None else dual.gainful(problem)
        outside = ~is_working[joining]
        if not outside.any():
            chosen = np.zeros(len(start), np.bool_)
            chosen[working] = outcome.chosen
            return Solved(chosen if outcome.feasible else None, dual or relaxed)
        # Against a ray all edges gain alike, so the LP's reduced profits rank them.
        ranking = (
            score[joining] if reduced is None or not outcome.feasible else problem.rough(reduced)
        )
        is_working[problem.best_at_each_node(joining[outside], ranking[outside], spare)] = True
    return None

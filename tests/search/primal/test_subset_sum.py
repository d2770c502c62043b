import numpy as np
import pytest

from demandmatch.problems.families import random_family
from demandmatch.search.bounds.multipliers import find_multipliers
from demandmatch.search.budget import Budget, Clock
from demandmatch.search.network import presolve
from demandmatch.search.primal.context import SearchContext
from demandmatch.search.primal.heuristics import HEURISTICS, attempt, heuristics_for
from demandmatch.search.primal.subset_sum import SequentialSubsetSum, fill_nodes_in_turn
from tests.oracles import make
from tests.search.networks import feasible, room_left


def budget(seconds):
    return Budget(Clock(timed=False), seconds)


def traffic(scale=1):
    """Every pair of 36 cities, in proportion to their sizes. Half of each city's traffic fits."""
    rng = np.random.default_rng(0)
    size = rng.lognormal(3.5, 0.6, 36)
    pairs = [
        (u, v, int(size[u] * size[v] * rng.uniform(1, 2))) for u in range(36) for v in range(u)
    ]
    rows = [(u, v, amount * scale + u, amount * scale + u) for u, v, amount in pairs]
    instance = make([sum(row[2] for row in rows if v in row[:2]) // 2 for v in range(36)], rows)
    presolved = presolve(instance, instance.candidates)
    return presolved, SearchContext.of(presolved.net, find_multipliers(presolved.net, budget(0.01)))


def test_it_is_tried_only_where_profit_is_demand():
    plain = random_family("switch", 1000)
    assert heuristics_for(presolve(plain, plain.candidates).net) == HEURISTICS
    assert isinstance(heuristics_for(traffic()[0].net)[-1].methods[0], SequentialSubsetSum)


def test_it_fills_the_first_nodes_far_closer_than_annealing_does():
    presolved, context = traffic()
    start = attempt(context, HEURISTICS[4], None, 0, budget(0.05))
    chosen, last = fill_nodes_in_turn(context, SequentialSubsetSum(16, 2e-4), start, 0, budget(1))
    is_last = np.bincount(presolved.net.far[last[presolved.net.edge]], minlength=36) > 0
    assert is_last.sum() == 16 and not (chosen & last).any()
    before, after = (np.median(room_left(presolved, each)[~is_last]) for each in (start, chosen))
    assert 4 * after < before


@pytest.mark.parametrize("scale", [1, 10**6, 10**30])
def test_its_solutions_are_feasible_at_any_size_of_number(scale):
    presolved, context = traffic(scale)
    with np.errstate(over="raise", invalid="raise", divide="raise"):
        chosen = attempt(context, heuristics_for(presolved.net)[-1], None, 0, budget(0.05))
    assert feasible(presolved, chosen) and chosen.any()


def test_it_ends_with_its_budget_and_is_not_tried_on_thousands_of_nodes():
    _, context = traffic()
    brief = budget(1e-3)
    fill_nodes_in_turn(context, SequentialSubsetSum(16, 2e-4), context.greedy, 0, brief)
    assert brief.spent < 1.3e-3
    rows = [(30 + j, (j + step) % 30, 60, 60) for j in range(1000) for step in (0, 1)]
    hubs = make([900] * 30 + [100] * 1000, rows)
    assert heuristics_for(presolve(hubs, hubs.candidates).net) == HEURISTICS

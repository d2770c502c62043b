import numpy as np
import pytest
from hypothesis import assume, given

import demandmatch as dm
from demandmatch.problems.families import random_family
from demandmatch.search.bounds.multipliers import find_multipliers, lagrangian_value
from demandmatch.search.budget import Budget, Clock
from demandmatch.search.network import presolve
from demandmatch.search.primal.context import SearchContext
from demandmatch.search.primal.core_search import CoreSearch, search_cores, suits_core_search
from demandmatch.search.primal.heuristics import CORE_SEARCHES, heuristics_for
from demandmatch.strategies import hypergraph_instances
from tests.search.networks import feasible


def budget(seconds):
    return Budget(Clock(timed=False), seconds)


def knapsacks(rows, items, group=1):
    """Each profit follows its item's weights. Of a group of several, exactly one is chosen."""
    rng = np.random.default_rng(0)
    weight = rng.integers(1, 100, (rows, items))
    profit = weight.sum(0) + rng.integers(0, 25 * rows, items)
    if group == 1:
        return dm.from_incidence(weight, profit=profit, capacity=weight.sum(1) // 4)
    groups = items // group
    return dm.from_incidence(
        np.vstack((weight, np.repeat(np.eye(groups, dtype=int), group, 1))),
        profit=profit,
        capacity=[45 * groups] * rows + [1] * groups,
        min_load=[0] * rows + [1] * groups,
    )


def context_of(instance, seconds=0.02):
    presolved = presolve(instance, instance.candidates)
    net = presolved.net
    return presolved, SearchContext.of(net, find_multipliers(net, budget(seconds)))


@given(hypergraph_instances())
def test_it_returns_its_start_or_a_better_feasible_solution_on_any_numbers(instance):
    presolved = presolve(instance, instance.candidates)
    assume(len(presolved.edges) and suits_core_search(presolved.net))
    context = context_of(instance, 1e-4)[1]
    start = context.greedy_fill_by(-context.magnitude)
    with np.errstate(over="raise", invalid="raise", divide="raise"):
        found = search_cores(context, CoreSearch((8, 32), 20), start, 0, budget(2e-3))
    if (found != start).any():
        assert feasible(presolved, found)
        assert not feasible(presolved, start) or context.profit(found) >= context.profit(start)


@pytest.mark.parametrize("group", [1, 8])
def test_with_thirty_parallel_rows_the_multipliers_converge(group):
    optimize = pytest.importorskip("scipy.optimize")
    _, context = context_of(knapsacks(30, 240, group))
    net = context.net
    rows = np.zeros((len(net.capacity), len(net.profit)))
    rows[net.end_node[net.end], net.edge] = net.weight
    limits = np.concatenate((net.capacity, -net.least))
    lp = optimize.linprog(-net.profit, np.vstack((rows, -rows)), limits, bounds=(0, 1))
    assert lagrangian_value(net, context.multiplier) < -1.005 * lp.fun


@pytest.mark.parametrize("group", [1, 8])
def test_it_comes_near_the_bound_where_a_few_rows_hold_every_edge(group):
    presolved, context = context_of(knapsacks(5, 400, group))
    assert set(CORE_SEARCHES) < set(heuristics_for(context.net))
    found = search_cores(context, CORE_SEARCHES[0], np.zeros(400, np.bool_), 0, budget(0.05))
    assert feasible(presolved, found)
    assert context.profit(found) > 0.995 * lagrangian_value(context.net, context.multiplier)


@pytest.mark.parametrize(("family", "edges"), [("tight", 100), ("hyper", 1000)])
def test_it_is_not_tried_on_a_graph_or_with_many_rows(family, edges):
    instance = random_family(family, edges)
    assert not suits_core_search(presolve(instance, instance.candidates).net)

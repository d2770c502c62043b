from fractions import Fraction

from hypothesis import given

from demandmatch import solve
from demandmatch.checkers.bounds import certified_bound
from demandmatch.checkers.results import check_result
from demandmatch.problems.families import random_family
from demandmatch.rounding.greedy import greedy
from demandmatch.search.bounds import affordable as prices
from demandmatch.strategies import instances
from tests.oracles import brute_force, feasible_sets, make


@given(instances(max_edges=7))
def test_greedy_takes_each_edge_that_fits_in_its_turn(instance):
    feasible = {frozenset(edges) for edges, _ in feasible_sets(instance)}
    gainful = [e for e in range(instance.edge_count) if instance.profit[e] > 0]
    chosen = set()
    for e in sorted(gainful, key=lambda e: Fraction(instance.demand[e], instance.profit[e])):
        if chosen | {e} in feasible:
            chosen.add(e)
    assert greedy(instance) == tuple(sorted(chosen))


def test_rates_that_floats_cannot_tell_apart():
    big = 10**40
    assert greedy(make([big + 1] * 2, [(0, 1, big, big - 1), (0, 1, big + 1, big)])) == (1,)


def test_a_start_is_kept_once_and_uses_up_room():
    instance = make([3, None], [(0, 1, 1, 1), (0, 1, 2, 8), (0, 1, 1, 3), (0, 1, 0, 1)])
    assert greedy(instance) == (1, 2, 3)
    assert greedy(instance, start=[0, 3]) == (0, 1, 3)


@given(instances(max_edges=7))
def test_quick_prices_bound_the_optimum(instance):
    assert certified_bound(instance, prices.quick_prices(instance)) >= brute_force(instance)


def test_large_input_gets_a_bound_near_the_lp_without_it(monkeypatch):
    instance = random_family("tight", 300)
    lp = solve(instance, "greedy").upper_bound
    hurried = solve(instance, "greedy", time_limit=0)
    monkeypatch.setattr(prices, "LP_UP_TO_EDGES", 100)
    result = solve(instance, "greedy")
    check_result(instance, result)
    assert result == hurried
    assert lp < result.upper_bound < lp * 1.03

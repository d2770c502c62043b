from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from random import Random

import highspy
import pytest
from hypothesis import given

from demandmatch import UndecidedError
from demandmatch.checkers.configuration import check_configuration
from demandmatch.checkers.ratio import lp_value
from demandmatch.configuration.lp import ColumnGeneration, solve_configuration
from demandmatch.problems.families import random_family
from demandmatch.problems.gaps import bipartite_gap, tree_gap, triangle_gap
from demandmatch.strategies import forest_instances
from tests.oracles import brute_force, make

FINE = Fraction(1, 10**6)


def over_all_sets(instance):
    """The configuration LP as it is defined, with every set that fits written out."""
    highs = highspy.Highs()
    highs.silent()
    chance = [highs.addVariable(0, 1) for _ in range(instance.edge_count)]
    for node, capacity in enumerate(instance.capacity):
        own = [e for e in range(instance.edge_count) if node in instance.ends(e)]
        sets = (s for size in range(len(own) + 1) for s in combinations(own, size))
        fitting = [s for s in sets if sum(instance.demand[e] for e in s) <= capacity]
        weight = {s: highs.addVariable(0, 1) for s in fitting}
        highs.addConstr(highs.qsum(weight.values()) == 1)
        for e in own:
            highs.addConstr(highs.qsum(w for s, w in weight.items() if e in s) == chance[e])
    highs.maximize(highs.qsum(p * x for p, x in zip(instance.profit, chance, strict=True)))
    return highs.getObjectiveValue()


@pytest.mark.parametrize("seed", range(12))
def test_the_value_is_that_of_the_lp_over_all_sets(seed):
    random = Random(seed)
    edges = [
        (*random.sample(range(5), 2), random.randint(3, 9), random.randint(5, 9)) for _ in range(14)
    ]
    instance = make([random.randint(9, 20) for _ in range(5)], edges)
    solved = solve_configuration(instance, FINE)
    check_configuration(instance, solved, 1 + FINE)
    assert float(solved.bound) == pytest.approx(over_all_sets(instance), rel=2e-6)


@pytest.mark.parametrize(
    ("instance", "value"),
    [(tree_gap(50), 1), (triangle_gap(50), Fraction(3, 2)), (bipartite_gap(50), 2.5)],
)
def test_it_closes_most_of_the_papers_gaps(instance, value):
    solved = solve_configuration(instance, FINE)
    assert lp_value(instance, solved.point) == value


@given(forest_instances(max_edges=8))
def test_on_a_forest_it_is_the_optimum(instance):
    solved = solve_configuration(instance, FINE)
    assert lp_value(instance, solved.point) <= brute_force(instance) <= solved.bound


@pytest.mark.parametrize(
    ("family", "digits"), [("tight", 0), ("cardinality", 0), ("switch", 20), ("tree", 400)]
)
def test_larger_graphs_and_numbers_beyond_floats(family, digits):
    small, random, unit = random_family(family, 64), Random(0), 10**digits
    instance = replace(
        small,
        capacity=tuple(b * unit for b in small.capacity),
        demand=tuple(d * unit - random.randrange(unit) for d in small.demand),
        profit=tuple(p * unit for p in small.profit),
    )
    check_configuration(instance, solve_configuration(instance), 1.01)


def test_a_profit_too_small_for_a_float_beside_the_others():
    instance = replace(triangle_gap(10), profit=(10**500, 10**500, 1))
    check_configuration(instance, solve_configuration(instance, FINE), 1 + FINE)


def test_an_epsilon_out_of_reach_is_not_claimed():
    with pytest.raises(UndecidedError, match=r"within .*%, which is short of epsilon 1e-30"):
        solve_configuration(random_family("tight", 40), 1e-30)


def test_with_no_time_it_still_has_a_solution_and_a_bound():
    instance = random_family("tight", 40)
    generation = ColumnGeneration(instance, FINE, seconds=0)
    assert not generation.run()
    check_configuration(instance, generation.configuration(), 2)

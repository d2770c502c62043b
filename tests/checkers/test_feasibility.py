import random
from dataclasses import replace
from itertools import combinations

import pytest
from hypothesis import given

from demandmatch.arguments.building import from_edges
from demandmatch.checkers.feasibility import check_feasible, loads, overloaded_nodes, total_profit
from demandmatch.model.errors import Overloaded, Underloaded
from tests.checkers.beyond_paper import is_feasible, subsets, wide_instance
from tests.checkers.small import instances, refused
from tests.oracles import feasible_sets, make

PATH = make([5, 7, None], [(0, 1, 5, 3), (1, 2, 2, -1), (1, 2, 1, 4)])


@given(instances())
def test_exactly_the_demand_matchings_are_accepted_and_priced(instance):
    profits = dict(feasible_sets(instance))
    for size in range(instance.edge_count + 1):
        for edges in combinations(range(instance.edge_count), size):
            if edges in profits:
                check_feasible(instance, edges[::-1])
                assert total_profit(instance, edges) == profits[edges]
            else:
                with pytest.raises(Overloaded):
                    check_feasible(instance, edges)


def test_a_load_may_equal_the_capacity():
    assert loads(PATH, [0, 1]) == [5, 7, 2]
    assert overloaded_nodes(PATH, [5, 7, 10**30]) == []
    assert overloaded_nodes(PATH, [6, 8, 0]) == [0, 1]


def test_one_unit_too_many_is_seen_beyond_the_precision_of_floats():
    instance = make([10**30, None], [(0, 1, 10**30, 1), (0, 1, 1, 1)])
    check_feasible(instance, [0])
    with pytest.raises(Overloaded, match=r"by 1$"):
        check_feasible(instance, [0, 1])


@pytest.mark.parametrize("edge", [-1, 3, 10**20])
def test_an_unknown_edge_is_invalid(edge):
    with refused(f"there is no edge {edge}: the instance has 3 edges, from 0"):
        check_feasible(PATH, [0, edge])


def test_a_repeated_edge_is_invalid_even_if_it_fits_twice():
    with refused("edge 2 (1 - 2) is listed twice"):
        check_feasible(PATH, [2, 1, 2])


def test_an_overload_is_told_in_the_users_labels_and_units():
    instance = from_edges([("a", "b", 0.25, 1), ("a", "b", 0.1, 1)], {"b": 1, "a": 0.3})
    with refused("node 'a' carries 0.35, over its capacity of 0.3 by 0.05", Overloaded):
        check_feasible(instance, [0, 1])


@pytest.mark.parametrize(("count", "rest"), [(5, ""), (6, "; 6 nodes are overloaded in all")])
def test_five_overloads_are_named_and_more_are_counted(count, rest):
    star = make([1] * count + [None], [(v, count, 3, 1) for v in range(count)])
    named = "; ".join(f"node {v} carries 3, over its capacity of 1 by 2" for v in range(5))
    with refused(named + rest, Overloaded):
        check_feasible(star, range(count))


def test_exactly_the_feasible_sets_of_the_wider_model_are_accepted():
    rng = random.Random(1)
    for _ in range(60):
        instance = wide_instance(rng, edges=5)
        for edges in subsets(range(instance.edge_count)):
            if is_feasible(instance, edges):
                check_feasible(instance, edges)
            else:
                with pytest.raises((Overloaded, Underloaded)):
                    check_feasible(instance, edges)


def test_what_is_lacking_is_told_in_the_users_units():
    needy = replace(PATH, min_load=(0, 7, 2), demand_scale=10, profit_scale=100)
    with refused(
        "node 1 carries 0.1, under its least load of 0.7 by 0.6; "
        "node 2 carries 0.1, under its least load of 0.2 by 0.1",
        Underloaded,
    ):
        check_feasible(needy, [2])
    with refused("edge 0 (0 - 1) is required, but not chosen", Underloaded):
        check_feasible(replace(PATH, required=(0, 2)), [2])

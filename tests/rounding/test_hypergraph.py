"""The factor 2k of the local-ratio algorithm, and the methods' dealings with many ends."""

from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings

import demandmatch as dm
from demandmatch.checkers.feasibility import total_profit
from demandmatch.checkers.hypergraph import check_priced_matching, dual_value
from demandmatch.checkers.results import check_result
from demandmatch.methods import METHODS
from demandmatch.problems.families import random_family
from demandmatch.problems.gaps import hypergraph_gap
from demandmatch.rounding.hypergraph import hypergraph_factor, hypergraph_local_ratio
from demandmatch.strategies import hypergraph_instances
from tests.hypergraphs import hypergraph
from tests.oracles import brute_force

ONE_DEMAND = hypergraph_instances(packing=True, one_demand=True)


def factor_of(instance):
    ends = ([d for _, d in instance.incidences(e) if d] for e in instance.candidates)
    return 2 * max([1, *map(len, ends)])


@settings(max_examples=3 * settings.default.max_examples)
@given(ONE_DEMAND)
def test_the_factor_holds_against_the_lp_and_the_optimum(instance):
    factor, optimum = factor_of(instance), brute_force(instance)
    assert hypergraph_factor(instance) == factor
    for exact in (True, False):
        witness = hypergraph_local_ratio(instance, exact)
        check_priced_matching(instance, witness, factor, against_lp=exact)
        assert total_profit(instance, witness.edges) <= optimum <= dual_value(instance, witness)
    result = dm.solve(instance, "hypergraph")
    check_result(instance, result)
    assert (result.edges, result.guarantee) == (witness.edges, factor)
    assert optimum <= result.upper_bound <= factor * result.profit


@pytest.mark.parametrize("k", range(1, 7))
def test_the_prices_reach_the_factor_for_each_number_of_ends(k):
    """An edge that takes half of each end is charged for the whole of each."""
    instance = hypergraph([(dict.fromkeys(range(k), 5), 7)], dict.fromkeys(range(k), 10))
    assert dual_value(instance, hypergraph_local_ratio(instance, exact=True)) == 2 * k * 7


def test_each_step_on_a_small_knapsack():
    """The prices rise by 4/8, (9 - 3/2)/7 and (20 - 11)/7, and the edge of demand 4 cannot pay."""
    items = [(7, 20), (2, 4), (4, 6), (3, 9)]
    instance = hypergraph([({"v": d}, p) for d, p in items], {"v": 10})
    price = Fraction(4, 8) + Fraction(15, 14) + Fraction(9, 7)
    assert hypergraph_local_ratio(instance, exact=True) == ((0, 3), 1, (price,))


def test_it_escapes_the_traps_of_both_greedy_orders():
    small_first = hypergraph([({"v": 1}, 2), ({"v": 100}, 100)], {"v": 100})
    large_first = hypergraph([({"v": 100}, 11), *[({"v": 1}, 10)] * 100], {"v": 100})
    assert dm.solve(small_first, "greedy").profit == 2
    assert dm.solve(small_first, "hypergraph").profit == 100
    assert dm.solve(large_first, "hypergraph").profit == 1000


def test_rounded_prices_stay_short_and_keep_the_guarantee():
    result = dm.solve(random_family("hyper", 3000), "hypergraph")
    assert result.guarantee == 8 and max(result.certificate.prices) < 2**40


@pytest.mark.parametrize("k", [2, 3, 4, 6, 8])
def test_on_a_projective_plane_the_bound_is_between_the_lp_and_the_factor(k):
    plane = hypergraph_gap(k, 1000)
    witness = hypergraph_local_ratio(plane, exact=True)
    assert len(witness.edges) == 1
    assert Fraction("1.999") * (k - 1 + Fraction(1, k)) <= dual_value(plane, witness) <= 2 * k


TRIPLE = hypergraph([({"a": 2, "b": 2, "c": 2}, 5), ({"a": 1}, 1)], dict.fromkeys("abc", 2))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"end_demand": (2, 2, 1, 1)}, "one demand for each edge, but edge 0.* 2 and 1. Use"),
        ({"min_load": (0, 1, 0)}, "capacities alone, but node '?b'? has a least load of 1"),
        ({"required": (1,)}, "capacities alone, but edge 1.* is required"),
    ],
)
def test_what_the_theorem_does_not_cover_is_refused(change, message):
    for run in (hypergraph_local_ratio, lambda instance: dm.solve(instance, "hypergraph")):
        with pytest.raises(dm.PreconditionError, match=message):
            run(replace(TRIPLE, **change))


def test_an_end_without_demand_does_not_count():
    result = dm.solve(replace(TRIPLE, end_demand=(2, 0, 2, 1)), "hypergraph")
    assert (result.edges, result.guarantee) == ((0,), 4)


@pytest.mark.parametrize("method", METHODS)
def test_a_method_takes_a_third_end_into_account_or_refuses_it_by_name(method):
    """Only their third ends keep these two edges apart."""
    edges = [({"a": 1, "b": 1, "x": 1}, 1), ({"c": 1, "d": 1, "x": 1}, 1)]
    instance = hypergraph(edges, dict.fromkeys("abcdx", 1))
    if method == "mip":
        pytest.importorskip("mip")
    if method in ("auto", "exact", "greedy", "hypergraph", "mip"):
        assert dm.solve(instance, method).profit == 1
    else:
        with pytest.raises(dm.PreconditionError, match=f"{method} needs a graph.*edge 0.* 3 ends"):
            dm.solve(instance, method)


@given(hypergraph_instances(packing=True))
def test_greedy_takes_what_fits_by_falling_profit_per_total_demand(instance):
    def rate(e):
        return Fraction(sum(d for _, d in instance.incidences(e)), instance.profit[e])

    chosen, room = [], list(instance.capacity)
    for e in sorted((e for e, p in enumerate(instance.profit) if p > 0), key=rate):
        if instance.fitting([e], room):
            chosen.append(e)
            for v, d in instance.incidences(e):
                room[v] = None if room[v] is None else room[v] - d
    result = dm.solve(instance, "greedy")
    assert result.edges == tuple(sorted(chosen))
    assert result.upper_bound >= brute_force(instance)


def test_greedy_extends_a_start_and_refuses_least_loads():
    assert dm.solve(TRIPLE, "greedy").edges == (1,)
    assert dm.solve(TRIPLE, "greedy", start=[0]).edges == (0,)
    with pytest.raises(dm.PreconditionError, match="greedy is for capacities alone"):
        dm.solve(replace(TRIPLE, min_load=(0, 1, 0)), "greedy")

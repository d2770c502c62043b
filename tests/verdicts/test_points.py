from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import demandmatch as dm
from demandmatch.strategies import fractional_points, instances
from tests.oracles import brute_force, make
from tests.samples import SAMPLES, SMALL, written

TWINS = make([2, 2], [(0, 1, 2, 3), (0, 1, 2, 3)])


def judged(instance, answer, **options):
    return dm.check(instance, answer, fractional=True, **options)


@given(instances(max_edges=6, max_number=50), st.data())
def test_each_improvement_is_real_and_the_bound_is_the_lps(instance, data):
    point = data.draw(fractional_points(instance))
    report = judged(instance, {e: Fraction(x, instance.demand[e]) for e, x in point.items() if x})
    assert report.ok
    if report.verdict == "optimal":
        assert report.profit == report.upper_bound >= brute_force(instance)
        return
    better = judged(instance, dict(zip(report.better.edges, report.better.shares, strict=True)))
    assert better.profit == report.profit + report.better.difference > report.profit
    assert report.upper_bound is None or report.upper_bound >= better.profit


def test_an_optimal_point_comes_with_prices_that_prove_it():
    report = judged(SMALL, SAMPLES / "answer-shares.csv")
    assert (report.verdict, report.extreme, report.profit) == ("optimal", True, Fraction(811, 15))
    assert "their total is 811/15" in dm.check(SMALL, prices=report.prices).reasons[0]


def test_a_list_of_ones_and_zeros_is_a_value_for_each_edge():
    assert judged(SMALL, [1, 0, 1, 0, 0, 0, 0, 0, 0]).edges == (0, 2)
    assert judged(SMALL, [0, 1]).edges == (0, 1)


def test_an_optimal_point_need_not_be_extreme():
    report = judged(TWINS, [0.5, 0.5])
    assert (report.verdict, report.extreme) == ("optimal", False)
    assert "even fractional cycle" in report.reasons[1]


def test_a_point_that_can_be_improved_gets_a_structure():
    report = judged(make([2, 2], [(0, 1, 2, 3), (0, 1, 2, 5)]), {0: 1})
    assert (report.verdict, report.extreme, report.upper_bound) == ("suboptimal", True, 5)
    assert sorted(report.structure.walk) == [(0, -1), (1, 1)]


@pytest.mark.parametrize(("allowed", "within"), [(0.9, True), (0.8, False)])
def test_max_gap_is_always_decided(allowed, within):
    assert judged(SMALL, {0: 1}, max_gap=allowed).within_max_gap is within


@pytest.mark.parametrize(
    ("shares", "verdict"),
    [
        ({0: 0.5, 1: 0.500001}, "overloaded"),
        ({0: Fraction(1, 3), 1: Fraction(2, 3) + Fraction(1, 10**30)}, "overloaded"),
        ({0: 0.5, 1: 0.5000000000000001}, "optimal"),
        ({0: 1.1}, "invalid"),
        ({0: -0.1}, "invalid"),
        ({2: 0.5}, "invalid"),
    ],
)
def test_only_a_rounding_error_is_forgiven(shares, verdict):
    assert judged(TWINS, shares).verdict == verdict


def test_an_edge_that_does_not_fit_counts_only_if_it_is_used():
    heavy = make([2, 2], [(0, 1, 2, 1), (0, 1, 4, 10), (0, 1, 8, 40)])
    unused = judged(heavy, {0: 1})
    assert unused.verdict == "optimal" and "left out" in unused.reasons[-1]
    used = judged(heavy, {1: 0.25})
    assert (used.verdict, used.better.profit, used.upper_bound) == ("suboptimal", 5, None)


def test_edges_of_zero_demand_count():
    free = make([0, 0], [(0, 1, 0, 4), (0, 1, 0, -2), (0, 1, 0, 0)])
    assert judged(free, {0: 1, 2: 1}).verdict == "optimal"
    report = judged(free, {0: 0.5, 1: 1})
    assert (report.verdict, report.extreme, report.better.difference) == ("suboptimal", False, 4)


def test_a_table_says_whether_it_holds_shares_or_amounts(tmp_path):
    assert judged(TWINS, written(tmp_path, "edge,amount\n0,1\n")).profit == 1.5
    assert judged(TWINS, written(tmp_path, "edge,share\n0,1\n")).profit == 3
    with pytest.raises(dm.InputError, match="call it share or amount"):
        judged(TWINS, written(tmp_path, "edge,x\n0,1\n"))

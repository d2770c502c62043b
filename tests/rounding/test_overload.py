from fractions import Fraction

import pytest
from hypothesis import given

from demandmatch.checkers.overload import check_overload
from demandmatch.problems.gaps import triangle_gap
from demandmatch.relaxation.lp import solve_lp
from demandmatch.rounding.overload import better_overload, greedy_overload, iterated_overload
from demandmatch.strategies import instances
from demandmatch.witnesses.overload import Overload
from tests.checkers.small import refused
from tests.oracles import make
from tests.rounding.examples import SHAPES, filled, large_point, ring, with_extreme_points

THREE_HALVES, FOUR_THIRDS = Fraction(3, 2), Fraction(4, 3)


@given(with_extreme_points(instances()))
def test_any_extreme_point_is_rounded(case):
    check_overload(*case, iterated_overload(*case), THREE_HALVES)
    check_overload(*case, better_overload(*case), FOUR_THIRDS)


@pytest.mark.parametrize("shape", SHAPES)
def test_large_components(shape):
    acyclic = shape in ("path", "star", "caterpillar", "tree")
    for seed in range(4):
        case = large_point(shape, 40, seed)
        check_overload(*case, iterated_overload(*case), 1 if acyclic else THREE_HALVES)
        check_overload(*case, better_overload(*case), 1 if acyclic else FOUR_THIRDS)


def test_only_the_better_rounding_has_four_thirds_on_the_triangle():
    instance = triangle_gap(100)
    point = solve_lp(instance).point
    check_overload(instance, point, better_overload(instance), 1)
    with refused("the ratio fails: profit 2 x 4/3 is below 2.97"):
        check_overload(instance, point, iterated_overload(instance), FOUR_THIRDS)


def test_a_cycle_gives_up_its_least_value_and_is_never_taken_with_an_edge_that_touches_it():
    profits = [5, 2, 5]
    rows = [(u, v, 10, p, 9) for (u, v), p in zip(ring(3), profits, strict=True)]
    case = filled([*rows, (0, 3, 10, 1, 10), (4, 5, 10, 1, 10)])
    assert iterated_overload(*case).edges == (0, 2, 3, 4)
    assert better_overload(*case).edges == (0, 1, 2, 4)


def test_greedy_goes_by_rate_and_a_full_node_is_not_yet_overloaded():
    star = make([2, *[None] * 4], [(0, 1, 2, 2), (0, 2, 2, 3), (0, 3, 2, 4), (0, 4, 0, 1)])
    assert greedy_overload(star) == Overload((1, 2, 3), (2, 0, 0, 0, 0))


def test_greedy_can_earn_as_little_as_half_where_the_others_earn_all():
    edges = [(0, 2, 1, 2), (0, 2, 100, 101), (0, 3, 100, 100), (2, 4, 100, 100)]
    instance = make([100, None, 100, None, None], edges)
    point = solve_lp(instance).point
    check_overload(instance, point, iterated_overload(instance), 1)
    check_overload(instance, point, greedy_overload(instance), 2)
    with refused("the ratio fails: profit 103 x 1.9 is below 200"):
        check_overload(instance, point, greedy_overload(instance), "1.9")

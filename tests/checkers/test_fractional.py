from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given

from demandmatch.checkers.fractional import (
    check_extreme,
    check_optimal,
    check_point,
    check_support,
    point_loads,
    point_profit,
)
from demandmatch.model.errors import Overloaded, Rejected
from demandmatch.relaxation.extreme import extreme_point
from demandmatch.witnesses.structures import ExactPrices
from tests.oracles import make
from tests.relaxation.points import through_point, with_points

STAR = make([3, 2, None], [(0, 1, 2, 6), (0, 2, 2, 4), (0, 2, 2, 1)])
TRIANGLE = [(0, 1), (1, 2), (2, 0)]


def halves(pairs, slack=()):
    return through_point(pairs, [2] * len(pairs), [1] * len(pairs), [1] * len(pairs), slack)


def test_a_point_and_its_profit():
    point = {0: 2, 1: Fraction(2, 3), 2: Fraction(1, 3)}
    check_point(STAR, point)
    assert point_profit(STAR, point) == Fraction(15, 2)
    assert point_loads(STAR, point) == [3, 2, 1]


@pytest.mark.parametrize(
    ("point", "error", "reason"),
    [
        ({3: 1}, Rejected, "there is no edge 3"),
        ({0: -1}, Rejected, "carries -1, outside 0 to its demand of 2"),
        ({1: Fraction(5, 2)}, Rejected, r"edge 1 \(0 - 2\) carries 2.5"),
        ({1: 0.5}, Rejected, "0.5, which is neither an int nor a Fraction"),
        (
            {0: 2, 1: Fraction(11, 10)},
            Overloaded,
            "node 0 carries 3.1, over its capacity of 3 by 0.1",
        ),
    ],
)
def test_an_infeasible_point_is_rejected(point, error, reason):
    with pytest.raises(error, match=reason):
        check_point(STAR, point)


@pytest.mark.parametrize(
    ("pairs", "reason"),
    [
        ([(0, 1), (1, 0)], "even fractional cycle"),
        ([(0, 1), (1, 2), (2, 3), (3, 0)], "even fractional cycle"),
        ([*TRIANGLE, (2, 3), (3, 4), (4, 2)], "two cycles in one fractional component"),
    ],
)
@pytest.mark.parametrize("check", [check_support, check_extreme])
def test_a_support_of_the_wrong_shape_is_rejected(check, pairs, reason):
    with pytest.raises(Rejected, match=reason):
        check(*halves(pairs))


@pytest.mark.parametrize(
    ("pairs", "slack", "reason"),
    [
        ([(0, 1), (1, 2)], (0, 2), "node 0 and node 2, which are both slack"),
        ([*TRIANGLE, (2, 3)], (3,), "node 3, which is slack, to the odd cycle"),
    ],
)
def test_the_right_shape_is_not_enough_for_an_extreme_point(pairs, slack, reason):
    check_extreme(*halves(pairs, slack[1:]))
    check_support(*halves(pairs, slack))
    with pytest.raises(Rejected, match=reason):
        check_extreme(*halves(pairs, slack))


@given(with_points())
def test_extreme_means_that_the_tight_nodes_fix_the_fractional_edges(case):
    instance, start = case
    for point in (start, extreme_point(instance, start)):
        free = [e for e, x in point.items() if 0 < x < instance.demand[e]]
        tight = [v for v, x in enumerate(point_loads(instance, point)) if x == instance.capacity[v]]
        rows = [[int(v in instance.ends(e)) for e in free] for v in tight]
        if len(free) == (np.linalg.matrix_rank(rows) if free and tight else 0):
            check_extreme(instance, point)
        else:
            with pytest.raises(Rejected):
                check_extreme(instance, point)


@pytest.mark.parametrize("prices", [{0: 2}, {0: 2, 1: 1, 2: 0}])
def test_prices_that_prove_an_optimum(prices):
    check_optimal(STAR, {0: 2, 1: 1}, ExactPrices(prices))


@pytest.mark.parametrize(
    ("point", "prices", "reason"),
    [
        ({0: 2, 1: 1}, {0: 2, 3: 0}, "node number 3, which does not exist"),
        ({0: 2, 1: 1}, {0: 2, 1: -1}, "node 1 has a negative price"),
        ({0: 2, 1: 1}, {0: 2.0}, "2.0, which is neither an int nor a Fraction"),
        ({0: 2, 1: 1}, {0: 1, 2: 1}, "node 2 is slack"),
        ({0: 2, 1: 1}, {0: 1}, "is worth 4 and pays 2, yet carries 1"),
        ({0: 2, 1: 1}, {0: 3}, "is worth 4 and pays 6, yet carries 1"),
        ({0: 2, 2: 1}, {0: Fraction(1, 2)}, "is worth 4 and pays 1, yet carries 0"),
    ],
)
def test_damaged_prices_are_rejected(point, prices, reason):
    with pytest.raises(Rejected, match=reason):
        check_optimal(STAR, point, ExactPrices(prices))


def test_a_point_that_uses_a_losing_edge_is_not_optimal():
    with pytest.raises(Rejected, match="is worth -1 and pays 0"):
        check_optimal(make([5, 5], [(0, 1, 5, -1)]), {0: 1}, ExactPrices({}))

import pytest

from demandmatch.checkers.fractional import (
    check_extreme,
    check_optimal,
    check_point,
    check_support,
    point_profit,
)
from demandmatch.model.certificates import Prices
from demandmatch.model.errors import Overloaded, UndecidedError
from demandmatch.witnesses.structures import ExactPrices
from tests.checkers.small import in_tenths, refused

EDGE = in_tenths([None, 5], [(0, 1, 4, 7), (0, 1, 4, 7), (0, 1, 0, 3), (0, 1, 1, 2)])
INEXACT = "which is neither an int nor a Fraction"


def test_an_edge_that_is_listed_as_empty_plays_no_part():
    point = {0: 0, 1: 0, 2: 0, 3: 1}
    check_point(EDGE, point)
    check_extreme(EDGE, point)
    assert point_profit(EDGE, point) == 2
    check_optimal(in_tenths([1, 1], [(0, 1, 2, 5)]), {0: 0}, ExactPrices({}))


def test_a_point_is_rejected_in_the_users_units():
    with refused(f"edge 0 (0 - 1) carries 0.5, {INEXACT}"):
        check_point(EDGE, {0: 0.5})
    with refused("edge 0 (0 - 1) carries 0.5, outside 0 to its demand of 0.4"):
        check_point(EDGE, {0: 5})
    with refused("node 1 carries 0.7, over its capacity of 0.5 by 0.2", Overloaded):
        check_point(EDGE, {0: 4, 1: 3})


def test_an_unlimited_node_is_slack():
    check_extreme(EDGE, {0: 4, 1: 1})
    with refused("fractional edges join node 0 and node 1, which are both slack"):
        check_extreme(EDGE, {0: 1})


def test_cycles_that_no_extreme_point_has():
    pairs = [(0, 1), (1, 2), (2, 0), (0, 3), (3, 4), (4, 0)]
    bowtie = in_tenths([4, 2, 2, 2, 2], [(u, v, 2, 1) for u, v in pairs])
    with refused("edge 1 (0 - 1) is on an even fractional cycle"):
        check_support(EDGE, {0: 1, 1: 1})
    with refused("edge 1 (1 - 2) and edge 4 (3 - 4) close two cycles in one fractional component"):
        check_support(bowtie, dict.fromkeys(range(6), 1))
    with refused(
        "fractional edges join node 0, which is slack, to the odd cycle through edge 1 (1 - 2)"
    ):
        check_extreme(bowtie, dict.fromkeys(range(3), 1))


@pytest.mark.parametrize(
    ("prices", "message"),
    [
        ({-1: 0}, "there is a price for node number -1, which does not exist"),
        ({1: 0.5}, f"node 1 has the price 0.5, {INEXACT}"),
        ({1: -1}, "node 1 has a negative price, -1"),
        ({0: 1}, "node 0 is slack, so its price must be 0"),
        (
            {1: 1},
            "edge 1 (0 - 1) is worth 0.07 and pays 0.04, yet carries 0.1 of its demand of 0.4",
        ),
    ],
)
def test_wrong_prices_are_rejected_in_the_users_units(prices, message):
    with refused(message):
        check_optimal(EDGE, {0: 4, 1: 1}, ExactPrices(prices))


def test_the_first_edge_that_contradicts_the_prices_is_named():
    instance = in_tenths([1, 1], [(0, 1, 1, int(e in (1, 8))) for e in range(9)])
    with refused("edge 1 (0 - 1) is worth 0.01 and pays 0, yet carries 0 of its demand of 0.1"):
        check_optimal(instance, {}, ExactPrices({}))


# The best point is {0: 3}, which is worth 8 without the free edge. The exact price is 8/3.
THIRDS = in_tenths([None, 3], [(0, 1, 3, 8), (0, 1, 3, 8), (0, 1, 0, 5)])


def test_a_certificates_prices_prove_an_optimum_if_they_are_exact():
    check_optimal(THIRDS, {0: 3}, Prices(3, (0, 8)))
    with refused(
        "these prices are rounded: they prove that no demand matching is worth more than the "
        "point, but not that no other point is. find_augmenting gives exact ones",
        UndecidedError,
    ):
        check_optimal(THIRDS, {0: 3}, Prices(100, (0, 267)))
    with refused(
        "edge 0 (0 - 1) is worth 0.08 and pays 0.18, yet carries 0.3 of its demand of 0.3"
    ):
        check_optimal(THIRDS, {0: 3}, Prices(1, (0, 6)))

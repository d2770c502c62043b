from dataclasses import replace
from fractions import Fraction

import pytest

from demandmatch.checkers.ratio import check_ratio
from demandmatch.model.certificates import Prices
from demandmatch.model.errors import InputError
from demandmatch.results.result import Result
from tests.checkers.small import in_tenths, refused

PAIR = in_tenths([None, None], [(0, 1, 1, 20), (0, 1, 1, 30)])
SHORT = "the ratio fails: profit 0.2 x 2.4 is below 0.5"


def test_a_factor_below_one_is_false_even_where_the_product_holds():
    with refused("the factor 0.5 is below 1"):
        check_ratio(in_tenths([1, 1], [(0, 1, 1, 2)]), [0], Fraction(1, 2), 1)


def test_a_result_is_checked_and_stands_for_its_upper_bound():
    profit, bound, prices = Fraction(3, 10), Fraction(1, 2), Prices(1, (0, 0))
    result = Result("any", (1,), profit, bound, "feasible", None, "", prices, PAIR.digest)
    check_ratio(PAIR, [0], 2.5, result)
    with refused(SHORT):
        check_ratio(PAIR, [0], 2.4, result)
    with refused("the stated upper bound is 0.3, but the certificate proves only 0.5"):
        check_ratio(PAIR, [0], 2.5, replace(result, upper_bound=profit))


@pytest.mark.parametrize(("reference", "on_grid"), [(50, None), (50, True), (0.5, False)])
def test_a_number_is_on_the_grid_unless_it_is_said_not_to_be(reference, on_grid):
    check_ratio(PAIR, [0], 2.5, reference, on_grid=on_grid)
    with refused(SHORT):
        check_ratio(PAIR, [0], 2.4, reference, on_grid=on_grid)


@pytest.mark.parametrize(("reference", "meaning"), [(0.3, 0.003), (0.5, 0.005)])
def test_a_number_that_could_be_an_optimum_only_in_the_users_units_is_refused(reference, meaning):
    check_ratio(PAIR, [0], 1, reference, on_grid=True)
    with refused(
        f"the reference {reference} seems to be in your own units: on this instance's grid it "
        f"means {meaning}, which is below the optimum. "
        "Pass the Result itself, or say which you mean with on_grid=False or on_grid=True",
        InputError,
    ):
        check_ratio(PAIR, [0], 1, reference)


@pytest.mark.parametrize(("edges", "reference"), [([0], 0.29), ([0], 0.51), ([0, 1], 0.49)])
def test_a_number_that_is_no_optimum_in_either_unit_is_on_the_grid(edges, reference):
    assert check_ratio(PAIR, edges, 1, reference) is None


def test_a_number_that_could_be_an_optimum_in_both_units_is_on_the_grid():
    rivals = replace(in_tenths([1, 1], [(0, 1, 1, 1)] * 10), profit_scale=10)
    assert check_ratio(rivals, [0], 1, 1) is None

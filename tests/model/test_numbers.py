from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import demandmatch as dm
from demandmatch.model.numbers import (
    column_on_grid,
    decimal_parts,
    decimal_text,
    exact,
    on_one_grid,
)

FLOATS = st.floats(allow_nan=False, allow_infinity=False)
DECIMALS = st.decimals(allow_nan=False, allow_infinity=False)


@given(FLOATS)
def test_a_float_means_its_shortest_decimal_form(value):
    assert exact(value, "it") == Fraction(repr(value))


@given(st.integers(), st.integers(0, 60))
def test_a_printed_decimal_reads_back(number, places):
    value = Fraction(number, 10**places)
    assert exact(decimal_text(value), "it") == value


@given(
    st.lists(FLOATS | st.integers())
    | st.lists(DECIMALS | st.integers())
    | st.lists((FLOATS | DECIMALS).map(str))
    | st.lists(st.text("0159.e+-_ ", max_size=7), max_size=2)
)
def test_the_quick_reading_of_a_column_agrees_with_the_plain_one(values):
    quick = column_on_grid(values)
    assert quick is None or quick == on_one_grid([decimal_parts(value) for value in values])


def test_seventeen_digit_floats_take_the_quick_way():
    assert column_on_grid([0.1 + 0.2, 2]) == ([30000000000000004, 2 * 10**17], 10**17)


@pytest.mark.parametrize(
    "value",
    [
        True,
        None,
        "",
        "1_0",
        "0x10",
        float("nan"),
        Decimal("sNaN"),
        Fraction(1, 3),
        "1e1000",
        "1e-1001",
    ],
)
def test_what_is_no_exact_decimal_within_the_limit_is_refused(value):
    with pytest.raises(dm.InputError, match=r"edge 0 \(0 - 1\): profit"):
        dm.from_edges([(0, 1, 1, value)], {0: 1, 1: 1})


def test_demands_and_capacities_share_one_grid_and_profits_have_their_own():
    instance = dm.from_edges([("a", "b", "0.25", 1.5)], {"a": 1, "b": 0.3})
    assert (instance.demand, instance.capacity, instance.demand_scale) == ((25,), (100, 30), 100)
    assert (instance.profit, instance.profit_scale) == ((15,), 10)


def test_the_digest_follows_the_content_and_not_the_labels():
    def digest(u="a", demand=1, profit=2, capacity=3):
        return dm.from_edges([(u, "b", demand, profit)], {"b": capacity, u: 5}).digest

    assert digest() == digest(u="other") == digest(demand="1.0")
    assert len({digest(), digest(demand=2), digest(profit=0.2), digest(capacity="inf")}) == 4

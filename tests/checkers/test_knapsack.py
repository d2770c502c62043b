import random
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from demandmatch.checkers.results import knapsack
from demandmatch.checkers.results.knapsack import (
    by_falling_rate,
    most_items,
    packing_above,
    round_down,
)
from demandmatch.checkers.work import Work
from demandmatch.model.errors import UndecidedError
from tests.checkers.costs import knapsack_steps
from tests.checkers.small import packing_values

units = st.sampled_from([1, 1, 4, 10**20 + 1])


@pytest.fixture
def no_quick_exit(monkeypatch):
    monkeypatch.setattr(knapsack, "FEW_ITEMS", -1)


def assert_exact(items, capacity):
    values = packing_values(items, capacity)
    best = max(values)
    for limit in (-1, best // 2, best - 1, best, best + 1):
        found = packing_above(items, capacity, limit, Work(0))
        assert found is None if limit >= best else found in values and found > limit
        useful = by_falling_rate([(w, v) for w, v in items if w > 0 and v > 0])
        free = sum(v for w, v in items if w == 0 and v > 0)
        assert knapsack.soon_ruled_out(useful, capacity, limit - free + 1) == (limit >= best)
        assert (
            knapsack.packing_reaching(useful, capacity, limit - free + 1, 0, Work(0)) is None
        ) == (limit >= best)


def steps(items, capacity, limit):
    work = Work(0)
    assert packing_above(items, capacity, limit, work) is None
    return work.spent


@given(
    st.lists(st.tuples(st.integers(0, 20), st.integers(-3, 20)), max_size=7),
    units,
    units,
    st.data(),
)
def test_a_packing_above_the_limit_is_found_exactly_if_there_is_one(items, heavy, rich, data):
    items = [(w * heavy, v * rich) for w, v in items]
    assert_exact(items, data.draw(st.integers(0, sum(w for w, _ in items) + 1)))


def test_every_knapsack_of_two_small_items():
    for items in product(product(range(4), range(-1, 4)), repeat=2):
        for capacity in range(6):
            assert_exact(items, capacity)


def test_correlated_items_where_the_greedy_prefix_is_far_from_the_best(monkeypatch):
    monkeypatch.setattr(knapsack, "FEW_STATES", 2**10)
    rng = random.Random(1)
    for _ in range(40):
        weights = [rng.randint(1, 40) for _ in range(10)]
        assert_exact([(w, w + rng.randint(3, 5)) for w in weights], sum(weights) // 2)


def test_nothing_fits_a_negative_capacity():
    assert packing_above([(0, 5), (1, 1)], -1, -9, Work(0)) is None


@given(st.lists(st.integers(0, 9), max_size=7), st.integers(0, 30))
def test_most_items_is_the_largest_packing(weights, capacity):
    assert most_items(weights, capacity) == max(packing_values([(w, 1) for w in weights], capacity))


@given(st.lists(st.tuples(st.integers(1, 30), st.integers(1, 30))))
def test_items_are_ranked_as_exact_fractions_would_rank_them(items):
    assert by_falling_rate(items) == sorted(items, key=lambda item: -Fraction(item[1], item[0]))


def test_the_closest_rates_are_told_apart():
    n = 10**20
    assert by_falling_rate([(n - 1, n - 2), (n, n - 1)]) == [(n, n - 1), (n - 1, n - 2)]


def test_rounding_goes_down_below_zero_too():
    assert [round_down(amount, 3) for amount in (-1, 0, 2, 3, 7)] == [-3, 0, 0, 3, 6]


def test_a_common_divisor_of_the_weights_or_of_the_values_settles_a_parity_trap_at_once(
    no_quick_exit,
):
    assert steps([(2 * w, 1000 * w + 1) for w in range(1, 9)], 31, 15_006) == 1
    assert steps([(w, 100) for w in range(20, 30)], 100, 400) == 1


def test_the_step_counts_that_the_solvers_rely_on(no_quick_exit):
    """`trees` and `search` mirror this search to know that their certificates can be checked."""
    rng = random.Random(2)
    counts = []
    for extra in (0, 1, 3, 10, 10, 30):
        weights = [rng.randint(1, 60) for _ in range(12)]
        items = [(w, w + rng.randint(0, extra)) for w in weights] + [(0, 2), (1, 0), (7, -1)]
        capacity = sum(weights) // rng.randint(2, 6)
        counts.append(steps(items, capacity, max(packing_values(items, capacity))))
    assert counts == [1, 54, 11, 74, 113, 17]


@pytest.mark.parametrize(
    ("items", "capacity", "limit", "found", "count"),
    [
        pytest.param([(2, 3)], 2, 2, 3, 1, id="the prefix takes an exact fit"),
        pytest.param([(1, 1)], -1, 9, None, 1, id="an overload with nothing to unpack"),
        pytest.param([(6, 5), (2, 0), (3, 11)], 5, 11, None, 1, id="worthless items are left out"),
        pytest.param([(7, 8), (3, 10), (8, 7)], 17, 18, None, 7, id="the window stops at the end"),
        pytest.param([(6, 11), (4, 11), (9, 3)], 8, 11, None, 8, id="equal value in less room"),
    ],
)
def test_no_step_is_wasted(items, capacity, limit, found, count, no_quick_exit):
    work = Work(0)
    assert (packing_above(items, capacity, limit, work), work.spent) == (found, count)


def test_a_hard_knapsack_is_undecided_and_never_accepted():
    weights = [2**30 + 2**i for i in range(20)]
    work = Work(0)
    work.limit = 1000
    with pytest.raises(UndecidedError):
        packing_above([(w, w) for w in weights], 21 * 2**29, 11 * 2**30 - 2**29 - 1, work)


@pytest.mark.parametrize("count", range(12, 19))
def test_a_planted_subset_sum_is_found_among_many_states(count):
    rng = random.Random(count)
    for _ in range(3):
        weights = [rng.randrange(10**14, 10**15) for _ in range(count)]
        planted = sum(rng.sample(weights, count // 2))
        items = [(w, w) for w in weights]
        assert packing_above(items, planted, planted - 1, Work(0)) == planted


def test_the_quick_search_drops_what_the_rate_cannot_make_up():
    assert knapsack.soon_ruled_out([(w, w) for w in range(20, 40)], 300, 301)


@pytest.mark.parametrize(
    ("items", "capacity", "limit"),
    [
        ([(2**256, 1), (1, 1)], 0, 0),
        ([(1, 2**256), (1, 1)], 0, 0),
        ([(1, 1), (1, 1)], 2**256, 2),
        ([(1, 1), (1, 1)], 0, 2**256),
    ],
)
def test_any_long_number_makes_a_knapsack_cost_more(items, capacity, limit):
    assert steps(items, capacity, limit) == 2 * 2 + 3


def test_the_quick_search_gives_up_before_it_holds_many_states(monkeypatch):
    # The room is so large that every choice stays hopeful to the end.
    def ruled_out(count):
        light = [(2**i, 2**i) for i in range(1, count + 1)]
        return knapsack.soon_ruled_out(light, 2**20, 2**20)

    assert (ruled_out(7), ruled_out(8)) == (True, False)
    monkeypatch.setattr(knapsack, "FEW_STATES", 2**7)
    assert ruled_out(7)


def test_a_knapsack_of_few_items_costs_one_step():
    items = [(w, w + 3) for w in range(11, 35)]
    assert knapsack_steps(items, 44, 53, 10**6) == 1
    assert knapsack_steps([*items, (35, 38)], 44, 53, 10**6) > 1
    assert knapsack_steps(items, 44, 52, 10**6) is None
    with pytest.raises(UndecidedError):
        knapsack_steps(items, 44, 53, 0)

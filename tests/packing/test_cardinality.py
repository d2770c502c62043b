from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from demandmatch.packing.cardinality import pack
from demandmatch.packing.core import SearchLimits, ranked_items, search_core
from tests.packing.knapsacks import KINDS, assert_sound, best_value, knapsacks, random_knapsack


@given(knapsacks())
def test_a_finished_search_proves_the_optimum(knapsack):
    packing = pack(*knapsack, 10**6)
    assert_sound(*knapsack, packing)
    assert packing.value == packing.bound == best_value(*knapsack)


@given(knapsacks(max_items=40), st.sampled_from([0, 3, 20, 300, 9000]))
def test_a_search_cut_short_keeps_to_its_steps_and_is_sound(knapsack, max_steps):
    packing = pack(*knapsack, max_steps)
    assert_sound(*knapsack, packing)
    assert packing.steps <= max_steps + 1
    assert packing.bound <= pack(*knapsack, 0).bound


@given(knapsacks(), st.integers(0, 5))
def test_a_floor_at_or_above_the_optimum_is_proved(knapsack, slack):
    cutoff = best_value(*knapsack) + slack
    packing = pack(*knapsack, 10**6, cutoff=cutoff)
    assert_sound(*knapsack, packing)
    assert packing.bound <= cutoff


@given(knapsacks(max_items=20))
def test_the_ranking_is_exact_and_stable(knapsack):
    weights, values, _ = knapsack
    items = [i for i, w in enumerate(weights) if w > 0 and values[i] > 0]
    expected = sorted(items, key=lambda i: -Fraction(values[i], weights[i]))
    assert ranked_items(weights, values) == expected


def test_no_steps_give_the_fractional_bound():
    packing = pack([4, 4, 5], [10, 9, 10], 10, 0)
    assert (packing.chosen, packing.value, packing.bound) == ((0, 1), 19, 23)


def test_room_below_the_gcd_of_the_weights_counts_for_nothing():
    assert pack([4, 4, 4], [10, 9, 8], 11, 0).bound == 19


def test_a_multiplier_settles_strongly_correlated_items_that_the_plain_search_cannot():
    knapsack = random_knapsack("strongly correlated", 2000, 1000)
    plain = search_core(*knapsack, SearchLimits(50_000))
    tolled = pack(*knapsack, 50_000)
    assert_sound(*knapsack, tolled)
    assert plain.bound > tolled.bound == tolled.value
    assert tolled.multiplier == 100


@pytest.mark.parametrize("kind", KINDS)
def test_longer_searches_agree_with_a_table(kind):
    knapsack = random_knapsack(kind, 60, 200)
    packing = pack(*knapsack, 10**6)
    assert_sound(*knapsack, packing)
    assert packing.value == packing.bound == best_value(*knapsack)


def test_a_request_to_stop_ends_the_search_with_a_sound_answer():
    knapsack = random_knapsack("subset sum", 60, 10**30)
    polls = iter(range(10**6))
    packing = pack(*knapsack, 10**9, should_stop=lambda: next(polls) > 5)
    assert_sound(*knapsack, packing)
    assert packing.steps < 200


@given(knapsacks(max_items=14), st.sampled_from([1, 2, 8]))
def test_a_beam_claims_no_limit_that_it_has_not_proved(knapsack, width):
    packing = search_core(*knapsack, SearchLimits(10**6, width=width))
    assert_sound(*knapsack, packing)
    assert packing.steps <= 1 + 2 * (width + 1) * len(knapsack[0])

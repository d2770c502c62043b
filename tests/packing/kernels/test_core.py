from itertools import accumulate

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from demandmatch.packing.core import SearchLimits, ranked_items, search_core
from demandmatch.packing.kernels import core as kernels
from tests.packing.knapsacks import KINDS, knapsacks, random_knapsack

KNAPSACKS = knapsacks(max_items=80, tops=(4, 30, 1000, 10**16))
STEPS = st.sampled_from([0, 3, 20, 300, 5000])


def ints(numbers):
    return np.array(numbers, np.int64)


def begun(weights, values, capacity, max_steps):
    space = kernels.make_space(len(weights), max_steps)
    kernels.begin(space, ints(weights), ints(values), 0, len(weights), capacity, 0)
    return space


@given(KNAPSACKS)
def test_items_are_ranked_as_in_plain_python(knapsack):
    weights, values, _ = knapsack
    space = begun(weights, values, 0, 0)
    assert space.items[1 : space.at[kernels.ITEMS] + 1, kernels.PLACE].tolist() == ranked_items(
        weights, values
    )


@pytest.mark.parametrize(
    ("cut", "rows"), [(0, [1, 2, 3, 4, 5]), (1, [2, 1, 3, 4, 5]), (4, [5, 4, 3, 2, 1])]
)
def test_stages_alternate_between_the_sides_until_one_runs_out(cut, rows):
    at = begun([1] * 5, [5, 4, 3, 2, 1], cut, 0).at
    assert [kernels.changing_item(at, stage) for stage in range(5)] == rows


@pytest.mark.parametrize(("missing", "expected"), [(2**61 - 2, True), (2**61 - 1, False)])
def test_products_far_beyond_64_bits_are_compared_exactly(missing, expected):
    items = ints([[2**61, 2**61 - 1, 0]])
    assert kernels.can_reach(items, 0, 0, 2**61 - 1, missing) == expected


@given(st.lists(KNAPSACKS, min_size=1, max_size=4), STEPS)
def test_node_limits_and_steps_are_those_of_the_plain_search(nodes, max_steps):
    weights, values, rooms = zip(*nodes, strict=True)
    start = ints([0, *accumulate(map(len, weights))])
    weight, value = (ints([x for row in rows for x in row]) for rows in (weights, values))
    limits, steps = kernels.node_limits(start, weight, value, ints(rooms), max_steps)
    plain = [search_core(*node, SearchLimits(max_steps)) for node in nodes]
    assert limits.tolist() == [packing.bound for packing in plain]
    assert steps == sum(packing.steps for packing in plain)


def assert_packs_like_the_plain_search(weights, values, capacity, max_steps):
    chosen = np.ones(len(weights), np.bool_)
    space = begun(weights, values, capacity, max_steps)
    kernels.advance(space, max_steps)
    kernels.mark_best(space, ints(weights), ints(values), 0, len(weights), chosen)
    value = space.at[kernels.BEST]
    plain = search_core(weights, values, capacity, SearchLimits(max_steps))
    assert (value, tuple(np.flatnonzero(chosen))) == (plain.value, plain.chosen)


@given(KNAPSACKS, STEPS)
def test_the_best_packing_is_that_of_the_plain_search(knapsack, max_steps):
    assert_packs_like_the_plain_search(*knapsack, max_steps)


@pytest.mark.parametrize("kind", KINDS)
def test_a_packing_is_traced_back_through_several_laps(kind):
    weights, values, capacity = random_knapsack(kind, 150, 20)
    # Only the last item in the ranking can fill the odd unit of room.
    weights, values = [*(1000 * w for w in weights), 1], [*(10**5 * v for v in values), 1]
    assert_packs_like_the_plain_search(weights, values, 1000 * capacity + 1, 10**6)


def test_a_search_that_is_paused_ends_as_one_that_is_not():
    knapsack = random_knapsack("strongly correlated", 80, 100)
    space = begun(*knapsack, 10**6)
    pauses = 0
    while kernels.advance(space, 100 * pauses):
        pauses += 1
    plain = search_core(*knapsack, SearchLimits(10**6))
    assert pauses > 3
    assert (kernels.proved_bound(space), space.at[kernels.STEPS]) == (plain.bound, plain.steps)

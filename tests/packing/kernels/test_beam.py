from hypothesis import given
from hypothesis import strategies as st

from demandmatch.packing.core import SearchLimits, search_core
from demandmatch.packing.kernels.beam import search_compiled
from tests.packing.knapsacks import assert_sound, knapsacks, random_knapsack


@given(
    knapsacks(max_items=80, tops=(30, 1000, 10**16)),
    st.sampled_from([0, 20, 5000]),
    st.sampled_from([1, 3, 16, 10**5]),
)
def test_a_beam_of_any_width_is_that_of_the_plain_search(knapsack, max_steps, width):
    limits = SearchLimits(max_steps, width=width)
    assert search_compiled(*knapsack, limits) == search_core(*knapsack, limits)


def test_a_request_to_stop_is_heeded():
    knapsack = random_knapsack("subset sum", 60, 10**16)
    packing = search_compiled(*knapsack, SearchLimits(10**9, should_stop=lambda: True))
    assert_sound(*knapsack, packing)
    assert packing.steps == 1

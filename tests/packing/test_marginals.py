import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from demandmatch.packing.kernels.marginals import break_position, knapsack_marginals, new_tables
from tests.search.networks import max_marginal


def marginals(weights, values, room, core_size=64, cells=2048):
    out, tables = np.zeros(len(values)), new_tables(len(values), room, core_size, cells)
    knapsack_marginals(tables, 0, len(values), weights, values, room, out)
    return out


ITEMS = st.lists(st.tuples(st.integers(1, 12), st.integers(-10, 40)), min_size=1, max_size=8)


@given(ITEMS.map(sorted), st.integers(0, 24))
def test_small_knapsacks_get_their_exact_max_marginals(items, spare):
    weights, values = np.array([w for w, _ in items]), np.array([v for _, v in items], float)
    room, every = items[-1][0] + spare, range(len(items))
    wanted = [max_marginal(weights, values, room, every, item) for item in every]
    assert marginals(weights, values, room) == pytest.approx(wanted, abs=1e-4)


@pytest.mark.parametrize("unit", [1, 10**8])
def test_a_core_and_coarse_cells_come_close_to_the_full_table(unit):
    random = np.random.default_rng(1)
    weights = np.sort(random.integers(20, 100, 300))
    values = weights * random.uniform(0.5, 1.5, 300)
    full = marginals(weights, values, 5000, core_size=300, cells=6000)
    close = marginals(weights * unit, values, 5000 * unit, core_size=48, cells=2048)
    assert np.abs(full).mean() > 10
    assert np.abs(close - full).mean() < np.abs(full).mean() / 10


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(1, 9)), min_size=1), st.integers(0, 60))
def test_the_break_position_is_that_of_a_full_sort(items, room):
    key, weight = np.array([k for k, _ in items], float), np.array([w for _, w in items])
    order, keys = np.arange(len(items)), key.copy()
    cut = break_position(order, keys, len(items), weight, room)
    assert sorted(order) == list(range(len(items)))
    assert weight[order[:cut]].sum() <= room
    if cut < len(items):
        assert weight[order[: cut + 1]].sum() > room
        assert key[order[:cut]].max(initial=0) <= key[order[cut]] == key[order[cut:]].min()

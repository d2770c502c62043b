from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from demandmatch.packing.kernels.ranged_marginals import (
    LoadRange,
    new_ranged_tables,
    ranged_marginals,
)

PENALTY = 500.0


def check(weights, values, least, capacity):
    weight, count = np.sort(weights), len(weights)
    value, out = np.array(values[:count], float), np.zeros(count)
    given_values, limits = value.copy(), LoadRange(least, capacity, PENALTY)
    space = new_ranged_tables(
        np.array([0, count]), np.array([least]), np.array([capacity]), 64, 2048
    )
    ranged_marginals(*space, 0, count, weight, value, limits, out)
    assert (value == given_values).all()
    picks = np.array(list(product((0, 1), repeat=count)))
    load = picks @ weight
    picks = picks[(least <= load) & (load <= capacity)]
    worth = picks @ value[:count]
    for i in range(count):
        if picks[:, i].all():
            assert out[i] > PENALTY / 2
        elif not picks[:, i].any():
            assert out[i] < -PENALTY / 2
        else:
            wanted = worth[picks[:, i] == 1].max() - worth[picks[:, i] == 0].max()
            assert out[i] == pytest.approx(wanted, abs=1e-2)


VALUES = st.lists(st.integers(-20, 20), min_size=7, max_size=7)


@given(st.integers(1, 7), VALUES, st.data())
def test_items_of_one_weight_get_their_true_max_marginals(count, values, data):
    fewest = data.draw(st.integers(1, count))
    most = data.draw(st.integers(fewest, count))
    check([3] * count, values, 3 * fewest - data.draw(st.integers(0, 2)), 3 * most + 1)


@given(st.lists(st.integers(1, 9), min_size=2, max_size=7), VALUES, st.data())
def test_so_do_any_items_where_only_the_least_load_can_bind(weights, values, data):
    check(weights, values, data.draw(st.integers(1, sum(weights))), sum(weights))


@given(st.lists(st.integers(1, 9), min_size=2, max_size=7), VALUES, st.data())
def test_so_do_any_items_between_two_close_limits(weights, values, data):
    load = max(weights) + sum(w for w in sorted(weights)[:-1] if data.draw(st.booleans()))
    below, above = (data.draw(st.integers(0, max(weights) - 1)) for _ in range(2))
    check(weights, values, load - below, load + above)

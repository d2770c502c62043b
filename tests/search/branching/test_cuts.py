from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from demandmatch.search.branching.cuts.mir import node_mir_cuts
from demandmatch.search.branching.cuts.separation import new_scratch, separate_knapsack
from demandmatch.search.branching.cuts.zero_half import zero_half_cuts
from demandmatch.search.branching.presolve import initial_program
from tests.oracles import make


def cut_of(weights, x, capacity):
    cut, merit = np.zeros(len(x), np.int64), np.zeros(len(x))
    scratch = new_scratch(len(x))
    limit = separate_knapsack(np.array(weights), np.array(x, float), capacity, merit, cut, scratch)
    return (cut.tolist(), limit) if limit >= 0 else None


def test_a_cover_is_found_and_lifted():
    assert cut_of([5, 5, 5, 11], [0.8, 0.8, 0.8, 0], 12) == ([1, 1, 1, 2], 2)


def test_a_mixture_of_packings_is_not_cut_off():
    assert cut_of([5, 5, 5], [2 / 3] * 3, 12) is None


@given(
    st.lists(st.tuples(st.integers(1, 30), st.integers(0, 4)), min_size=2, max_size=9),
    st.sampled_from([1, 10**16]),
)
def test_every_packing_obeys_a_hull_cut_that_the_point_breaks(items, scale):
    weights, x = [weight * scale + 1 for weight, _ in items], [share / 4 for _, share in items]
    capacity = max(
        *weights, sum(w * share for w, (_, share) in zip(weights, items, strict=True)) // 4
    )
    if (found := cut_of(weights, x, capacity)) is not None:
        cut, limit = found
        packings = [p for p in product((0, 1), repeat=len(x)) if np.dot(p, weights) <= capacity]
        assert max(np.dot(packing, cut) for packing in packings) == limit < np.dot(x, cut)


def test_a_zero_half_cut_finds_the_odd_set_of_a_matching():
    ring = make([1] * 5, [(v, (v + 1) % 5, 1, 1) for v in range(5)])
    (cut,) = zero_half_cuts(initial_program(ring, range(5))[0], np.full(5, 0.5))
    assert (cut.coefficients.tolist(), cut.high) == ([1] * 5, 2)


@pytest.mark.parametrize(("dual", "expected"), [(1.0, (1, 25)), (-1.0, (-1, -26))])
def test_rounding_a_hub_counts_its_edges(dual, expected):
    """A load of 255 from edges of 10 and one of 11 is 25.5 edges."""
    demands = [10] * 39 + [11 if dual > 0 else 9]
    rows = [(0, leaf, demand, 1) for leaf, demand in enumerate(demands, 1)]
    hub = make([255] + [None] * 40, rows, min_load=[255] + [0] * 40)
    x = np.array([1] * 25 + [0.5] + [0] * 14)
    (cut,) = node_mir_cuts(initial_program(hub, range(40))[0], x, np.array([dual]))
    assert (
        cut.coefficients[0] / abs(cut.coefficients[0]),
        cut.high / abs(cut.coefficients[0]),
    ) == expected

from fractions import Fraction

import pytest

from demandmatch.checkers.fractional import point_profit
from demandmatch.model.errors import InputError
from demandmatch.problems.gaps import bipartite_gap, tree_gap, triangle_gap
from demandmatch.relaxation.lp import solve_lp
from tests.oracles import brute_force


@pytest.mark.parametrize("k", [2, 3, 10, 1000, 10**40])
@pytest.mark.parametrize(
    ("family", "limit", "shortfall", "optimum"),
    [(tree_gap, 2, 1, 1), (triangle_gap, 3, 3, 1), (bipartite_gap, 5, 5, 2)],
)
def test_lp_value_and_optimum(family, limit, shortfall, optimum, k):
    instance = family(k)
    assert point_profit(instance, solve_lp(instance).point) == limit - Fraction(shortfall, k)
    assert brute_force(instance) == optimum


@pytest.mark.parametrize(
    ("family", "k"), [(tree_gap, 0), (triangle_gap, 1), (bipartite_gap, 1), (tree_gap, 2.5)]
)
def test_a_k_without_a_gap_is_refused(family, k):
    with pytest.raises(InputError, match="k must be a whole number of at least"):
        family(k)

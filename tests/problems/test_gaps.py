from fractions import Fraction
from itertools import combinations

import pytest

from demandmatch.checkers.fractional import point_profit
from demandmatch.model.errors import InputError
from demandmatch.problems.gaps import bipartite_gap, hypergraph_gap, tree_gap, triangle_gap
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


@pytest.mark.parametrize("k", [2, 3, 4, 6, 8, 12])
def test_the_gap_of_the_projective_planes_grows_with_the_number_of_ends(k):
    """A feasible point and node prices of the same value prove the LP's value."""
    demand = 50
    plane = hypergraph_gap(k, demand)
    lines = [set(plane.nodes_at(e)) for e in range(plane.edge_count)]
    assert all(len(line) == k for line in lines)
    assert all(len(one & other) == 1 for one, other in combinations(lines, 2))
    assert (set(plane.capacity), set(plane.profit)) == ({2 * demand - 1}, {1})
    share, price = Fraction(2 * demand - 1, k * demand), Fraction(1, k * demand)
    for point, capacity in enumerate(plane.capacity):
        assert sum(share * demand for line in lines if point in line) == capacity
    assert all(sum(price * d for _, d in plane.incidences(e)) == 1 for e in range(len(lines)))
    value = (2 - Fraction(1, demand)) * (k - 1 + Fraction(1, k))
    assert share * len(lines) == price * sum(plane.capacity) == value
    assert k > 4 or brute_force(plane) == 1


@pytest.mark.parametrize("k", [5, 7, 10, 212, 10**40])
def test_a_plane_that_is_not_built_is_refused(k):
    with pytest.raises(InputError, match="1 more than a prime"):
        hypergraph_gap(k)

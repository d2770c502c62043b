from itertools import combinations

import pytest
from hypothesis import given

from demandmatch.checkers.fractional import point_profit
from demandmatch.checkers.matchings import check_local_ratio
from demandmatch.checkers.ratio import check_ratio
from demandmatch.rounding.local_ratio import fractional_local_ratio, yielding
from demandmatch.rounding.procedure import colour
from demandmatch.strategies import instances
from tests.oracles import feasible_sets
from tests.rounding.examples import SHAPES, filled, large_point, with_extreme_points


def assert_a_third(instance, point):
    colouring = colour(instance, point, keep_cycles=True)
    witness = fractional_local_ratio(instance, colouring)
    check_local_ratio(instance, colouring.point, witness)
    check_ratio(instance, witness.edges, 3, point_profit(instance, point))


@given(with_extreme_points(instances(max_edges=14)))
def test_the_repair_earns_a_third_of_any_extreme_point(case):
    assert_a_third(*case)


@pytest.mark.parametrize("shape", SHAPES)
def test_the_repair_on_large_components(shape):
    for seed in range(8):
        assert_a_third(*large_point(shape, 3 + 6 * seed, seed))


@given(with_extreme_points(instances(max_edges=8)))
def test_yielding_is_acyclic_and_covers_every_conflict(case):
    instance, point = case
    yields_to = yielding(instance, colour(instance, point, keep_cycles=True))
    order = list(yields_to)
    assert all(order.index(e) < order.index(f) for e in order for f in yields_to[e])
    feasible = {edges for edges, _ in feasible_sets(instance)}
    for size in range(len(order) + 1):
        for chosen in combinations(sorted(order), size):
            assert chosen in feasible or any(f in chosen for e in chosen for f in yields_to[e])


@pytest.mark.parametrize(("x", "blockers"), [(3, (0, 2)), (4, (2,))])
def test_a_cycle_node_has_one_blocker_once_its_edges_exceed_one_edges_worth(x, blockers):
    instance, point = filled([(0, 1, 6, 1, x), (1, 2, 6, 1, 3), (2, 0, 8, 1, 4), (0, 3, 5, 1, 5)])
    yields_to = yielding(instance, colour(instance, point, keep_cycles=True))
    assert tuple(sorted(yields_to[3])) == blockers

import random

from hypothesis import given

from demandmatch.checkers.fractional import check_extreme, check_point, check_support, point_profit
from demandmatch.relaxation.extreme import extreme_point
from tests.relaxation.points import through_point, with_points


def assert_reaches_an_extreme_point(instance, point):
    extreme = extreme_point(instance, point)
    check_point(instance, extreme)
    check_support(instance, extreme)
    check_extreme(instance, extreme)
    assert point_profit(instance, extreme) >= point_profit(instance, point)
    assert extreme_point(instance, extreme) == extreme


@given(with_points())
def test_any_point_leads_to_an_extreme_point_that_is_no_worse(case):
    assert_reaches_an_extreme_point(*case)


def test_moves_that_settle_many_edges_at_once():
    draw = random.Random(0)
    for _ in range(300):
        nodes = range(draw.randint(3, 16))
        pairs = [draw.sample(nodes, 2) for _ in range(draw.randint(len(nodes), 2 * len(nodes)))]
        demands, profits = (draw.choices(among, k=len(pairs)) for among in ([2, 2, 3], [1, 2]))
        slack = draw.sample(nodes, draw.randint(0, 3))
        assert_reaches_an_extreme_point(
            *through_point(pairs, demands, profits, [1] * len(pairs), slack)
        )


def test_a_ring_longer_than_the_recursion_limit():
    count = 2000
    pairs = [(v, (v + 1) % count) for v in range(count)]
    instance, point = through_point(pairs, [2] * count, [1, 2] * (count // 2), [1] * count)
    assert extreme_point(instance, point) == dict.fromkeys(range(1, count, 2), 2)

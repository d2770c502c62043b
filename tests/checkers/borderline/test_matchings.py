import pytest

from demandmatch.checkers.matchings import (
    check_four_matchings,
    check_local_ratio,
    check_matchings,
    check_two_matchings,
)
from demandmatch.witnesses.colouring import LocalRatio
from tests.checkers.small import in_tenths, refused

BUNDLE = in_tenths([None, None], [(0, 1, 4, 8), (0, 1, 4, 4), (0, 1, 4, 9)])


@pytest.mark.parametrize(
    ("check", "count"), [(check_two_matchings, 2), (check_matchings, 3), (check_four_matchings, 4)]
)
def test_each_of_the_first_three_matchings_counts_once(check, count):
    for place in range(min(count, 3)):
        matchings = [(0,) if i == place else () for i in range(count)]
        check(BUNDLE, {0: 4}, matchings)
        with refused("the matchings count for 0.08, below the point's 0.09"):
            check(BUNDLE, {0: 4, 1: 1}, matchings)


def test_layers_may_be_flat_and_need_not_cover_unused_edges():
    check_local_ratio(BUNDLE, {0: 4, 2: 0}, LocalRatio((0,), {0: (1,)}, {0: 8, 1: 0}))


def test_a_thin_layer_is_rejected_in_the_users_units():
    with refused("the layers cover 0.07 of edge 0 (0 - 1), which is worth 0.08"):
        check_local_ratio(BUNDLE, {0: 4}, LocalRatio((0,), {}, {0: 7}))

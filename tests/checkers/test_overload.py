import pytest

from demandmatch.checkers.overload import check_overload
from demandmatch.model.errors import Overloaded
from demandmatch.witnesses.overload import Overload
from tests.checkers.small import in_tenths, refused

BUNDLE = in_tenths([4, None], [(0, 1, 4, 8), (0, 1, 4, 4), (0, 1, 1, 1), (0, 1, 0, 1)])


def test_an_excess_of_one_whole_demand_is_accepted():
    check_overload(BUNDLE, {0: 4}, Overload((0, 1), (4, 0)), 1)
    check_overload(BUNDLE, {0: 4}, Overload((0, 3), (0, 0)), 1)


def test_a_node_with_room_or_with_no_chosen_edge_has_no_excess():
    check_overload(BUNDLE, {2: 1}, Overload((2, 3), (0, 0)), 1)
    check_overload(BUNDLE, {}, Overload((3,), (0, 0)), 1)
    check_overload(in_tenths([1, 1], [(0, 1, 1, 1)]), {}, Overload((), (0, 0)), 1)


@pytest.mark.parametrize(
    ("witness", "factor", "message"),
    [
        (Overload((0, 0), (4, 0)), 1, "edge 0 (0 - 1) is listed twice"),
        (Overload((0, 1), (4,)), 1, "there are 1 excesses for 2 nodes"),
        (Overload((0, 1), (4, 0, 0)), 1, "there are 3 excesses for 2 nodes"),
        (Overload((0, 1), (3, 0)), 1, "the excess of node 0 is 0.4, not as stated"),
        (Overload((2,), (0, 1)), 9, "the excess of node 1 is 0, not as stated"),
        (Overload((0,), (0, 0)), 1, "the ratio fails: profit 0.08 x 1 is below 0.09"),
        (Overload((0, 1), (4, 0)), 0.9, "the factor 0.9 is below 1"),
    ],
)
def test_a_damaged_witness_is_rejected(witness, factor, message):
    with refused(message):
        check_overload(BUNDLE, {0: 4}, witness, factor)


def test_more_than_one_demand_of_overload_is_rejected():
    message = "node 0 is overloaded by 0.5, more than its largest chosen demand of 0.4"
    with refused(message, Overloaded):
        check_overload(BUNDLE, {0: 4}, Overload((0, 1, 2), (5, 0)), 1)

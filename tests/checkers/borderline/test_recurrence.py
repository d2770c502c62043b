from dataclasses import replace

import pytest

from demandmatch.checkers.recurrence import check_recurrence
from demandmatch.witnesses.recurrence import Recurrence
from tests.checkers.small import in_tenths, refused

# The path 0 - 1 - 2, rooted at 0, whose first edge just fits the root. Both edges can be had.
PATH = in_tenths([2, None, 3], [(0, 1, 2, 5), (1, 2, 3, 7)])
TABLE = Recurrence((2, 1, 0), (None, 0, 1), alpha=(12, 7, 0), beta=(12, 7, 0), edges=(0, 1))
ORDER = "the order does not hold each node of the forest exactly once"


def short(what, node, found, best):
    return (
        f"the {what} of node {node} counts {found} for a knapsack that reaches {best}, "
        "more than 1 times as much"
    )


def test_the_forests_edges_may_come_in_any_order():
    check_recurrence(PATH, [1, 0], TABLE)


def test_the_forests_edges_exist_and_hold_the_matching():
    bundle = in_tenths([None, None], [(0, 1, 1, 5)] * 3)
    table = Recurrence((1, 0), (None, 0), (5, 0), (5, 0), (2, 1))
    with refused("there is no edge 3: the instance has 3 edges, from 0"):
        check_recurrence(bundle, [3], table)
    with refused("the matching holds edge 1 (0 - 1), outside the forest"):
        check_recurrence(bundle, [0], table)


def test_a_roots_beta_has_exactly_its_capacity():
    star = in_tenths([1, 1, 1], [(0, 1, 1, 5), (0, 2, 1, 5)])
    check_recurrence(star, [0, 1], Recurrence((2, 1, 0), (None, 0, 1), (5, 0, 0), (5, 0, 0), (0,)))
    with refused(short("beta", 0, "0", "0.05")):
        check_recurrence(PATH, [0, 1], replace(TABLE, beta=(7, 7, 0)))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"alpha": (12, 7, 0, 0)}, "the table does not have a row for each of 3 nodes"),
        ({"order": (2, 1, 0, 2)}, ORDER),
        (
            {"parent_edge": (None, 1, 1)},
            "the parent edges are not each edge of the forest exactly once",
        ),
        ({"edges": (1,)}, "the edges are worth 0.07, but the roots claim 0.12"),
        ({"beta": (12, 0, 0)}, short("beta", 1, "0", "0.07")),
        ({"alpha": (7, 7, 0), "beta": (7, 7, 0)}, short("alpha", 0, "0", "0.05")),
    ],
)
def test_a_damaged_table_is_rejected_in_the_users_units(changes, message):
    with refused(message):
        check_recurrence(PATH, [0, 1], replace(TABLE, **changes))

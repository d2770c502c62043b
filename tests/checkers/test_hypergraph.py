from fractions import Fraction

import pytest

from demandmatch.checkers.hypergraph import check_priced_matching, dual_value
from demandmatch.model.errors import Rejected
from demandmatch.witnesses.hypergraph import PricedMatching
from tests.hypergraphs import hypergraph

EDGES = [
    ({"a": 2, "b": 2, "c": 2}, 5),
    ({"free": 2, "b": 2, "c": 2}, 4),
    ({}, 1),
    ({"c": 4}, 99),
    ({"a": 1}, -3),
]
INSTANCE = hypergraph(EDGES, {"a": 2, "b": 4, "c": 3, "free": "inf"})
SOUND = PricedMatching((0, 2), 2, (0, 0, 3, 0))


def test_the_dual_value_counts_capacity_and_surplus_of_the_edges_that_fit():
    assert dual_value(INSTANCE, SOUND) == Fraction(9, 2) + 2 + 1 + 1


def test_the_factor_is_accepted_exactly_as_far_as_it_is_proved():
    check_priced_matching(INSTANCE, SOUND, Fraction(8, 6))
    check_priced_matching(INSTANCE, SOUND, Fraction(17, 12), against_lp=True)
    for factor, against_lp in ((Fraction(799, 600), False), (Fraction(1699, 1200), True)):
        with pytest.raises(Rejected, match="the ratio fails"):
            check_priced_matching(INSTANCE, SOUND, factor, against_lp)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"edges": (0, 1)}, "node '?c'?"),
        ({"edges": (0, 0, 2)}, "twice|more than once"),
        ({"edges": (0, 9)}, "9"),
        ({"edges": (2,)}, "the ratio fails"),
        ({"denominator": 0}, "denominator"),
        ({"denominator": 2.0}, "denominator"),
        ({"prices": (0, 0, 3)}, "3 prices for 4 nodes"),
        ({"prices": (0, -1, 3, 0)}, "not an exact number from 0"),
        ({"prices": (0, 0, float("nan"), 0)}, "not an exact number from 0"),
        ({"prices": (0, 0, 3, 1)}, "unlimited"),
        ({"prices": (0, 0, 300, 0)}, "the ratio fails"),
    ],
)
def test_a_damaged_witness_is_rejected(change, message):
    with pytest.raises(Rejected, match=message):
        check_priced_matching(INSTANCE, SOUND._replace(**change), 6)

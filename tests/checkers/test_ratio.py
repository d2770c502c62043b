from fractions import Fraction

import pytest

from demandmatch.checkers.ratio import check_ratio, lp_value
from demandmatch.model.errors import Rejected
from tests.oracles import make

INSTANCE = make([7, None], [(0, 1, 4, "0.4"), (0, 1, 4, "0.2"), (0, 1, 0, "0.1"), (0, 1, 0, -1)])


def test_the_lp_value_counts_the_free_edges_that_gain():
    assert lp_value(INSTANCE, {0: 4, 1: 3}) == Fraction(13, 2)


def test_a_ratio_that_is_met_exactly_is_accepted():
    check_ratio(INSTANCE, [0], Fraction(5, 2), 10)
    check_ratio(INSTANCE, [], 1, 0)


@pytest.mark.parametrize(
    ("edges", "factor", "reference", "reason"),
    [
        ([0], Fraction(5, 2), 10 + Fraction(1, 10**30), r"profit 0\.4 x 2\.5 is below 1\.0+1$"),
        ([0, 1], 3, 6, "node 0 carries 8"),
        ([2, 2], 3, 6, "listed twice"),
        ([3], -1, 6, "factor -1 is below 1"),
    ],
)
def test_a_damaged_claim_is_rejected(edges, factor, reference, reason):
    with pytest.raises(Rejected, match=reason):
        check_ratio(INSTANCE, edges, factor, reference)

from dataclasses import replace

import pytest

from demandmatch.checkers.matchings import check_four_matchings, check_local_ratio, check_matchings
from demandmatch.model.colouring import FourMatchings, LocalRatio
from demandmatch.model.errors import Rejected
from tests.oracles import make

STAR = make([7, 4, 4, 4], [(0, 1, 4, 4), (0, 2, 4, 4), (0, 3, 4, 4)])
POINT = {0: 4, 1: 3}
LAYERS = LocalRatio((0,), {0: (1,), 1: ()}, {0: 4})


def test_sound_witnesses_are_accepted():
    check_matchings(STAR, POINT, [[0], [1]])
    check_matchings(STAR, {0: 4}, [[0], []])
    check_four_matchings(STAR, {0: 4, 1: 2}, FourMatchings((0,), (), (), (1,)))
    check_local_ratio(STAR, POINT, LAYERS)


@pytest.mark.parametrize(
    ("matchings", "reason"),
    [
        ([[0], [0]], "listed twice"),
        ([[], [0, 1]], "node 0 carries 8"),
        ([[0], []], "count for 4, below the point's 7"),
    ],
)
def test_damaged_matchings_are_rejected(matchings, reason):
    with pytest.raises(Rejected, match=reason):
        check_matchings(STAR, POINT, matchings)


def test_the_fourth_matching_counts_half():
    with pytest.raises(Rejected, match="count for 6, below the point's 7"):
        check_four_matchings(STAR, POINT, FourMatchings((0,), (), (), (1,)))


@pytest.mark.parametrize(
    ("witness", "reason"),
    [
        (replace(LAYERS, layers={0: 4, 2: -1}), "negative height -1"),
        (replace(LAYERS, layers={0: 4, 7: 0}), "no edge 7"),
        (replace(LAYERS, layers={0: 3}), r"cover 3 of edge 0 .* worth 4"),
        (replace(LAYERS, yields_to={}), "cover 0 of edge 1"),
        (replace(LAYERS, edges=(0, 1)), "node 0 carries 8"),
        (replace(LAYERS, layers={0: 4, 1: 1}), "worth 4, below the layers' 5"),
    ],
)
def test_damaged_layers_are_rejected(witness, reason):
    with pytest.raises(Rejected, match=reason):
        check_local_ratio(STAR, POINT, witness)


def test_a_layer_may_hold_three_edges_worth_and_no_more():
    instance = make([None, None], [(0, 1, 4, 1)] * 4)
    witness = LocalRatio((0,), {0: (1, 2, 3)}, {0: 1})
    check_local_ratio(instance, {0: 3, 1: 3, 2: 3, 3: 3}, witness)
    with pytest.raises(Rejected, match=r"holds 3\.25 edges' worth"):
        check_local_ratio(instance, {0: 4, 1: 3, 2: 3, 3: 3}, witness)

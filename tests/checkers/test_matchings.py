from dataclasses import replace

import pytest

from demandmatch.checkers.matchings import (
    check_four_matchings,
    check_local_ratio,
    check_matchings,
    check_two_matchings,
)
from demandmatch.model.errors import Rejected
from demandmatch.witnesses.colouring import FourMatchings, LocalRatio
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


def test_the_matchings_are_counted():
    star = make([11, *[1] * 10], [(0, leaf, 1, 1) for leaf in range(1, 11)])
    for check, most in ((check_two_matchings, 2), (check_matchings, 3), (check_four_matchings, 4)):
        check(star, {0: 1}, [[e] for e in range(most)])
        for count in (most + 1, 10):
            with pytest.raises(Rejected, match=f"{count} matchings, and the theorem has {most}"):
                check(star, dict.fromkeys(range(count), 1), [[e] for e in range(count)])


def test_an_edge_of_zero_demand_covers_nothing_of_a_point():
    instance = make([4, 4], [(0, 1, 4, 4), (0, 1, 0, 9)])
    with pytest.raises(Rejected, match="count for 0, below the point's 4"):
        check_two_matchings(instance, {0: 4}, [[1], []])
    with pytest.raises(Rejected, match="worth 0, below the layers' 4"):
        check_local_ratio(instance, {0: 4}, LocalRatio((1,), {}, {0: 4}))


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

from dataclasses import replace
from fractions import Fraction

import pytest

from demandmatch.checkers.configuration import check_configuration, check_offers
from demandmatch.model.certificates import Split
from demandmatch.model.errors import Overloaded, Rejected
from demandmatch.witnesses.configuration import Configuration, Offers
from tests.checkers.small import in_tenths, refused

HALF = Fraction(1, 2)
TRIANGLE = in_tenths([6, 6, 6], [(0, 1, 4, 2), (1, 2, 4, 2), (2, 0, 4, 2)])
MIXTURES = {v: {(v,): HALF, ((v - 1) % 3,): HALF} for v in range(3)}
SOLVED = Configuration(dict.fromkeys(range(3), 2), MIXTURES, Split(1, (1, 1, 1), (1, 1, 1)))


def at_node_0(mixture):
    return replace(SOLVED, mixtures={**MIXTURES, 0: mixture})


def test_a_solution_that_meets_its_split_is_accepted():
    check_configuration(TRIANGLE, SOLVED)
    mixtures = {0: {(0,): 1}, 1: {(0,): 1}, 2: {(): 1}}
    check_configuration(TRIANGLE, replace(SOLVED, point={0: 4, 1: 0}, mixtures=mixtures), 1.5)


@pytest.mark.parametrize(
    ("witness", "message"),
    [
        (at_node_0({(0,): HALF}), "the chances of the sets of node 0 add up to 1/2, not 1"),
        (
            at_node_0({(0,): 1, (2,): HALF}),
            "the chances of the sets of node 0 add up to 3/2, not 1",
        ),
        (at_node_0({(0,): 0.5}), "a set of node 0 has the chance 0.5: not exact and positive"),
        (at_node_0({(0,): 0}), "a set of node 0 has the chance 0: not exact and positive"),
        (at_node_0({(1,): 1}), "a set of node 0 holds edge 1 (1 - 2), which is not its own"),
        (at_node_0({(0, 0): 1}), "edge 0 (0 - 1) is listed twice"),
        (at_node_0({(0,): 1}), "edge 0 (0 - 1) has the chance 1 at node 0, and 1/2 in the point"),
        (
            at_node_0({(0,): HALF, (): HALF}),
            "edge 2 (2 - 0) has the chance 0 at node 0, and 1/2 in the point",
        ),
        (
            replace(SOLVED, point={1: 2, 2: 2}),
            "edge 0 (0 - 1) has the chance 1/2 at node 0, and 0 in the point",
        ),
        (replace(SOLVED, mixtures={}), "the chances of the sets of node 0 add up to 0, not 1"),
        (
            replace(SOLVED, mixtures={**MIXTURES, 3: {(): 1}}),
            "there is a mixture for node number 3, which does not exist",
        ),
        (
            replace(SOLVED, mixtures={**MIXTURES, -1: {(): 1}}),
            "there is a mixture for node number -1, which does not exist",
        ),
        (
            replace(SOLVED, split=Split(2, (2, 2, 2), (2, 2, 3))),
            "the ratio fails: profit 0.03 x 1 is below 0.035",
        ),
    ],
)
def test_a_damaged_solution_is_rejected(witness, message):
    with refused(message):
        check_configuration(TRIANGLE, witness)


def test_each_set_must_fit_and_each_limit_must_hold():
    both = at_node_0({(0, 2): HALF, (): HALF})
    with refused("a set of node 0 needs 0.8, over its 0.6", Overloaded):
        check_configuration(TRIANGLE, both)
    wider = replace(both, split=Split(1, (1, 1, 1), (2, 1, 1)))
    check_configuration(replace(TRIANGLE, capacity=(8, 6, 6)), wider, Fraction(4, 3))
    with pytest.raises(Rejected, match="above its limit"):
        check_configuration(TRIANGLE, replace(SOLVED, split=Split(1, (1, 1, 1), (1, 1, 0))))


def test_an_edges_chance_adds_up_over_its_sets_and_an_empty_edge_needs_no_mixture():
    instance = in_tenths([None, None, 1], [(0, 1, 2, 2), (0, 1, 2, 2), (1, 2, 0, 0)])
    mixtures = {v: {(0,): HALF, (0, 1): HALF} for v in (0, 1)}
    witness = Configuration({0: 2, 1: 1, 2: 0}, mixtures, Split(1, (2, 2), (4, 0)))
    check_configuration(instance, witness, Fraction(4, 3))
    with refused("the ratio fails: profit 0.03 x 1 is below 0.04"):
        check_configuration(instance, witness)


def test_the_first_node_and_the_first_edge_at_fault_are_named():
    instance, split = in_tenths([1] * 9, [(8, 1, 1, 1)] * 9), SOLVED.split
    with refused("edge 1 (8 - 1) has the chance 0 at node 1, and 1 in the point"):
        check_configuration(instance, Configuration({8: 1, 1: 1}, {8: {}, 1: {(): 1}}, split))


UNEVEN = replace(TRIANGLE, profit=(3, 2, 2))
TO_NODE_0 = {1: (0,), 2: (2,)}


def test_a_draw_keeps_the_best_offers_to_within_its_factor():
    check_offers(UNEVEN, SOLVED, Offers(TO_NODE_0, (0,)))
    check_offers(UNEVEN, SOLVED, Offers(TO_NODE_0, (2,)), 1.5)
    check_offers(UNEVEN, SOLVED, Offers({0: (0,), 1: (0,)}, ()))
    with refused("node 0 keeps 0.03 of its offers, where 0.05 fit"):
        check_offers(replace(UNEVEN, capacity=(None, 6, 6)), SOLVED, Offers(TO_NODE_0, (0,)))


@pytest.mark.parametrize(
    ("witness", "message"),
    [
        (Offers(TO_NODE_0, (2,)), "node 0 keeps 0.02 of its offers, where 0.03 fit"),
        (Offers({1: (2,)}, ()), "(2,) is not in the mixture of node number 1"),
        (Offers({0: (0,), 1: (0,)}, (0,)), "edge 0 (0 - 1) is kept, but was not offered"),
        (Offers({}, (2, 1)), "edge 1 (1 - 2) is kept, but was not offered"),
    ],
)
def test_a_damaged_draw_is_rejected(witness, message):
    with refused(message):
        check_offers(replace(UNEVEN, capacity=(6, 6, 8)), SOLVED, witness)


def test_the_kept_offers_must_fit():
    with pytest.raises(Overloaded, match=r"node 0 carries 0\.8"):
        check_offers(UNEVEN, SOLVED, Offers(TO_NODE_0, (0, 2)))


def test_offers_that_just_miss_the_factor_are_rejected():
    with refused("node 0 keeps 0.02 of its offers, where 0.03 fit"):
        check_offers(UNEVEN, SOLVED, Offers(TO_NODE_0, (2,)), 1.49)

from dataclasses import replace

import pytest

from demandmatch.checkers.conflicts import (
    check_conflict_graph,
    check_picks,
    check_shape,
    check_stable,
    check_stable_sets_fit,
)
from demandmatch.model.errors import Overloaded
from demandmatch.witnesses.colouring import Colouring
from demandmatch.witnesses.conflicts import ConflictGraph, Pick
from tests.checkers.small import in_tenths, refused

PATH = in_tenths([4, 7, 4], [(0, 1, 4, 1), (1, 2, 4, 1)])
COLOURING = Colouring({0: 3, 1: 4}, (1, 0), {0: 0, 1: 0})
FIVE = ConflictGraph({0: None, 1: 0, 2: 1, 3: 2, 4: 3}, {})


@pytest.mark.parametrize(
    ("parent", "copper", "message"),
    [
        ({0: 1}, {}, "the bronze node 0 does not come after its parent 1"),
        ({0: None}, {0: ()}, "the node 0 is both bronze and copper"),
        ({0: None}, {1: (2,)}, "the copper node 1 has the neighbours (2,)"),
        ({0: None, 1: 0}, {2: (0, 1), 3: (0, 1)}, "the nodes (2, 0, 1) form a triangle"),
    ],
)
def test_a_wrong_shape_is_rejected_at_its_first_fault(parent, copper, message):
    with refused(message):
        check_shape(ConflictGraph(parent, copper), triangles=False)


@pytest.mark.parametrize(
    ("parent", "copper", "message"),
    [
        ({0: None}, {1: (0,), 2: ()}, "the nodes of G' are not the copper and bronze edges"),
        ({}, {0: (), 1: ()}, "the bronze nodes of G' are not the bronze edges"),
        ({0: None}, {1: ()}, "G' lacks the arc between edge 0 (0 - 1) and edge 1 (1 - 2)"),
    ],
)
def test_another_colourings_graph_is_rejected(parent, copper, message):
    check_conflict_graph(PATH, COLOURING, ConflictGraph({0: None}, {1: (0,)}))
    with refused(message):
        check_conflict_graph(PATH, COLOURING, ConflictGraph(parent, copper))


def test_the_largest_of_the_edges_that_clash_with_all_others_is_set_apart():
    bundle = in_tenths([3, None], [(0, 1, 1, 1), (0, 1, 1, 1), (0, 1, 3, 1)])
    triangle = ConflictGraph({0: None, 1: 0}, {2: (0, 1)})
    check_stable_sets_fit(bundle, triangle)
    with refused("a stable set may put 0.3 on node 0, over its capacity of 0.2", Overloaded):
        check_stable_sets_fit(replace(bundle, capacity=(2, None)), triangle)
    with refused("there is no edge -1: the instance has 3 edges, from 0"):
        check_stable_sets_fit(bundle, ConflictGraph({-1: None}, {}))


def test_an_unstable_set_is_invalid_rather_than_overloaded():
    with refused("[0, 0] are not all different nodes of G'"):
        check_stable(FIVE, [0, 0])
    with refused("the chosen nodes 1 and 0 are adjacent in G'"):
        check_stable(FIVE, [0, 1])


def test_a_round_may_choose_exactly_two_of_five():
    check_picks(FIVE, [Pick("iii", (1, 3))])
    with refused("case i chooses (1,) and removes 3 nodes"):
        check_picks(FIVE, [Pick("i", (1,))])
    with refused("no round removes the node 2"):
        check_picks(FIVE, [Pick("i", (0,))])


def test_a_round_that_removes_a_triangle_is_excused_only_if_triangles_are():
    triangle, picks = ConflictGraph({0: None, 1: 0}, {2: (0, 1)}), [Pick("triangle", (1,))]
    check_picks(triangle, picks)
    with refused("case triangle chooses (1,) and removes 3 nodes"):
        check_picks(triangle, picks, triangles=False)

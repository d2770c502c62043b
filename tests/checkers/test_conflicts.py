from dataclasses import replace

import pytest

from demandmatch.checkers.conflicts import (
    check_conflict_graph,
    check_picks,
    check_shape,
    check_stable,
    check_stable_sets_fit,
)
from demandmatch.model.errors import Overloaded, Rejected
from demandmatch.witnesses.colouring import Colouring
from demandmatch.witnesses.conflicts import ConflictGraph, Pick
from tests.oracles import make

PATH = make([4, 7, 7, 4], [(0, 1, 4, 1), (1, 2, 4, 1), (2, 3, 4, 1)])
COLOURING = Colouring({0: 4, 1: 4, 2: 2}, (0, 1, 2), {1: 1, 2: 2, 3: 2})
GRAPH = ConflictGraph({2: None, 1: 2}, {0: (1,)})
TRIANGLE = ConflictGraph({2: None, 1: 2}, {0: (1, 2)})


def test_sound_witnesses_are_accepted():
    check_shape(TRIANGLE)
    check_conflict_graph(PATH, COLOURING, GRAPH)
    check_stable_sets_fit(PATH, GRAPH)
    check_stable(GRAPH, [0, 2])
    check_picks(GRAPH, [Pick("copper leaf", (0,)), Pick("isolated", (2,))])
    check_picks(TRIANGLE, [Pick("triangle", (1,))])


@pytest.mark.parametrize(
    ("graph", "reason"),
    [
        (replace(GRAPH, parent={2: 1, 1: 2}), "does not come after its parent 1"),
        (replace(GRAPH, copper={0: (1,), 2: ()}), "both bronze and copper"),
        (replace(GRAPH, copper={0: (1, 1)}), "has the neighbours"),
        (replace(GRAPH, copper={0: (3,), 3: ()}), "has the neighbours"),
        (ConflictGraph(dict.fromkeys([1, 2, 3]), {0: (1, 2, 3)}), "has the neighbours"),
        (TRIANGLE, r"\(0, 1, 2\) form a triangle"),
        (replace(GRAPH, copper={}), "not the copper and bronze edges"),
        (ConflictGraph({2: None, 1: 2, 0: 1}, {}), "not the bronze edges"),
        (replace(GRAPH, copper={0: ()}), "lacks the arc between edge 0"),
        (ConflictGraph({2: None, 1: None}, {0: (1,)}), "lacks the arc between edge 1"),
    ],
)
def test_a_damaged_graph_is_rejected(graph, reason):
    with pytest.raises(Rejected, match=reason):
        check_conflict_graph(PATH, COLOURING, graph)


def test_an_arc_between_edges_that_do_not_clash_is_rejected():
    colouring = replace(COLOURING, bronze={0: 0, 3: 2})
    with pytest.raises(Rejected, match="should have no arc between edge 0"):
        check_conflict_graph(PATH, colouring, ConflictGraph({2: None, 0: 2}, {1: ()}))


@pytest.mark.parametrize(
    ("instance", "graph", "reason"),
    [
        (PATH, replace(GRAPH, copper={0: ()}), "put 8 on node 1, over its capacity of 7"),
        (PATH, replace(GRAPH, copper={0: (2,)}), "put 8 on node 1"),
        (replace(PATH, capacity=(3, 7, 7, 4)), GRAPH, "put 4 on node 0"),
        (make([7, None], [(0, 1, 4, 1)] * 3), GRAPH, "put 8 on node 0"),
    ],
)
def test_a_graph_with_a_stable_set_that_overloads_is_rejected(instance, graph, reason):
    with pytest.raises(Overloaded, match=reason):
        check_stable_sets_fit(instance, graph)


@pytest.mark.parametrize(
    ("chosen", "reason"),
    [([0, 1], "adjacent"), ([2, 1], "adjacent"), ([0, 0], "different"), ([5], "nodes of G'")],
)
def test_a_set_that_is_not_stable_is_rejected(chosen, reason):
    with pytest.raises(Rejected, match=reason):
        check_stable(GRAPH, chosen)


@pytest.mark.parametrize(
    ("picks", "reason"),
    [
        ([Pick("triangle", (1,))], "removes 3 nodes"),
        ([Pick("copper leaf", (0,))], "no round removes the node 2"),
        ([Pick("copper leaf", (0,)), Pick("i", (1,))], "adjacent"),
    ],
)
def test_damaged_rounds_are_rejected(picks, reason):
    with pytest.raises(Rejected, match=reason):
        check_picks(GRAPH, picks)

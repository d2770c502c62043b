from dataclasses import replace

import pytest

from demandmatch.checkers.reduction import check_normalised, check_reduction, check_stable_set
from demandmatch.model.errors import Rejected
from demandmatch.problems.stable_set import reduce_stable_set
from demandmatch.witnesses.reduction import Gadget, PlainGraph
from tests.checkers.small import refused

GRAPH = PlainGraph(("a", "b", "c"), (("a", "b"), ("b", "c")))
# The gadgets' edges: a has 0 to 2, b has 3 to 7, c has 8 to 10.
REDUCTION = reduce_stable_set(GRAPH)
GADGETS = REDUCTION.gadgets


def changed(column, place, value):
    cells = list(getattr(REDUCTION.instance, column))
    cells[place] = value
    return {"instance": replace(REDUCTION.instance, **{column: tuple(cells)})}


@pytest.mark.parametrize(
    ("nodes", "reason"),
    [("ab", "'a' and 'b' are adjacent"), ("ad", "no node 'd'"), ("aca", "'a' is listed twice")],
)
def test_a_set_that_is_not_stable_is_rejected(nodes, reason):
    check_stable_set(GRAPH, "ac")
    with pytest.raises(Rejected, match=reason):
        check_stable_set(GRAPH, nodes)


@pytest.mark.parametrize(
    ("damage", "reason"),
    [
        ({"gadgets": {"a": GADGETS["a"]}}, "one gadget for each node"),
        ({"gadgets": {**GADGETS, "c": GADGETS["a"]}}, "each edge exactly once"),
        ({"gadgets": {**GADGETS, "a": Gadget(0, (2,), (1,))}}, "not paths of two edges"),
        ({"graph": replace(GRAPH, edges=(("a", "b"), ("a", "c")))}, "once for each edge"),
        ({"graph": replace(GRAPH, edges=(("a", "b"),))}, "once for each edge"),
        (changed("profit", 4, 2), "not every profit is 1"),
        (changed("demand", 3, 1), "edge 3 .* should have a demand of 2"),
        (changed("demand", 4, 0), "edge 4 .* should have a demand of 1"),
        (changed("capacity", 1, 0), "should have a capacity of 1"),
        (changed("capacity", 3, 2), "node 'e1-2' should have a capacity of 1"),
        (changed("target", 8, 1), "plays two parts"),
        (changed("target", 10, 3), "do not meet in pairs"),
    ],
)
def test_a_damaged_reduction_is_rejected(damage, reason):
    check_reduction(REDUCTION)
    with pytest.raises(Rejected, match=reason):
        check_reduction(replace(REDUCTION, **damage))


@pytest.mark.parametrize(
    ("edges", "nodes", "reason"),
    [
        ((0, 2, 4, 6, 8), "ac", "node 'c' is not selected"),
        ((0, 2, 4, 6, 8, 10), "a", "node 'c' is not deselected"),
        ((0, 2, 4, 8, 10), "ac", "node 'b' is not deselected"),
        ((0, 2, 3, 5, 7, 9), "ab", "node 'e1-2' carries 2"),
        ((0, 2, 4, 6, 8, 10), "acd", "no node 'd'"),
    ],
)
def test_a_matching_that_is_not_normalised_is_rejected(edges, nodes, reason):
    check_normalised(REDUCTION, (0, 2, 4, 6, 8, 10), "ac")
    with pytest.raises(Rejected, match=reason):
        check_normalised(REDUCTION, edges, nodes)


def test_normalising_may_keep_the_size_of_a_matching_but_not_lower_it():
    larger, smaller = (0, 2, 4, 6, 8, 10), (0, 2, 4, 6, 9)
    check_normalised(REDUCTION, larger, "ac", start=larger)
    with refused("the matching shrinks from 6 edges to 5"):
        check_normalised(REDUCTION, smaller, "a", start=larger)

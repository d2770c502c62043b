from dataclasses import replace

import pytest

from demandmatch.checkers.colouring import check_colouring, check_copper, check_opening, check_trace
from demandmatch.model.errors import Overloaded
from demandmatch.witnesses.colouring import Colouring, Opening, Step
from tests.checkers.small import in_tenths, refused

PATH = in_tenths([None, 6, 9, 9], [(0, 1, 4, 8), (1, 2, 4, 4), (2, 3, 4, 4)])
START = {0: 3, 1: 3}
END = Colouring({0: 4, 1: 2}, (0, 1), {1: 1, 2: 1})


def cycle(length):
    return in_tenths([9] * length, [(v, (v + 1) % length, 4, 1) for v in range(length)])


def test_copper_edges_exist_and_fit_every_limited_node():
    check_copper(PATH, END)
    with refused("there is no edge -1: the instance has 3 edges, from 0"):
        check_copper(PATH, replace(END, edges=(-1,)))
    with refused("the copper edges of node 1 need 0.8, over its capacity of 0.6", Overloaded):
        check_copper(PATH, replace(END, bronze={}))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"red": (1,)}, "edge 1 (1 - 2) is listed twice"),
        ({"red": (2,)}, "the colours do not cover exactly the edges of the point"),
        ({"red": (2,), "point": {0: 4, 1: 2, 2: 1}}, "edge 2 (2 - 3) cannot go from 0 to 0.1"),
        ({"bronze": {3: 1}}, "edge 1 is not a coloured edge of node number 3"),
        ({"bronze": {1: 1}}, "edge 1 (1 - 2) is fractional, but not bronze at node 2"),
        ({"point": {0: 4, 1: 0}}, "edge 1 (1 - 2) cannot go from 0.3 to 0"),
        (
            {"point": START, "edges": (), "bronze": {}, "red": (0, 1)},
            "edge 0 (0 - 1) carries 0.3, more than half its demand of 0.4",
        ),
        (
            {"point": {0: 2, 1: 2}, "edges": (), "bronze": {}, "red": (0, 1)},
            "2 red edges or cycles meet at node 1",
        ),
        ({"point": {0: 4}, "edges": (0,), "bronze": {}}, "the profit falls from 0.09 to 0.08"),
    ],
)
def test_a_damaged_colouring_is_rejected_in_the_users_units(changes, message):
    with refused(message):
        check_colouring(PATH, START, replace(END, **changes))


def test_only_a_used_edge_of_an_odd_cycle_opens_it():
    point = dict.fromkeys(range(4), 2)
    check_opening(cycle(5), {**point, 4: 1}, range(5), Opening(0, True))
    for last in ({}, {4: 0}, {4: 4}):
        with refused("edge 4 (4 - 0) is on the cycle, but is not fractional"):
            check_opening(cycle(5), point | last, range(5), Opening(0, True))
    with refused("edge 4 is not a used edge of the cycle"):
        check_opening(cycle(5), point, range(5), Opening(4, False))
    with refused("the edges [0, 1, 2, 3] do not form an odd cycle in that order"):
        check_opening(cycle(4), point, range(4), Opening(0, True))


def test_a_step_may_settle_an_edge_by_emptying_it_and_an_empty_edge_hides_no_leaf():
    check_trace(PATH, {0: 1, 1: 2, 2: 0}, [Step("path", (0, 1), (1, 2), (3, 0))], {0: 3})


def test_a_copper_step_fills_an_edge_of_a_cycle():
    start = dict.fromkeys(range(3), 3)
    check_trace(cycle(3), start, [Step("copper", (0,), (3,), (4,))], {**start, 0: 4})


def test_a_red_step_sets_aside_one_edge_that_is_at_most_half_full():
    start, red = {0: 2, 1: 2, 2: 3}, Step("red", (0,), (2,), (2,))
    check_trace(cycle(3), start, [red], start)
    with refused("step 2 moves edge 0 from or to a wrong amount"):
        check_trace(cycle(3), start, [red, red], start)
    with refused("step 1 makes more than one edge red"):
        check_trace(cycle(3), start, [Step("red", (0, 1), (2, 2), (2, 2))], start)
    with refused("edge 2 (2 - 0) carries 0.3, more than half its demand of 0.4"):
        check_trace(cycle(3), start, [Step("red", (2,), (3,), (3,))], start)


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        ([Step("path", (0,), (), ())], "step 1 does not give two amounts for each edge, once"),
        ([Step("path", (0,), (4,), (4,))], "step 1 moves edge 0 from or to a wrong amount"),
        ([Step("path", (0,), (3,), (-1,))], "step 1 moves edge 0 from or to a wrong amount"),
        ([Step("path", (0,), (3,), (3,))], "step 1 settles no edge"),
        ([Step("path", (0,), (3,), (4,))], "step 1 changes the load of node 1"),
        ([], "the steps do not end at the stated point"),
    ],
)
def test_a_damaged_trace_is_rejected_by_its_step(steps, message):
    with refused(message):
        check_trace(PATH, START, steps, END.point)

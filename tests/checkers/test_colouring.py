from dataclasses import replace

import pytest

from demandmatch.checkers.colouring import check_colouring, check_copper, check_opening, check_trace
from demandmatch.model.errors import Overloaded, Rejected
from demandmatch.witnesses.colouring import Colouring, Opening, Step
from tests.oracles import make

# A triangle (edges 0 to 2) with a pendant edge (3), and apart from it a path (4 and 5).
PAIRS = [(0, 1), (1, 2), (2, 0), (0, 3), (4, 5), (5, 6)]
INSTANCE = make([8, 4, 4, 4, 4, 6, 4], [(u, v, 4, 2 if u == 4 else 1) for u, v in PAIRS])
START = {0: 2, 1: 2, 2: 2, 3: 4, 4: 3, 5: 3}
PATH_BRONZE = {4: 4, 5: 5, 6: 5}
KEPT = Colouring({**START, 4: 4, 5: 2}, (3, 4, 5), PATH_BRONZE, cycles=((0, 1, 2),))
OPENED = Colouring({0: 2, 1: 4, 3: 4, 4: 4, 5: 2}, (3, 1, 4, 5), {**PATH_BRONZE, 1: 1, 2: 1}, (0,))
STEPS = [
    Step("path", (4, 5), (3, 3), (4, 2)),
    Step("red", (0,), (2,), (2,)),
    Step("path", (1, 2), (2, 2), (4, 0)),
]


def test_sound_witnesses_are_accepted():
    check_colouring(INSTANCE, START, KEPT)
    check_colouring(INSTANCE, START, OPENED)
    check_trace(INSTANCE, START, STEPS, OPENED.point)


def test_copper_edges_that_overload_a_node_are_rejected():
    damaged = replace(KEPT, point={**START, 4: 4, 5: 4}, bronze={4: 4, 6: 5})
    for check in (check_copper, lambda i, c: check_colouring(i, START, c)):
        with pytest.raises(
            Overloaded, match="copper edges of node 5 need 8, over its capacity of 6"
        ):
            check(INSTANCE, damaged)


@pytest.mark.parametrize(
    ("colouring", "reason"),
    [
        (replace(KEPT, edges=(3, 4, 5, 5)), "listed twice"),
        (replace(KEPT, edges=(4, 5)), "do not cover exactly"),
        (replace(KEPT, point={**KEPT.point, 4: 5}), r"edge 4 .* cannot go from 3 to 5"),
        (replace(KEPT, point={**KEPT.point, 5: 0}), r"edge 5 .* cannot go from 3 to 0"),
        (replace(KEPT, bronze={**PATH_BRONZE, 0: 4}), "edge 4 is not a coloured edge of node"),
        (replace(KEPT, bronze={**PATH_BRONZE, 0: 0}), "edge 0 is not a coloured edge of node"),
        (replace(KEPT, bronze={**PATH_BRONZE, 5: 4}), "fractional, but not bronze at node 5"),
        (replace(OPENED, point={**OPENED.point, 0: 3}), "carries 3, more than half"),
        (replace(KEPT, cycles=(), red=(0, 1, 2)), "2 red edges or cycles meet at node 0"),
        (replace(KEPT, edges=(4, 5), cycles=((0, 1, 2, 3),)), "do not form an odd cycle"),
        (replace(KEPT, point={**KEPT.point, 0: 1, 1: 1}), "profit falls from 4.75 to 4.5"),
    ],
)
def test_a_damaged_colouring_is_rejected(colouring, reason):
    with pytest.raises(Rejected, match=reason):
        check_colouring(INSTANCE, START, colouring)


def test_a_kept_cycle_is_fractional_and_within_its_capacities():
    with pytest.raises(Rejected, match=r"edge 1 .* is on the cycle, but is not fractional"):
        check_colouring(INSTANCE, START, replace(KEPT, point={**KEPT.point, 1: 4}))
    with pytest.raises(Overloaded, match="node 1 is on a cycle, and is overloaded"):
        check_colouring(INSTANCE, START, replace(KEPT, point={**KEPT.point, 1: 3}))


def test_a_bronze_edge_must_fit_alone():
    instance, point = make([3, 3], [(0, 1, 4, 1)]), {0: 3}
    with pytest.raises(Overloaded, match="node 0 carries 4"):
        check_colouring(instance, point, Colouring(point, (0,), {0: 0, 1: 0}))


def test_a_colouring_may_not_bring_in_an_edge():
    with pytest.raises(Rejected, match=r"edge 3 .* cannot go from 0 to 4"):
        check_colouring(INSTANCE, {**START, 3: 0}, KEPT)


@pytest.mark.parametrize(
    ("step", "reason"),
    [
        (Step("path", (4, 5), (3, 3), (4,)), "two amounts for each edge"),
        (Step("path", (4, 4), (3, 3), (4, 4)), "two amounts for each edge"),
        (Step("path", (4, 5), (2, 3), (4, 1)), "edge 4 from or to a wrong amount"),
        (Step("path", (4, 5), (3, 3), (5, 1)), "edge 4 from or to a wrong amount"),
        (Step("path", (3,), (4,), (4,)), "edge 3 from or to a wrong amount"),
        (Step("path", (4, 5), (3, 3), (2, 4)), "profit falls from 2.25 to 2"),
        (Step("path", (4, 5), (3, 3), (3, 3)), "settles no edge"),
        (Step("path", (4, 5), (3, 3), (4, 3)), "changes the load of node 5"),
        (Step("copper", (4,), (3,), (4,)), "changes the load of node 4"),
        (STEPS[0], "do not end at the stated point"),
    ],
)
def test_a_damaged_trace_is_rejected(step, reason):
    with pytest.raises(Rejected, match=reason):
        check_trace(INSTANCE, START, [step], OPENED.point)


@pytest.mark.parametrize(
    ("cycle", "opening", "reason"),
    [
        ([0, 1, 2], Opening(0, True), "carries 3, more than half its demand of 4"),
        ([0, 1, 2], Opening(2, False), "node 0 carries 9, over its capacity of 8"),
        ([0, 1, 2], Opening(3, False), "edge 3 is not a used edge of the cycle"),
        ([0, 2, 3], Opening(2, True), "do not form an odd cycle"),
        ([0, 1, 9], Opening(0, True), "no edge 9"),
    ],
)
def test_a_damaged_opening_is_rejected(cycle, opening, reason):
    instance = replace(INSTANCE, capacity=(8, *INSTANCE.capacity[1:]), demand=(4, 4, 5, 4, 4, 4))
    point = {0: 3, 1: 1, 2: 1, 3: 4}
    check_opening(instance, point, [0, 1, 2], Opening(1, False))
    with pytest.raises(Rejected, match=reason):
        check_opening(instance, point, cycle, opening)

from dataclasses import replace
from fractions import Fraction

import pytest

from demandmatch.checkers.structures import check_augmenting, marginal_value
from demandmatch.model.errors import Rejected
from demandmatch.witnesses.structures import Structure
from tests.oracles import make
from tests.relaxation.points import through_point

# Two triangles, the rod 3 between them, its twin 7, and the pendant edge 8 to the slack node 6.
PAIRS = [(0, 1), (1, 2), (2, 0), (0, 3), (3, 4), (4, 5), (5, 3), (0, 3), (6, 0)]
INSTANCE, POINT = through_point(PAIRS, [4] * 9, [4, 4, 4, 5, 4, 4, 4, 4, 6], [2] * 9, slack=[6])

PATH = Structure("path", 6, ((8, 0),), 1)
CYCLE = Structure("even cycle", 0, ((3, 7),), 1)
BALLOON = Structure("balloon", 6, ((8,), (0, 1, 2)), 1)
DUMBBELL = Structure("dumbbell", 0, ((0, 1, 2), (3,), (4, 5, 6)), -1)


@pytest.mark.parametrize(
    ("structure", "quarters"), [(PATH, 2), (CYCLE, 1), (BALLOON, 8), (DUMBBELL, 2)]
)
def test_each_kind_is_accepted_one_way_and_rejected_the_other(structure, quarters):
    check_augmenting(INSTANCE, POINT, structure)
    assert marginal_value(INSTANCE, structure) == Fraction(quarters, 4)
    with pytest.raises(Rejected, match=r"gains nothing|which is tight"):
        check_augmenting(INSTANCE, POINT, replace(structure, sign=-structure.sign))


@pytest.mark.parametrize(
    ("structure", "reason"),
    [
        (replace(PATH, kind="star"), "there is no 'star' of 1 legs"),
        (replace(PATH, kind="balloon"), "there is no 'balloon' of 1 legs"),
        (replace(PATH, sign=2), "sign is 2"),
        (replace(PATH, start=7), "node number 7, which does not exist"),
        (replace(PATH, start=-1), "node number -1, which does not exist"),
        (replace(PATH, start=1), r"edge 8 \(6 - 0\) does not meet node 1"),
        (replace(PATH, legs=((),)), "the path has no edges"),
        (replace(PATH, legs=((8, 9),)), "there is no edge 9"),
        (replace(PATH, legs=((8, 8),)), "listed twice"),
        (replace(PATH, legs=((8, 0, 1, 2),)), "comes to node 0 twice"),
        (replace(PATH, legs=((8,),)), "ends at node 0, which is tight"),
        (Structure("path", 3, ((3, 0),), 1), "ends at node 3, which is tight"),
        (Structure("path", 0, ((0, 1),), -1), "ends at node 2, which is tight"),
        (replace(CYCLE, kind="path"), "comes to node 0 twice"),
        (replace(CYCLE, legs=((0, 1, 2),)), "the even cycle has 3 edges"),
        (replace(CYCLE, legs=((0, 1),)), "does not return to node 0"),
        (replace(CYCLE, sign=-1), "marginal value is -1/4"),
        (replace(BALLOON, legs=((8,), (3, 7))), "the odd cycle has 2 edges"),
        (Structure("balloon", 0, ((), (0, 1, 2)), 1), "ends at node 0, which is tight"),
        (replace(DUMBBELL, legs=((0, 1, 2), (), (4, 5, 6))), "does not meet node 0"),
        (replace(DUMBBELL, legs=((0, 1, 2), (7,), (4, 5, 6))), "marginal value is 0"),
    ],
)
def test_a_damaged_structure_is_rejected(structure, reason):
    with pytest.raises(Rejected, match=reason):
        check_augmenting(INSTANCE, POINT, structure)


@pytest.mark.parametrize(
    ("point", "reason"),
    [({3: 4, 7: 1}, "edge 3 .* positive, but tight"), ({3: 1}, "edge 7 .* negative, but empty")],
)
def test_an_edge_that_cannot_move_is_rejected(point, reason):
    with pytest.raises(Rejected, match=reason):
        check_augmenting(INSTANCE, point, CYCLE)


def test_an_edge_without_demand_is_rejected():
    with pytest.raises(Rejected, match="has no demand"):
        check_augmenting(make([1, 1], [(0, 1, 0, 1)]), {}, Structure("path", 0, ((0,),), 1))

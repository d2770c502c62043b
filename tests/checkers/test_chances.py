from fractions import Fraction

import pytest

from demandmatch.checkers.chances import check_chances
from demandmatch.model.errors import Rejected
from demandmatch.witnesses.conflicts import ConflictGraph

P = Fraction(1, 4)
GRAPH = ConflictGraph({0: None, 1: 0, 2: None}, {3: (), 4: (0,), 5: (0, 2), 6: (0, 1)})
CHANCES = {
    **dict.fromkeys(range(3), Fraction(3, 8)),
    3: 1,
    4: Fraction(5, 8),
    5: Fraction(25, 64),
    6: P,
}


def test_the_true_chances_are_accepted_down_to_the_least():
    check_chances(GRAPH, CHANCES, P, factor=4)
    with pytest.raises(Rejected, match="node 6 has the chance 1/4, below 1/3"):
        check_chances(GRAPH, CHANCES, P, factor=3)


@pytest.mark.parametrize("node", CHANCES)
def test_a_damaged_chance_is_rejected(node):
    with pytest.raises(Rejected, match=f"node {node} has the chance {CHANCES[node]}, not"):
        check_chances(GRAPH, {**CHANCES, node: CHANCES[node] + Fraction(1, 10**9)}, P)
    with pytest.raises(Rejected, match="exactly one chance"):
        check_chances(GRAPH, {n: chance for n, chance in CHANCES.items() if n != node}, P)

from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from demandmatch.checkers.feasibility import total_profit
from demandmatch.checkers.recurrence import check_recurrence
from demandmatch.model.errors import Overloaded, Rejected
from demandmatch.trees.recurrence import solve_recurrence
from demandmatch.witnesses.recurrence import Recurrence
from tests.oracles import brute_force, make
from tests.trees.forests import forests

# Node 2 has the leaves 0 and 1 below it, and the root 3 above.
TREE = make([2, 3, 5, 2], [(0, 2, 2, 3), (1, 2, 3, 4), (2, 3, 2, 5)])
EDGES = (0, 1, 2)
SOUND = Recurrence((0, 1, 2, 3), (0, 1, 2, None), (0, 0, 7, 9), (0, 0, 4, 9), (1, 2))
NEARLY = replace(SOUND, alpha=(0, 0, 7, 8), beta=(0, 0, 3, 8), edges=(0, 2))


def test_a_table_is_accepted_at_its_factor_and_no_lower():
    check_recurrence(TREE, EDGES, SOUND)
    check_recurrence(TREE, EDGES, NEARLY, Fraction(4, 3))
    with pytest.raises(Rejected, match="beta of node 2 counts 3 for a knapsack that reaches 4"):
        check_recurrence(TREE, EDGES, NEARLY, Fraction(133, 100))
    with pytest.raises(Rejected, match="below 1"):
        check_recurrence(TREE, EDGES, SOUND, Fraction(1, 2))


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        ({"alpha": (0, 0, 7)}, "a row for each of 4 nodes"),
        ({"order": (0, 1, 2)}, "each node of the forest exactly once"),
        ({"order": (0, 2, 1, 3)}, "does not lead from node 1 to a later node"),
        ({"parent_edge": (0, 1, None, None)}, "each edge of the forest exactly once"),
        ({"parent_edge": (1, 0, 2, None)}, "does not lead from node 0"),
        ({"alpha": (0, 0, 6, 9)}, "alpha of node 2 counts 6"),
        ({"beta": (0, 0, 8, 9)}, "beta 8 above alpha 7"),
        ({"alpha": (0, 0, 7, 10), "beta": (0, 0, 4, 10)}, "worth 9, but the roots claim 10"),
        ({"edges": (0, 1)}, "worth 7, but the roots claim 9"),
        ({"edges": (1, 2, 2)}, "listed twice"),
    ],
)
def test_a_damaged_table_is_rejected(damage, message):
    with pytest.raises(Rejected, match=message):
        check_recurrence(TREE, EDGES, replace(SOUND, **damage))


def test_an_overloaded_matching_is_rejected():
    with pytest.raises(Overloaded):
        check_recurrence(TREE, EDGES, replace(SOUND, edges=EDGES))


@given(forests(), st.sampled_from([1, Fraction(11, 10), Fraction(3, 2)]))
def test_a_table_of_careless_knapsacks_is_rejected_if_it_misses_the_factor(instance, factor):
    edges = instance.contested_edges
    table = solve_recurrence(instance, edges, lambda *_: [0])
    best = brute_force(instance) - total_profit(instance, instance.free_edges)
    if total_profit(instance, table.edges) * factor < best:
        with pytest.raises(Rejected):
            check_recurrence(instance, edges, table, factor)

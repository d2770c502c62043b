from collections import Counter
from fractions import Fraction
from math import sqrt
from random import Random

import pytest
from hypothesis import given

from demandmatch.checkers.chances import check_chances
from demandmatch.checkers.conflicts import check_stable
from demandmatch.checkers.ratio import check_ratio
from demandmatch.rounding.conflicts import conflict_graph
from demandmatch.rounding.methods import BIPARTITE_FACTOR
from demandmatch.rounding.procedure import colour
from demandmatch.rounding.randomized import (
    BRONZE_CHANCE,
    DISCARD,
    copper_chance,
    random_stable_set,
    red_or_random,
    selection_probabilities,
)
from demandmatch.strategies import conflict_graphs
from demandmatch.witnesses.conflicts import ConflictGraph
from tests.rounding.examples import chance_by_labellings, filled, large_point, ring


@given(conflict_graphs())
def test_theorem_4_4(graph):
    factor = None if graph.triangles else BIPARTITE_FACTOR
    check_chances(graph, selection_probabilities(graph), DISCARD, factor)
    check_stable(graph, random_stable_set(graph, Random(0)))


def test_the_chances_in_a_deep_forest():
    instance, point = large_point("tree", 200, 5)
    graph = conflict_graph(instance, colour(instance, point))
    check_chances(graph, selection_probabilities(graph), DISCARD)


@pytest.mark.parametrize("nodes", range(2, 9))
def test_the_closed_form_is_the_sum_over_labellings(nodes):
    assert copper_chance(nodes - 1) == chance_by_labellings(nodes, DISCARD)


def test_no_path_of_three_nodes_or_more_is_worse_than_four():
    chances = {distance + 1: copper_chance(distance) for distance in range(2, 200)}
    assert min(chances, key=chances.get) == 4
    assert chances[4] >= BRONZE_CHANCE == Fraction(3618, 10_000) > 1 / BIPARTITE_FACTOR


def test_sampled_frequencies_agree_with_the_exact_chances():
    parent = {0: None, 1: 0, 2: 1, 3: 2, 4: 0, 5: 4, 6: None}
    neighbours = [(), (3,), (0, 1), (1, 4), (0, 3), (2, 5), (3, 5), (3, 6)]
    graph = ConflictGraph(parent, dict(enumerate(neighbours, 7)))
    runs, random = 20_000, Random(1)
    seen = Counter(node for _ in range(runs) for node in random_stable_set(graph, random))
    for node, chance in selection_probabilities(graph).items():
        assert abs(seen[node] / runs - chance) <= 4 * sqrt(chance * (1 - chance) / runs)


def test_theorem_4_5_takes_the_red_edges_when_they_are_worth_more():
    instance, point = filled([(u, v, 4, 1 if u else 100, 2) for u, v in ring(3)])
    edges = red_or_random(instance, colour(instance, point), Random(0))
    assert edges == (0,)
    check_ratio(instance, edges, Fraction(3264, 1000), 51)

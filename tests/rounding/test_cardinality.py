from dataclasses import replace
from random import Random

import pytest
from hypothesis import given

from demandmatch.checkers.conflicts import check_picks
from demandmatch.rounding.cardinality import greedy_picks, large_stable_set, red_or_large
from demandmatch.rounding.procedure import colour
from demandmatch.strategies import conflict_graphs
from demandmatch.witnesses.conflicts import ConflictGraph, Pick
from tests.rounding.examples import filled, ring


@given(conflict_graphs(max_bronze=14, triangles=False))
def test_theorem_5_1(graph):
    check_picks(graph, greedy_picks(graph), triangles=False)
    assert 5 * len(large_stable_set(graph)) >= 2 * len(graph.nodes)


@given(conflict_graphs(max_bronze=14))
def test_with_triangles_a_third_remains(graph):
    check_picks(graph, greedy_picks(graph))
    assert 3 * len(large_stable_set(graph)) >= len(graph.nodes)


@pytest.mark.parametrize(
    ("parents", "copper", "case", "chosen"),
    [
        ([None], [], "isolated", (0,)),
        ([None], [(0,)], "copper leaf", (1,)),
        ([None] * 4, [(0, 1), (0, 2), (2, 3)], "copper cluster", (4, 5, 6)),
        ([None, None], [(0, 1)], "lone bronze", (0,)),
        ([None, 0], [], "i", (1,)),
        ([None, 0, None], [(0, 2)], "ii", (1, 3)),
        ([None, 0, None, None], [(1, 2), (0, 3)], "iii", (1, 5)),
        ([None, 0], [(0, 1)], "triangle", (1,)),
        ([None, 0, 0, None], [(0, 1), (2, 3)], "iii", (2, 4)),
        ([None, 0, 0], [(1, 2)], "iv siblings", (1, 2)),
        ([None, 0, None], [(1, 2)], "iv", (0, 3)),
        ([None, 0, 1], [(2, 0)], "iv", (1, 3)),
        ([None, 0, 1, None, None], [(2, 3), (0, 4)], "iv", (1, 5, 6)),
    ],
)
def test_each_case_of_the_proof(parents, copper, case, chosen):
    graph = ConflictGraph(dict(enumerate(parents)), dict(enumerate(copper, len(parents))))
    picks = greedy_picks(graph)
    assert picks[0] == Pick(case, chosen)
    check_picks(graph, picks)


@pytest.mark.parametrize("reach", [1, 3, 2000])
def test_large_forests_whose_copper_nodes_pair_up_the_bronze_ones(reach):
    random, size = Random(reach), 2000
    parent = {b: random.randrange(max(0, b - reach), b) if b else None for b in range(size)}
    order = random.sample(range(size), size)
    graph = ConflictGraph(parent, {size + i: (order[i], order[~i]) for i in range(size * 2 // 5)})
    check_picks(graph, greedy_picks(graph))


def test_theorem_5_2_takes_the_red_edges_when_they_are_more():
    instance, point = filled([(u, v, 4, 1, 2) for u, v in ring(3)])
    colouring = colour(instance, point)
    assert red_or_large(instance, colouring) != colouring.red
    assert red_or_large(instance, replace(colouring, edges=(), bronze={})) == colouring.red == (0,)

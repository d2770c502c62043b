from itertools import combinations

import pytest
from hypothesis import given

from demandmatch.checkers.conflicts import check_conflict_graph, check_stable_sets_fit
from demandmatch.rounding.conflicts import conflict_graph
from demandmatch.rounding.procedure import colour
from demandmatch.strategies import bipartite_instances, instances
from tests.oracles import feasible_sets
from tests.rounding.examples import SHAPES, large_point, with_extreme_points


def checked_graph(instance, point):
    colouring = colour(instance, point)
    graph = conflict_graph(instance, colouring)
    check_conflict_graph(instance, colouring, graph)
    check_stable_sets_fit(instance, graph)
    return graph


@given(with_extreme_points(instances(max_edges=8)))
def test_every_stable_set_is_a_demand_matching(case):
    graph = checked_graph(*case)
    feasible, arcs = {edges for edges, _ in feasible_sets(case[0])}, graph.arcs
    for size in range(len(graph.nodes) + 1):
        for chosen in combinations(sorted(graph.nodes), size):
            assert chosen in feasible or any(u in chosen and v in chosen for u, v in arcs)


@given(with_extreme_points(bipartite_instances(max_edges=14)))
def test_a_simple_bipartite_graph_gives_no_triangle(case):
    assert checked_graph(*case).triangles == []


@pytest.mark.parametrize("shape", SHAPES)
def test_the_shape_holds_on_large_components(shape):
    for seed in range(4):
        assert checked_graph(*large_point(shape, 40, seed)).arcs

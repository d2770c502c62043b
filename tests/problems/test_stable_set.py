from itertools import combinations

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from demandmatch.checkers.reduction import check_normalised, check_reduction, check_stable_set
from demandmatch.formats.instances.dimacs import read_dimacs
from demandmatch.model.errors import InputError, Overloaded, Rejected
from demandmatch.problems.stable_set import matching_of, normalise, reduce_stable_set, stable_set_of
from demandmatch.witnesses.reduction import PlainGraph
from tests.cbc import mip_edges


@st.composite
def graphs(draw):
    nodes = tuple(range(draw(st.integers(0, 6))))
    return PlainGraph(nodes, tuple(pair for pair in combinations(nodes, 2) if draw(st.booleans())))


def largest_stable_set(graph):
    subsets = (s for k in range(len(graph.nodes), -1, -1) for s in combinations(graph.nodes, k))
    return next(s for s in subsets if set(graph.edges).isdisjoint(combinations(s, 2)))


def assert_optimum_is_2m_plus(independence, graph):
    reduction = reduce_stable_set(graph)
    check_reduction(reduction)
    edges = mip_edges(reduction.instance)
    assert len(edges) == 2 * len(graph.edges) + independence
    nodes = stable_set_of(reduction, edges)
    check_stable_set(reduction.graph, nodes)
    assert len(nodes) == independence


@given(graphs())
def test_the_optimum_is_2m_plus_the_independence_number(graph):
    assert_optimum_is_2m_plus(len(largest_stable_set(graph)), graph)


@given(graphs())
def test_a_stable_set_gives_a_matching_that_gives_it_back(graph):
    reduction, nodes = reduce_stable_set(graph), largest_stable_set(graph)
    edges = matching_of(reduction, nodes)
    check_normalised(reduction, edges, nodes)
    assert len(edges) == 2 * len(graph.edges) + len(nodes)
    assert stable_set_of(reduction, edges) == list(nodes)


@given(graphs(), st.data())
def test_any_matching_is_normalised_without_loss(graph, data):
    reduction = reduce_stable_set(graph)
    instance, edges = reduction.instance, []
    room = list(instance.capacity)
    for e in data.draw(st.permutations(range(instance.edge_count))):
        if instance.fitting([e], room):
            edges.append(e)
            for v in instance.ends(e):
                room[v] -= instance.demand[e]
    normal = normalise(reduction, edges)
    check_normalised(reduction, normal, stable_set_of(reduction, edges))
    assert len(normal) >= len(edges)


@pytest.mark.parametrize(("name", "published"), [("1tc.16", 8), ("1tc.32", 12)])
def test_sloanes_challenge_graphs(shared_data, name, published):
    assert_optimum_is_2m_plus(published, read_dimacs(shared_data / "stable" / f"{name}.dimacs"))


def test_a_cubic_graph_needs_only_demands_of_one_and_three():
    assert set(reduce_stable_set(nx.petersen_graph()).instance.demand) == {1, 3}
    assert_optimum_is_2m_plus(4, nx.petersen_graph())


def test_directions_and_repeats_are_ignored():
    graph = nx.MultiDiGraph([("a", 1), (1, "a"), ("a", 1)])
    assert reduce_stable_set(graph).graph == PlainGraph(("a", 1), (("a", 1),))


def test_bad_arguments_are_refused():
    with pytest.raises(InputError, match="node 1 has a self-loop"):
        reduce_stable_set(nx.Graph([(1, 1)]))
    with pytest.raises(InputError, match="1 - 2 has an end that is not a node"):
        reduce_stable_set(PlainGraph((1,), ((1, 2),)))
    reduction = reduce_stable_set(nx.path_graph(2))
    with pytest.raises(Rejected, match="adjacent"):
        matching_of(reduction, [0, 1])
    with pytest.raises(Overloaded):
        stable_set_of(reduction, range(6))

import random
from fractions import Fraction

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import demandmatch as dm
from demandmatch.checkers.results import check_result
from tests.oracles import brute_force
from tests.samples import DATA

SEEDS = st.integers(0, 10**6)


def weighted(graph, rng):
    low, high = rng.choice([(1, 1), (-1, 4), (20, 25), (10**20, 10**20 + 3)])
    for *_, data in graph.edges(data=True):
        data["weight"] = rng.randint(low, high)
    return graph


def multigraph(seed):
    rng = random.Random(seed)
    nodes = range(rng.randint(3, 7))
    graph = nx.MultiGraph([rng.sample(nodes, 2) for _ in range(rng.randint(0, 12))])
    return weighted(graph, rng), {v: rng.choice([0, 1, 1, 1, 1, 2, 3, 10**30]) for v in nodes}


def checked(graph, *args, **options):
    matching = dm.b_matching(graph, *args, **options)
    check_result(matching.result.instance, matching.result)
    assert matching.result.status == "optimal"
    return matching


@given(SEEDS)
def test_at_capacity_one_it_agrees_with_networkx(seed):
    rng = random.Random(seed)
    graph = weighted(nx.gnm_random_graph(rng.randint(1, 30), rng.randint(0, 60), seed), rng)
    matching = checked(graph)
    assert nx.is_matching(graph, set(matching.edges))
    assert matching.weight == sum(graph.edges[e]["weight"] for e in nx.max_weight_matching(graph))


@given(SEEDS)
def test_at_any_capacities_it_agrees_with_brute_force(seed):
    graph, b = multigraph(seed)
    matching = checked(graph, b)
    assert all(degree <= b[v] for v, degree in graph.edge_subgraph(matching.edges).degree)
    assert sum(graph.edges[e]["weight"] for e in matching.edges) == matching.weight
    assert matching.weight == brute_force(matching.result.instance)


@given(SEEDS)
def test_the_heaviest_of_the_largest_matchings_agrees_with_networkx(seed):
    rng = random.Random(seed)
    graph = weighted(nx.gnm_random_graph(rng.randint(1, 30), rng.randint(0, 40), seed), rng)
    matching, best = checked(graph, maxcardinality=True), nx.max_weight_matching(graph, True)
    assert len(matching.edges) == len(best)
    assert matching.weight == sum(graph.edges[e]["weight"] for e in best)


def test_the_largest_matching_is_in_the_graphs_own_numbers():
    graph = nx.read_weighted_edgelist(DATA / "needs" / "max-cardinality.txt")
    matching = checked(graph, maxcardinality=True)
    assert (len(matching.edges), matching.weight, checked(graph).weight) == (4, 10, 42)
    assert "\nprofit       10\nupper bound  10\n" in str(matching.result)


def test_odd_sets_prove_what_prices_cannot():
    result = checked(nx.disjoint_union(nx.cycle_graph(3), nx.cycle_graph(3))).result
    assert (result.profit, result.upper_bound, result.guarantee) == (2, 2, 1)


@pytest.mark.parametrize("seed", range(5))
def test_a_triangle_of_many_parallel_edges_with_large_capacities(seed):
    rng = random.Random(seed)
    sides = [sorted(rng.choices(range(1000, 1010), k=150), reverse=True) for _ in range(3)]
    graph = nx.MultiGraph()
    for u, side in enumerate(sides):
        graph.add_weighted_edges_from((u, (u + 1) % 3, w) for w in rng.sample(side, len(side)))
    best = max(
        sum(sides[0][:i]) + sum(sides[1][:j]) + sum(sides[2][: 101 - max(i, j)])
        for i in range(102)
        for j in range(102 - i)
    )
    assert checked(graph, 101).weight == best


@pytest.mark.filterwarnings("ignore::demandmatch.AssumptionWarning")
def test_weights_are_exact_and_may_be_renamed_or_ignored():
    graph = nx.Graph([("a", "b", {"w": 0.1}), ("b", "c", {"w": 0.2}), ("c", "d")])
    assert checked(graph, float("inf"), weight="w").weight == Fraction(13, 10)
    assert checked(graph, weight=None).edges == [("a", "b"), ("c", "d")]


@pytest.mark.parametrize(
    ("graph", "b", "message"),
    [
        ([(0, 1)], 1, "needs a networkx graph"),
        (nx.Graph([(0, 0)]), 1, "node 0 has a self-loop"),
        (nx.Graph([(0, 1, {"weight": "x"})]), 1, r"edge \(0, 1\): weight 'x' is not a number"),
        (nx.path_graph(2), 1.5, "b must be a whole number"),
        (nx.path_graph(2), {0: 1}, "no entry for node 1"),
        (nx.path_graph(2), {0: 1, 1: -1}, "b of node 1 must be a whole number, 0 or more"),
    ],
)
def test_bad_input_is_named(graph, b, message):
    with pytest.raises(dm.InputError, match=message):
        dm.b_matching(graph, b)


@pytest.mark.parametrize(
    ("attributes", "options", "message"),
    [
        ([{"cost": 2}, {"cost": 3}], {"weight": "costs"}, "no edge has the attribute 'costs'"),
        ([{"profit": 2}, {"profit": 3}], {}, "the attribute 'profit' plays no part; name the"),
        ([{"weight": 2}, {}], {}, "1 of the 2 edges have no attribute 'weight'"),
        ([{"weight": 2, "demand": 2}, {"weight": 3}], {}, "the attribute 'demand' plays no part"),
    ],
)
def test_what_could_change_the_answer_is_warned_of_and_noted(attributes, options, message):
    with pytest.warns(dm.AssumptionWarning) as warned:
        matching = dm.b_matching(
            nx.Graph([(0, 1, attributes[0]), (1, 2, attributes[1])]), **options
        )
    assert any(message in str(warning.message) for warning in warned)
    assert any(message in note for note in matching.result.instance.notes)


@pytest.mark.filterwarnings("error")
def test_ordinary_graphs_are_quiet_and_b_may_be_a_series():
    graph = nx.Graph([("a", "b", {"colour": "red"}), ("b", "c", {})])
    matching = checked(graph, pd.Series({"c": 1, "b": 2, "a": 0}))
    assert (matching.edges, matching.result.instance.notes) == ([("b", "c")], ())
    (note,) = checked(graph, dict.fromkeys("abcd", 1)).result.instance.notes
    assert note == "b: the node 'd' plays no part; the graph has no such node"

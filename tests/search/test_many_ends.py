"""Edges with any number of ends, through `solve`."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import demandmatch as dm
from demandmatch.checkers.results import check_result
from demandmatch.model.certificates import Split
from demandmatch.problems.families import random_family
from demandmatch.search import costs
from demandmatch.search.network import presolve
from demandmatch.strategies import forest_instances, hypergraph_instances
from tests.hypergraphs import hypergraph
from tests.oracles import brute_force


@settings(max_examples=3 * settings().max_examples)
@given(hypergraph_instances(), st.sampled_from(["auto", "exact"]))
def test_the_result_is_the_optimum_or_a_proof_that_there_is_none(instance, method):
    result, optimum = dm.solve(instance, method), brute_force(instance)
    check_result(instance, result)
    if optimum is None:
        assert result.status == "infeasible"
    else:
        assert (result.status, result.profit * instance.profit_scale) == ("optimal", optimum)


@given(hypergraph_instances())
def test_with_no_time_the_result_is_still_true(instance):
    result = dm.solve(instance, time_limit=0)
    check_result(instance, result)
    assert result.status != "infeasible" or brute_force(instance) is None


def restated(graph, ends_of):
    """The graph with other ends at nodes that cannot be overloaded."""
    rows = [(ends_of(dict(graph.incidences(e))), graph.profit[e]) for e in range(graph.edge_count)]
    capacities = {v: "inf" if b is None else b for v, b in enumerate(graph.capacity)}
    return hypergraph(rows, {"all": "inf", **capacities})


@given(forest_instances(), st.booleans())
def test_a_forest_is_solved_as_one_whatever_its_idle_ends(forest, more):
    def ends_of(ends):
        limited = {v: d for v, d in ends.items() if forest.capacity[v] is not None}
        return {"all": 7, **ends} if more else limited

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("demandmatch.search.plan.auto._Run._solve_the_rest", None)
        result = dm.solve(instance := restated(forest, ends_of))
    check_result(instance, result)
    assert (result.status, result.profit) == ("optimal", brute_force(forest))


def test_an_idle_third_end_leaves_the_network_of_the_graph():
    graph = random_family("tight", 200)
    other = restated(graph, lambda ends: {**ends, "all": 1})
    ours, theirs = (presolve(each, each.candidates).net for each in (other, graph))
    assert ours.paired
    assert all((a == b).all() for a, b in zip(ours[:11], theirs[:11], strict=True))


@pytest.mark.parametrize("scale", [1, 10**30])
def test_a_split_over_many_ends_is_far_below_the_bound_of_prices(monkeypatch, scale):
    monkeypatch.setattr(costs, "EFFORT", costs.Cost(0.3, 0))
    monkeypatch.setattr(costs, "OVERTIME", 0)
    small = random_family("hyper", 1500)
    rows = [
        ({v: d * scale for v, d in small.incidences(e)}, p * scale)
        for e, p in enumerate(small.profit)
    ]
    instance = hypergraph(rows, {v: b * scale for v, b in enumerate(small.capacity)})
    result = dm.solve(instance)
    check_result(instance, result)
    parts = getattr(result.certificate, "parts", [result])
    assert any(isinstance(part.certificate, Split) for part in parts)
    assert result.upper_bound * 100 < 95 * dm.solve(instance, time_limit=0).upper_bound
    assert result.gap < 0.12

"""The strategies keep their word, and reach the cases that plain random graphs miss."""

from collections import Counter
from contextlib import suppress
from fractions import Fraction
from random import Random
from typing import get_args

import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st
from hypothesis.errors import NoSuchExample

from demandmatch import InputError
from demandmatch import strategies as dm_st
from demandmatch.checkers.conflicts import check_shape
from demandmatch.checkers.fractional import check_extreme, check_point
from demandmatch.checkers.ratio import lp_value
from demandmatch.model.shape import cycle_edge, parallel_edge, two_colouring
from demandmatch.relaxation.augmenting import find_augmenting
from demandmatch.relaxation.lp import solve_lp
from demandmatch.rounding.cardinality import greedy_picks
from demandmatch.rounding.conflicts import conflict_graph
from demandmatch.rounding.procedure import colour
from demandmatch.witnesses.conflicts import Case
from demandmatch.witnesses.structures import Structure
from tests.oracles import brute_force, feasible_sets, make

SEARCH = settings(max_examples=5000, phases=[Phase.generate], database=None, deadline=None)


def unreached(strategy, features, wanted):
    """Draw until every wanted feature has been seen, and return those that never were."""
    missing = set(wanted)

    def completes(example):

        missing.difference_update(features(example))
        return not missing

    with suppress(NoSuchExample):
        find(strategy, completes, settings=SEARCH, random=Random(0))
    return missing


def rounding_features(instance):
    point, steps = solve_lp(instance).point, []
    graph = conflict_graph(instance, colour(instance, point, trace=steps))
    yield from (f"{step.kind} step" for step in steps)
    yield from (pick.case for pick in greedy_picks(graph))
    if graph.triangles:
        yield "triangle in G'"
    if colour(instance, point, keep_cycles=True).cycles:
        yield "leafless odd cycle"


def test_instances_reach_every_turn_of_the_procedure():
    steps = {"path step", "balloon step", "red step", "copper step"}
    wanted = steps | {"leafless odd cycle", "triangle in G'"}
    assert unreached(dm_st.instances(), rounding_features, wanted) == set()


def test_equal_profit_instances_reach_each_case_of_theorem_5_1():
    strategy = dm_st.equal_profit_instances(max_edges=16)
    assert unreached(strategy, rounding_features, get_args(Case)) == set()


def test_conflict_graphs_reach_each_case_of_theorem_5_1():
    def cases(graph):
        check_shape(graph)
        return [pick.case for pick in greedy_picks(graph)]

    assert unreached(dm_st.conflict_graphs(), cases, get_args(Case)) == set()


def test_fractional_points_reach_every_augmenting_structure():
    def kind(case):
        check_point(*case)
        found = find_augmenting(*case)
        return [found.kind if isinstance(found, Structure) else "optimal"]

    strategy = dm_st.instances_with_points(max_edges=8)
    wanted = {"path", "even cycle", "balloon", "dumbbell", "optimal"}
    assert unreached(strategy, kind, wanted) == set()


@pytest.mark.parametrize(
    ("strategy", "limit"),
    [
        (dm_st.star_instances(), 2),
        (dm_st.forest_instances(), 2),
        (dm_st.bipartite_instances(), Fraction(5, 2)),
        (dm_st.instances(), 3),
    ],
)
def test_instances_reach_lp_gaps_near_the_limit(strategy, limit):
    def gap(instance):
        lp = lp_value(instance, solve_lp(instance).point)
        return ["near"] if lp > brute_force(instance) * limit * Fraction(97, 100) else []

    assert unreached(strategy, gap, {"near"}) == set()


def test_instances_reach_degenerate_input():
    def oddities(instance):
        edges = range(instance.edge_count)
        seen = {
            "no edges": not edges,
            "zero demand": 0 in instance.demand,
            "zero capacity": 0 in instance.capacity,
            "unlimited": None in instance.capacity,
            "loss": min(instance.profit, default=0) < 0,
            "too heavy": len(instance.fitting(edges, instance.capacity)) < len(edges),
            "parallel": parallel_edge(instance, edges) is not None,
            "huge": max(instance.demand, default=0) > 2**64,
        }
        return [name for name, present in seen.items() if present]

    wanted = ["no edges", "zero demand", "zero capacity", "unlimited", "loss", "too heavy"]
    assert unreached(dm_st.instances(), oddities, [*wanted, "parallel", "huge"]) == set()


@pytest.mark.parametrize("kind", ["bipartite", "multigraph", "forest", "star"])
@given(st.data(), st.integers(0, 14), st.sampled_from([1, 7, 10**5]), st.booleans())
def test_each_kind_keeps_its_shape_and_sizes(kind, data, max_edges, max_number, equal):
    strategy = getattr(dm_st, f"{kind}_instances")
    instance = data.draw(strategy(max_edges=max_edges, max_number=max_number, equal_profits=equal))
    edges = range(instance.edge_count)
    assert len(edges) <= max_edges
    numbers = [*instance.demand, *instance.profit, *filter(None, instance.capacity)]
    assert all(abs(number) <= max_number for number in numbers)
    assert not equal or all(0 < profit == instance.profit[0] for profit in instance.profit)
    if kind != "multigraph":
        assert parallel_edge(instance, edges) is None
        assert two_colouring(instance, edges) is not None
        assert kind == "bipartite" or cycle_edge(instance, edges) is None
    assert kind != "star" or set(instance.source) <= {0}


@given(st.data(), dm_st.instances())
def test_points_are_feasible_and_extreme_points_extreme(data, instance):
    check_point(instance, data.draw(dm_st.fractional_points(instance)))
    point = data.draw(dm_st.extreme_points(instance))
    check_point(instance, point)
    check_extreme(instance, point)


@pytest.mark.parametrize("sizes", [{"max_edges": -1}, {"max_number": 0}, {"max_number": 1e5}])
def test_a_bad_size_is_named_at_once(sizes):
    with pytest.raises(InputError, match=f"{next(iter(sizes))} must be a whole number"):
        dm_st.instances(**sizes)


@pytest.mark.parametrize("equal", [False, True])
def test_wide_instances_are_often_feasible_and_often_not(equal):
    seen = Counter()

    @settings(max_examples=200, derandomize=True)
    @given(dm_st.wide_instances(equal_demands=equal))
    def count(instance):
        best = brute_force(instance)
        features = {
            "feasible": best is not None,
            "infeasible": best is None,
            "forced loss": best is not None and best < 0,
            "least load": instance.min_load,
            "unequal ends": instance.target_demand,
            "required": instance.required,
            "huge": max(instance.demand, default=0) > 2**64,
        }
        seen.update({name: bool(present) for name, present in features.items()})

    count()
    assert seen["feasible"] >= 80 and seen["infeasible"] >= 40, seen
    assert min(seen.values()) >= 5, seen


@given(st.data(), st.integers(0, 14), st.sampled_from([1, 7, 10**5]), st.booleans())
def test_wide_instances_keep_their_shape_and_sizes(data, max_edges, max_number, equal):
    sizes = {"max_edges": max_edges, "max_number": max_number}
    instance = data.draw(dm_st.wide_instances(**sizes, equal_demands=equal))
    edges = range(instance.edge_count)
    assert len(edges) <= max_edges
    numbers = [*instance.demand, *instance.target_demand, *instance.profit, *instance.min_load]
    assert all(abs(number) <= max_number for number in [*numbers, *filter(None, instance.capacity)])
    assert all(b is None or instance.least_load(v) <= b for v, b in enumerate(instance.capacity))
    if equal:
        assert two_colouring(instance, edges) is not None
        demands = {(v, instance.demand_at(e, v)) for e in edges for v in instance.ends(e)}
        assert len(demands) == len(dict(demands))


def test_hypergraph_instances_reach_the_hard_cases():
    seen = Counter()

    @settings(max_examples=200, derandomize=True)
    @given(dm_st.hypergraph_instances())
    def count(instance):
        best, ends = brute_force(instance), map(instance.nodes_at, range(instance.edge_count))
        seen.update({f"{len(nodes)} ends" for nodes in ends})
        features = {
            "feasible": best is not None,
            "infeasible": best is None,
            "forced loss": best is not None and best < 0,
            "least load": instance.min_load,
            "required": instance.required,
            "costs": instance.costs,
            "unlimited": None in instance.capacity,
            "huge": max(instance.end_demand, default=0) > 2**64,
        }
        seen.update({name: bool(present) for name, present in features.items()})

    count()
    assert seen["feasible"] >= 80 and seen["infeasible"] >= 30, seen
    assert min(seen[f"{k} ends"] for k in range(7)) >= 5 and min(seen.values()) >= 5, seen


@given(st.data(), st.integers(0, 12), st.integers(1, 8), st.sampled_from([1, 7, 10**5]))
def test_hypergraph_instances_keep_their_shape_and_sizes(data, max_edges, max_ends, max_number):
    sizes = {"max_edges": max_edges, "max_ends": max_ends, "max_number": max_number}
    instance = data.draw(dm_st.hypergraph_instances(**sizes, packing=True, one_demand=True))
    assert instance.edge_count <= max_edges and not (instance.min_load or instance.required)
    numbers = [*instance.profit, *filter(None, instance.capacity)]
    for ends in map(instance.incidences, range(instance.edge_count)):
        assert len(dict(ends)) == len(ends) <= max_ends and len({d for _, d in ends}) <= 1
        numbers += dict(ends).values()
    assert all(abs(number) <= max_number for number in numbers)


def test_the_oracle_respects_each_end_least_loads_and_required_edges():
    edges = [(0, 1, (1, 4), -3), (0, 2, (1, 2), -5), (1, 2, 1, 9)]
    assert dict(feasible_sets(make([1, 4, 3], edges, min_load=[1, 0, 0]))) == {
        (0,): -3,
        (1,): -5,
        (1, 2): 4,
    }
    assert brute_force(make([1, 4, 3], edges, required=[0])) == -3
    assert brute_force(make([1, 4, 3], edges, min_load=[0, 0, 1], required=[0])) is None

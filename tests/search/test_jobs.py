"""Each job of the search on its own, against brute force and the checker."""

from math import gcd
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from demandmatch.checkers.bounds import certified_bound
from demandmatch.checkers.feasibility import check_feasible
from demandmatch.model.arrays import InstanceArrays, sides
from demandmatch.model.certificates import Part, Prices, Sum
from demandmatch.model.large_shape import digest_of
from demandmatch.model.shape import two_colouring
from demandmatch.model.solving import Options
from demandmatch.problems.families import random_family
from demandmatch.relaxation.priced import priced_total
from demandmatch.search.bounds import descent, multipliers
from demandmatch.search.bounds.evaluation import SplitEvaluator
from demandmatch.search.bounds.multipliers import find_multipliers, magnitudes
from demandmatch.search.bounds.weak_duality import quick_multipliers, weak_duality_bound
from demandmatch.search.budget import Budget, Clock
from demandmatch.search.decomposition import decompose
from demandmatch.search.network import presolve
from demandmatch.search.plan.answer import answer
from demandmatch.search.plan.batch import Batch
from demandmatch.search.plan.components import ComponentState
from demandmatch.search.plan.monitor import Monitor
from demandmatch.search.primal import greedy
from demandmatch.search.primal.context import SearchContext
from demandmatch.search.primal.heuristics import HEURISTICS
from demandmatch.search.primal.portfolio import Portfolio
from demandmatch.strategies import (
    hypergraph_instances,
    instances,
    multigraph_instances,
    wide_instances,
)
from tests.oracles import brute_force, make
from tests.search.networks import even_shares, networks

anything = instances() | multigraph_instances() | wide_instances() | hypergraph_instances()


def budget(seconds):
    return Budget(Clock(timed=False), seconds)


@given(anything)
def test_the_arrays_agree_with_the_instance(instance):
    arrays = InstanceArrays(instance)
    assert tuple(arrays.candidates) == instance.candidates
    assert digest_of(arrays) == instance.digest


@given(anything)
def test_the_components_are_independent(instance):
    """Each is solved with only its own required edges, and the least loads that it can serve."""
    assume((optimum := brute_force(instance)) is not None)
    parts = decompose(InstanceArrays(instance))
    components = [
        parts.isolated,
        parts.forest,
        *(structure.edges for structure in parts.components),
    ]
    assert sorted(e for component in components for e in component) == list(instance.candidates)

    def alone(edges):
        ends = [instance.incidences(e) for e in edges]
        served = {v for own in ends for v, demand in own if demand}
        return SimpleNamespace(
            edge_count=len(edges),
            node_count=instance.node_count,
            capacity=instance.capacity,
            incidences=ends.__getitem__,
            profit=[instance.profit[e] for e in edges],
            min_load=[least * (v in served) for v, least in enumerate(instance.min_load)],
            required=[i for i, e in enumerate(edges) if e in instance.required],
        )

    assert sum(brute_force(alone(component.tolist())) for component in components) == optimum


@given(anything, st.data())
def test_any_multipliers_prove_just_what_is_claimed(instance, data):
    arrays = InstanceArrays(instance)
    assume(len(edges := arrays.candidates) and set(instance.required) <= set(edges.tolist()))
    multipliers = quick_multipliers(arrays, edges)
    factors = [data.draw(st.sampled_from([1, 1, -1, 0, 2.5])) for _ in multipliers.values]
    bound = weak_duality_bound(
        arrays, edges, multipliers._replace(values=multipliers.values * factors)
    )
    proof, value = bound.written()
    assert certified_bound(instance, Sum((Part(instance.candidates, proof),))) == value
    assert value == bound.value <= sum(max(0, profit) for profit in instance.profit)


@given(anything)
def test_the_array_bound_is_the_plain_one(instance):
    arrays = InstanceArrays(instance)
    assume(len(arrays.candidates) and set(instance.required) <= set(instance.candidates))
    proof, value = weak_duality_bound(arrays, arrays.candidates).written()
    if isinstance(proof, Prices):
        prices = dict(zip(instance.nodes_of(instance.candidates), proof.prices, strict=True))
        grid = gcd(*(instance.profit[e] for e in instance.candidates)) or 1
        total = priced_total(instance, prices, proof.denominator)
        assert value == total // proof.denominator // grid * grid


@given(multigraph_instances() | instances())
def test_both_two_colourings_agree(instance):
    found = sides(instance.node_count, *InstanceArrays(instance).all.pairs[0])
    wanted = two_colouring(instance, range(instance.edge_count))
    assert (found if found is None else found.tolist()) == wanted


@given(anything, st.data())
def test_the_staged_greedy_pass_is_the_compiled_one(instance, data):
    arrays, edges = InstanceArrays(instance), np.array(instance.candidates, np.int64)
    presolved = presolve(instance, edges)
    assume(len(edges) and len(presolved.edges) == len(edges) and not presolved.rounded)
    priority = np.array(data.draw(st.permutations(range(len(edges)))), float)
    context = SearchContext(presolved.net, np.zeros(len(presolved.node)), np.ones(len(edges)))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(greedy, "_SHORTEST_STAGE", 2)
        found = greedy.completed(arrays, edges, edges[:0], priority)
    assert found.tolist() == edges[context.greedy_fill_by(priority)].tolist()


@given(anything)
def test_a_batch_gives_feasible_sets_and_true_bounds_on_any_numbers(instance):
    assume(brute_force(instance) is not None)
    arrays, allowance = InstanceArrays(instance), budget(0.05)
    parts, monitor = decompose(arrays), Monitor(instance, Options(), allowance)
    kinds = [(parts.isolated, False), (parts.forest, True)]
    components = [type(c)(edges, kind) for edges, kind in kinds for c in parts.components[:1]]
    components = [
        ComponentState(arrays, c, monitor) for c in (*components, *parts.components) if len(c.edges)
    ]
    assume(components)
    for kind in (True, False):
        group = [component for component in components if component.structure.packing == kind]
        presolved = presolve(instance, [e for component in group for e in component.edges])
        if len(presolved.edges):
            batch = Batch(arrays, group, presolved, 0, allowance)
            batch.attempt(0.002, 1)(budget(0.002))()
            batch.attempt(0, 0)(budget(0))()
            if batch.has_decomposition:
                batch.descend(budget(0.001))()
            batch.finish()
    proposal = answer(arrays, components, monitor)
    assert (
        certified_bound(instance, proposal.certificate) == proposal.bound >= brute_force(instance)
    )
    if proposal.found:
        check_feasible(instance, proposal.edges)


@given(networks(), st.data())
def test_the_split_from_multipliers_is_no_weaker_than_they_are(presolved, data):
    net, evaluator = presolved.net, SplitEvaluator(presolved, 10_000)
    multiplier = np.array([data.draw(st.integers(0, 40)) / 4 for _ in net.capacity])
    found = evaluator.evaluate(descent.shares_from_multipliers(net, multiplier))
    assert found.total / evaluator.denominator <= multipliers.lagrangian_value(net, multiplier)


def test_a_short_descent_comes_close_to_a_long_one():
    instance = random_family("tight", 2000)
    presolved = presolve(instance, instance.candidates)
    evaluator = SplitEvaluator(presolved, 10**6)
    even, short, long = (
        evaluator.evaluate(share).total
        for seconds in [None, 0.005, 0.1]
        for share in [
            even_shares(presolved.net)
            if seconds is None
            else descent.descend(presolved.net, even_shares(presolved.net), 0.09, budget(seconds))
        ]
    )
    assert long < short < 1.005 * long < even / 1.02


def test_many_small_subset_sums_stay_within_the_steps_given():
    """No node is crowded, yet each takes thousands of steps to pack exactly."""
    rng = np.random.default_rng(0)
    ring = [(v, (v + k) % 40) for v in range(40) for k in range(1, 7)]
    edges = [
        (u, v, d, d)
        for (u, v), d in zip(ring, rng.integers(10**8, 10**9, 240).tolist(), strict=True)
    ]
    presolved = presolve(make([3 * 10**9] * 40, edges), range(240))
    assert SplitEvaluator(presolved, 10**6).evaluate(even_shares(presolved.net)).steps > 20_000
    assert SplitEvaluator(presolved, 5000).evaluate(even_shares(presolved.net)).steps <= 5000


def test_counted_work_within_a_time_limit_ends_by_work_or_with_its_guard():
    guard = Budget(Clock(timed=True), 1000)
    counted = guard.counted(2)
    assert counted.left == 2
    counted.part(0.5).charge(5e8)
    assert counted.left == 1.5
    guard.seconds = 0
    assert counted.left == counted.part(1).left == 0


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("profit", [0, -3])
def test_heuristics_run_where_a_required_edge_leaves_only_edges_that_earn_nothing(profit):
    rows = [(0, 1, 1, profit), (1, 2, 1, profit)]
    instance = make([2, 2, 1], rows, min_load=[0, 1, 0], required=[1])
    presolved = presolve(instance, instance.candidates)
    assert len(presolved.edges) and not presolved.net.least.any()
    assert magnitudes(presolved.net).min() > 0
    portfolio = Portfolio(presolved, find_multipliers(presolved.net, budget(1e-4)), 0)
    for heuristic in HEURISTICS:
        assert len(portfolio.attempt(heuristic, 0, budget(1e-3))) == len(presolved.edges)

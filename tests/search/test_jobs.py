"""Each job of the search on its own, against brute force and the checker."""

from dataclasses import replace

import numpy as np
from hypothesis import assume, given
from hypothesis import strategies as st

from demandmatch.checkers.bounds import certified_bound
from demandmatch.checkers.feasibility import check_feasible
from demandmatch.model.certificates import Part, Sum
from demandmatch.model.solving import Options
from demandmatch.problems.families import random_family
from demandmatch.search.bounds import descent, prices
from demandmatch.search.bounds.certify import Certifier
from demandmatch.search.bounds.rough import price_proof, rough_rates
from demandmatch.search.budget import Budget, Clock
from demandmatch.search.columns import Columns
from demandmatch.search.decomposition import decompose
from demandmatch.search.large_shape import digest_of
from demandmatch.search.network import make_scope
from demandmatch.search.plan.answer import answer
from demandmatch.search.plan.pieces import Piece
from demandmatch.search.plan.pool import Pool
from demandmatch.search.plan.watch import Watch
from demandmatch.strategies import instances, multigraph_instances, wide_instances
from tests.oracles import brute_force, make
from tests.search.networks import scopes

anything = instances() | multigraph_instances() | wide_instances()


def budget(seconds):
    return Budget(Clock(timed=False), seconds)


@given(anything)
def test_the_arrays_agree_with_the_instance(instance):
    columns = Columns(instance)
    assert tuple(columns.candidates) == instance.candidates
    assert digest_of(columns) == instance.digest


@given(anything)
def test_the_pieces_are_independent(instance):
    """Each is solved with only its own required edges, and the least loads that it can serve."""
    assume((optimum := brute_force(instance)) is not None)
    parts = decompose(Columns(instance))
    pieces = [parts.loose, parts.forest, *(component.edges for component in parts.components)]
    assert sorted(e for piece in pieces for e in piece) == list(instance.candidates)

    def alone(edges):
        served = {v for e in edges for v in instance.ends(e) if instance.demand_at(e, v)}
        lists = ("source", "target", "demand", "profit")
        return replace(
            instance,
            **{name: tuple(getattr(instance, name)[e] for e in edges) for name in lists},
            target_demand=tuple(instance.demand_at_target[e] for e in edges),
            min_load=tuple(least * (v in served) for v, least in enumerate(instance.min_load)),
            required=tuple(i for i, e in enumerate(edges) if e in instance.required),
        )

    assert sum(brute_force(alone(piece.tolist())) for piece in pieces) == optimum


@given(anything, st.data())
def test_any_prices_prove_just_what_is_claimed(instance, data):
    columns = Columns(instance)
    assume(len(edges := columns.candidates) and set(instance.required) <= set(edges.tolist()))
    rates = rough_rates(columns, edges)
    factors = [data.draw(st.sampled_from([1, 1, -1, 0, 2.5])) for _ in rates.price]
    bound = price_proof(columns, edges, rates._replace(price=rates.price * factors))
    proof, value = bound.written()
    assert certified_bound(instance, Sum((Part(instance.candidates, proof),))) == value
    assert value == bound.value <= sum(max(0, profit) for profit in instance.profit)


@given(anything)
def test_a_pool_gives_feasible_sets_and_true_bounds_on_any_numbers(instance):
    assume(brute_force(instance) is not None)
    columns, allowance = Columns(instance), budget(0.05)
    parts, watch = decompose(columns), Watch(instance, Options(), allowance)
    kinds = [(parts.loose, False), (parts.forest, True)]
    components = [type(c)(edges, kind) for edges, kind in kinds for c in parts.components[:1]]
    pieces = [Piece(columns, c, watch) for c in (*components, *parts.components) if len(c.edges)]
    assume(pieces)
    for kind in (True, False):
        group = [piece for piece in pieces if piece.component.packing == kind]
        scope = make_scope(instance, [e for piece in group for e in piece.edges])
        if len(scope.edges):
            pool = Pool(columns, group, scope, 0, allowance)
            pool.attempt(0.002)(budget(0.002))()
            if pool.has_splits:
                pool.descend(budget(0.001))()
            pool.finish()
    claim = answer(columns, pieces, watch)
    assert certified_bound(instance, claim.certificate) == claim.bound >= brute_force(instance)
    if claim.found:
        check_feasible(instance, claim.edges)


@given(scopes(), st.data())
def test_the_split_from_prices_is_no_weaker_than_they_are(scope, data):
    net, certifier = scope.net, Certifier(scope, 10_000)
    price = np.array([data.draw(st.integers(0, 40)) / 4 for _ in net.capacity])
    found = certifier.total(descent.shares_from_prices(net, price))
    assert found.total / certifier.denominator <= prices.price_bound(net, price)


def test_a_short_descent_comes_close_to_a_long_one():
    instance = random_family("tight", 2000)
    scope = make_scope(instance, instance.candidates)
    certifier = Certifier(scope, 10**6)
    even, short, long = (
        certifier.total(share).total
        for seconds in [None, 0.005, 0.1]
        for share in [
            scope.net.worth / 2
            if seconds is None
            else descent.descend(scope.net, scope.net.worth / 2, 0.09, budget(seconds))
        ]
    )
    assert long < short < 1.005 * long < even / 1.02


def test_many_small_subset_sums_stay_within_the_steps_given():
    """No node is crowded, yet each takes thousands of steps to pack exactly."""
    dice = np.random.default_rng(0)
    ring = [(v, (v + k) % 40) for v in range(40) for k in range(1, 7)]
    edges = [
        (u, v, d, d)
        for (u, v), d in zip(ring, dice.integers(10**8, 10**9, 240).tolist(), strict=True)
    ]
    scope = make_scope(make([3 * 10**9] * 40, edges), range(240))
    assert Certifier(scope, 10**6).total(scope.net.worth / 2).steps > 20_000
    assert Certifier(scope, 5000).total(scope.net.worth / 2).steps <= 5000

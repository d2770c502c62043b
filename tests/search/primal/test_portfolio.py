import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from demandmatch.checkers.feasibility import loads
from demandmatch.problems.families import random_family
from demandmatch.search.bounds.multipliers import find_multipliers, lagrangian_value
from demandmatch.search.budget import Budget, Clock
from demandmatch.search.network import presolve
from demandmatch.search.primal.heuristics import HEURISTICS, HEURISTICS_FOR_LEAST_LOADS
from demandmatch.search.primal.portfolio import Portfolio
from demandmatch.strategies import wide_instances
from tests.oracles import feasible_sets, make
from tests.search.networks import feasible, room_left


def budget(seconds):
    return Budget(Clock(timed=False), seconds)


def assignment(jobs, machines, surcharge=0):
    """Every job must be placed, machines are short, and a job costs more where it is smaller."""
    rng = np.random.default_rng(0)
    size = rng.integers(1, 101, (jobs, machines))
    cost = surcharge + 111 - size + rng.integers(-10, 11, size.shape)
    edges = [
        (j, jobs + m, (1, int(size[j, m])), -int(cost[j, m])) for j, m in np.ndindex(size.shape)
    ]
    capacities = [1] * jobs + (size.sum(0) * 4 // (5 * machines)).tolist()
    instance = make(capacities, edges, min_load=[1] * jobs + [0] * machines)
    return presolve(instance, instance.candidates)


@given(wide_instances(max_number=1000))
def test_the_heuristics_together_find_the_optimum_of_a_small_wide_instance(instance):
    presolved = presolve(instance, instance.candidates)
    assume(len(presolved.edges))
    portfolio = Portfolio(presolved, find_multipliers(presolved.net, budget(3e-4)), seed=0)
    for _ in range(6):
        heuristic, seed, _ = portfolio.next_heuristic(longest_yet=False)
        portfolio.learn(heuristic, portfolio.attempt(heuristic, seed, budget(1e-3)))
    assert room_left(presolved, portfolio.best).min() >= 0
    if sets := dict(feasible_sets(instance)):
        found = tuple(np.sort(np.concatenate((presolved.taken, presolved.edges[portfolio.best]))))
        assert sets.get(found) == max(sets.values())


@given(wide_instances(), st.sampled_from(HEURISTICS + HEURISTICS_FOR_LEAST_LOADS))
def test_no_heuristic_overloads_a_node_however_large_the_numbers(instance, heuristic):
    presolved = presolve(instance, instance.candidates)
    assume(len(presolved.edges) and next(feasible_sets(instance), None))
    portfolio = Portfolio(presolved, find_multipliers(presolved.net, budget(1e-4)), seed=0)
    with np.errstate(over="raise", invalid="raise", divide="raise"):
        chosen = portfolio.attempt(heuristic, 0, budget(1e-3))
    load = loads(instance, [*presolved.taken.tolist(), *presolved.edges[chosen].tolist()])
    assert all(b is None or x <= b for x, b in zip(load, instance.capacity, strict=True))


@pytest.mark.parametrize("heuristic", HEURISTICS)
def test_each_heuristic_improves_on_greedy_with_a_feasible_set(heuristic):
    instance = random_family("tight", 300)
    presolved = presolve(instance, instance.contested_edges)
    portfolio = Portfolio(presolved, find_multipliers(presolved.net, budget(0.003)), seed=0)
    chosen = portfolio.attempt(heuristic, 0, budget(0.02))
    assert feasible(presolved, chosen)
    assert presolved.profit_of(chosen) > 1.03 * presolved.profit_of(portfolio.best)


@pytest.mark.parametrize("surcharge", [0, 10**9])
@pytest.mark.parametrize("heuristic", HEURISTICS_FOR_LEAST_LOADS)
def test_each_heuristic_places_every_job_near_the_bound_whatever_all_must_pay(heuristic, surcharge):
    presolved = assignment(100, 5, surcharge)
    multiplier = find_multipliers(presolved.net, budget(0.006))
    chosen = Portfolio(presolved, multiplier, seed=0).attempt(heuristic, 0, budget(0.03))
    assert feasible(presolved, chosen)
    assert lagrangian_value(presolved.net, multiplier) - presolved.profit_of(chosen) < 60


def test_loads_are_brought_within_narrow_limits_at_both_ends_of_every_edge():
    rng = np.random.default_rng(0)
    source = rng.integers(0, 20, 160)
    ends = np.stack((source, (source + rng.integers(1, 20, 160)) % 20), 1)
    demand, planted = rng.integers(1, 50, ends.shape), rng.random((160, 1)) < 0.4
    load = np.bincount(ends.ravel(), (demand * planted).ravel()).astype(int)
    rows = zip(ends.tolist(), demand.tolist(), rng.integers(-50, 51, 160).tolist(), strict=True)
    edges = [(*pair, tuple(amounts), profit) for pair, amounts, profit in rows]
    instance = make((load + 4).tolist(), edges, min_load=np.maximum(0, load - 4).tolist())
    presolved = presolve(instance, instance.candidates)
    portfolio = Portfolio(presolved, find_multipliers(presolved.net, budget(0.003)), seed=0)
    assert not feasible(presolved, portfolio.best)
    attempts = (
        portfolio.attempt(heuristic, 0, budget(0.05)) for heuristic in HEURISTICS_FOR_LEAST_LOADS
    )
    assert any(feasible(presolved, chosen) for chosen in attempts)


def test_a_few_dozen_sweeps_bring_the_multipliers_of_an_assignment_to_rest():
    net = assignment(400, 20).net
    hurried, patient = (
        lagrangian_value(net, find_multipliers(net, budget(s))) for s in (0.006, 0.05)
    )
    assert hurried == pytest.approx(patient, abs=10)


def test_a_heuristic_that_is_far_behind_gets_one_brief_trial_and_hardly_more():
    instance = random_family("tight", 300)
    presolved = presolve(instance, instance.candidates)
    portfolio = Portfolio(presolved, find_multipliers(presolved.net, budget(0.003)), seed=0)
    richest = np.flatnonzero(portfolio.best)[np.argsort(-presolved.profit[portfolio.best])]
    shares = {heuristic: [] for heuristic in HEURISTICS}
    for _ in range(200):
        heuristic, _, share = portfolio.next_heuristic(longest_yet=False)
        shares[heuristic].append(share)
        chosen = np.zeros_like(portfolio.best)
        place = HEURISTICS.index(heuristic)
        chosen[richest[: len(richest) - place if place < 3 else 0]] = True
        portfolio.learn(heuristic, chosen)
    hopeless = [
        len(shares[heuristic]) for heuristic in HEURISTICS[3:] if not heuristic.from_incumbent
    ]
    assert all(own[0] < 1 and set(own[1:]) <= {1} for own in shares.values())
    assert sum(hopeless) <= len(hopeless) + 2 < len(shares[HEURISTICS[2]])

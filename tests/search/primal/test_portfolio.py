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
def test_the_heuristics_together_find_the_optimum_of_a_small_instance(instance):
    presolved = presolve(instance, instance.candidates)
    assume(len(presolved.edges))
    portfolio = Portfolio(presolved, find_multipliers(presolved.net, budget(3e-4)), seed=0)
    for _ in range(6):
        for heuristic, seed, seconds in portfolio.next_runs(1e-3, 1):
            portfolio.learn(heuristic, portfolio.attempt(heuristic, seed, budget(seconds)))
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
    assert lagrangian_value(presolved.net, multiplier) - presolved.profit_of(chosen) < 200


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


def raced(jobs, favourites, **options):
    """The runs of these (seconds, time left) jobs, if only the favourites find anything."""
    instance = random_family("tight", 300)
    presolved = presolve(instance, instance.candidates)
    portfolio = Portfolio(presolved, find_multipliers(presolved.net, budget(0.003)), seed=0)
    richest = np.flatnonzero(portfolio.best)[np.argsort(-presolved.profit[portfolio.best])]
    history = []
    for seconds, left in jobs:
        history.append(portfolio.next_runs(seconds, left, **options))
        assert sum(run.seconds for run in history[-1]) <= seconds * 1.001
        for run in history[-1]:
            chosen = np.zeros_like(portfolio.best)
            if run.heuristic in favourites:
                chosen[richest[: len(richest) - favourites.index(run.heuristic)]] = True
            portfolio.learn(run.heuristic, chosen)
    return [[run.heuristic for run in runs] for runs in history]


FRESH = [heuristic for heuristic in HEURISTICS if not heuristic.from_incumbent]


def test_a_heuristic_that_is_far_behind_gets_one_trial_and_hardly_more():
    runs = [heuristic for job in raced([(0.1, 100)] * 200, FRESH[:3]) for heuristic in job]
    assert set(runs) >= set(HEURISTICS)
    assert sum(map(runs.count, FRESH[3:])) <= len(FRESH[3:]) + 2 < runs.count(FRESH[2])


@pytest.mark.parametrize("winner", FRESH)
def test_the_long_last_job_goes_to_the_best_heuristic_wherever_it_is_listed(winner):
    first, trials, last = raced([(0.1, 3), (0.4, 2.9), (2.5, 2.5)], [winner])
    assert {*first, *trials} >= set(HEURISTICS)
    assert last[0] == winner
    assert all(heuristic.from_incumbent for heuristic in last[1:])


def test_a_job_that_takes_much_of_the_time_left_is_not_spent_on_trials():
    assert raced([(0.1, 0.6), (0.5, 0.5)], FRESH) == [[HEURISTICS[0]]] * 2


@pytest.mark.parametrize("seconds", [0.0, -1e-4])
def test_a_job_whose_time_has_just_run_out_still_has_a_run(seconds):
    instance = random_family("tight", 50)
    presolved = presolve(instance, instance.candidates)
    portfolio = Portfolio(presolved, find_multipliers(presolved.net, budget(0)), seed=0)
    portfolio.next_runs(0.01, 1.0)
    assert len(portfolio.next_runs(seconds, seconds)) == 1


def test_an_improver_that_leads_follows_the_longest_run():
    improver = next(heuristic for heuristic in HEURISTICS if heuristic.from_incumbent)
    instance = random_family("tight", 300)
    presolved = presolve(instance, instance.candidates)
    portfolio = Portfolio(presolved, find_multipliers(presolved.net, budget(0.003)), seed=0)
    good, nothing = portfolio.best, np.zeros_like(portfolio.best)
    portfolio._best = nothing
    for heuristic in HEURISTICS:
        portfolio.learn(heuristic, good if heuristic == improver else nothing)
    fresh, after = portfolio.next_runs(5, 5)
    assert not fresh.heuristic.from_incumbent
    assert after.heuristic == improver
    assert fresh.seconds + after.seconds == pytest.approx(5)


def test_a_job_for_which_the_time_has_just_run_out_still_gets_a_run():
    assert all(raced([(0, 0), (0.1, 1), (0, 0), (0.4, 9), (0, 0), (0, 0)], FRESH))


def test_the_best_two_have_a_run_off_before_a_far_longer_last_job():
    jobs = [(0.1, 5), (0.4, 4.9), (4.5, 4.5), (3.4, 3.4)]
    *_, run_off, last = raced(jobs, FRESH[2:], may_end_early=True)
    assert run_off == FRESH[2:4]
    assert last[0] == FRESH[2]

import random
from dataclasses import replace
from itertools import count

import pytest
from hypothesis import given
from hypothesis import strategies as st

from demandmatch import strategies
from demandmatch.checkers.results.bounds import certified_bound, counted_bound
from demandmatch.checkers.results.feasibility import check_feasible, total_profit
from demandmatch.checkers.work import Work
from demandmatch.model.certificates import Cases, Fix, Part, Row, Split, Sum
from demandmatch.packing import portfolio, stars
from demandmatch.packing.stars import solve_star
from demandmatch.problems.families import KNAPSACKS, random_knapsack
from tests.hypergraphs import hypergraph
from tests.oracles import brute_force, make
from tests.packing.knapsacks import best_value, halving_knapsack, published_knapsacks, star


def checked(instance, *args, **options):
    """The profit, the bound and the certificate, as the checkers find them."""
    found = solve_star(instance, instance.candidates, *args, **options)
    check_feasible(instance, found.edges)
    assert certified_bound(instance, found.certificate) == found.bound
    return total_profit(instance, found.edges), found.bound, found.certificate


@pytest.fixture
def cases_only(monkeypatch):
    """Small knapsacks go the way of large ones, and keep their cases."""
    monkeypatch.setattr(stars, "HUB_ITEMS", 0)
    monkeypatch.setattr(stars, "_as_split_bound", lambda *_: None)
    for name, steps in (("QUICK_STEPS", 3), ("FIRST_CORE", 2)):
        monkeypatch.setattr(portfolio, name, steps)


@given(strategies.star_instances(), st.integers(1, 3))
def test_a_small_star_is_proved_optimal_by_a_split(instance, stretch):
    instance = replace(instance, target_demand=tuple(d // stretch for d in instance.demand))
    if solve_star(instance, instance.candidates) is not None:
        profit, bound, certificate = checked(instance)
        assert (profit, type(certificate)) == (bound, Split)
        assert bound == brute_force(instance)


@pytest.mark.parametrize("name", KNAPSACKS)
def test_proofs_by_cases_agree_with_a_table(name, cases_only):
    kinds = set()
    for seed in range(25):
        weights, values, capacity = random_knapsack(name, 8 + seed, 100, seed)
        weight_unit, value_unit = [(1, 1), (6, 1), (1, 10**30), (10**20, 7)][seed % 4]
        weights, values = [0, *(w * weight_unit for w in weights)], [v * value_unit for v in values]
        knapsack = weights, [value_unit, *values], capacity * weight_unit + weight_unit // 2
        profit, bound, certificate = checked(star(*knapsack))
        assert profit == bound == best_value(*knapsack)
        kinds.update(map(type, certificate.steps))
    assert Row in kinds and (Fix in kinds or name == "subset-sum")


@pytest.mark.parametrize("name", KNAPSACKS)
@pytest.mark.parametrize("top", [10**4, 10**7])
def test_each_classical_class_is_proved_optimal_with_little_work(name, top):
    instance = star(*random_knapsack(name, 2000, top))
    found, work = solve_star(instance, instance.candidates, 20_000_000), Work(instance)
    check_feasible(instance, found.edges)
    assert total_profit(instance, found.edges) == counted_bound(instance, found.certificate, work)
    assert work.spent < 200_000


def test_a_knapsack_that_bounds_narrow_down_is_spared_the_meetings(monkeypatch):
    monkeypatch.setattr(portfolio, "core_and_one_more", None)
    profit, bound, _ = checked(star(*random_knapsack("weakly-correlated", 10_000, 10**4, 2)))
    assert profit == bound


def test_a_multiplier_on_the_most_items_stays_a_split_and_one_on_the_fewest_needs_cases():
    *_, certificate = checked(star(*random_knapsack("strongly-correlated", 1500, 1000)))
    assert max(certificate.tolls) == 100
    *_, certificate = checked(star(*random_knapsack("inverse-strongly-correlated", 1500, 10**4)))
    assert isinstance(certificate, Cases)


def test_many_copies_of_a_few_items_fill_the_knapsack():
    rng = random.Random(0)
    weights = [w for w in rng.sample(range(2000, 55000), 10) for _ in range(rng.randint(60, 200))]
    capacity = sum(rng.sample(weights, len(weights) // 3))
    assert checked(star(weights, weights, capacity), 20_000_000)[:2] == (capacity, capacity)


def test_weights_in_a_few_sizes_are_proved_by_their_number_of_units():
    profit, bound, _ = checked(star(*halving_knapsack(groups=5, size=20)))
    assert profit == bound


def test_a_star_is_proved_as_a_part_of_a_larger_instance(cases_only):
    weights, values, capacity = random_knapsack("inverse-strongly-correlated", 20, 100)
    rows = [(2, 1, (1, 2 * w), 3 * v) for w, v in zip(weights, values, strict=True)]
    instance = make([1, 2 * capacity, None, 1], [(0, 3, 1, 5), (0, 3, 1, 4), *rows])
    assert solve_star(instance, instance.candidates) is None
    found = solve_star(instance, range(2, 22))
    parts = (Part((0, 1), Split(1, (5, 4), (5, 0))), Part(tuple(range(2, 22)), found.certificate))
    best = 3 * best_value(weights, values, capacity)
    assert certified_bound(instance, Sum(parts)) - 5 == best == total_profit(instance, found.edges)


@pytest.mark.parametrize("max_steps", [None, 300_000])
@pytest.mark.parametrize("top", [100, 10**30])
def test_a_star_may_have_edges_with_any_number_of_ends(top, max_steps):
    weights, values, capacity = random_knapsack(
        "strongly-correlated", 14 if top == 100 else 60, top
    )
    shapes = [("hub",), ("a", "hub"), ("hub", "a", "b"), ("a", "b", "hub"), ("b", "hub", "a")]
    edges = [
        (dict.fromkeys(shapes[i % 5], weight), value)
        for i, (weight, value) in enumerate(zip(weights, values, strict=True))
    ]
    instance = hypergraph(edges, {"hub": capacity, "a": float("inf"), "b": sum(weights)})
    profit, bound, _ = checked(instance, max_steps)
    assert 0.95 * bound <= profit <= bound
    assert top > 100 or profit == bound == best_value(weights, values, capacity)


def test_what_is_more_than_one_knapsack_is_declined():
    edges = [(0, 1, 3, 4), (0, 1, 3, 5), (0, 2, 2, 3)]
    assert solve_star(make([5, 6, 2], edges), range(3)).bound == 8
    assert solve_star(make([5, 5, 2], edges), range(3)) is None
    assert solve_star(make([5, 6, 2], edges, required=[0]), range(3)) is None
    assert solve_star(make([5, 6, 2], edges, min_load=[0, 3, 0]), range(3)) is None


@pytest.mark.parametrize("polls", [0, 1, 5, 20, 60])
def test_a_stop_at_any_moment_leaves_a_sound_answer(polls):
    calls, instance = count(), star(*random_knapsack("almost-strongly-correlated", 1100, 10**7))
    profit, bound, _ = checked(instance, should_stop=lambda: next(calls) >= polls)
    assert 0.99 * bound <= profit <= bound


@pytest.mark.parametrize("max_steps", [0, 1000, 300_000])
def test_too_few_steps_leave_an_honest_bound(max_steps):
    profit, bound, _ = checked(star(*random_knapsack("strongly-correlated", 60, 10**30)), max_steps)
    assert 0.95 * bound <= profit < bound


def test_the_published_knapsacks_get_their_optima(shared_data):
    for *knapsack, optimum in published_knapsacks(shared_data, ("pisinger", "jooken")):
        profit, bound, _ = checked(star(*knapsack), 20_000_000)
        assert optimum * (1 - 1e-5) <= profit <= optimum <= bound
        assert profit == bound or knapsack[2] == 10**10

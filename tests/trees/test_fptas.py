from fractions import Fraction

import pytest
from hypothesis import given, target
from hypothesis import strategies as st

from demandmatch.checkers.bounds import certified_bound
from demandmatch.checkers.feasibility import check_feasible, total_profit
from demandmatch.checkers.recurrence import check_recurrence
from demandmatch.model.errors import PreconditionError
from demandmatch.packing.cardinality import pack
from demandmatch.packing.fptas import knapsack_fptas
from demandmatch.trees import fptas
from demandmatch.trees.fptas import approximate_recurrence, tree_fptas
from demandmatch.trees.recurrence import solve_recurrence
from tests.oracles import brute_force, make
from tests.packing.knapsacks import halving_knapsack, published_knapsacks, star
from tests.trees.forests import caterpillar, forests

EPSILONS = st.sampled_from([Fraction(1, 10**30), Fraction(1, 100), Fraction(1, 4), 3])


def profit_and_bound(instance, epsilon):
    proposal = tree_fptas(instance, epsilon)
    check_feasible(instance, proposal.edges)
    return total_profit(instance, proposal.edges), certified_bound(instance, proposal.certificate)


@given(forests(), EPSILONS)
def test_the_matching_is_within_the_factor_of_its_bound(instance, epsilon):
    profit, bound = profit_and_bound(instance, epsilon)
    assert profit <= brute_force(instance) <= bound <= profit * (1 + epsilon)


@given(forests(), EPSILONS)
def test_the_checker_accepts_the_table(instance, epsilon):
    edges = instance.contested_edges
    table = approximate_recurrence(instance, edges, epsilon)
    assert check_recurrence(instance, edges, table, 1 + epsilon) is None


@given(forests(), EPSILONS)
def test_errors_do_not_compound_when_every_knapsack_is_approximate(instance, epsilon):
    edges = instance.contested_edges
    table = solve_recurrence(instance, edges, lambda *knapsack: knapsack_fptas(*knapsack, epsilon))
    check_recurrence(instance, edges, table, 1 + epsilon)
    profit = total_profit(instance, table.edges)
    best = brute_force(instance) - total_profit(instance, instance.free_edges)
    assert profit * (1 + epsilon) >= best
    target(float(Fraction(best - profit) / (epsilon * profit or 1)))


def test_the_scheme_takes_over_where_a_short_exact_search_proves_too_little(monkeypatch):
    calls = []
    monkeypatch.setattr(
        fptas, "knapsack_fptas", lambda *given: calls.append(given) or knapsack_fptas(*given)
    )
    weights = [10**12 + 3**i for i in range(20)]
    profit, _ = profit_and_bound(star(weights, weights, 55 * 10**11), Fraction(1, 100))
    assert len(calls) == 1
    assert profit * Fraction(101, 100) >= sum(weights[-5:])


def test_a_tall_tree_of_hubs_is_within_the_factor_of_its_bound():
    profit, bound = profit_and_bound(caterpillar(300, 8, 10**9), Fraction(1, 100))
    assert profit <= bound <= profit * Fraction(101, 100)


@pytest.mark.parametrize("ends", [[(0, 1), (1, 2), (2, 0)], [(0, 1), (1, 0)]])
def test_a_cycle_or_a_parallel_edge_is_refused(ends):
    with pytest.raises(PreconditionError, match="needs a simple forest, but edge"):
        tree_fptas(make([3, 3, 3], [(u, v, 2, 1) for u, v in ends]), 1)


@pytest.mark.parametrize("folder", ["pisinger", "jooken"])
def test_the_promise_is_kept_on_the_published_knapsacks(shared_data, folder):
    for *knapsack, optimum in published_knapsacks(shared_data, folder):
        instance = star(*knapsack)
        table = approximate_recurrence(instance, instance.contested_edges, Fraction(1, 100))
        check_feasible(instance, table.edges)
        assert optimum * 100 <= total_profit(instance, table.edges) * 101


def test_simplified_values_prove_the_factor_where_the_true_ones_are_too_hard(monkeypatch):
    monkeypatch.setattr(fptas, "PROOF_STEPS", 200_000)
    knapsack = halving_knapsack(groups=5, size=20)
    instance, epsilon = star(*knapsack), Fraction(1, 100)
    profit, bound = profit_and_bound(instance, epsilon)
    assert profit <= bound <= profit * (1 + epsilon) < pack(*knapsack, 200_000).bound

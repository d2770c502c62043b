import subprocess
import sys
from itertools import count

import pytest
from hypothesis import given
from hypothesis import strategies as st

from demandmatch.checkers.feasibility import check_feasible, total_profit
from demandmatch.checkers.results.bounds import scope_bound
from demandmatch.checkers.work import Work
from demandmatch.packing import budget as step_budget
from demandmatch.packing.cardinality import pack
from demandmatch.search import forests as module
from demandmatch.search.forests import solve_forest
from tests.oracles import brute_force, make
from tests.packing.knapsacks import (
    KINDS,
    halving_knapsack,
    random_knapsack,
    star,
)
from tests.trees.forests import caterpillar, forests


def checked(instance, *args, **options):
    """The profit and the bound over the contested edges, both as the checkers find them."""
    edges = instance.contested_edges
    chosen, split, bound = solve_forest(instance, edges, *args, **options)
    check_feasible(instance, chosen)
    assert set(chosen) <= set(edges)
    assert scope_bound(instance, edges, split, Work(instance.edge_count)) == bound
    return total_profit(instance, chosen), bound


@given(forests())
def test_a_small_forest_is_proved_optimal(instance):
    best = brute_force(instance) - total_profit(instance, instance.free_edges)
    assert checked(instance) == (best, best)


def test_a_cycle_through_a_node_that_holds_all_its_edges_is_no_cycle():
    instance = make([9, 5, 5], [(0, 1, 3, 4), (0, 1, 3, 5), (1, 2, 2, 3), (2, 0, 3, 4)])
    assert checked(instance) == (12, 12)


@pytest.mark.parametrize("kind", KINDS)
def test_a_star_of_each_classic_kind_is_proved_optimal(kind):
    profit, bound = checked(star(*random_knapsack(kind, 500, 1000)))
    assert profit == bound


@given(st.integers(0, 99), st.sampled_from([0, 100, 20_000]))
def test_too_few_steps_leave_an_honest_bound(seed, max_steps):
    instance = caterpillar(2, 12, 10**12, seed)
    best, _ = checked(instance)
    profit, bound = checked(instance, max_steps)
    assert 0.97 * best <= profit <= best <= bound


@pytest.mark.parametrize("polls", [0, 1, 3, 30])
@pytest.mark.parametrize("quick_nodes", [0, 10**6])
def test_a_stop_at_any_moment_leaves_a_sound_answer(monkeypatch, polls, quick_nodes):
    monkeypatch.setattr(module, "QUICK_NODES", quick_nodes)
    calls = count()
    profit, bound = checked(caterpillar(20, 30, 10**9), should_stop=lambda: next(calls) >= polls)
    assert 0.8 * bound <= profit <= bound


def test_the_compiled_and_the_plain_search_give_one_answer(monkeypatch):
    instance = star(*random_knapsack("near ties", 200, 10**9))
    answers = []
    for steps in (0, 10**12):
        monkeypatch.setattr(step_budget, "STEPS_BEFORE_COMPILING", steps)
        answers.append(solve_forest(instance, instance.contested_edges, 300_000))
    assert answers[0] == answers[1]


@pytest.mark.parametrize(
    ("weight_unit", "value_unit"), [(1, 10**20), (10**20, 1), (10**20, 10**40)]
)
def test_numbers_too_long_for_the_kernels_are_rounded_safely(weight_unit, value_unit):
    weights, values, capacity = random_knapsack("near ties", 200, 10**12)
    weights, values = [w * weight_unit + 1 for w in weights], [v * value_unit + 1 for v in values]
    profit, bound = checked(star(weights, values, capacity * weight_unit), 1_000_000)
    assert bound * (1 - 1e-5) <= profit <= bound


def test_a_knapsack_too_hard_to_prove_gets_a_close_bound_from_simplified_values():
    knapsack = halving_knapsack(groups=5, size=20)
    profit, bound = checked(star(*knapsack), 32_000_000)
    assert profit < bound < 1.005 * profit
    assert pack(*knapsack, 200_000).bound > 1.02 * profit


def test_an_easy_forest_loads_no_compiler():
    program = (
        "import sys; from demandmatch.search.forests import solve_forest;"
        "from demandmatch import from_edges;"
        "rows = [(0, i, i % 97 + 1, i % 89 + 1) for i in range(1, 2000)];"
        "instance = from_edges(rows, dict.fromkeys(range(2000), 5000));"
        "solve_forest(instance, instance.contested_edges);"
        "sys.exit('numba' in sys.modules or 'numpy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0

import random
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

import demandmatch as dm
from demandmatch import strategies
from demandmatch.checkers.bounds import certified_bound
from demandmatch.checkers.feasibility import check_feasible, total_profit
from demandmatch.search.branching import enumeration
from demandmatch.search.branching.enumeration import solve_by_enumeration
from demandmatch.search.branching.presolve import one_node_refutation
from demandmatch.search.plan import provers
from tests.oracles import brute_force, make
from tests.search.branching.proving import many_ended


@given(st.one_of(strategies.wide_instances(max_edges=8), many_ended(max_edges=8)))
def test_it_proves_the_optimum_unless_there_is_none(instance):
    if one_node_refutation(instance) is not None:
        return
    free = [e for e in instance.candidates if e not in instance.required]
    found, best = solve_by_enumeration(instance, free, instance.required), brute_force(instance)
    assert (found is None) == (best is None)
    if found is not None:
        check_feasible(instance, found.edges)
        assert total_profit(instance, found.edges) == found.bound == best
        assert certified_bound(instance, found.certificate) == best


def cliques(count):
    dice = random.Random(0)
    rows = [
        (u, v, dice.randint(10, 40), dice.randint(1, 100))
        for first in range(0, 4 * count, 4)
        for u, v in combinations(range(first, first + 4), 2)
    ]
    return [dice.randint(40, 60) for _ in range(4 * count)], rows


@pytest.mark.parametrize("required", [[], [0, 13]])
def test_many_tiny_components_are_proved_without_an_lp(monkeypatch, required):
    instance = make(*cliques(30), required=required)
    with monkeypatch.context() as patch:
        patch.setattr(provers, "BranchAndCut", None)
        result = dm.solve(instance)
    monkeypatch.setattr(enumeration, "MOST_STEPS", 5)
    by_lp = dm.solve(instance)
    assert result.status == by_lp.status == "optimal"
    assert result.profit == by_lp.profit
    assert result.certificate != by_lp.certificate


def test_one_infeasible_component_among_many_is_found():
    capacities, rows = cliques(8)
    ring = [(32, 33, 2, 1), (33, 34, 2, 1), (34, 32, 3, 1)]
    instance = make([*capacities, 3, 3, 3], rows + ring, min_load=[0] * 32 + [2] * 3)
    assert dm.solve(instance).status == "infeasible"

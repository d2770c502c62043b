import random
import subprocess
import sys

import pytest
from hypothesis import given

import demandmatch as dm
from demandmatch.checkers.bounds import certified_bound
from demandmatch.checkers.fractional import check_extreme, check_optimal, check_point, point_profit
from demandmatch.problems.families import FAMILIES, random_family
from demandmatch.relaxation.augmenting import find_augmenting
from demandmatch.relaxation.basis import Costs, TreeBasis
from demandmatch.relaxation.cover import double_cover
from demandmatch.relaxation.engine import improved
from demandmatch.relaxation.forest import forest_basis
from demandmatch.relaxation.lp import solve_lp
from demandmatch.relaxation.simplex import optimise
from demandmatch.strategies import forest_instances, instances
from tests.oracles import brute_force, make


def proved_bound(instance):
    """The prices' bound, once the point is seen to be feasible, extreme and exactly optimal."""
    relaxation = solve_lp(instance)
    point = relaxation.point
    check_point(instance, point)
    check_extreme(instance, point)
    check_optimal(instance, point, find_augmenting(instance, point))
    assert set(point) <= set(instance.contested_edges)
    assert all((2 * x).denominator == 1 for x in point.values())
    bound = certified_bound(instance, relaxation.prices)
    free = sum(instance.profit[e] for e in instance.free_edges)
    assert bound <= point_profit(instance, point) + free
    return bound


def crowded(pairs, numbers):
    """An instance with a (demand, profit) from `numbers` for each pair, and a third of the room."""
    rows = [(*pair, *numbers()) for pair in pairs]
    at = [[0] for _ in range(1 + max(map(max, pairs)))]
    for u, v, demand, _ in rows:
        at[u].append(demand)
        at[v].append(demand)
    return make([max(*demands, sum(demands) // 3, 0) for demands in at], rows)


@given(instances() | forest_instances() | instances(max_number=10**999))
def test_the_point_is_an_optimal_extreme_point_and_the_prices_prove_it(instance):
    assert proved_bound(instance) >= brute_force(instance)


def test_an_odd_cycle_that_is_cut_off_from_its_tree_is_not_forgotten():
    sources = (1, 0, 3, 0, 2, 4, 4, 5, 5, 0, 4, 2, 7, 4, 3)
    targets = (2, 3, 4, 2, 3, 1, 5, 2, 3, 6, 2, 7, 1, 8, 7)
    demands = (15, 12, 20, 15, 20, 15, 15, 15, 12, 10, 30, 15, 15, 20, 12)
    rows = zip(sources, targets, demands, [1] * 15, strict=True)
    instance = make((29, 43, 93, 60, 85, 34, 10, 40, 20), rows)
    assert proved_bound(instance) >= 12


@pytest.mark.parametrize("family", FAMILIES)
def test_families_large_enough_for_the_engine(family):
    assert proved_bound(random_family(family, 1200)) > 0


@pytest.mark.parametrize("digits", [17, 300])
@pytest.mark.parametrize("spread", ["plain", "near ties", "every size"])
def test_numbers_that_the_engine_cannot_hold(digits, spread):
    draw = random.Random(digits)
    number = {
        "plain": lambda: draw.randrange(1, 10**digits),
        "near ties": lambda: 10**digits + draw.randrange(10),
        "every size": lambda: draw.randrange(1, 10 ** draw.randint(1, digits)),
    }[spread]
    pairs = [draw.sample(range(40), 2) for _ in range(450)]
    assert proved_bound(crowded(pairs, lambda: (number(), number()))) > 0


def test_the_engine_may_have_to_correct_costs_and_flows_together():
    """Its bounds on a correction must then leave room to restore feasibility."""
    draw = random.Random(0)
    pairs = [draw.sample(range(200), 2) for _ in range(1000)]
    instance = crowded(pairs, lambda: [10**100 + draw.randrange(10) for _ in "dp"])
    relaxation = solve_lp(instance)
    check_point(instance, relaxation.point)
    assert certified_bound(instance, relaxation.prices) <= point_profit(instance, relaxation.point)


def test_the_engine_alone_is_exact_on_small_numbers():
    cover = double_cover(random_family("tight", 300))
    basis = improved(TreeBasis.of_slack_arcs(cover, Costs(cover)))
    assert (basis.gains(basis.reduced_costs()), basis.overflows()) == ({}, [])


@given(forest_instances(max_edges=20, max_number=100))
def test_a_forest_needs_no_pivot(instance):
    cover = double_cover(instance)
    basis = forest_basis(cover, Costs(cover))
    guess = list(basis.state)
    optimise(basis)
    assert basis.state == guess


def test_a_forest_with_too_many_pieces_is_left_to_the_simplex_method():
    spine = [(v, v + 1, 10**6, 10**9) for v in range(200)]
    legs = [(v, 201 + v, 1, 400 + v) for v in range(201)]
    legs.append((200, 402, 500_000, 999 * 500_000))
    instance = make([10**6] * 201 + [1] * 201 + [None], spine + legs)
    cover = double_cover(instance)
    assert forest_basis(cover, Costs(cover)) is None
    assert proved_bound(instance) >= 10**11


@pytest.mark.parametrize(
    "pairs",
    [
        [(v, v + 1) for v in range(1500)],
        [(0, v + 1) for v in range(1500)],
        [(v, (v + 1) % 1501) for v in range(1501)],
    ],
    ids=["path", "star", "ring"],
)
def test_shapes_longer_than_the_recursion_limit(pairs):
    assert proved_bound(crowded(pairs, lambda: (10, 7))) >= 3500


def test_a_ring_that_a_few_pivots_do_not_settle():
    draw = random.Random(0)
    demand = [draw.randint(900, 1000) for _ in range(601)]
    capacity = [(demand[v - 1] + demand[v]) * 55 // 100 for v in range(601)]
    rows = [(v, (v + 1) % 601, d, 1000 * d + draw.randint(0, 1)) for v, d in enumerate(demand)]
    assert proved_bound(make(capacity, rows)) >= 499 * sum(capacity)


def test_a_small_instance_imports_no_heavy_library():
    program = """
import sys
from demandmatch.arguments.building import from_edges
from demandmatch.relaxation.lp import solve_lp
rows = [(e % 20, (e + 1 + e // 20) % 20, 1 + e % 7, 1 + e % 5) for e in range(100)]
assert solve_lp(from_edges(rows, dict.fromkeys(range(20), 9))).point
print({"numpy", "numba", "pylmcf"} & sys.modules.keys())
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "set()\n"


@pytest.mark.parametrize(
    ("name", "optimum"),
    [("reviewers/midl.json", 201884878), ("pisinger/f1_l-d_kp_10_269.json", 295)],
)
def test_public_instances(shared_data, name, optimum):
    assert optimum <= proved_bound(dm.read(shared_data / name)) < 1.1 * optimum

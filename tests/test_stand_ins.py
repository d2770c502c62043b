"""Each method keeps its claims on a few hard instances, and no weaker one could do so in its name.

On random instances nearly any method meets any factor, so the ratio properties cannot tell.
"""

from dataclasses import replace
from fractions import Fraction
from functools import cache
from random import Random

import pytest

from demandmatch import PreconditionError, solve
from demandmatch.checkers.feasibility import total_profit
from demandmatch.methods import METHODS, check_preconditions
from demandmatch.model.shape import Shape
from demandmatch.model.solving import Options
from demandmatch.problems.families import random_family
from demandmatch.problems.gaps import bipartite_gap, tree_gap, triangle_gap
from demandmatch.relaxation.lp import solve_lp
from demandmatch.rounding.cardinality import red_or_large
from demandmatch.rounding.conflicts import conflict_graph
from demandmatch.rounding.derandomized import derandomized_stable_set
from demandmatch.rounding.hypergraph import hypergraph_local_ratio
from demandmatch.rounding.local_ratio import fractional_local_ratio
from demandmatch.rounding.matchings import four_matchings, two_matchings
from demandmatch.rounding.procedure import colour
from demandmatch.rounding.randomized import red_or_random
from tests.oracles import make


def in_thousands(instance):
    """With profits of 1, a bound rounded down to the grid hides most of the LP's gap."""
    return replace(instance, profit=tuple(1000 * p + e for e, p in enumerate(instance.profit)))


def equal(capacities, edges):
    return make(capacities, [(*edge, 1) for edge in edges])


PATH = equal([100] * 4, [(0, 1, 100), (1, 2, 1), (2, 3, 100)])
EQUAL = [
    PATH,
    tree_gap(100),
    bipartite_gap(100),
    triangle_gap(100),
    equal([10, 10, 19, 19], [(3, 2, 10), (3, 0, 10), (2, 1, 10)]),
    equal([107, 1, 100, 10, 18], [(4, 3, 10), (2, 0, 100), (4, 0, 9)]),
    equal([23, 23, 18], [(0, 1, 10), (1, 2, 10), (2, 0, 10), (0, 1, 9)]),
    equal([10, 13, 3, 10, 9], [(0, 1, 10), (1, 2, 3), (1, 3, 2), (3, 4, 9)]),
    equal([11, 14, 11, 10, 10, 10], [(0, 1, 3), (1, 2, 3), (0, 3, 10), (2, 4, 10), (1, 5, 10)]),
    equal([108, 1, 1, 18, 9, 100], [(4, 3, 9), (5, 0, 100), (3, 0, 10)]),
    equal(
        [109, 1, 10, 100, 10, 10, 29],
        [(5, 2, 1), (6, 0, 10), (3, 0, 100), (5, 3, 10), (3, 2, 10), (6, 4, 10), (6, 3, 10)],
    ),
]
HARD = [
    *EQUAL,
    *map(in_thousands, EQUAL),
    replace(tree_gap(100), profit=(1000, 1000)),
    *(random_family("tree", 12, seed) for seed in range(2)),
    make(
        [1, 1, 110, 10, 109, 18],
        [(4, 3, 1, 11), (3, 0, 1, 100), (4, 2, 100, 10), (5, 4, 10, 1), (5, 2, 10, 1)],
    ),
    make([99] * 3, [(0, 1, 50, 100), (0, 2, 50, 1), (1, 2, 50, 1)]),
    make([1, 100, 100], [(1, 0, 1, 1), (2, 1, 100, 11)]),
    make([9, 10, 18], [(2, 1, 10, 10), (2, 0, 9, 11), (1, 0, 1, 1)]),
]
SEEDS = range(8)


def of_the_theorems(method, instance, seed):
    """The sets that the method is made to choose from, straight from the theorem functions."""
    point = solve_lp(instance).point
    opened, kept = colour(instance, point), colour(instance, point, keep_cycles=True)
    name = method.removesuffix("-alone")
    if name in ("local-ratio", "randomized", "derandomized", "cardinality") and name == method:
        yield fractional_local_ratio(instance, kept).edges
    if name == "hypergraph":
        yield hypergraph_local_ratio(instance).edges
    if name == "tree-rounding":
        yield from two_matchings(instance, point)
    if name == "rounding":
        yield from four_matchings(instance, point)
    if name == "randomized":
        yield red_or_random(instance, opened, Random(seed))
    if name == "derandomized":
        yield derandomized_stable_set(conflict_graph(instance, opened), instance.profit)
    if name == "cardinality":
        yield red_or_large(instance, opened)


@cache
def factor(method, instance):
    """Infinite where it has none, and None where it does not apply."""
    try:
        check_preconditions(Shape(instance), method)
    except PreconditionError:
        return None
    return METHODS[method].factor(Shape(instance), Options()) or float("inf")


@cache
def solved(method, instance, seed):
    return solve(instance, method, seed=seed)


def run(method, instance, seed):
    return solved(method, instance, seed if method.startswith("randomized") else 0)


@cache
def due(method, instance, seed):
    sets = of_the_theorems(method, instance, seed)
    return max((total_profit(instance, edges) for edges in sets), default=0)


def passes_for(method, stand_in):
    """Whether the stand-in's results prove the method's factor, and match its theorem's sets."""
    for instance in (i for i in HARD if factor(method, i)):
        if factor(stand_in, instance) is None:
            return False
        for seed in SEEDS:
            result = run(stand_in, instance, seed)
            if result.profit * factor(method, instance) < result.upper_bound:
                return False
            if result.profit < due(method, instance, seed):
                return False
    return True


def weaker_than(method):
    """Those that promise less somewhere. Two factors of 3 hide that one is better on average."""
    for other in NAMED:
        pairs = [(factor(method, i), factor(other, i)) for i in HARD]
        if any(own and theirs and theirs > own for own, theirs in pairs):
            yield other
    yield from {"randomized": ["local-ratio"], "randomized-alone": ["greedy"]}.get(method, [])


NAMED = [method for method in METHODS if method not in ("auto", "exact", "mip")]


@pytest.mark.parametrize("method", [m for m in NAMED if m != "greedy"])
def test_no_weaker_method_passes_for_this_one(method):
    assert passes_for(method, method)
    weaker = set(weaker_than(method))
    if METHODS[method].needs_forest:
        # Weaker in name only: on a forest the configuration LP is exact, and with equal profits
        # so is the scheme.
        weaker -= {"configuration", "tree-fptas"}
    assert weaker and [other for other in sorted(weaker) if passes_for(method, other)] == []


@pytest.mark.parametrize("method", ["derandomized", "cardinality"])
def test_the_path_on_which_local_ratio_earns_a_third(method):
    assert run("local-ratio", PATH, 0).profit * Fraction("2.764") < Fraction("2.98")
    assert (run(method, PATH, 0).profit, run(method, PATH, 0).algorithm) == (2, f"{method}-alone")


@pytest.mark.parametrize("method", ["randomized", "derandomized", "cardinality"])
def test_the_result_names_the_method_that_gives_its_set(method):
    named = set()
    for instance in (i for i in HARD if factor(method, i)):
        for seed in SEEDS:
            result, alone = run(method, instance, seed), run(f"{method}-alone", instance, seed)
            assert result.edges == run(result.algorithm, instance, seed).edges
            assert (result.algorithm == "local-ratio") == (result.profit > alone.profit)
            assert alone.profit >= due(alone.method, instance, seed)
            named.add(result.algorithm)
    assert named == {"local-ratio", f"{method}-alone"}

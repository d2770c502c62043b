from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, product
from math import prod
from random import Random

import pytest

from demandmatch import PreconditionError, check, solve
from demandmatch.checkers.configuration import check_offers
from demandmatch.checkers.ratio import lp_value
from demandmatch.configuration import method
from demandmatch.configuration.lp import solve_configuration
from demandmatch.configuration.offers import PROPOSE, draw_offers
from demandmatch.model.shape import Shape
from demandmatch.model.solving import Options
from demandmatch.problems.families import random_family
from demandmatch.problems.gaps import tree_gap, triangle_gap
from demandmatch.witnesses.configuration import Offers
from tests.checkers.small import packing_values
from tests.oracles import make


def near_misses(seed, bipartite):
    random = Random(seed)
    pairs = [(u, v) for u, v in combinations(range(6), 2) if (u + v) % 2 or not bipartite]
    edges = [
        (*pair, random.randint(5, 9), random.randint(7, 9)) for pair in random.sample(pairs, 9)
    ]
    return make([random.choice([9, 11, 13, 16]) for _ in range(6)], edges)


def exact_mean(instance, point, proposes):
    """Given that a node does not propose, its offers are independent. `proposes` is each chance."""
    mean = 0
    for node, capacity in enumerate(instance.capacity):
        own = [e for e in point if node in instance.ends(e)]
        odds = [proposes[instance.other_end(e, node)] * point[e] / instance.demand[e] for e in own]
        for offered in product([False, True], repeat=len(own)):
            chance = prod(p if yes else 1 - p for p, yes in zip(odds, offered, strict=True))
            edges = [e for e, yes in zip(own, offered, strict=True) if yes]
            items = [(instance.demand[e], instance.profit[e]) for e in edges]
            mean += (1 - proposes[node]) * chance * max(packing_values(items, capacity))
    return mean


@pytest.mark.parametrize("bipartite", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_the_exact_mean_meets_the_abstracts_factor(seed, bipartite):
    instance = near_misses(seed, bipartite)
    solved = solve_configuration(instance)
    proposes = [Fraction(v % 2) if bipartite else PROPOSE for v in range(6)]
    mean, value = exact_mean(instance, solved.point, proposes), lp_value(instance, solved.point)
    assert mean * (2 if bipartite else method.GENERAL_RATIO) >= value
    for draw in range(5):
        check_offers(instance, solved, draw_offers(instance, solved, Random(draw)))


def test_the_chance_to_propose_gives_the_ratio():
    ratio = (1 + PROPOSE) / (2 * PROPOSE * (1 - PROPOSE))
    assert Fraction("2.914") < ratio < method.GENERAL_RATIO
    for epsilon, factor in [("0.05", "2.964"), ("1e-9", "2.9143")]:
        stated = method.factor(Shape(triangle_gap(3)), Options(epsilon=Fraction(epsilon)))
        assert stated == Fraction(factor) > ratio


def test_the_draws_have_the_stated_chances():
    instance = make([4, 4, 4], [(0, 1, 4, 1), (1, 2, 4, 1), (2, 0, 4, 1)])
    thirds = {0: {(0,): Fraction(1, 3), (2,): Fraction(2, 3)}, 1: {(0,): Fraction(1, 3)}}
    thirds[1] |= {(1,): Fraction(1, 3), (): Fraction(1, 3)}
    thirds[2] = {(1,): Fraction(1, 3), (2,): Fraction(2, 3)}
    solved, random = replace(solve_configuration(instance), mixtures=thirds), Random(0)
    seen = Counter(
        s for _ in range(3000) for s in draw_offers(instance, solved, random).drawn.items()
    )
    for node, mixture in thirds.items():
        for edges, chance in mixture.items():
            assert seen[node, edges] / 3000 == pytest.approx(float(PROPOSE * chance), abs=0.025)


def test_on_a_bipartite_graph_one_end_of_each_edge_proposes():
    instance = near_misses(0, bipartite=True)
    solved = solve_configuration(instance)
    for seed in range(5):
        drawn = draw_offers(instance, solved, Random(seed)).drawn
        assert all((u in drawn) != (v in drawn) for u, v in map(instance.ends, solved.point))


def test_parallel_edges_are_refused():
    twins = make([2, 2], [(0, 1, 1, 1), (0, 1, 1, 1)])
    with pytest.raises(PreconditionError, match="draw_offers needs a simple graph"):
        draw_offers(twins, solve_configuration(twins), Random(0))


def test_it_draws_again_until_the_factor_is_proved():
    instance = replace(triangle_gap(100), profit=(1000, 1001, 1002))
    solved = solve_configuration(instance)
    assert any(not draw_offers(instance, solved, Random(seed)).edges for seed in range(10))
    results = [solve(instance, "configuration", epsilon=0.05, seed=seed) for seed in range(10)]
    assert {result.guarantee for result in results} == {Fraction("2.964")}
    assert all(check(instance, result).ok and result.upper_bound < 1530 for result in results)
    assert len({result.edges for result in results}) > 1


def test_a_set_below_the_factor_gets_no_guarantee(monkeypatch):
    draws = iter([Offers({}, (0,))])
    monkeypatch.setattr(
        "demandmatch.configuration.offers.draw_offers", lambda *_: next(draws, Offers({}, ()))
    )
    result = solve(replace(tree_gap(9), profit=(1, 9)), "configuration")
    assert (result.edges, result.upper_bound, result.guarantee) == ((0,), 9, None)
    assert "no guarantee" in result.promise


@pytest.mark.parametrize("arguments", [{"epsilon": 1e-30}, {"time_limit": 0}])
def test_an_lp_that_ends_early_can_still_prove_the_factor(arguments):
    result = solve(near_misses(1, bipartite=True), "configuration", **arguments)
    assert result.profit * result.guarantee >= result.upper_bound


@pytest.mark.parametrize("succeeds", [True, False])
def test_the_lp_is_finished_only_if_the_draws_at_its_pause_fail(monkeypatch, succeeds):
    instance, gaps = random_family("path", 60), []

    def draw(instance, solved, random):
        gaps.append(solved.bound / lp_value(instance, solved.point))
        return (
            draw_offers(instance, solved, random) if succeeds or len(gaps) > 3 else Offers({}, ())
        )

    for name, value in [("MOST_DRAWS", 3), ("_BASE_PIVOTS", 1), ("_PIVOTS_PER_EDGE", 0)]:
        monkeypatch.setattr(method, name, value)
    monkeypatch.setattr("demandmatch.configuration.offers.draw_offers", draw)
    assert solve(instance, "configuration").guarantee == Fraction("2.01")
    assert gaps[0] > 1.004 and (gaps[-1] > 1.004) == succeeds

"""The blossom algorithm from poor starts, which make it shrink and open many blossoms."""

import random
from collections import Counter

import networkx as nx
import numpy as np

from demandmatch.flows import blossom
from demandmatch.flows.blossom import repair
from demandmatch.flows.odd_sets import dual_of, rounded
from demandmatch.flows.problem import BMatching
from demandmatch.model.arrays import whole


def b_matching(edges, fewest, most):
    ends = np.array([edge[:2] for edge in edges]).T
    profit = whole([edge[2] for edge in edges])
    return BMatching(ends, profit, np.array([*fewest, 0]), np.array([*most, 0]))


def random_problem(rng):
    count, (low, high) = rng.randint(3, 16), rng.choice([(1, 1), (-9, 9), (20, 30), (1, 10**20)])
    pairs = [rng.sample(range(count + 1), 2) for _ in range(rng.randint(count, 3 * count))]
    degree, top = Counter(v for pair in pairs for v in pair), rng.choice([1, 2, 3])
    most = [min(degree[v], rng.randint(1, top)) for v in range(count)]
    fewest = [max(0, b - rng.choice([0, 0, 1, 3])) for b in most]
    problem = b_matching([(u, v, rng.randint(low, high)) for u, v in pairs], fewest, most)
    return problem, [rng.randint(-high // 2, 2 * high) for _ in most]


def solved(problem, multipliers):
    multiplier, edges = whole([*multipliers, 0]), np.arange(len(problem.profit))
    outcome = repair(problem, problem.reduced(edges, 2, multiplier) > 0, multiplier, lambda: False)
    return outcome, dual_of(problem, edges, outcome, 10**9)


def test_every_answer_is_proved_by_its_dual_however_blossoms_are_opened(monkeypatch):
    seen, expand = Counter(), blossom._Search.expand

    def watched(search, opened):
        expand(search, opened)
        seen["kept whole" if opened.side == blossom.OUTER else "opened"] += 1

    monkeypatch.setattr(blossom._Search, "expand", watched)
    for seed in range(1500):
        monkeypatch.setattr(blossom, "_FIRST_REACH", 1 + seed % 2 * 99)
        problem, multipliers = random_problem(random.Random(seed))
        outcome, dual = solved(problem, multipliers)
        seen["feasible" if outcome.feasible else "infeasible"] += 1
        seen["lower limit in a cut"] += any((cut.signs < 0).any() for cut in dual.cuts)
        if outcome.feasible:
            degree = problem.degrees(outcome.chosen)
            assert ((problem.fewest <= degree) & (degree <= problem.most)).all(), seed
            assert dual.value(problem) == 2 * problem.profit[outcome.chosen].sum(), seed
        else:
            assert dual.value(problem) < 0, seed
    assert len(+seen) == 5, seen


def test_it_agrees_with_networkx():
    for seed in range(100):
        rng = random.Random(seed)
        graph = nx.gnm_random_graph(count := rng.randint(4, 24), rng.randint(1, 3 * count), seed)
        graph.add_weighted_edges_from((u, v, rng.randint(20, 30)) for u, v in graph.edges)
        most = [min(1, degree) for _, degree in graph.degree]
        problem = b_matching(list(graph.edges(data="weight")), [0] * count, most)
        outcome, _ = solved(problem, [30] * count)
        best = sum(graph.edges[e]["weight"] for e in nx.max_weight_matching(graph))
        assert problem.profit[outcome.chosen].sum() == best, seed


def strip_of_triangles(count):
    edges = [(u, v, 1) for u in range(count) for v in (u + 1, u + 2) if v < count]
    chosen = np.array([u % 2 == 1 and v == u + 1 for u, v, _ in edges])
    return b_matching(edges, [0] * count, [1] * count), chosen, whole([1] * count + [0])


def test_blossoms_nest_deeper_than_the_recursion_limit():
    problem, chosen, multiplier = strip_of_triangles(4001)
    outcome = repair(problem, chosen, multiplier, lambda: False)
    assert outcome.chosen.sum() == 2000 and problem.degrees(outcome.chosen).max() == 1


def test_a_long_repair_can_be_stopped():
    answers = iter([False, True])
    assert repair(*strip_of_triangles(4001), lambda: next(answers)) is None


def test_rounding_leaves_only_an_odd_cycle_a_node_short():
    square, triangle = [(0, 1), (1, 2), (2, 3), (3, 0)], [(4, 5), (5, 6), (6, 4)]
    problem = b_matching([(u, v, 1) for u, v in square + triangle], [0] * 7, [1] * 7)
    degree = problem.degrees(rounded(problem, np.ones(7, np.int64))).tolist()
    assert degree[:4] == [1] * 4 and sorted(degree[4:7]) == [0, 1, 1]

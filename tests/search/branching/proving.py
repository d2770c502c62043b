"""What the tests of the branching share."""

import random

from demandmatch.checkers.bounds import certified_bound
from demandmatch.checkers.feasibility import check_feasible, total_profit
from demandmatch.search.branching.branch_and_cut import BranchAndCut
from tests.oracles import make


def checked(instance, search):
    """The prover's bound, once the checker has accepted it and its set."""
    assert certified_bound(instance, search.certificate()) == search.bound
    if search.solution is not None:
        check_feasible(instance, search.solution)
        assert total_profit(instance, search.solution) == search.profit
    return search.bound


def proved(instance):
    search = BranchAndCut(instance, instance.candidates)
    search.advance(60)
    assert search.closed
    checked(instance, search)
    return search


def tight(nodes, edges, seed, *, scale=1, wide=False, equal_profits=False):
    """A random graph with little room, on which the LP is far from whole."""
    dice = random.Random(seed)
    rows, load = [], [0] * nodes
    for _ in range(edges):
        u, v = dice.sample(range(nodes), 2)
        near = dice.randint(10 * scale, 40 * scale)
        far = dice.randint(10 * scale, 40 * scale) if wide else near
        profit = 1 if equal_profits else near + dice.randint(-30 * wide * scale, 5 * scale)
        rows.append((u, v, (near, far), profit))
        load[u] += near
        load[v] += far
    capacities = [max(40 * scale, total * 2 // 5) for total in load]
    least = [
        min(b, total) * dice.choice([0, 5, 8]) // 10
        for b, total in zip(capacities, load, strict=True)
    ]
    return make(capacities, rows, min_load=least if wide else ())

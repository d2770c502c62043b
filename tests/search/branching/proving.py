"""What the tests of the branching share."""

import random

from hypothesis import strategies as st

from demandmatch.checkers.bounds import certified_bound
from demandmatch.checkers.feasibility import check_feasible, total_profit
from demandmatch.search.branching.branch_and_cut import BranchAndCut
from tests.hypergraphs import hypergraph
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


@st.composite
def many_ended(draw, max_edges=10):
    """Up to six ends an edge, with least loads, costs, required edges and huge numbers."""
    scale, nodes = draw(st.sampled_from([1, 10**7, 10**17, 10**40])), range(draw(st.integers(1, 7)))
    amounts = st.builds(lambda a, b: a * scale + b, st.integers(0, 6), st.integers(0, 2))
    ends = st.dictionaries(st.sampled_from(nodes), amounts, max_size=6)
    profits = st.builds(lambda a, b: a * scale + b, st.integers(-4, 9), st.integers(0, 2))
    edges = draw(st.lists(st.tuples(ends, profits), min_size=1, max_size=max_edges))
    totals = [sum(demands.get(v, 0) for demands, _ in edges) for v in nodes]
    capacities = {v: totals[v] * draw(st.integers(3, 10)) // 10 for v in nodes}
    least = {v: capacities[v] * draw(st.sampled_from([0, 0, 5, 9])) // 10 for v in nodes}
    required = draw(st.sets(st.sampled_from(range(len(edges))), max_size=1))
    return hypergraph(edges, capacities, min_load=least, required=sorted(required))

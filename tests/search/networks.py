"""Small networks for the kernels' tests, and plain references to hold them against."""

from itertools import combinations

import numpy as np
from hypothesis import assume
from hypothesis import strategies as st

from demandmatch.search.network import presolve
from tests.oracles import make


@st.composite
def networks(draw, max_edges=10, max_demand=12):
    """Multigraphs in which every edge is contested, and most nodes bind."""
    nodes = draw(st.integers(2, 5))
    ends = st.lists(st.integers(0, nodes - 1), min_size=2, max_size=2, unique=True)
    numbers = st.tuples(st.integers(1, max_demand), st.integers(1, 50))
    drawn = draw(st.lists(st.tuples(ends, numbers), min_size=1, max_size=max_edges))
    edges = [(*pair, *amounts) for pair, amounts in drawn]
    capacities = [
        max((e[2] for e in edges if v in e[:2]), default=0) + draw(st.integers(0, max_demand))
        for v in range(nodes)
    ]
    return presolve(make(capacities, edges), range(len(edges)))


@st.composite
def networks_with_least_loads(draw, max_edges=10):
    """The same with unequal ends, losses, and least loads that some set meets, with that set."""
    nodes = draw(st.integers(2, 5))
    ends = st.lists(st.integers(0, nodes - 1), min_size=2, max_size=2, unique=True)
    demand = st.integers(1, draw(st.sampled_from([9, 1])))
    row = st.tuples(ends, st.tuples(demand, demand), st.integers(-50, 50), st.booleans())
    drawn = draw(st.lists(row, min_size=1, max_size=max_edges))
    load, heaviest = [0] * nodes, [0] * nodes
    for pair, demands, _, held in drawn:
        for v, amount in zip(pair, demands, strict=True):
            load[v] += amount * held
            heaviest[v] = max(heaviest[v], amount)
    least = [draw(st.integers(0, amount)) for amount in load]
    capacities = [max(pair) + draw(st.integers(0, 3)) for pair in zip(load, heaviest, strict=True)]
    edges = [(*pair, demands, profit) for pair, demands, profit, _ in drawn]
    instance = make(capacities, edges, min_load=least)
    presolved = presolve(instance, instance.candidates)
    assume(len(presolved.edges))
    return presolved, np.array([drawn[e][3] for e in presolved.edges])


def feasible(presolved, chosen):
    room = room_left(presolved, chosen)
    return bool(((room >= 0) & (room <= presolved.net.capacity - presolved.net.least)).all())


def incidences_of(net, node):
    return range(net.start[node], net.start[node + 1])


def best_packing(weights, values, room, among):
    """The most that a subset of `among` within the room is worth; -inf if that is negative."""
    subsets = (s for size in range(len(among) + 1) for s in combinations(among, size))
    worths = (sum(values[i] for i in s) for s in subsets if sum(weights[i] for i in s) <= room)
    return max(worths, default=-np.inf)


def max_marginal(weights, values, room, among, item):
    others = [i for i in among if i != item]
    with_it = values[item] + best_packing(weights, values, room - weights[item], others)
    return with_it - best_packing(weights, values, room, others)


def room_left(presolved, chosen):
    net = presolved.net
    return net.capacity - np.add.reduceat(net.weight * chosen[presolved.edge], net.start[:-1])

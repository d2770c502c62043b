"""Small networks for the kernels' tests, and plain references to hold them against."""

from itertools import combinations

import numpy as np
from hypothesis import strategies as st

from demandmatch.search.network import make_scope
from tests.oracles import make


@st.composite
def scopes(draw, max_edges=10, max_demand=12):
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
    return make_scope(make(capacities, edges), range(len(edges)))


def slots_of(net, node):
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


def room_left(scope, chosen):
    net = scope.net
    return net.capacity - np.add.reduceat(net.weight * chosen[scope.edge], net.start[:-1])

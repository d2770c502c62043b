"""Small networks for the kernels' tests, and plain references to hold them against."""

from itertools import combinations

import numpy as np
from hypothesis import assume
from hypothesis import strategies as st

from demandmatch.search.network import presolve
from tests.hypergraphs import hypergraph


def _ends(draw, nodes):
    """Half of the networks are graphs."""
    fewest, most = draw(st.sampled_from([(2, 2), (1, 6)]))
    return st.lists(st.integers(0, nodes - 1), min_size=fewest, max_size=most, unique=True)


@st.composite
def networks(draw, max_edges=10, max_demand=12):
    """Packings in which every edge fits, and most nodes bind."""
    nodes = draw(st.integers(2, 6))
    numbers = st.tuples(st.integers(1, max_demand), st.integers(1, 50))
    drawn = draw(st.lists(st.tuples(_ends(draw, nodes), numbers), min_size=1, max_size=max_edges))
    edges = [(dict.fromkeys(ends, demand), profit) for ends, (demand, profit) in drawn]
    capacities = {
        v: max(ends.get(v, 0) for ends, _ in edges) + draw(st.integers(0, max_demand))
        for v in range(nodes)
    }
    return presolve(hypergraph(edges, capacities), range(len(edges)))


@st.composite
def networks_with_least_loads(draw, max_edges=10):
    """The same with unequal demands, losses, and least loads, and a solution that meets those."""
    nodes = draw(st.integers(2, 5))
    demands = st.lists(st.integers(1, draw(st.sampled_from([9, 1]))), min_size=5, max_size=5)
    row = st.tuples(_ends(draw, nodes), demands, st.integers(-50, 50), st.booleans())
    drawn = draw(st.lists(row, min_size=1, max_size=max_edges))
    edges = [(dict(zip(ends, amounts, strict=False)), profit) for ends, amounts, profit, _ in drawn]
    planted = np.array([held for *_, held in drawn])
    least, capacities = {}, {}
    for v in range(nodes):
        weights = np.array([ends.get(v, 0) for ends, _ in edges])
        least[v] = draw(st.integers(0, int(weights @ planted)))
        capacities[v] = int(max(weights @ planted, weights.max())) + draw(st.integers(0, 3))
    instance = hypergraph(edges, capacities, min_load=least)
    presolved = presolve(instance, instance.candidates)
    assume(len(presolved.edges))
    return presolved, planted[presolved.edges]


def even_shares(net):
    return net.ends.spread(net.profit / np.diff(net.end_start))


def ends_of(net, edge):
    return range(net.end_start[edge], net.end_start[edge + 1])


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
    return net.capacity - np.add.reduceat(net.weight * chosen[net.edge], net.start[:-1])

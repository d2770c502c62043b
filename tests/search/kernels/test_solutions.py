import networkx as nx
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from demandmatch.rounding import greedy
from demandmatch.search.kernels.solutions import greedy_fill, partition_crossover
from tests.search.networks import ends_of, networks, room_left


def filled_in(presolved, order):
    chosen, room = np.zeros(len(order), np.bool_), presolved.net.capacity.copy()
    greedy_fill(presolved.net, np.array(order), chosen, room)
    assert (room == room_left(presolved, chosen)).all()
    return chosen


@given(networks(), st.data())
def test_fill_agrees_with_the_plain_pass(presolved, data):
    order = data.draw(st.permutations(presolved.edges))
    instance = presolved.instance
    wanted = greedy.greedy_fill(
        [(e, instance.incidences(e)) for e in order], list(instance.capacity)
    )
    assert np.flatnonzero(filled_in(presolved, order)).tolist() == sorted(wanted)


@given(networks(max_edges=14), st.data())
def test_crossover_takes_the_better_side_of_each_component_of_the_difference(presolved, data):
    net = presolved.net
    best, other = (
        filled_in(presolved, data.draw(st.permutations(presolved.edges))) for _ in range(2)
    )
    difference = nx.MultiGraph()
    for e in np.flatnonzero(best != other):
        gain = presolved.profit[e] * (1 if other[e] else -1)
        first, *others = net.end_node[ends_of(net, e)]
        difference.add_edge(first, first, gain=gain)
        difference.add_edges_from([(first, other) for other in others], gain=0)
    gains = [difference.subgraph(c).size("gain") for c in nx.connected_components(difference)]
    wanted = presolved.profit_of(best) + sum(gain for gain in gains if gain > 0)
    nodes = len(net.capacity)
    partition_crossover(
        net, best, other, np.zeros(nodes), np.empty(nodes, np.int64), np.empty(nodes)
    )
    assert presolved.profit_of(best) == wanted
    assert room_left(presolved, best).min() >= 0

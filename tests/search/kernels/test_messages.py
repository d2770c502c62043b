import numpy as np
import pytest
from hypothesis import given

from demandmatch.packing.kernels.ranged_marginals import new_ranged_tables
from demandmatch.search.kernels.messages import SweepSettings, message_sweeps, new_messages
from demandmatch.search.network import presolve
from tests.hypergraphs import hypergraph
from tests.oracles import feasible_sets
from tests.search.networks import incidences_of, max_marginal, networks


def swept(net, settings, count):
    zeros = np.zeros(len(net.capacity))
    messages = new_messages(net, net.profit, zeros, net.profit, zeros)
    space = new_ranged_tables(net.start, net.least, net.capacity, 64, 2048)
    message_sweeps(net, *space, messages, settings, count)
    return messages


@given(networks(max_edges=7))
def test_a_sweep_agrees_with_the_plain_rule(presolved):
    net, damping, gain_factor, reinforcement = presolved.net, 0.25, 0.75, 0.125
    profit, message = net.profit.copy(), np.zeros(len(net.weight))

    def beliefs():
        return profit - np.bincount(net.edge, message)

    for node, room in enumerate(net.capacity):
        value, incidences = beliefs()[net.edge] + message, incidences_of(net, node)
        for s in incidences:
            e = net.edge[s]
            lost = value[s] - gain_factor * max_marginal(net.weight, value, room, incidences, s)
            message[s] = damping * message[s] + (1 - damping) * lost
            most = 0.3 * net.profit[e]
            profit[e] += reinforcement * np.clip(beliefs()[e], -most, most)
    found = swept(net, SweepSettings(damping, gain_factor, reinforcement, 0.3), 1)
    assert found.message == pytest.approx(message, abs=1e-3)
    assert found.belief == pytest.approx(beliefs(), abs=1e-3)


def test_on_a_tree_the_beliefs_are_the_true_max_marginals():
    ends = [{0: 3, 1: 3, 3: 2}, {0: 4, 2: 4}, {0: 2}, {1: 3, 4: 3}, {1: 2}, {2: 2}, {3: 2}]
    tree = hypergraph(
        list(zip(ends, [9, 9, 4, 5, 3, 6, 1], strict=True)), dict(enumerate([6, 5, 5, 3, 9]))
    )
    found = swept(presolve(tree, range(7)).net, SweepSettings(0.0, 1.0, 0.0, 0.3), 5)
    sets = list(feasible_sets(tree))
    wanted = [
        max(p for s, p in sets if e in s) - max(p for s, p in sets if e not in s) for e in range(7)
    ]
    assert found.belief == pytest.approx(wanted, abs=1e-3)

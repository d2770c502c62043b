import numpy as np
import pytest
from hypothesis import given

from demandmatch.search.kernels.messages import (
    BIAS,
    COST,
    SweepSettings,
    beliefs,
    message_sweep,
    new_messages,
)
from demandmatch.search.kernels.ranges import new_ranges
from demandmatch.search.network import presolve
from tests.oracles import feasible_sets, make
from tests.search.networks import incidences_of, max_marginal, networks


def silence(net):
    return new_messages(net.profit, np.zeros(len(net.profit)), net.profit)


@given(networks(max_edges=7))
def test_a_sweep_agrees_with_the_plain_rule(presolved):
    net, damping, gain_factor, reinforcement = presolved.net, 0.25, 0.75, 0.125
    bias, cost = net.profit.copy(), np.zeros(len(net.profit))
    for node, room in enumerate(net.capacity):
        offer, incidences = bias - cost, incidences_of(net, node)
        for s in incidences:
            mate, most = net.mate[s], 0.3 * net.profit[s]
            lost = offer[s] - gain_factor * max_marginal(net.weight, offer, room, incidences, s)
            cost[mate] = damping * cost[mate] + (1 - damping) * lost
            bias[s] += reinforcement * np.clip(offer[s] - cost[mate], -most, most)
            bias[mate] = bias[s]
    messages = silence(net)
    message_sweep(
        net,
        *new_ranges(net, np.zeros(len(net.least)), 64, 2048),
        messages,
        SweepSettings(damping, gain_factor, reinforcement, 0.3),
    )
    assert messages.ends[:, COST] == pytest.approx(cost, abs=1e-3)
    assert messages.ends[:, BIAS] == pytest.approx(bias, abs=1e-3)


def test_on_a_tree_the_beliefs_are_the_true_max_marginals():
    edges = [(0, 1, 3, 7), (0, 2, 4, 9), (0, 3, 2, 4), (1, 4, 3, 5), (1, 5, 2, 3), (2, 6, 2, 6)]
    tree = make([6, 5, 5, 9, 9, 9, 9], edges)
    net = presolve(tree, range(6)).net
    messages, tables = silence(net), new_ranges(net, np.zeros(len(net.least)), 64, 2048)
    for _ in range(5):
        message_sweep(net, *tables, messages, SweepSettings(0.0, 1.0, 0.0, 0.3))
    sets = list(feasible_sets(tree))
    wanted = [
        max(p for s, p in sets if e in s) - max(p for s, p in sets if e not in s) for e in range(6)
    ]
    assert beliefs(net, messages)[net.incidence] == pytest.approx(wanted, abs=1e-3)

import numpy as np
import pytest
from hypothesis import given

from demandmatch.search.kernels.descent import SHARE, WIDTH, DescentState, split_sweep
from demandmatch.search.kernels.marginals import new_tables
from tests.search.networks import incidences_of, max_marginal, networks


def swept(net, sweeps, smoothing, momentum, diffusion=0.0):
    incidences = len(net.profit)
    descent = DescentState(np.zeros(WIDTH * incidences), np.empty(incidences), np.empty(incidences))
    descent.ends[SHARE::WIDTH] = net.profit / 2
    for _ in range(sweeps):
        split_sweep(net, new_tables(net, 160, 4096), descent, smoothing, momentum, diffusion)
    return descent.ends[SHARE::WIDTH]


@pytest.mark.parametrize("diffusion", [0.0, 0.03])
@given(networks(max_edges=7))
def test_a_sweep_moves_profit_to_the_end_that_wants_the_edge_less(diffusion, presolved):
    net, smoothing = presolved.net, 0.125
    share, known = net.profit / 2, np.zeros(len(net.profit))
    for node, room in enumerate(net.capacity):
        incidences = incidences_of(net, node)
        known[incidences] = [
            max_marginal(net.weight, share, room, incidences, s) for s in incidences
        ]
        for s in incidences:
            pair, width = [s, net.mate[s]], smoothing * net.profit[s]
            ours, theirs = known[pair] / (width + np.abs(known[pair]))
            apart = np.clip(known[s] - known[pair[1]], -net.profit[s], net.profit[s])
            change = np.array([-1, 1]) * (0.35 * width * (ours - theirs) + diffusion * apart)
            share[pair] += change
            known[pair] += change
    assert swept(net, 1, smoothing, 0.0, diffusion) == pytest.approx(share, abs=1e-3)


@given(networks())
def test_the_shares_remain_a_division_of_each_profit(presolved):
    net = presolved.net
    share = swept(net, 30, 0.5, 0.85, 0.2)
    assert share.min() >= 0
    assert share + share[net.mate] == pytest.approx(net.profit)

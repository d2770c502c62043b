import numpy as np
import pytest
from hypothesis import given

from demandmatch.packing.kernels.marginals import new_tables
from demandmatch.search.kernels.descent import SHARE, WIDTH, descent_sweep, new_descent
from tests.search.networks import ends_of, even_shares, incidences_of, max_marginal, networks


def swept(net, sweeps, smoothing, momentum, diffusion=0.0):
    descent = new_descent(net, even_shares(net))
    tables = new_tables(len(net.profit), int(net.capacity.max()), 160, 4096)
    for _ in range(sweeps):
        descent_sweep(net, tables, descent, smoothing, momentum, diffusion)
    return descent.ends[SHARE::WIDTH]


def projected(point, total):
    """The nearest point of the simplex, by sorting."""
    shifts = (np.cumsum(np.sort(point)[::-1]) - total) / np.arange(1, len(point) + 1)
    return np.maximum(0, point - shifts.max())


@pytest.mark.parametrize("diffusion", [0.0, 0.03])
@given(networks(max_edges=7))
def test_a_sweep_moves_profit_to_the_ends_that_want_the_edge_less(diffusion, presolved):
    net, smoothing = presolved.net, 0.125
    share, known = even_shares(net), np.zeros(len(net.weight))

    def move(edge, step, diffusion):
        ends, profit = list(ends_of(net, edge)), net.profit[edge]
        width = smoothing * profit * 2 / len(ends)
        pull = step * width * known[ends] / (width + np.abs(known[ends]))
        pull += diffusion * np.clip(2 * (known[ends] - known[ends].mean()), -profit, profit)
        change = projected(share[ends] - pull, profit) - share[ends]
        share[ends] += change
        known[ends] += change

    for node, room in enumerate(net.capacity):
        incidences, value = incidences_of(net, node), share[net.end]
        for s in incidences:
            known[net.end[s]] = max_marginal(net.weight, value, room, incidences, s)
            if net.paired:
                move(net.edge[s], 0.7, diffusion)
    for edge in range(len(net.profit) * (not net.paired)):
        move(edge, 1.4, 0.0)
    assert swept(net, 1, smoothing, 0.0, diffusion) == pytest.approx(share, abs=1e-3)


@given(networks())
def test_the_shares_remain_a_division_of_each_profit(presolved):
    net = presolved.net
    share = swept(net, 30, 0.5, 0.85, 0.2)
    assert share.min() >= 0
    assert net.ends.sum(share) == pytest.approx(net.profit)

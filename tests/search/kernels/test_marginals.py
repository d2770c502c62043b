import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from demandmatch.search.kernels.marginals import break_position, new_tables, node_marginals
from demandmatch.search.network import presolve
from tests.oracles import make
from tests.search.networks import incidences_of, max_marginal, networks


def marginals(net, node, values, core_size=64, cells=2048):
    out = np.zeros(len(values))
    first, last = net.start[node], net.start[node + 1]
    tables = new_tables(net, core_size, cells)
    node_marginals(tables, first, last, net.weight, values, net.capacity[node], out)
    return out


@given(networks(), st.randoms(use_true_random=False))
def test_small_nodes_get_their_exact_max_marginals(presolved, random):
    net = presolved.net
    values = np.array([random.randint(-10, 40) for _ in net.weight], float)
    for node, room in enumerate(net.capacity):
        incidences, found = incidences_of(net, node), marginals(net, node, values)
        wanted = [max_marginal(net.weight, values, room, incidences, s) for s in incidences]
        assert found[incidences] == pytest.approx(wanted, abs=1e-4)


@pytest.mark.parametrize("unit", [1, 10**8])
def test_a_core_and_coarse_cells_come_close_to_the_full_table(unit):
    random = np.random.default_rng(1)
    weights = random.integers(20, 100, 300).tolist()
    values = np.array(sorted(weights) * random.uniform(0.5, 1.5, 300)).repeat(2)

    def hub(unit):
        star = make(
            [5000 * unit] + [None] * 300, [(0, i + 1, w * unit, 1) for i, w in enumerate(weights)]
        )
        return presolve(star, range(300)).net

    full = marginals(hub(1), 0, values, core_size=300, cells=6000)[:300]
    close = marginals(hub(unit), 0, values, core_size=48, cells=2048)[:300]
    assert np.abs(full).mean() > 10
    assert np.abs(close - full).mean() < 0.5


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(1, 9)), min_size=1), st.integers(0, 60))
def test_the_break_position_is_that_of_a_full_sort(items, room):
    key, weight = np.array([k for k, _ in items], float), np.array([w for _, w in items])
    order, keys = np.arange(len(items)), key.copy()
    cut = break_position(order, keys, len(items), weight, room)
    assert sorted(order) == list(range(len(items)))
    assert weight[order[:cut]].sum() <= room
    if cut < len(items):
        assert weight[order[: cut + 1]].sum() > room
        assert key[order[:cut]].max(initial=0) <= key[order[cut]] == key[order[cut:]].min()

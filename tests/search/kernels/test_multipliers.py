import numpy as np
import pytest
from hypothesis import given

from demandmatch.checkers.fractional import point_profit
from demandmatch.problems.families import random_family
from demandmatch.relaxation.lp import solve_lp
from demandmatch.search.bounds import multipliers
from demandmatch.search.budget import Budget, Clock
from demandmatch.search.kernels.multipliers import new_smoothed_dual, smoothed_load
from demandmatch.search.network import presolve
from tests.search.networks import incidences_of, networks, networks_with_least_loads


@given(networks())
def test_the_smoothed_load_and_its_slope(presolved):
    net, smoothing = presolved.net, 0.5
    dual, value = new_smoothed_dual(net, net.profit), 0.61 * net.profit[net.edge]

    def load(node, own):
        at = incidences_of(net, node)
        relative = (value[at] - net.weight[at] * own) / net.profit[net.edge[at]]
        return net.weight[at] @ np.clip(0.5 + relative / smoothing, 0, 1)

    for node, own in enumerate(np.linspace(0.11, 2.3, len(net.capacity)) * np.pi / 3):
        at = incidences_of(net, node)
        dual.value[: len(at)] = value[at]
        slope = (load(node, own) - load(node, own + 1e-7)) / 1e-7
        found = smoothed_load(net, dual, node, own, smoothing)
        assert found == pytest.approx((load(node, own), slope), abs=1e-3)


@given(networks_with_least_loads())
def test_with_least_loads_the_multipliers_come_near_the_value_of_the_lp(case):
    optimize = pytest.importorskip("scipy.optimize")
    net = case[0].net
    rows = np.zeros((len(net.capacity), len(net.profit)))
    rows[net.end_node[net.end], net.edge] = net.weight
    limits = np.concatenate((net.capacity, -net.least))
    lp = optimize.linprog(-net.profit, np.vstack((rows, -rows)), limits, bounds=(0, 1))
    multiplier = multipliers.find_multipliers(net, Budget(Clock(timed=False), 0.002))
    assert (multiplier[net.least == 0] >= 0).all()
    assert (
        -1e-6
        <= multipliers.lagrangian_value(net, multiplier) + lp.fun
        <= 0.02 * multipliers.magnitudes(net).sum()
    )


@pytest.mark.parametrize("family", ["tight", "loose", "switch"])
def test_sweeps_bring_the_multipliers_to_the_value_of_the_lp(family):
    instance = random_family(family, 400)
    presolved = presolve(instance, instance.contested_edges)
    value = point_profit(instance, solve_lp(instance).point)
    multiplier = multipliers.find_multipliers(presolved.net, Budget(Clock(timed=False), 0.01))
    assert value - 1e-6 <= multipliers.lagrangian_value(presolved.net, multiplier) <= value * 1.001

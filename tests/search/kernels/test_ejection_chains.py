import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from demandmatch.search.bounds.multipliers import reduced_profit
from demandmatch.search.kernels.ejection_chains import (
    TABU,
    ChainSettings,
    anneal,
    first_heavier,
    new_chain,
    run_chain,
)
from demandmatch.search.kernels.search_state import VIOLATED, current, flip, new_state, record
from tests.oracles import brute_force
from tests.search.networks import (
    feasible,
    incidences_of,
    networks,
    networks_with_least_loads,
    room_left,
)

SETTINGS = ChainSettings(repair=10.0, noise=2.0, longest=12, rise=0.0, fall=0.0)


def started(net, penalty, seed=0):
    multiplier = np.linspace(0.5, 3, len(net.capacity))
    chain = new_chain(
        net, multiplier, np.full(len(multiplier), penalty), reduced_profit(net, multiplier), seed
    )
    return new_state(net, np.zeros(len(net.profit), np.bool_)), chain


@given(networks(), st.lists(st.integers(0, 19), max_size=30))
def test_the_state_keeps_its_books_and_its_best_feasible_set(presolved, picks):
    net = presolved.net
    state, _ = started(net, 1.0)
    chosen, best = np.zeros(len(net.profit), np.bool_), 0
    for edge in (pick % len(net.profit) for pick in picks):
        flip(net, state, edge)
        record(net, state, np.array([edge]), 1)
        chosen[edge] ^= True
        room = room_left(presolved, chosen)
        best = max(best, presolved.profit_of(chosen) if room.min() >= 0 else 0)
        assert (state.room == room).all()
        assert state.counts[VIOLATED] == (room < 0).sum()
        assert presolved.profit_of(state.best) == best
    for node, first in enumerate(net.start[:-1]):
        held = state.held[first : first + state.held_count[node]]
        assert sorted(held) == [s for s in incidences_of(net, node) if chosen[net.edge[s]]]


@given(networks(), st.integers(0, 13))
def test_first_heavier_is_a_binary_search(presolved, weight):
    net = presolved.net
    for node, first in enumerate(net.start[:-1]):
        lighter = sum(net.weight[s] <= weight for s in incidences_of(net, node))
        assert first_heavier(net, node, weight) == first + lighter


@given(networks(), st.sampled_from([0.5, 4.0, 1e9]))
def test_a_cold_chain_never_lowers_the_profit_net_of_penalties(presolved, penalty):
    net = presolved.net
    state, chain = started(net, penalty)

    def value():
        overload = np.maximum(0, -state.room)
        return (
            presolved.profit_of(current(net, state))
            - (overload * (chain.multiplier + penalty)).sum()
        )

    for incidence in [*range(len(net.weight))] * 2:
        before = value()
        assert 1 <= run_chain(net, state, chain, incidence, SETTINGS, 1e-9) <= SETTINGS.longest
        assert value() >= before - 1e-6
    assert value() > 0


@given(networks_with_least_loads(), st.lists(st.integers(0, 19), max_size=30))
def test_the_state_remembers_only_sets_that_meet_the_least_loads(case, picks):
    presolved, planted = case
    net = presolved.net
    state, _ = started(net, 1.0)
    seen = [current(net, state)]
    for edge in [*np.flatnonzero(planted), *(pick % len(net.profit) for pick in picks)]:
        flip(net, state, edge)
        record(net, state, np.array([edge]), 1)
        seen.append(current(net, state))
        assert (state.counts[VIOLATED] == 0) == feasible(presolved, seen[-1])
    best = state.best
    assert feasible(presolved, best)
    assert presolved.profit_of(best) == max(
        presolved.profit_of(s) for s in seen if feasible(presolved, s)
    )


@given(networks_with_least_loads(), st.sampled_from([0.5, 4.0, 1e6]))
def test_a_cold_chain_never_loses_at_multipliers_of_either_sign(case, penalty):
    net = case[0].net
    multiplier = np.where(net.least > 0, np.resize([-7.0, 2.0, -1.0], len(net.least)), 1.5)
    chain = new_chain(
        net, multiplier, np.full(len(multiplier), penalty), reduced_profit(net, multiplier), 0
    )
    state = new_state(net, np.zeros(len(net.profit), np.bool_))

    def value():
        load = net.capacity - state.room
        breach = load - np.clip(load, net.least, net.capacity)
        return (
            net.profit[current(net, state)].sum()
            - (multiplier * breach + penalty * abs(breach)).sum()
        )

    for incidence in [*range(len(net.weight))] * 2:
        before = value()
        run_chain(net, state, chain, incidence, SETTINGS, 1e-9)
        assert value() >= before - 1e-6


@given(networks())
def test_a_tabu_edge_is_never_added(presolved):
    net = presolved.net
    state, chain = started(net, 1e9)
    tabu = net.edge % 2 == 1
    chain.stamp[tabu] = TABU
    anneal(net, state, chain, np.flatnonzero(~tabu), SETTINGS, 5.0, 500)
    assert state.best.any()
    assert not (state.best[net.edge] | state.chosen)[tabu].any()


@pytest.mark.parametrize(
    ("settings", "penalty"), [(SETTINGS, 1e9), (SETTINGS._replace(rise=0.1, fall=0.01), 2.0)]
)
@given(presolved=networks())
def test_annealing_finds_the_optimum_of_a_small_network(presolved, settings, penalty):
    net = presolved.net
    state, chain = started(net, penalty)
    for temperature in (30.0, 10.0, 3.0, 1.0):
        anneal(net, state, chain, np.arange(len(net.weight)), settings, temperature, 3000)
    best = state.best
    assert room_left(presolved, best).min() >= 0
    assert presolved.profit_of(best) == brute_force(presolved.instance)

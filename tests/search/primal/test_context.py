from itertools import product

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from demandmatch.search.network import presolve
from demandmatch.search.primal.context import SearchContext
from tests.oracles import make
from tests.search.networks import feasible, networks_with_least_loads, room_left


def context_of(presolved):
    return SearchContext.of(presolved.net, np.zeros(len(presolved.net.capacity)))


def flags(count):
    return st.lists(st.booleans(), min_size=count, max_size=count).map(np.array)


def all_sets(count):
    return [np.array(picks, np.bool_) for picks in product((False, True), repeat=count)]


@given(networks_with_least_loads(max_edges=7), st.data())
def test_a_restricted_context_has_the_solutions_that_agree_outside_it(case, data):
    presolved, planted = case
    free = data.draw(flags(len(planted)))
    inner, edges = context_of(presolved).restricted(planted, free)
    found = set()
    for picks in all_sets(len(edges)):
        load = inner.loads(picks)
        if ((inner.net.least <= load) & (load <= inner.net.capacity)).all():
            whole = planted.copy()
            whole[edges] = picks
            assert inner.profit(picks) == presolved.profit_of(whole & free)
            found.add(whole.tobytes())
    agreeing = (s for s in all_sets(len(planted)) if (s == planted)[~free].all())
    assert found == {s.tobytes() for s in agreeing if feasible(presolved, s)}


@given(networks_with_least_loads(), st.data())
def test_crossover_never_trades_a_least_load_for_profit(case, data):
    presolved, planted = case
    context = context_of(presolved)
    other = context.greedy_fill_by(context.reduced_profit, data.draw(flags(len(planted))))
    assert room_left(presolved, other).min() >= 0
    for merged in (context.crossover(planted, other), context.crossover(other, planted)):
        assert feasible(presolved, merged)
        assert presolved.profit_of(merged) >= presolved.profit_of(planted)


def test_filling_takes_a_loss_only_to_meet_a_least_load():
    edges = [(0, 1, 1, -5), (0, 2, 1, -1), (0, 3, 1, -3), (0, 4, 1, 2)]
    presolved = presolve(make([4, 1, 1, 1, 1], edges, min_load=[2, 0, 0, 0, 0]), range(4))
    assert context_of(presolved).greedy.tolist() == [False, True, False, True]

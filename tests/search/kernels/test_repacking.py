import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from demandmatch.search.kernels.repacking import repack_nodes
from demandmatch.search.network import presolve
from demandmatch.search.primal.context import SearchContext
from tests.oracles import brute_force, make
from tests.search.networks import feasible, networks, networks_with_least_loads, room_left


def greedy_fill_by(net, priority):
    return SearchContext.of(net, np.zeros(len(net.capacity))).greedy_fill_by(priority)


def repacked(presolved, chosen):
    chosen, room = chosen.copy(), room_left(presolved, chosen)
    repack_nodes(presolved.net, chosen, room, 10_000)
    assert (room == room_left(presolved, chosen)).all()
    assert feasible(presolved, chosen)
    return presolved.profit_of(chosen)


@given(networks(max_edges=14), st.data())
def test_repacking_keeps_a_set_feasible_and_loses_nothing(presolved, data):
    chosen = greedy_fill_by(
        presolved.net, np.array(data.draw(st.permutations(presolved.edges)), float)
    )
    assert repacked(presolved, chosen) >= presolved.profit_of(chosen)


@given(networks_with_least_loads())
def test_repacking_keeps_least_loads(case):
    presolved, chosen = case
    assert repacked(presolved, chosen) >= presolved.profit_of(chosen)


@given(st.lists(st.tuples(st.integers(1, 20), st.integers(1, 50)), min_size=1, max_size=10))
def test_a_star_is_solved_exactly(items):
    star = make([20] + [None] * len(items), [(0, i + 1, *item) for i, item in enumerate(items)])
    presolved = presolve(star, range(len(items)))
    assert repacked(presolved, greedy_fill_by(presolved.net, np.zeros(len(items)))) == brute_force(
        star
    )

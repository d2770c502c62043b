"""A set of edges that changes one flip at a time, and remembers its best feasible state."""

from typing import NamedTuple

import numpy as np

from demandmatch.compiling.jit import kernel
from demandmatch.search.network import Flags, Floats, Ints, Network

# The entries of `Walk.counts`.
VIOLATED, CHANGED = range(2)


class SearchState(NamedTuple):
    chosen: Flags
    """For each slot."""
    room: Ints
    """Negative at an overloaded node."""
    span: Ints
    """The most room that a node's least load allows."""
    held: Ints
    """Each node's chosen slots, in no order, from the start of its own range."""
    held_count: Ints
    place: Ints
    """Where a chosen slot is in `held`."""
    best: Flags
    lead: Floats
    """One entry: the worth of `chosen` less that of `best`, or vast if that is not feasible."""
    changed: Ints
    """The slots flipped since `best` was last brought up to date."""
    is_changed: Flags
    counts: Ints


def new_state(net: Network, chosen: Flags) -> SearchState:
    """A walk from any set of edges."""
    incidences, nodes = len(net.weight), len(net.capacity)
    state = SearchState(
        chosen=np.zeros(incidences, np.bool_),
        room=net.capacity.copy(),
        span=net.capacity - net.least,
        held=np.zeros(incidences, np.int64),
        held_count=np.zeros(nodes, np.int64),
        place=np.zeros(incidences, np.int64),
        best=np.zeros(incidences, np.bool_),
        lead=np.zeros(1),
        changed=np.zeros(incidences, np.int64),
        is_changed=np.zeros(incidences, np.bool_),
        counts=np.zeros(2, np.int64),
    )
    state.counts[VIOLATED] = np.count_nonzero(net.least)
    flip_all(net, state, net.incidence[chosen])
    state.lead[0] = 1e300 if state.counts[VIOLATED] else 0.0
    state.best[:] = state.chosen
    return state


@kernel
def violated(state: SearchState, node: int) -> bool:
    """Whether the node is overloaded or underloaded."""
    return bool((state.room[node] < 0) | (state.room[node] > state.span[node]))


@kernel
def flip(net: Network, state: SearchState, incidence: int) -> None:
    """Take the slot's edge, or drop it."""
    for s in (incidence, net.mate[incidence]):
        node = net.far[net.mate[s]]
        state.counts[VIOLATED] -= violated(state, node)
        if state.chosen[s]:
            state.held_count[node] -= 1
            moved = state.held[net.start[node] + state.held_count[node]]
            state.held[state.place[s]], state.place[moved] = moved, state.place[s]
            state.room[node] += net.weight[s]
        else:
            state.place[s] = net.start[node] + state.held_count[node]
            state.held[state.place[s]] = s
            state.held_count[node] += 1
            state.room[node] -= net.weight[s]
        state.chosen[s] = not state.chosen[s]
        state.counts[VIOLATED] += violated(state, node)


@kernel
def flip_all(net: Network, state: SearchState, incidences: Ints) -> None:
    for incidence in incidences:
        flip(net, state, incidence)


@kernel
def record(net: Network, state: SearchState, flips: Ints, count: int) -> None:
    """Take note of these flips of different edges, and of the set if it is a new best."""
    for i in range(count):
        incidence = flips[i]
        state.lead[0] += (
            net.profit[incidence] if state.chosen[incidence] else -net.profit[incidence]
        )
        if not state.is_changed[incidence]:
            state.is_changed[incidence] = True
            state.changed[state.counts[CHANGED]] = incidence
            state.counts[CHANGED] += 1
    if state.lead[0] >= 0 and state.counts[VIOLATED] == 0:
        for i in range(state.counts[CHANGED]):
            incidence = state.changed[i]
            state.best[incidence] = state.best[net.mate[incidence]] = state.chosen[incidence]
            state.is_changed[incidence] = False
        state.lead[0], state.counts[CHANGED] = 0.0, 0

"""The current solution of a local search, which changes one flip at a time.

A *flip* adds an edge or drops it, in constant time for each of its ends. The current solution may
violate nodes' limits. The state also holds the best feasible solution that it was told to `record`,
and keeps that up to date by copying only the edges that have been flipped since.
"""

from typing import NamedTuple

import numpy as np

from demandmatch.compiling.jit import kernel
from demandmatch.search.network import Flags, Floats, Ints, Network, ends_of

# The entries of `SearchState.counts`: the numbers of violated nodes, and of `changed` edges.
VIOLATED, CHANGED = range(2)


class SearchState(NamedTuple):
    """The current solution with its loads, and the best feasible one."""

    chosen: Flags
    """For each incidence, so that one node's flags lie together."""
    room: Ints
    """What is left of each capacity. It is negative at an overloaded node."""
    span: Ints
    """Each node's capacity less its least load. With more room than this, it is underloaded."""
    held: Ints
    """Each node's chosen incidences, in no order, from the start of its own range."""
    held_count: Ints
    place: Ints
    """Where a chosen incidence is in `held`."""
    best: Flags
    """For each edge."""
    lead: Floats
    """One entry: the profit of `chosen` less that of `best`, or 1e300 if `best` is infeasible."""
    changed: Ints
    """The edges flipped since `best` was last brought up to date."""
    is_changed: Flags
    counts: Ints


def new_state(net: Network, chosen: Flags) -> SearchState:
    """The state at any solution, feasible or not."""
    incidences, nodes = len(net.weight), len(net.capacity)
    state = SearchState(
        chosen=np.zeros(incidences, np.bool_),
        room=net.capacity.copy(),
        span=net.capacity - net.least,
        held=np.zeros(incidences, np.int64),
        held_count=np.zeros(nodes, np.int64),
        place=np.zeros(incidences, np.int64),
        best=chosen.copy(),
        lead=np.zeros(1),
        changed=np.zeros(len(chosen), np.int64),
        is_changed=np.zeros(len(chosen), np.bool_),
        counts=np.zeros(2, np.int64),
    )
    state.counts[VIOLATED] = np.count_nonzero(net.least)
    _flip_all(net, state, np.flatnonzero(chosen))
    state.lead[0] = 1e300 if state.counts[VIOLATED] else 0.0
    return state


def current(net: Network, state: SearchState) -> Flags:
    """The current solution, as a flag for each edge."""
    return state.chosen[net.end_incidence[net.end_start[:-1]]]


@kernel
def is_chosen(net: Network, state: SearchState, edge: int) -> bool:
    """Whether the edge is in the current solution."""
    return bool(state.chosen[net.end_incidence[ends_of(net, edge)[0]]])


@kernel
def violated(state: SearchState, node: int) -> bool:
    """Whether the node is overloaded or underloaded."""
    return bool((state.room[node] < 0) | (state.room[node] > state.span[node]))


@kernel
def flip(net: Network, state: SearchState, edge: int) -> None:
    """Add the edge, or drop it."""
    first, last = ends_of(net, edge)
    for end in range(first, last):
        node, s = net.end_node[end], net.end_incidence[end]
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
def _flip_all(net: Network, state: SearchState, edges: Ints) -> None:
    for edge in edges:
        flip(net, state, edge)


@kernel
def record(net: Network, state: SearchState, flips: Ints, count: int) -> None:
    """Note that these different edges were flipped, and keep the solution if it is a new best."""
    for i in range(count):
        e = flips[i]
        state.lead[0] += net.profit[e] if is_chosen(net, state, e) else -net.profit[e]
        if not state.is_changed[e]:
            state.is_changed[e] = True
            state.changed[state.counts[CHANGED]] = e
            state.counts[CHANGED] += 1
    if state.lead[0] >= 0 and state.counts[VIOLATED] == 0:
        for i in range(state.counts[CHANGED]):
            e = state.changed[i]
            state.best[e], state.is_changed[e] = is_chosen(net, state, e), False
        state.lead[0], state.counts[CHANGED] = 0.0, 0

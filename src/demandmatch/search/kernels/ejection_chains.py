"""Simulated annealing whose moves are ejection chains, guided by dual multipliers.

For any multipliers, a solution's profit is a constant, plus its edges' reduced profits, less a
*loss* at each node: the multiplier times its slack. A violated limit adds a penalty to the loss,
so the search can cross infeasible solutions where all nodes are nearly full. The penalties adapt:
they rise where a node stays violated, and fall elsewhere.

A chain flips one edge. It then keeps taking the touched node of greatest loss, and drops or adds an
edge there to repair it. No edge is flipped twice in a chain. At the end the chain is cut back to
its best prefix, which is accepted by the Metropolis rule.
"""

import math
from typing import NamedTuple

import numpy as np

from demandmatch.compiling.jit import kernel
from demandmatch.search.kernels.search_state import SearchState, flip, record, violated
from demandmatch.search.network import Floats, Ints, Network, ends_of

LONGEST = 40
"""The most that `ChainSettings.longest` may be."""
TABU = 2**62
"""The stamp of an edge that no chain may flip as a repair."""
_WINDOW = 12
"""How many edges of one node are candidates for a repair: a window on its edges by weight."""
_JUMPS = 0.3
"""How often the window of additions lies anywhere, rather than at the heaviest that fit."""
_LEAST_PENALTY = 0.05
_HIGHEST_PENALTY = 1e60

# The entries of `Chain.counters`: the generator's state, and the number of the present chain.
RANDOM, SERIAL = range(2)


class ChainSettings(NamedTuple):
    """How chains are built. `repair` and `noise` are in units of the temperature."""

    repair: float
    """The most loss at one node that counts against a flip: later flips may repair the rest."""
    noise: float
    """The range of the random term in each candidate flip's score."""
    longest: int
    """The most flips in a chain."""
    rise: float
    """The share by which a violated node's penalty rises at a visit."""
    fall: float
    """The share by which any other node's penalty falls."""


class Chain(NamedTuple):
    """The guidance and the scratch space of one run."""

    multiplier: Floats
    penalty: Floats
    """The loss for each unit by which a node's load is outside its limits."""
    reserved: Floats
    """Slack that is no loss, because tabu edges are expected to fill it later."""
    reduced_profit: Floats
    """For each incidence, that of its edge."""
    stamp: Ints
    """For each incidence, the number of the last chain that flipped its edge, or `TABU`."""
    flips: Ints
    open: Ints
    """The nodes that the chain has touched and may yet repair."""
    counters: Ints


def new_chain(
    net: Network, multiplier: Floats, penalty: Floats, reduced_profit: Floats, seed: int
) -> Chain:
    """The arrays of a run. `reduced_profit` has an entry for each edge."""
    return Chain(
        multiplier=multiplier,
        penalty=penalty,
        reserved=np.zeros(len(multiplier)),
        reduced_profit=reduced_profit[net.edge],
        stamp=np.zeros(len(net.edge), np.int64),
        flips=np.zeros(LONGEST, np.int64),
        open=np.zeros(len(multiplier), np.int64),
        counters=np.array([seed, 0], np.int64),
    )


@kernel
def _uniform(chain: Chain) -> float:
    """A number from 0 to 1, by a linear congruential generator that no other thread shares."""
    chain.counters[RANDOM] = chain.counters[RANDOM] * 6364136223846793005 + 1442695040888963407
    return float(((chain.counters[RANDOM] >> 24) & 0xFFFFFFFFFF) * 2.0**-40)


@kernel
def _node_loss(state: SearchState, chain: Chain, node: int, room: int) -> float:
    """The node's loss if it has this much room."""
    multiplier, span = chain.multiplier[node], state.span[node]
    within = max(0, min(room, span))
    idle = max(multiplier * max(0.0, within - chain.reserved[node]), multiplier * (within - span))
    return float(idle + chain.penalty[node] * abs(room - within))


@kernel
def first_heavier(net: Network, node: int, weight: int) -> int:
    """The node's first incidence of more than this weight, or the end of its incidences."""
    low: int = net.start[node]
    high: int = net.start[node + 1]
    while low < high:
        middle = (low + high) // 2
        if net.weight[middle] <= weight:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def _loss_saved(state: SearchState, chain: Chain, node: int, change: int, repair: float) -> float:
    """By how much this change of its load lowers the node's loss, counted up to `repair`."""
    before = _node_loss(state, chain, node, state.room[node])
    after = _node_loss(state, chain, node, state.room[node] - change)
    return min(repair, before) - min(repair, after)


@kernel
def _estimated_gain(
    net: Network, state: SearchState, chain: Chain, node: int, incidence: int, repair: float
) -> float:
    """What flipping an edge of the node is likely to gain, up to a constant."""
    sign = -1 if state.chosen[incidence] else 1
    gain, room = sign * chain.reduced_profit[incidence], state.room[node]
    gain -= min(repair, _node_loss(state, chain, node, room - sign * net.weight[incidence]))
    if net.paired:
        change = sign * net.far_weight[incidence]
        return float(gain + _loss_saved(state, chain, net.far[incidence], change, repair))
    for end in range(net.end_start[net.edge[incidence]], net.end_start[net.edge[incidence] + 1]):
        if net.end_node[end] != node:
            gain += _loss_saved(state, chain, net.end_node[end], sign * net.end_weight[end], repair)
    return float(gain)


@kernel
def repairing_incidence(
    net: Network, state: SearchState, chain: Chain, node: int, repair: float, noise: float
) -> int:
    """The best of some edges to drop from an overloaded node, or add at another; -1 if none."""
    first, room, held = net.start[node], state.room[node], state.held_count[node]
    low = high = from_held = first
    drop = room < 0 or (chain.multiplier[node] < 0 and room < state.span[node])
    if not drop:
        high = first_heavier(net, node, room + int(min(1e18, repair / chain.penalty[node])))
        if high - first > _WINDOW and _uniform(chain) < _JUMPS:
            high -= int(_uniform(chain) * (high - first - _WINDOW + 1))
        low, held = max(first, high - _WINDOW), 0
    elif held > _WINDOW:
        # Too many to score: take some that are about as heavy as the overload, and some at random.
        middle = first_heavier(net, node, -room)
        low, high = max(first, middle - _WINDOW), min(net.start[node + 1], middle + _WINDOW)
        from_held += int(_uniform(chain) * (held - _WINDOW + 1))
        held = _WINDOW
    best, top = -1, -1e300
    for i in range(low, high + held):
        incidence = i if i < high else state.held[from_held + i - high]
        if state.chosen[incidence] == drop and chain.stamp[incidence] < chain.counters[SERIAL]:
            score = _estimated_gain(net, state, chain, node, incidence, repair)
            score += noise * _uniform(chain)
            if score > top:
                best, top = incidence, score
    return best


@kernel
def run_chain(
    net: Network,
    state: SearchState,
    chain: Chain,
    incidence: int,
    settings: ChainSettings,
    temperature: float,
) -> int:
    """One chain that begins with this incidence's edge. Returns the number of flips tried."""
    chain.counters[SERIAL] += 1
    # The least gain that the Metropolis rule accepts, and later the gain of the best prefix.
    threshold = temperature * math.log(_uniform(chain) + 1e-18)
    repair, noise = settings.repair * temperature, settings.noise * temperature
    length = kept = count = 0
    optimistic_gain = 0.0  # the gain so far, if the loss at all open nodes were repaired
    while incidence >= 0:
        edge, known = net.edge[incidence], count
        first, last = ends_of(net, edge)
        for end in range(first, last):
            chain.stamp[net.end_incidence[end]] = chain.counters[SERIAL]
            node, at = net.end_node[end], 0
            while at < known and chain.open[at] != node:
                at += 1
            if at == known:
                chain.open[count] = node
                count += 1
                optimistic_gain += _node_loss(state, chain, node, state.room[node])
        sign = -1 if state.chosen[incidence] else 1
        optimistic_gain += sign * chain.reduced_profit[incidence]
        flip(net, state, edge)
        chain.flips[length] = edge
        length += 1
        incidence = -1
        while incidence < 0 and count > 0 and optimistic_gain >= threshold:
            pick, worst, gain = 0, -1.0, optimistic_gain
            for at in range(count):
                loss = _node_loss(state, chain, chain.open[at], state.room[chain.open[at]])
                gain -= loss
                if loss >= worst:
                    pick, worst = at, loss
            if gain >= threshold:
                kept, threshold = length, gain
            if length == settings.longest:
                break
            incidence = repairing_incidence(net, state, chain, chain.open[pick], repair, noise)
            if incidence < 0 or (
                not state.chosen[incidence]
                and optimistic_gain + chain.reduced_profit[incidence] < threshold
            ):
                incidence, optimistic_gain, count = -1, optimistic_gain - worst, count - 1
                chain.open[pick] = chain.open[count]
    for at in range(length - 1, kept - 1, -1):
        flip(net, state, chain.flips[at])
    record(net, state, chain.flips, kept)
    return length


@kernel
def anneal(
    net: Network,
    state: SearchState,
    chain: Chain,
    starts: Ints,
    settings: ChainSettings,
    temperature: float,
    flips: int,
) -> None:
    """Chains from random incidences among `starts`, at one temperature, for so many flips."""
    while flips > 0:
        incidence = starts[int(_uniform(chain) * len(starts))]
        flips -= run_chain(net, state, chain, incidence, settings, temperature)
        if settings.rise > 0:
            node = int(_uniform(chain) * len(state.room))
            factor = 1 + settings.rise if violated(state, node) else 1 - settings.fall
            lowest = max(_LEAST_PENALTY * chain.multiplier[node] * (not net.least[node]), 1e-60)
            chain.penalty[node] = min(_HIGHEST_PENALTY, max(lowest, factor * chain.penalty[node]))

"""Local search by ejection chains under simulated annealing.

At given prices a set's worth is a constant, plus its edges' surpluses, less the *waste* at each
node: the price of its unused room. A chain flips one edge, then keeps mending the node of greatest
waste by dropping or adding an edge there, and is cut back to its best prefix. A node may stay
overloaded for a fine, which lets room pass between nodes that are all but full.
"""

import math
from typing import NamedTuple

import numpy as np

from demandmatch.compiling.jit import kernel
from demandmatch.search.kernels.search_state import SearchState, flip, record, violated
from demandmatch.search.network import Floats, Ints, Network

LONGEST = 40
TABU = 2**62
_WINDOW = 12
"""How many edges of one node are weighed at a time."""
_JUMPS = 0.3
"""How often the window of additions lies anywhere, rather than at the heaviest that fit."""
_LEAST_PENALTY = 0.05
_HIGHEST_PENALTY = 1e60

# The entries of `Chain.state`.
RANDOM, SERIAL = range(2)


class ChainSettings(NamedTuple):
    """`repair` and `noise` are in units of the temperature."""

    repair: float
    """The most waste that counts against a flip: later flips are trusted to mend any more."""
    noise: float
    longest: int
    rise: float
    """The share by which an overloaded node's fine rises at a visit."""
    fall: float
    """The share by which any other node's fine falls."""


class Chain(NamedTuple):
    multiplier: Floats
    penalty: Floats
    """The waste of each unit of overload at a node."""
    reserved: Floats
    """Room that is no waste, because barred edges are trusted to fill it later."""
    reduced_profit: Floats
    stamp: Ints
    """The serial number of the last chain that flipped each slot, or `BARRED`."""
    flips: Ints
    open: Ints
    """The nodes whose waste the chain may yet mend."""
    counters: Ints


def new_chain(multiplier: Floats, penalty: Floats, reduced_profit: Floats, seed: int) -> Chain:
    stamp, flips, open_ = (
        np.zeros(n, np.int64) for n in (len(reduced_profit), LONGEST, 2 * LONGEST)
    )
    counters = np.array([seed, 0], np.int64)
    return Chain(
        multiplier,
        penalty,
        np.zeros(len(multiplier)),
        reduced_profit,
        stamp,
        flips,
        open_,
        counters,
    )


@kernel
def _uniform(chain: Chain) -> float:
    """Knuth's linear congruential generator: its state belongs to one chain, so threads replay."""
    chain.counters[RANDOM] = chain.counters[RANDOM] * 6364136223846793005 + 1442695040888963407
    return float(((chain.counters[RANDOM] >> 24) & 0xFFFFFFFFFF) * 2.0**-40)


@kernel
def _node_loss(state: SearchState, chain: Chain, node: int, room: int) -> float:
    multiplier, span = chain.multiplier[node], state.span[node]
    within = max(0, min(room, span))
    idle = max(multiplier * max(0.0, within - chain.reserved[node]), multiplier * (within - span))
    return float(idle + chain.penalty[node] * abs(room - within))


@kernel
def first_heavier(net: Network, node: int, weight: int) -> int:
    """The node's first slot of more than this weight, or the end of its slots."""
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
def _estimated_gain(
    net: Network, state: SearchState, chain: Chain, node: int, incidence: int, repair: float
) -> float:
    """What flipping one of the node's slots is likely to gain, up to a constant."""
    far, sign = net.far[incidence], -1 if state.chosen[incidence] else 1
    return float(
        sign * chain.reduced_profit[incidence]
        + min(repair, _node_loss(state, chain, far, state.room[far]))
        - min(
            repair,
            _node_loss(state, chain, far, state.room[far] - sign * net.far_weight[incidence]),
        )
        - min(
            repair, _node_loss(state, chain, node, state.room[node] - sign * net.weight[incidence])
        )
    )


@kernel
def repairing_incidence(
    net: Network, state: SearchState, chain: Chain, node: int, repair: float, noise: float
) -> int:
    """An edge to drop from an overloaded node, or to add at another; -1 if there is none."""
    first, room, held = net.start[node], state.room[node], state.held_count[node]
    low = high = from_held = first
    drop = room < 0 or (chain.multiplier[node] < 0 and room < state.span[node])
    if not drop:
        high = first_heavier(net, node, room + int(min(1e18, repair / chain.penalty[node])))
        if high - first > _WINDOW and _uniform(chain) < _JUMPS:
            high -= int(_uniform(chain) * (high - first - _WINDOW + 1))
        low, held = max(first, high - _WINDOW), 0
    elif held > _WINDOW:
        # Too many to weigh: some that are about as heavy as the overload, and some at random.
        middle = first_heavier(net, node, -room)
        low, high = max(first, middle - _WINDOW), min(net.start[node + 1], middle + _WINDOW)
        from_held += int(_uniform(chain) * (held - _WINDOW + 1))
        held = _WINDOW
    best, top = -1, -1e300
    for i in range(low, high + held):
        incidence = i if i < high else state.held[from_held + i - high]
        if state.chosen[incidence] == drop and chain.stamp[incidence] < chain.counters[SERIAL]:
            score = _estimated_gain(net, state, chain, node, incidence, repair) + noise * _uniform(
                chain
            )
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
    """One chain from this slot, kept by Metropolis's rule. Returns the number of flips tried."""
    chain.counters[SERIAL] += 1
    threshold = temperature * math.log(_uniform(chain) + 1e-18)
    repair, noise = settings.repair * temperature, settings.noise * temperature
    length = kept = count = 0
    optimistic_gain = 0.0  # the gain so far, were all waste at the open nodes mended
    while incidence >= 0:
        for node in (net.far[incidence], net.far[net.mate[incidence]]):
            at = 0
            while at < count and chain.open[at] != node:
                at += 1
            if at == count:
                chain.open[count] = node
                count += 1
                optimistic_gain += _node_loss(state, chain, node, state.room[node])
        optimistic_gain += (
            -chain.reduced_profit[incidence]
            if state.chosen[incidence]
            else chain.reduced_profit[incidence]
        )
        flip(net, state, incidence)
        chain.stamp[incidence] = chain.stamp[net.mate[incidence]] = chain.counters[SERIAL]
        chain.flips[length] = incidence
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
    """Chains from random slots among `starts`, at one temperature, for about so many flips."""
    while flips > 0:
        incidence = starts[int(_uniform(chain) * len(starts))]
        flips -= run_chain(net, state, chain, incidence, settings, temperature)
        if settings.rise > 0:
            node = int(_uniform(chain) * len(state.room))
            penalty = chain.penalty[node] * (
                1 + settings.rise if violated(state, node) else 1 - settings.fall
            )
            chain.penalty[node] = min(
                _HIGHEST_PENALTY,
                max(
                    penalty, _LEAST_PENALTY * chain.multiplier[node] * (not net.least[node]), 1e-60
                ),
            )

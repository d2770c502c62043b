"""Node prices near the LP's, by coordinate descent on a smoothed dual.

An edge is fully in when its ends' prices are well below its profit and fully out when they are well
above. In between, over a share `blur` of its stake, it fades linearly. A positive price holds a
node's load down to its capacity, and a negative one lifts it to its least load.
"""

from demandmatch.compiling.jit import kernel
from demandmatch.search.network import Floats, Network

_MOST_TRIES = 12
_FAR = 1e300
_HIGHEST = 1e24
"""Where not even fractions can meet the least loads, prices would grow without end."""


@kernel
def smoothed_load(
    net: Network, magnitude: Floats, multiplier: Floats, node: int, own: float, smoothing: float
) -> tuple[float, float]:
    """The load that a node attracts at the price `own`, and how fast it falls as that rises."""
    load = slope = 0.0
    for s in range(net.start[node], net.start[node + 1]):
        weight, steepness = float(net.weight[s]), 1 / (smoothing * magnitude[s])
        paid = weight * own + net.far_weight[s] * multiplier[net.far[s]]
        part = 0.5 + steepness * (net.profit[s] - paid)
        load += weight * min(1.0, max(0.0, part))
        slope += weight * weight * steepness * (0.0 < part < 1.0)
    return load, slope


@kernel
def multiplier_sweep(net: Network, magnitude: Floats, multiplier: Floats, smoothing: float) -> int:
    """Move each price in turn to where the load meets its limit. Returns the work done."""
    work = 0
    for node in range(len(multiplier)):
        own, last = multiplier[node], net.start[node + 1] - 1
        least, capacity = net.least[node], net.capacity[node]
        low, high = -_FAR, _FAR
        stride = smoothing * (own if own > 0 and not least else magnitude[last] / net.weight[last])
        for _ in range(_MOST_TRIES):
            load, slope = smoothed_load(net, magnitude, multiplier, node, own, smoothing)
            work += 20 + 3 * (last - net.start[node])
            excess = load - (capacity if own > 0 or (own == 0 and load > capacity) else least)
            if abs(excess) <= 1e-9 * capacity or (own == 0 and least <= load <= capacity):
                break
            low, high = (own, high) if excess > 0 else (low, own)
            # Newton's step, within a stride that grows while the load is flat.
            stride *= 3
            move = min(stride, abs(excess) / slope) if slope > 0 else stride
            moved = own + (move if excess > 0 else -move)
            # The limit that counts changes at 0, so a step stops there.
            own = 0.0 if moved * own < 0 and least < capacity else moved
            if low > -_FAR and high < _FAR and not low < own < high:
                own = (low + high) / 2
            elif move < 0.02 * smoothing * (magnitude[last] / net.weight[last] if least else own):
                break
        multiplier[node] = min(_HIGHEST, max(-_HIGHEST, own))
    return work

"""Max-marginals at a node with a least load, where an item may be packed at a loss."""

from typing import NamedTuple

import numpy as np

from demandmatch.compiling.jit import ZERO, kernel
from demandmatch.search.kernels.marginals import Tables, break_position, new_tables, node_marginals
from demandmatch.search.network import Floats, Ints, Network

_FAR = 1e300


class Ranges(NamedTuple):
    penalty: Floats
    """What each unit that a node's load is short costs. The rest is one thread's scratch space."""
    weight: Ints
    value: Floats
    out: Floats


def new_ranges(net: Network, penalty: Floats, core_size: int, cells: int) -> tuple[Tables, Ranges]:
    """The tables for a network's nodes and their fillers."""
    fillers = int(((net.capacity - net.least) * (net.least > 0)).max()).bit_length()
    most = int(np.diff(net.start).max()) + fillers
    tables = new_tables(net._replace(start=np.array([0, most])), core_size, cells)
    return tables, Ranges(penalty, np.zeros(most, np.int64), np.zeros(most), np.zeros(most))


@kernel
def _ranked(t: Tables, net: Network, node: int, value: Floats, count: int) -> tuple[float, float]:
    """Among items of one weight, the least of the `count` best values and the best of the rest."""
    first, degree = net.start[node], net.start[node + 1] - net.start[node]
    inside, outside = _FAR, -_FAR
    if count == 1:
        inside = -_FAR
        for s in range(first, first + degree):
            inside, outside = max(inside, value[s]), max(outside, min(inside, value[s]))
        return inside, outside
    for i in range(degree):
        t.order[i], t.key[i] = first + i, -value[first + i]
    packed = break_position(t.order, t.key, degree, net.weight, count * net.weight[first])
    for i in range(packed):
        inside = min(inside, -t.key[i])
    return inside, -t.key[packed] if packed < degree else outside


@kernel
def _counted_marginals(
    t: Tables, net: Network, node: int, value: Floats, penalty: float, out: Floats
) -> int:
    """The max-marginals of items of one weight. One that the limits force pays or earns `fine`."""
    first, last = net.start[node], net.start[node + 1]
    fewest, fitting = (
        -(-net.least[node] // net.weight[first]),
        net.capacity[node] // net.weight[first],
    )
    inside, outside = _ranked(t, net, node, value, fitting)
    if fewest < fitting:
        needed, spare = _ranked(t, net, node, value, fewest)
        inside, outside = min(needed, max(inside, 0.0)), min(spare, max(outside, 0.0))
    for s in range(first, last):
        rival = outside if value[s] >= inside else inside
        out[s] = value[s] - (rival if abs(rival) < _FAR else penalty if rival > 0 else -penalty)
    return int(20 + (4 if fitting == 1 else 25) * (last - first))


@kernel
def _covering_marginals(
    t: Tables, net: Network, node: int, value: Floats, spare: int, out: Floats
) -> int:
    """With a least load alone, the items left out are a knapsack of what load there is to spare."""
    first, last = net.start[node], net.start[node + 1]
    end, work = first, ZERO
    while end < last and net.weight[end] <= spare:
        value[end] = -value[end]
        end += 1
    if end > first:
        work = node_marginals(t, first, end, net.weight, value, spare, out)
    for s in range(first, end):
        value[s], out[s] = -value[s], -out[s]
    return work


@kernel
def _narrow_marginals(
    t: Tables, ranges: Ranges, net: Network, node: int, value: Floats, out: Floats
) -> int:
    """Between two close limits, where each unit that the load is short costs the node's fine.

    Fillers of no value can make up any load up to the capacity less the least load. With the fine
    as a bonus on every unit packed, theirs included, that is an ordinary knapsack.
    """
    first, last, penalty = net.start[node], net.start[node + 1], ranges.penalty[node]
    count, left = ZERO, net.capacity[node] - net.least[node]
    while left > 0:
        ranges.weight[count] = min(left, 1 << count)
        ranges.value[count] = penalty * ranges.weight[count]
        left -= ranges.weight[count]
        count += 1
    for s in range(first, last):
        ranges.weight[count], ranges.value[count] = (
            net.weight[s],
            value[s] + penalty * net.weight[s],
        )
        count += 1
    room = net.capacity[node]
    work = node_marginals(t, ZERO, count, ranges.weight, ranges.value, room, ranges.out)
    for s in range(first, last):
        out[s] = ranges.out[count - last + s]
    return work


@kernel
def ranged_marginals(
    t: Tables, ranges: Ranges, net: Network, node: int, value: Floats, out: Floats
) -> int:
    """As `node_marginals`. Of two limits far apart, only the one nearer the gainful load counts."""
    first, last = net.start[node], net.start[node + 1]
    least, capacity, heaviest = net.least[node], net.capacity[node], net.weight[last - 1]
    if net.weight[first] == heaviest:
        return _counted_marginals(t, net, node, value, ranges.penalty[node] * heaviest, out)
    total = gainful = ZERO
    for s in range(first, last):
        total += net.weight[s]
        gainful += net.weight[s] * (value[s] > 0)
    if capacity < total and capacity - least < 2 * heaviest:
        return _narrow_marginals(t, ranges, net, node, value, out)
    if capacity < total and gainful - least >= capacity - gainful:
        return node_marginals(t, first, last, net.weight, value, capacity, out)
    for s in range(first, last):
        out[s] = value[s] + ranges.penalty[node] * net.weight[s]  # for those that cannot be spared
    return _covering_marginals(t, net, node, value, total - least, out)

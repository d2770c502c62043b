"""The 0-1 program of some components, presolved, as the sparse matrix that the kernels work on.

The matrix has a row for each node and a column for each edge, and is stored both ways. A nonzero is
called an *incidence* in row order and an *end* in column order, and its value is the *weight*: the
edge's demand at that node.

The presolve fixes the required edges, drops the edges that no longer fit, and drops the redundant
rows. Numbers too large for 64 bits are rounded, demands up and capacities down, so a solution that
overloads no node of the network overloads none of the instance.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from demandmatch.compiling.jit import kernel
from demandmatch.model.arrays import SAFE_BITS, Ends, InstanceArrays, starts, whole
from demandmatch.model.arrays import Flags as Flags
from demandmatch.model.arrays import Floats as Floats
from demandmatch.model.arrays import Ints as Ints
from demandmatch.model.arrays import Whole as Whole
from demandmatch.model.instance import Instance

_ROUNDED_BITS = 40
"""Profits that are too large for 64 bits are scaled down to about so many."""
_ALIKE_FROM = 4096
"""When nodes are sorted by capacity, all from this on count as equal."""


class Network(NamedTuple):
    """Maximise the `profit` of the chosen edges, with each load from `least` to `capacity`.

    Every node has an incidence, and every edge an end.
    """

    capacity: Ints
    least: Ints
    profit: Floats
    """For each edge. It is positive unless the edge meets a node with a least load."""
    start: Ints
    """Node v has the incidences from start[v] up to start[v + 1], by rising weight."""
    weight: Ints
    """For each incidence, from 1 to the node's capacity."""
    edge: Ints
    """The edge of each incidence."""
    end: Ints
    """Each incidence's place among the ends."""
    end_start: Ints
    """Edge e has the ends from end_start[e] up to end_start[e + 1]."""
    end_node: Ints
    end_weight: Ints
    end_incidence: Ints
    paired: bool
    """Whether every edge has two ends. If not, the next two are empty."""
    far: Ints
    """For each incidence, the node at its edge's other end. It saves local search a look-up."""
    far_weight: Ints

    @property
    def ends(self) -> Ends:
        """The columns, for sums over each edge's ends."""
        return Ends(self.end_start, self.end_node, self.end_weight, self.paired)

    @property
    def size(self) -> int:
        """The number of two-ended edges that would take as long to search."""
        return max(len(self.profit), len(self.weight) // 2)

    def at_nodes(self, of_incidences: Whole) -> Whole:
        """For each node, the sum of its incidences' numbers."""
        return np.add.reduceat(of_incidences, self.start[:-1])


@kernel
def ends_of(net: Network, edge: int) -> tuple[int, int]:
    """Where the edge's ends begin, and where they stop."""
    if net.paired:
        return 2 * edge, 2 * edge + 2
    return net.end_start[edge], net.end_start[edge + 1]


def network_of(
    ends: Ends, profit: Floats, capacity: Ints, least: Ints, order: Ints | None = None
) -> Network:
    """The network with these columns. `order` sorts the ends by node and weight, if it is known."""
    order = in_order_at_nodes(ends.node, ends.demand) if order is None else order
    incidence = np.empty(len(order), np.int64)
    incidence[order] = np.arange(len(order))
    edge = order >> 1 if ends.paired else ends.spread(np.arange(len(profit)))[order]
    opposite = order ^ 1 if ends.paired else order[:0]
    rows = starts(np.bincount(ends.node)), ends.demand[order], edge, order
    columns = ends.start, ends.node, ends.demand, incidence
    far = ends.node[opposite], ends.demand[opposite]
    return Network(capacity, least, profit, *rows, *columns, ends.paired, *far)


@dataclass(frozen=True)
class Presolved:
    """A network, with what it takes to carry its solutions and bounds back to the instance.

    An end *couples* if it has a demand at a node that can be overloaded or underloaded. The network
    keeps those ends. An edge with fewer than two of them keeps others too, to make two if it can,
    and each such end is at a *leaf* of its own. So a graph stays a graph.
    """

    instance: Instance
    edges: Ints
    """The instance's edge for each of the network's."""
    taken: Ints
    """The edges that are fixed in the solution, and so are not among `edges`."""
    net: Network
    node: Ints
    """The instance's node for each of the network's."""
    all_ends: Ends
    """The ends that `edges` have in the instance."""
    kept: Flags
    """Which of those the network has."""
    light: Ints
    """Each end's weight for upper bounds: rounded down wherever the network's is rounded up."""
    profit: Whole
    """Each edge's exact profit."""
    profit_unit: int
    """The exact profit that 1 stands for in the network."""
    rounded: bool
    """Whether the network's numbers are not the exact ones.

    Its feasible solutions still overload nothing, but may just miss a least load.
    """

    def profit_of(self, chosen: Flags) -> int:
        """The exact profit of the flagged edges."""
        return int(self.profit[chosen].sum())


def cache_misses(net: Network) -> float:
    """0 for a network that fits the processor's cache, and 1 more for each tenfold beyond that."""
    return max(0.0, math.log10(max(1, net.size) / 5000))


def hub_count(net: Network) -> int:
    """How many nodes have so many edges that their knapsacks may be hard."""
    return int(np.count_nonzero(np.diff(net.start) > 12))


def presolve(
    instance: Instance, edges: Sequence[int] | Ints, arrays: InstanceArrays | None = None
) -> Presolved:
    """The network of these candidates, less those that do not fit beside the required ones."""
    arrays = arrays or InstanceArrays(instance)
    picks, room, need = np.asarray(edges, np.int64), arrays.capacity, arrays.least
    fixed = arrays.required[picks]
    if not instance.is_graph:
        fixed |= arrays.all.start[picks] == arrays.all.start[picks + 1]
    if len(taken := picks[fixed]):
        used, asked = arrays.loads(arrays.ends(taken)), arrays.ends(picks)
        room, need = np.maximum(room - used, 0), need - used
        picks = picks[~fixed & ~asked.any(asked.demand > room[asked.node])]
    profit, all_ends = whole(arrays.profit, picks), arrays.ends(picks)
    demand = whole(all_ends.demand)
    ends, kept, node, capacity, least = _rows(all_ends._replace(demand=demand), room, need)

    order, light = in_order_at_nodes(ends.node, ends.demand), ends.demand
    if demand.dtype == object:
        heavy, light, capacity, least = _in_node_units(ends, order, capacity, least)
        ends = ends._replace(demand=heavy)
    unit = 1
    if profit.dtype == object:
        unit = max(1, int(np.abs(profit).max(initial=0)) >> _ROUNDED_BITS)
    in_units = (profit / unit).astype(np.float64)
    in_units = np.where(profit > 0, np.maximum(in_units, 1e-9), in_units)
    net = network_of(ends, in_units, capacity, least, order)
    rounded = object in (demand.dtype, profit.dtype)
    return Presolved(
        instance, picks, taken, net, node, all_ends, kept, light, profit, unit, rounded
    )


def in_order_at_nodes(owner: Ints, rank: Whole) -> Ints:
    """The order by node and then by rank. One packed key sorts several times as fast as two."""
    place_bits, node_bits = len(owner).bit_length(), int(owner.max(initial=0)).bit_length()
    if int(rank.max(initial=0)).bit_length() + place_bits + node_bits > 63:
        by_rank = np.argsort(rank, kind="stable")
        return by_rank[np.argsort(owner[by_rank], kind="stable")].astype(np.int64)
    key: Ints = owner << (63 - node_bits)
    key |= rank.astype(np.int64, copy=False) << place_bits
    key |= np.arange(len(owner))
    key.sort()
    key &= (1 << place_bits) - 1
    return key


def _rows(ends: Ends, room: Whole, need: Whole) -> tuple[Ends, Flags, Ints, Whole, Whole]:
    """Drop the redundant rows, given each node's residual capacity and least load.

    Returns the network's ends, flags for which of `ends` those are, and for each of its nodes the
    instance's node, the capacity and the least load.
    """
    load = np.zeros(len(room), ends.demand.dtype)
    np.add.at(load, ends.node, ends.demand)
    capacity = np.minimum(room, load).astype(load.dtype)
    # One more than all the edges bring is as far out of reach as any larger load.
    least = (np.minimum(np.maximum(need, 0), load + 1) * (load > 0)).astype(load.dtype)
    binding = (capacity < load) | (least > 0)
    couples = binding[ends.node] & (ends.demand > 0)
    kept = np.ones(len(couples), np.bool_)
    if not ends.paired:
        others_before = starts((~couples).astype(np.int64))
        among_others = others_before[:-1] - ends.spread(others_before[ends.start[:-1]])
        kept = couples | (among_others < ends.spread(2 - ends.sum(couples.astype(np.int64))))
        ends, couples = ends.where(kept), couples[kept]

    inner = np.flatnonzero(binding)
    # Nodes of like capacity and degree come together, which helps branch prediction in the kernels.
    blocks = np.minimum(capacity[inner], _ALIKE_FROM).astype(np.int64) >> 5
    inner = inner[np.lexsort((-np.bincount(ends.node, minlength=len(room))[inner], -blocks))]
    number = np.zeros(len(room), np.int64)
    number[inner] = np.arange(len(inner))
    owner, leaves, weight = number[ends.node], np.flatnonzero(~couples), np.maximum(ends.demand, 1)
    owner[leaves] = len(inner) + np.arange(len(leaves))
    return (
        ends._replace(node=owner, demand=weight),
        kept,
        np.concatenate((inner, ends.node[leaves])),
        np.concatenate((capacity[inner], weight[leaves])),
        np.concatenate((least[inner], 0 * weight[leaves])),
    )


def _in_node_units(
    ends: Ends, order: Ints, capacity: Whole, least: Whole
) -> tuple[Ints, Ints, Ints, Ints]:
    """Demands rounded up and down, capacities and least loads, in a unit of each node's own.

    The unit is the demands' gcd, which loses nothing, or else the least power of ten that will do,
    which spares round numbers. A demand that would then not fit takes the whole capacity.
    """
    first, weight = starts(np.bincount(ends.node))[:-1], ends.demand
    loads, divisors = (total.reduceat(weight[order], first) for total in (np.add, np.gcd))
    unit = np.array(
        [
            10 ** len(str(load >> SAFE_BITS)) if load // divisor >> SAFE_BITS else divisor
            for load, divisor in zip(loads, divisors, strict=True)
        ],
        object,
    )
    room, need = (capacity // unit).astype(np.int64), (-(-least // unit)).astype(np.int64)
    need = np.where(least <= capacity, np.minimum(need, room), need)
    unit = unit[ends.node]
    heavy, light = (-(-weight // unit)).astype(np.int64), (weight // unit).astype(np.int64)
    return np.minimum(heavy, room[ends.node]), light, room, need

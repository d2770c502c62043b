"""Edges as the arrays that the kernels work on."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from demandmatch.model.arrays import SAFE_BITS, InstanceArrays, whole
from demandmatch.model.arrays import Flags as Flags
from demandmatch.model.arrays import Floats as Floats
from demandmatch.model.arrays import Ints as Ints
from demandmatch.model.arrays import Whole as Whole
from demandmatch.model.instance import Instance

_ROUNDED_BITS = 40
_ALIKE_FROM = 4096


class Network(NamedTuple):
    """Each edge has a *slot* at both ends. A node's slots are adjacent, by rising demand."""

    capacity: Ints
    least: Ints
    """The least load of each node."""
    start: Ints
    """Node v owns the slots from start[v] up to start[v + 1]."""
    weight: Ints
    """From 1 to the node's capacity."""
    far_weight: Ints
    """The same edge's weight at its other end."""
    profit: Floats
    """Positive, unless an end has a least load."""
    far: Ints
    """The node at the other end of each slot's edge."""
    mate: Ints
    """The same edge's slot at that node."""
    incidence: Ints
    """Each edge's slot at its source."""


@dataclass(frozen=True)
class Presolved:
    """The open edges of some pieces of an instance, numbered from 0, with their network.

    Required edges are taken beforehand, so the network has only what they leave of each capacity
    and least load. An end couples nothing if it has no demand, or if its node can be neither
    overloaded nor underloaded. Each such end gets a leaf of its own.
    """

    instance: Instance
    edges: Ints
    taken: Ints
    """The required edges, which are not among `edges`."""
    net: Network
    node: Ints
    """The instance's node for each of the network's."""
    edge: Ints
    """The edge of each slot."""
    light: Ints
    """Each slot's demand rounded down, for bounds, where the network's is rounded up."""
    profit: Whole
    profit_unit: int
    """The profit that a worth of 1 stands for."""
    rounded: bool
    """Whether the network's numbers are not the true ones.

    Its feasible sets still overload nothing, but may just miss a least load.
    """

    def profit_of(self, chosen: Flags) -> int:
        return int(self.profit[chosen].sum())


def cache_misses(net: Network) -> float:
    """0 for a network that fits the processor's cache, and 1 more for each tenfold beyond that."""
    return max(0.0, math.log10(max(1, len(net.incidence)) / 5000))


def hub_count(net: Network) -> int:
    """How many nodes have so many edges that their knapsacks may be hard."""
    return int(np.count_nonzero(np.diff(net.start) > 12))


def presolve(
    instance: Instance, edges: Sequence[int] | Ints, arrays: InstanceArrays | None = None
) -> Presolved:
    """The scope of these candidates, less those that do not fit beside the required ones."""
    arrays = arrays or InstanceArrays(instance)
    picks = np.asarray(edges, np.int64)
    taken, room, need = picks[arrays.required[picks]], arrays.capacity, arrays.least
    if len(taken):
        used = arrays.loads(arrays.ends(taken))
        room, need, asked = np.maximum(room - used, 0), need - used, arrays.ends(picks).pairs
        picks = picks[~arrays.required[picks] & (asked[1] <= room[asked[0]]).all(axis=0)]
    count, profit, ends = len(picks), whole(arrays.profit, picks), arrays.ends(picks).pairs
    demand = whole(ends[1].ravel())
    owner, node, capacity, least = _network_nodes(ends[0].ravel(), demand, room, need)
    demand = np.maximum(demand, 1)

    order = in_order_at_nodes(owner, demand)
    incidence = np.empty(2 * count, np.int64)
    incidence[order] = np.arange(2 * count)
    at_target = order >= count
    edge = order - count * at_target
    opposite = edge + count * ~at_target
    start = np.concatenate(([0], np.cumsum(np.bincount(owner)))).astype(np.int64)

    mate = incidence[opposite]
    weight = light = demand[order]
    if demand.dtype == object:
        weight, light, capacity, least = _in_node_units(weight, capacity, least, start)
    far_weight = weight[mate] if instance.target_demand or demand.dtype == object else weight
    unit = (
        1 if profit.dtype != object else max(1, int(np.abs(profit).max(initial=0)) >> _ROUNDED_BITS)
    )
    float_profit = (profit / unit).astype(np.float64)
    float_profit = np.where(profit > 0, np.maximum(float_profit, 1e-9), float_profit)[edge]
    far = owner[opposite]
    net = Network(
        capacity,
        least,
        start,
        weight,
        far_weight,
        float_profit,
        far,
        mate,
        incidence[:count].copy(),
    )
    rounded = object in (demand.dtype, profit.dtype)
    return Presolved(instance, picks, taken, net, node, edge, light, profit, unit, rounded)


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


def _network_nodes(
    ends: Ints, demand: Whole, room: Whole, need: Whole
) -> tuple[Ints, Ints, Whole, Whole]:
    """Each end's node in the network, and those nodes' originals, capacities and least loads."""
    load = np.zeros(len(room), demand.dtype)
    np.add.at(load, ends, demand)
    capacity = np.minimum(room, load).astype(load.dtype)
    # One more than all the edges bring is as far out of reach as any larger load.
    least = (np.minimum(np.maximum(need, 0), load + 1) * (load > 0)).astype(load.dtype)
    binding = (capacity < load) | (least > 0)
    inner = np.flatnonzero(binding)
    # Nodes alike in size come together, so that the processor foresees the kernels' loops.
    blocks = np.minimum(capacity[inner], _ALIKE_FROM).astype(np.int64) >> 5
    inner = inner[np.lexsort((-np.bincount(ends, minlength=len(room))[inner], -blocks))]
    number = np.zeros(len(room), np.int64)
    number[inner] = np.arange(len(inner))
    owner = number[ends]
    leaves = np.flatnonzero(~binding[ends] | (demand == 0))
    owner[leaves] = len(inner) + np.arange(len(leaves))
    node = np.concatenate((inner, ends[leaves]))
    capacity = np.concatenate((capacity[inner], np.maximum(demand[leaves], 1)))
    return owner, node, capacity, np.concatenate((least[inner], 0 * demand[leaves]))


def _in_node_units(
    weight: Whole, capacity: Whole, least: Whole, start: Ints
) -> tuple[Ints, Ints, Ints, Ints]:
    """Demands rounded up and down, capacities and least loads, in a unit of each node's own.

    The unit is the demands' gcd, which loses nothing, or else the least power of ten that will do,
    which spares round numbers. A demand that would then not fit takes the whole capacity.
    """
    loads, divisors = (total.reduceat(weight, start[:-1]) for total in (np.add, np.gcd))
    unit = np.array(
        [
            10 ** len(str(load >> SAFE_BITS)) if load // divisor >> SAFE_BITS else divisor
            for load, divisor in zip(loads, divisors, strict=True)
        ],
        object,
    )
    room, need = (capacity // unit).astype(np.int64), (-(-least // unit)).astype(np.int64)
    need = np.where(least <= capacity, np.minimum(need, room), need)
    unit, most = np.repeat(unit, np.diff(start)), np.repeat(room, np.diff(start))
    heavy, light = (-(-weight // unit)).astype(np.int64), (weight // unit).astype(np.int64)
    return np.minimum(heavy, most), light, room, need

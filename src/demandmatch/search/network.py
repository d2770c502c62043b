"""Edges as the arrays that the kernels work on."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from demandmatch.model.instance import Instance

Ints: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
Whole: TypeAlias = NDArray[Any]
"""Exact integers: int64 where their sum fits one, and otherwise Python's own."""

_SAFE_BITS = 61
_ROUNDED_BITS = 40


class Network(NamedTuple):
    """Each edge has a *slot* at both ends. A node's slots are adjacent, by rising demand."""

    capacity: Ints
    start: Ints
    """Node v owns the slots from start[v] up to start[v + 1]."""
    weight: Ints
    far_weight: Ints
    """The same demand in the units of the other end, where nodes round their numbers."""
    worth: Floats
    far: Ints
    """The node at the other end of each slot's edge."""
    mate: Ints
    """The same edge's slot at that node."""
    slot: Ints
    """Each edge's slot at its source."""


@dataclass(frozen=True)
class Scope:
    """Some contested edges of an instance, numbered from 0, with their network.

    A node that cannot be overloaded couples nothing, so each of its edges gets a leaf of its own.
    """

    instance: Instance
    edges: Sequence[int]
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
    """Whether the network's numbers are not the true ones. Its feasible sets still are feasible."""

    def profit_of(self, chosen: Flags) -> int:
        return int(self.profit[chosen].sum())


def cache_misses(net: Network) -> float:
    """0 for a network that fits the processor's cache, and 1 more for each tenfold beyond that."""
    return max(0.0, math.log10(len(net.slot) / 5000))


def hub_count(net: Network) -> int:
    """How many nodes have so many edges that their knapsacks may be hard."""
    return int(np.count_nonzero(np.diff(net.start) > 12))


def whole(numbers: Sequence[int], picks: Ints) -> Whole:
    """Some of these integers, none of them negative, as an exact array."""
    try:
        picked = np.array(numbers, np.int64)[picks]
    except OverflowError:
        picked = np.array(numbers, object)[picks]
    total = picked.sum() if picked.dtype == object else picked.sum(dtype=np.float64)
    return picked.astype(np.int64 if total < 2**_SAFE_BITS else object)


def in_order_of_appearance(nodes: Ints) -> Ints:
    """Each of these nodes once."""
    if len(nodes) < 1000:
        return np.array(list(dict.fromkeys(nodes.tolist())), np.int64)
    first = np.full(nodes.max() + 1, len(nodes))
    np.minimum.at(first, nodes, np.arange(len(nodes)))
    once: Ints = nodes[np.sort(first[first < len(nodes)])]
    return once


def make_scope(instance: Instance, edges: Sequence[int]) -> Scope:
    picks = np.array(edges, np.int64)
    demand, profit = whole(instance.demand, picks), whole(instance.profit, picks)
    ends = np.concatenate(
        [np.array(end, np.int64)[picks] for end in (instance.source, instance.target)]
    )
    owner, node, capacity = _network_nodes(instance, ends, np.tile(demand, 2))

    count = len(picks)
    by_demand = np.argsort(demand, kind="stable")
    order = np.stack((by_demand, by_demand + count), axis=1).ravel()
    order = order[np.argsort(owner[order] * (2 * count) + np.arange(2 * count))]
    slot = np.empty(2 * count, np.int64)
    slot[order] = np.arange(2 * count)
    edge, opposite = order % count, (order + count) % (2 * count)
    start = np.concatenate(([0], np.cumsum(np.bincount(owner))))

    mate = slot[opposite]
    weight = far_weight = light = demand[edge]
    if demand.dtype == object:
        weight, light, capacity = _in_node_units(weight, capacity, start)
        far_weight = weight[mate]
    unit = 1 if profit.dtype != object else max(1, int(profit.max()) >> _ROUNDED_BITS)
    worth = np.maximum((profit / unit).astype(np.float64), 1e-9)
    net = Network(
        capacity, start, weight, far_weight, worth[edge], owner[opposite], mate, slot[:count].copy()
    )
    rounded = object in (demand.dtype, profit.dtype)
    return Scope(instance, edges, net, node, edge, light, profit, unit, rounded)


def loads_and_capacities(instance: Instance, ends: Ints, demand: Whole) -> tuple[Whole, Whole]:
    """What these ends ask of each node, and its capacity cut down to that."""
    load = np.zeros(instance.node_count, demand.dtype)
    np.add.at(load, ends, demand)
    limits = zip(instance.capacity, load.tolist(), strict=True)
    capacity = np.array([total if b is None else min(b, total) for b, total in limits], load.dtype)
    return load, capacity


def _network_nodes(instance: Instance, ends: Ints, demand: Whole) -> tuple[Ints, Ints, Whole]:
    """Each end's node in the network, and those nodes' originals and capacities."""
    load, capacity = loads_and_capacities(instance, ends, demand)
    binding = capacity < load
    owner = (np.cumsum(binding) - 1)[ends]
    leaves = ~binding[ends]
    owner[leaves] = binding.sum() + np.arange(leaves.sum())
    node = np.concatenate((np.flatnonzero(binding), ends[leaves]))
    return owner, node, np.concatenate((capacity[binding], demand[leaves]))


def _in_node_units(weight: Whole, capacity: Whole, start: Ints) -> tuple[Ints, Ints, Ints]:
    """Demands rounded up, demands rounded down, and capacities, in a unit of each node's own.

    The unit is the demands' gcd, which loses nothing, or else the least power of ten that will do,
    which spares round numbers. A demand that would then not fit takes the whole capacity.
    """
    loads, divisors = (total.reduceat(weight, start[:-1]) for total in (np.add, np.gcd))
    unit = np.array(
        [
            10 ** len(str(load >> _SAFE_BITS)) if load // divisor >> _SAFE_BITS else divisor
            for load, divisor in zip(loads, divisors, strict=True)
        ],
        object,
    )
    room = (capacity // unit).astype(np.int64)
    unit, most = np.repeat(unit, np.diff(start)), np.repeat(room, np.diff(start))
    heavy, light = (-(-weight // unit)).astype(np.int64), (weight // unit).astype(np.int64)
    return np.minimum(heavy, most), light, room

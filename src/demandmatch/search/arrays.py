"""An instance as arrays, so that nothing has to loop over a million edges in Python."""

import struct
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from demandmatch.model.instance import Instance

Ints: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
Whole: TypeAlias = NDArray[Any]
"""Exact integers: int64 where their sum fits one, and otherwise Python's own."""

SAFE_BITS = 61


def whole(numbers: Sequence[int] | Whole, picks: Ints | slice = slice(None)) -> Whole:
    """Some of these integers as an exact array."""
    try:
        picked = _int64(numbers)[picks]
    except (OverflowError, struct.error):
        picked = np.asarray(numbers, object)[picks]
    total = np.abs(picked if picked.dtype == object else picked.astype(np.float64)).sum()
    return picked.astype(np.int64 if total < 2**SAFE_BITS else object, copy=False)


def _int64(numbers: Sequence[int] | Whole) -> Ints:
    """Packing takes half as long as numpy's own conversion."""
    if isinstance(numbers, np.ndarray):
        return np.asarray(numbers, np.int64)
    array = np.empty(len(numbers), np.int64)
    struct.pack_into(f"{len(numbers)}q", array.data, 0, *numbers)
    return array


def in_order_of_appearance(nodes: Ints) -> Ints:
    """Each of these nodes once."""
    if len(nodes) < 1000:
        return np.array(list(dict.fromkeys(nodes.tolist())), np.int64)
    first = np.full(nodes.max() + 1, len(nodes), np.int64)
    np.minimum.at(first, nodes, np.arange(len(nodes)))
    once: Ints = nodes[np.sort(first[first < len(nodes)])]
    return once


class Ends(NamedTuple):
    """Two rows, for the sources and the targets of some edges."""

    node: Ints
    demand: Whole

    def in_order(self) -> Ints:
        """`Instance.nodes_of` these edges."""
        return in_order_of_appearance(self.node.T.ravel())


class InstanceArrays:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        demand = whole(instance.demand)
        far = whole(instance.target_demand) if instance.target_demand else demand
        ends = np.stack((_int64(instance.source), _int64(instance.target)))
        self.all = Ends(ends, np.stack((demand, far)))
        self.profit = whole(instance.profit)
        beyond, kind = int(self.all.demand.sum()) + 1, self.all.demand.dtype
        self.capacity: Whole = np.array(
            [beyond if b is None or b > beyond else b for b in instance.capacity], kind
        )
        """Cut down to one more than all demands together, as is the next."""
        self.least: Whole = np.zeros(instance.node_count, kind)
        if instance.min_load:
            self.least[:] = [min(amount, beyond) for amount in instance.min_load]
        self.required = np.zeros(instance.edge_count, np.bool_)
        self.required[np.array(instance.required, np.int64)] = True

    def ends(self, edges: Ints) -> Ends:
        return Ends(self.all.node.take(edges, axis=1), self.all.demand.take(edges, axis=1))

    def loads(self, ends: Ends) -> Whole:
        load = np.zeros(self.instance.node_count, ends.demand.dtype)
        np.add.at(load, ends.node.ravel(), ends.demand.ravel())
        return load

    def profit_of(self, edges: Ints) -> int:
        return int(self.profit[edges].sum())

    @cached_property
    def candidates(self) -> Ints:
        """`Instance.candidates`."""
        node, demand = self.all
        useful = (self.profit > 0) | self.required
        if self.instance.min_load:
            useful |= (self.least > 0)[node].any(axis=0)
        return np.flatnonzero(useful & (demand <= self.capacity[node]).all(axis=0)).astype(np.int64)

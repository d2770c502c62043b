"""An instance as numpy arrays, so that nothing has to loop over a million edges in Python.

The constraint matrix has a row for each node and a column for each edge, and `Ends` holds some of
its columns in compressed sparse column form. All numbers stay exact: an array is of int64 where
even its sum fits that type, and of Python's integers otherwise. Importing this module loads numpy,
so the checkers never do.
"""

import struct
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from demandmatch.model.errors import PreconditionError
from demandmatch.model.instance import Instance

Ints: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
Whole: TypeAlias = NDArray[Any]
"""Exact integers: int64 where their sum fits one, and otherwise Python's own."""

SAFE_BITS = 61
BLOCK = 1 << 14
"""A long column is worked on in blocks of so many numbers, which stay in the processor's cache."""


def whole(numbers: Sequence[int] | Whole, picks: Ints | slice = slice(None)) -> Whole:
    """The integers at the positions `picks`, as an exact array."""
    try:
        picked = _int64(numbers)[picks]
    except (OverflowError, struct.error):
        picked = np.fromiter(numbers, object, len(numbers))[picks]
        if len(picked) == len(numbers):
            return picked
    total = np.abs(picked, dtype=object if picked.dtype == object else np.float64).sum()
    return picked.astype(np.int64 if total < 2**SAFE_BITS else object, copy=False)


def _int64(numbers: Sequence[int] | Whole) -> Ints:
    """The integers as an array. Packing takes half as long as numpy's own conversion."""
    if isinstance(numbers, np.ndarray):
        return np.asarray(numbers, np.int64)
    array = np.empty(len(numbers), np.int64)
    for start in range(0, len(numbers), BLOCK):
        block = numbers[start : start + BLOCK]
        struct.pack_into(f"{len(block)}q", array.data, 8 * start, *block)
    return array


def starts(counts: Ints) -> Ints:
    """Where runs of these lengths begin if they are laid end to end, and where the last ends."""
    start = np.zeros(len(counts) + 1, np.int64)
    np.cumsum(counts, out=start[1:])
    return start


def in_order_of_appearance(nodes: Ints) -> Ints:
    """Each of these nodes once, in the order in which they first appear."""
    if len(nodes) < 1000:
        return np.array(list(dict.fromkeys(nodes.tolist())), np.int64)
    first = np.full(nodes.max() + 1, len(nodes), np.int64)
    np.minimum.at(first, nodes, np.arange(len(nodes)))
    once: Ints = nodes[np.sort(first[first < len(nodes)])]
    return once


def roots(nodes: int, u: Ints, v: Ints) -> Ints:
    """The lowest node of each node's connected component, in the graph with the edges `u`-`v`.

    Each round hooks every tree onto its lowest neighbour and then flattens the trees by pointer
    jumping. Every two rounds at least halve the number of unfinished trees.
    """
    root = np.arange(nodes, dtype=np.int64)
    while len(u):
        np.minimum.at(root, np.maximum(u, v), np.minimum(u, v))
        while ((higher := root[root]) != root).any():
            root = higher
        u, v = root[u], root[v]
        apart = u != v
        u, v = u[apart], v[apart]
    return root


def sides(nodes: int, u: Ints, v: Ints) -> Flags | None:
    """`shape.two_colouring` on arrays: whether each node is on the left, or None if none can be.

    In the bipartite double cover an edge joins opposite copies of its ends, so an odd cycle
    connects a node's two copies.
    """
    tail, head = np.concatenate((2 * u, 2 * v)), np.concatenate((2 * v, 2 * u)) + 1
    root = roots(2 * nodes, tail, head)
    return None if (root[::2] == root[1::2]).any() else root[::2] < root[1::2]


class Ends(NamedTuple):
    """The ends of some edges. The i-th of them has those from `start[i]` up to `start[i + 1]`."""

    start: Ints
    node: Ints
    demand: Whole
    paired: bool
    """Whether each edge is known to have two ends, which makes every method here quicker."""

    @property
    def pairs(self) -> tuple[Ints, Whole]:
        """The nodes and the demands of paired ends, each as a row of sources and one of targets."""
        if not self.paired:
            raise PreconditionError("this needs a graph, but an edge does not have two ends")
        return self.node.reshape(-1, 2).T, self.demand.reshape(-1, 2).T

    def in_order(self) -> Ints:
        """`Instance.nodes_of` these edges."""
        return in_order_of_appearance(self.node)

    def spread(self, of_edges: NDArray[Any]) -> NDArray[Any]:
        """For each end, the entry of its edge."""
        return np.repeat(of_edges, 2 if self.paired else np.diff(self.start))

    def reduce(self, operation: np.ufunc, of_ends: NDArray[Any], empty: int) -> NDArray[Any]:
        """For each edge, the operation over the entries of its ends, or `empty` if it has none."""
        if self.paired:
            return np.asarray(operation(of_ends[::2], of_ends[1::2]))
        some = self.start[1:] > self.start[:-1]
        reduced = np.full(len(some), empty, of_ends.dtype)
        reduced[some] = operation.reduceat(of_ends, self.start[:-1][some])
        return reduced

    def sum(self, of_ends: NDArray[Any]) -> NDArray[Any]:
        """For each edge, the sum of its ends' numbers."""
        return self.reduce(np.add, of_ends, 0)

    def any(self, of_ends: Flags) -> Flags:
        """For each edge, whether some end is flagged."""
        return self.reduce(np.logical_or, of_ends, False)

    def positions(self, edges: Ints) -> Ints:
        """Where the ends of some of the edges are, edge by edge."""
        first = self.start[edges]
        counts = self.start[edges + 1] - first
        start = starts(counts)
        return np.repeat(first - start[:-1], counts) + np.arange(start[-1])

    def of(self, edges: Ints) -> "Ends":
        """The ends of some of the edges."""
        if self.paired:
            node, demand = (x.reshape(-1, 2).take(edges, 0) for x in (self.node, self.demand))
            return paired_ends(node.ravel(), demand.ravel())
        at, counts = self.positions(edges), self.start[edges + 1] - self.start[edges]
        return Ends(starts(counts), self.node[at], self.demand[at], bool((counts == 2).all()))

    def where(self, kept: Flags) -> "Ends":
        """The same edges with only the flagged ends."""
        counts = self.sum(kept.astype(np.int64))
        return Ends(starts(counts), self.node[kept], self.demand[kept], bool((counts == 2).all()))


def paired_ends(node: Ints, demand: Whole) -> Ends:
    """The ends of edges whose sources and targets alternate in these arrays."""
    return Ends(np.arange(0, len(node) + 1, 2, dtype=np.int64), node, demand, True)


class InstanceArrays:
    """The numbers of an instance: `all` ends, `profit`, `capacity`, `least` and `required`."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        if instance.is_graph:
            near = whole(instance.demand)
            far = whole(instance.target_demand) if instance.target_demand else near
            node = np.stack((_int64(instance.source), _int64(instance.target)), axis=1)
            self.all = paired_ends(node.ravel(), np.stack((near, far), axis=1).ravel())
        else:
            start, node = _int64(instance.end_start), _int64(instance.end_node)
            self.all = Ends(start, node, whole(instance.end_demand), False)
        self.profit = whole(instance.profit)
        beyond, kind = int(self.all.demand.sum()) + 1, self.all.demand.dtype
        self.capacity: Whole = np.array(
            [beyond if b is None or b > beyond else b for b in instance.capacity], kind
        )
        """Cut down to one more than all demands together, as are the least loads."""
        self.least: Whole = np.zeros(instance.node_count, kind)
        if instance.min_load:
            self.least[:] = [min(amount, beyond) for amount in instance.min_load]
        self.required = np.zeros(instance.edge_count, np.bool_)
        self.required[np.array(instance.required, np.int64)] = True

    def ends(self, edges: Ints) -> Ends:
        """The ends of these edges, in their order."""
        every = len(edges) == len(self.profit) and (edges[1:] > edges[:-1]).all()
        return self.all if every else self.all.of(edges)

    def loads(self, ends: Ends) -> Whole:
        """The total demand of these ends at each node."""
        load = np.zeros(self.instance.node_count, ends.demand.dtype)
        np.add.at(load, ends.node, ends.demand)
        return load

    def profit_of(self, edges: Ints) -> int:
        """The total profit of these edges."""
        return int(self.profit[edges].sum())

    def at_violated_nodes(self, edges: Ints, chosen: Ints) -> Flags:
        """For each of `edges`, whether it has demand at a node whose limits `chosen` violates."""
        load, ends = self.loads(self.ends(chosen)), self.ends(edges)
        violated = (load < self.least) | (load > self.capacity)
        return ends.any(violated[ends.node] & (ends.demand > 0))

    @cached_property
    def candidates(self) -> Ints:
        """`Instance.candidates`."""
        ends, useful = self.all, (self.profit > 0) | self.required
        if self.instance.min_load:
            useful |= ends.any((self.least > 0)[ends.node])
        too_large = ends.any(ends.demand > self.capacity[ends.node])
        return np.flatnonzero(useful & ~too_large).astype(np.int64)

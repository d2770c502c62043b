"""`Shape` on arrays, so that classifying a million edges takes little of a time limit."""

from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from demandmatch.model.shape import Shape

_Ints: TypeAlias = NDArray[np.int64]


class LargeShape(Shape):
    @cached_property
    def simple(self) -> bool:
        u, v = self._arrays
        pairs = np.sort(np.minimum(u, v) * self.instance.node_count + np.maximum(u, v))
        return bool((pairs[1:] != pairs[:-1]).all())

    @cached_property
    def forest(self) -> bool:
        nodes, edges = self.instance.node_count, len(self.instance.contested_edges)
        if edges and edges >= nodes:
            return False
        trees = np.count_nonzero(_roots(nodes, *self._arrays) == np.arange(nodes))
        return bool(edges + trees == nodes)

    @cached_property
    def bipartite(self) -> bool:
        """An edge joins opposite copies of its ends, so an odd cycle joins a node's two copies."""
        u, v = self._arrays
        tail, head = np.concatenate((2 * u, 2 * v)), np.concatenate((2 * v, 2 * u)) + 1
        root = _roots(2 * self.instance.node_count, tail, head)
        return bool((root[::2] != root[1::2]).all())

    @cached_property
    def _arrays(self) -> tuple[_Ints, _Ints]:
        instance = self.instance
        edges = np.array(instance.contested_edges, np.int64)
        u, v = (np.array(end, np.int64)[edges] for end in (instance.source, instance.target))
        return u, v


def _roots(nodes: int, u: _Ints, v: _Ints) -> _Ints:
    """The lowest node of each node's component. Every two rounds halve the unfinished trees."""
    root = np.arange(nodes, dtype=np.int64)
    while len(u):
        np.minimum.at(root, np.maximum(u, v), np.minimum(u, v))
        while ((higher := root[root]) != root).any():
            root = higher
        u, v = root[u], root[v]
        apart = u != v
        u, v = u[apart], v[apart]
    return root

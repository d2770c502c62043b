"""`Shape` and the digest on arrays, so that a million edges take little of a time limit."""

import hashlib
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from demandmatch.model.shape import Shape
from demandmatch.search.arrays import InstanceArrays, Ints
from demandmatch.search.decomposition import roots


class LargeShape(Shape):
    @cached_property
    def arrays(self) -> InstanceArrays:
        return InstanceArrays(self.instance)

    @cached_property
    def simple(self) -> bool:
        u, v = self._ends
        pairs = np.sort(np.minimum(u, v) * self.instance.node_count + np.maximum(u, v))
        return bool((pairs[1:] != pairs[:-1]).all())

    @cached_property
    def forest(self) -> bool:
        nodes, edges = self.instance.node_count, len(self._contested)
        if edges and edges >= nodes:
            return False
        trees = np.count_nonzero(roots(nodes, *self._ends) == np.arange(nodes))
        return bool(edges + trees == nodes)

    @cached_property
    def bipartite(self) -> bool:
        """An edge joins opposite copies of its ends, so an odd cycle joins a node's two copies."""
        u, v = self._ends
        tail, head = np.concatenate((2 * u, 2 * v)), np.concatenate((2 * v, 2 * u)) + 1
        root = roots(2 * self.instance.node_count, tail, head)
        return bool((root[::2] != root[1::2]).all())

    @cached_property
    def equal_profits(self) -> bool:
        profit = self.arrays.profit[self._contested]
        return bool((profit == profit[:1]).all())

    @cached_property
    def _contested(self) -> Ints:
        edges = self.arrays.candidates
        contested: Ints = edges[self.arrays.all.demand[0][edges] > 0]
        return contested

    @cached_property
    def _ends(self) -> Ints:
        return self.arrays.all.node.take(self._contested, axis=1)


def digest_of(arrays: InstanceArrays) -> str:
    """`Instance.digest`, which takes ten times as long."""
    instance = arrays.instance
    demand, profit = arrays.all.demand[0], arrays.profit
    if instance.wide or not instance.edge_count or object in (demand.dtype, profit.dtype):
        return instance.digest
    nodes = arrays.all.in_order()
    rank = np.zeros(instance.node_count, np.int64)
    rank[nodes] = np.arange(len(nodes))
    capacities = ",".join([str(instance.capacity[v]) for v in nodes.tolist()])
    head = f"{instance.demand_scale},{instance.profit_scale}\n{capacities}\n"
    content = hashlib.sha256(head.replace("None", "inf").encode())
    for numbers in (*rank[arrays.all.node], demand, profit):
        content.update(_line(numbers).data)
    return f"sha256:{content.hexdigest()}"


def _line(numbers: Ints) -> NDArray[np.uint8]:
    """The numbers in decimals, with commas between them and a line break at the end."""
    top = int(np.abs(numbers).max())
    rest = np.abs(numbers).astype(np.min_scalar_type(top))
    text = np.zeros((len(str(top)) + 2, len(numbers)), np.uint8)
    text[0], text[-1] = (numbers < 0) * np.uint8(ord("-")), ord(",")
    for place in range(len(text) - 2, 0, -1):
        higher = rest // 10
        text[place] = (rest - 10 * higher + ord("0")) * ((rest > 0) | (place == len(text) - 2))
        rest = higher
    text[-1, -1] = ord("\n")
    return np.frombuffer(text.T.tobytes().translate(None, b"\0"), np.uint8)

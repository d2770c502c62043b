"""`Shape` and the digest on arrays, so that a million edges take little of a time limit.

The plain versions in `shape.py` and `instance.py` need no numpy, and give the same answers.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from demandmatch.model.arrays import BLOCK, InstanceArrays, Ints, roots, sides
from demandmatch.model.instance import decimal_line
from demandmatch.model.shape import Shape


class LargeShape(Shape):
    """The facts of `Shape`, each found by a few passes over arrays."""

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
        return sides(self.instance.node_count, *self._ends) is not None

    @cached_property
    def equal_profits(self) -> bool:
        profit = self.arrays.profit[self._contested]
        return bool((profit == profit[:1]).all())

    @cached_property
    def _contested(self) -> Ints:
        edges = self.arrays.candidates
        contested: Ints = edges[self.arrays.all.pairs[1][0][edges] > 0]
        return contested

    @cached_property
    def _ends(self) -> Ints:
        return self.arrays.ends(self._contested).pairs[0]


def digest_of(arrays: InstanceArrays) -> str:
    """`Instance.digest`, in a tenth of the time."""
    instance, ends = arrays.instance, arrays.all
    nodes = ends.in_order()
    rank = np.zeros(instance.node_count, np.int64)
    rank[nodes] = np.arange(len(nodes))
    as_array = {id(instance.profit): arrays.profit}
    if instance.is_graph:
        as_array[id(instance.demand)], as_array[id(instance.demand_at_target)] = ends.pairs[1]
    else:
        as_array[id(instance.end_start)] = ends.start
        as_array[id(instance.end_demand)] = ends.demand

    def line(entries: Sequence[object] | Ints) -> bytes:
        numbers = as_array.get(id(entries), entries)
        if not isinstance(numbers, np.ndarray):
            return decimal_line(entries)
        write = decimal_line if numbers.dtype == object else _decimal_line
        blocks = [write(numbers[at : at + BLOCK])[:-1] for at in range(0, len(numbers), BLOCK)]
        return b",".join([*blocks[:-1], b"".join([*blocks[-1:], b"\n"])])

    return instance.digest_with(nodes.tolist(), rank[ends.node], line)


def _decimal_line(numbers: Ints) -> bytes:
    """`decimal_line`, by a table with a row for each decimal place, less its leading zeros."""
    top = int(np.abs(numbers).max())
    rest = np.abs(numbers).astype(np.min_scalar_type(top))
    text = np.zeros((len(str(top)) + 2, len(numbers)), np.uint8)
    text[0], text[-1] = (numbers < 0) * np.uint8(ord("-")), ord(",")
    for place in range(len(text) - 2, 0, -1):
        higher = rest // 10
        text[place] = (rest - 10 * higher + ord("0")) * ((rest > 0) | (place == len(text) - 2))
        rest = higher
    text[-1, -1] = ord("\n")
    return text.T.tobytes().translate(None, b"\0")

"""Which nodes a summary names as the fullest."""

import heapq
from bisect import bisect_right
from collections import Counter
from collections.abc import Container, Iterator, Sequence
from itertools import compress, count

from demandmatch.model.instance import Instance

_BATCH = 2000
"""The edges of so many nodes are looked at first, so that a large instance takes no long pass."""


def fullest(instance: Instance, load: Sequence[int], most: int) -> list[tuple[int, int]]:
    """The nodes with the least share of room left, if at most half, each with its capacity.

    Those that are full by design are left out: one with room for all of its edges, as a knapsack's
    item; one that any single edge fills, as a job; and one whose least load is its capacity. So
    are those past the end of `load`.
    """
    share = {
        v: (load[v] << 32) // b
        for v, b in enumerate(instance.capacity[: len(load)])
        if b and 2 * load[v] >= b > instance.least_load(v)
    }
    nodes, start = sorted(share, key=share.__getitem__, reverse=True), 0
    found: list[tuple[int, ...]] = []
    while start < len(nodes) and len(found) < most:
        batch = nodes[start : _BATCH + 20 * start]
        found += [(share[v], *rest, v) for v, *rest in _pressed(instance, batch)]
        start += len(batch)
    return [(v, b) for _, _, b, v in heapq.nlargest(most, found, key=lambda entry: entry[:2])]


def _pressed(instance: Instance, nodes: Sequence[int]) -> Iterator[tuple[int, int, int]]:
    """The nodes that are not full by design, each with demand over capacity, and capacity."""
    asked, degree = dict.fromkeys(nodes, 0), Counter[int]()
    for e in instance.candidates_among(_edges_at(instance, asked)):
        for v, demand in instance.incidences(e):
            if v in asked:
                asked[v] += demand
                degree[v] += 1
    for v, total in asked.items():
        if (b := instance.capacity[v]) and b < total != b * degree[v]:
            yield v, (total << 32) // b, b


def _edges_at(instance: Instance, nodes: Container[int]) -> set[int]:
    if instance.is_graph:
        sides = (instance.source, instance.target)
        return {e for side in sides for e in compress(count(), map(nodes.__contains__, side))}
    ends = compress(count(), map(nodes.__contains__, instance.end_node))
    return {bisect_right(instance.end_start, end) - 1 for end in ends}

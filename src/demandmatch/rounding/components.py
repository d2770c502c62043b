"""The components of G(x), taken apart into their trees and their odd cycles (Lemma 3.1)."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from demandmatch.model.errors import PreconditionError
from demandmatch.model.instance import Instance
from demandmatch.witnesses.fractional import Point


class Cycle(NamedTuple):
    """Edge i leads from node i to the next."""

    nodes: list[int]
    edges: list[int]


def fractional_edges(instance: Instance, point: Point) -> list[int]:
    """The paper's F(x), ascending."""
    return sorted(e for e, x in point.items() if 0 < x < instance.demand[e])


def tight_edges(instance: Instance, point: Point) -> list[int]:
    """The edges that carry their whole demand, ascending."""
    return sorted(e for e, x in point.items() if 0 < x == instance.demand[e])


def peel(instance: Instance, edges: Sequence[int]) -> tuple[dict[int, int], list[Cycle]]:
    """Each node's edge at the time it is stripped as a leaf, in that order, and the cycles left."""
    source, target = instance.source, instance.target
    degree: dict[int, int] = defaultdict(int)
    # The sum of a node's remaining edges names the last one, or the other of the last two.
    total: dict[int, int] = defaultdict(int)
    for e in edges:
        for node in (source[e], target[e]):
            degree[node] += 1
            total[node] += e
    stripped: dict[int, int] = {}
    for node in degree:
        while degree[node] == 1:
            e = stripped[node] = total[node]
            degree[node] = 0
            node = source[e] + target[e] - node
            degree[node] -= 1
            total[node] -= e
    cycles = []
    for e in edges:
        cycle, node = Cycle([], []), source[e]
        if not (degree[node] and degree[target[e]]):
            continue
        while degree[node] == 2:
            cycle.nodes.append(node)
            cycle.edges.append(e)
            degree[node] = 0
            node = source[e] + target[e] - node
            e = total[node] - e
        if degree[node] or len(cycle.edges) % 2 == 0:
            raise PreconditionError(
                f"the point is not extreme: the fractional component of {instance.node_name(node)} "
                "has an even cycle or two cycles. Use extreme_point first"
            )
        cycles.append(cycle)
    return stripped, cycles

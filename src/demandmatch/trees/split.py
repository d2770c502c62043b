"""From a division of the profits to a split certificate."""

from collections.abc import Sequence

from demandmatch.model.certificates import Split
from demandmatch.model.instance import Instance
from demandmatch.trees.knapsack import pack


def node_knapsacks(
    instance: Instance, edges: Sequence[int], shares: Sequence[int], denominator: int
) -> dict[int, tuple[list[int], list[int]]]:
    """Each node's weights and values, with nodes and items in the order that the checker uses."""
    knapsacks: dict[int, tuple[list[int], list[int]]] = {
        node: ([], []) for node in instance.nodes_of(edges)
    }
    for e, share in zip(edges, shares, strict=True):
        rest = instance.profit[e] * denominator - share
        for node, value in ((instance.source[e], share), (instance.target[e], rest)):
            weights, values = knapsacks[node]
            weights.append(instance.demand[e])
            values.append(value)
    return knapsacks


def certify_split(
    instance: Instance,
    edges: Sequence[int],
    room: Sequence[int | None],
    shares: Sequence[int],
    denominator: int,
    max_steps: int,
) -> Split:
    """The split with these shares, and the lowest limits that `max_steps` a node can prove."""
    limits, tolls = [], []
    for node, (weights, values) in node_knapsacks(instance, edges, shares, denominator).items():
        capacity = room[node]
        if capacity is None or sum(weights) <= capacity:
            limits.append(sum(value for value in values if value > 0))
            tolls.append(0)
        else:
            packing = pack(weights, values, capacity, max_steps)
            limits.append(packing.limit)
            tolls.append(packing.toll)
    return Split(denominator, tuple(shares), tuple(limits), tuple(tolls) if any(tolls) else ())

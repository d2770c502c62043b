"""Bounds by weak duality, from a dual multiplier (a price) on each node's load.

A chosen edge's profit is what its demands cost at those prices, plus its reduced profit. So no set
earns more than the cost of its loads, plus the sum of all positive reduced profits.
"""

from collections.abc import Mapping, Sequence

from demandmatch.checkers.results import wording
from demandmatch.checkers.results.scopes import Used, nodes_of, room_at, scope_size
from demandmatch.checkers.work import Work
from demandmatch.model.certificates import Blend, Cases, Prices
from demandmatch.model.errors import Rejected
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import shown


def price_total(instance: Instance, edges: Sequence[int], used: Used, leaf: Prices) -> int:
    """The bound that the prices prove, times their denominator."""
    nodes = nodes_of(instance, edges)
    if len(leaf.prices) != len(nodes):
        raise Rejected(wording.miscount("prices", len(leaf.prices), len(nodes), "nodes"))
    price = dict(zip(nodes, leaf.prices, strict=True))
    total = 0
    for node, amount in price.items():
        room = room_at(instance, used, node)
        if amount < 0:
            raise Rejected(f"{instance.node_name(node)} has a negative price, {shown(amount)}")
        if room is not None:
            total += room * amount
        elif amount != 0:
            raise Rejected(f"{instance.node_name(node)} is unlimited, so its price must be 0")
    return total + reduced_total(instance, edges, price, leaf.denominator)


def reduced_total(
    instance: Instance, edges: Sequence[int], price: Mapping[int, int], scale: int
) -> int:
    """The sum of the positive reduced profits, with each profit multiplied by `scale`."""
    profit, total = instance.profit, 0
    if instance.end_start:
        start, nodes, demands = instance.end_start, instance.end_node, instance.end_demand
        for e in edges:
            reduced = profit[e] * scale
            for k in range(start[e], start[e + 1]):
                reduced -= demands[k] * price[nodes[k]]
            total += max(0, reduced)
        return total
    source, target = instance.source, instance.target
    near, far = instance.demand, instance.target_demand or instance.demand
    for f in edges:
        reduced = profit[f] * scale - near[f] * price[source[f]] - far[f] * price[target[f]]
        if reduced > 0:
            total += reduced
    return total


def closes_at_once(instance: Instance, edges: Sequence[int], cases: Cases, work: Work) -> bool:
    """Whether the proof is one valid aggregation of the objective and the nodes' rows.

    That is the LP's dual solution. It is checked by columns, in one pass and without building the
    rows. `check_cases` accepts whatever this does, and says what is wrong with the rest.
    """
    if len(cases.steps) != 1 or instance.required:
        return False
    step, ranked = cases.steps[0], instance.ranked_nodes
    if not isinstance(step, Blend) or len(step.rows) != len(step.multipliers):
        return False
    lowest = min(min(step.rows, default=0), min(step.multipliers, default=0))
    if lowest < 0 or max(step.rows, default=0) > 2 * len(ranked):
        return False
    work.spend(1)
    work.scan(scope_size(instance, edges) + len(step.rows), max(step.multipliers, default=0))
    price = {node: 0 for node in range(len(instance.capacity))}  # noqa: C420
    scale = total = 0
    for row, multiplier in zip(step.rows, step.multipliers, strict=True):
        if row == 0:
            scale += multiplier
        else:
            node = ranked[(row - 1) // 2]
            capacity = instance.capacity[node]
            if row == row // 2 * 2:
                price[node] -= multiplier
                total -= (instance.min_load[node] if instance.min_load else 0) * multiplier
            elif capacity is not None:
                price[node] += multiplier
                total += capacity * multiplier
    if cases.bound is None:
        return total + reduced_total(instance, edges, price, 0) < 0
    return total + reduced_total(instance, edges, price, scale) < (cases.bound + 1) * scale

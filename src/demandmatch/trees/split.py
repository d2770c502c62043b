"""Split certificates: for any division of the profits, and from the recurrence of Section 6."""

from collections.abc import Sequence
from itertools import islice

from demandmatch.model.certificates import Split
from demandmatch.model.instance import Instance
from demandmatch.packing.cardinality import pack
from demandmatch.packing.core import FEW_ITEMS
from demandmatch.packing.hubs import Hub, HubBounder
from demandmatch.witnesses.recurrence import Recurrence


def node_knapsacks(
    instance: Instance, edges: Sequence[int], shares: Sequence[int], denominator: int
) -> dict[int, tuple[list[int], list[int]]]:
    """Each node's weights and values, with nodes and items in the order that the checker uses."""
    knapsacks: dict[int, tuple[list[int], list[int]]] = {
        node: ([], []) for node in instance.nodes_of(edges)
    }
    given = iter(shares)
    for e in edges:
        ends = instance.incidences(e)
        parts = list(islice(given, max(0, len(ends) - 1)))
        parts.append(instance.profit[e] * denominator - sum(parts))
        for (node, demand), value in zip(ends, parts, strict=False):
            weights, values = knapsacks[node]
            weights.append(demand)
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
            limits.append(packing.bound)
            tolls.append(packing.multiplier)
    return Split(denominator, tuple(shares), tuple(limits), tuple(tolls) if any(tolls) else ())


def recurrence_split(
    instance: Instance, scope: Sequence[int], table: Recurrence, prove: HubBounder
) -> Split:
    """The certificate that a table yields, for its forest and any edges of no demand in `scope`.

    A child's share of its parent edge is alpha - beta, what it loses by making room, and the parent
    is left with the gain of equation (3). The child's knapsack then has the same value with that
    edge as without: alpha, less its children's alphas. These values add up to the roots' alphas, so
    if the table is exact the bound meets the matching. The table's own value is the limit at a node
    of at most `FEW_ITEMS` edges; at the others, `prove` is asked.
    """
    source, target, profit = instance.source, instance.target, instance.profit
    attained = list(table.alpha)
    share_of = {}
    for node, e in enumerate(table.parent_edge):
        if e is not None:
            attained[source[e] + target[e] - node] -= table.alpha[node]
            loss = min(profit[e], table.alpha[node] - table.beta[node])
            share_of[e] = loss if node == source[e] else profit[e] - loss
    edges_at: dict[int, list[int]] = {node: [] for node in instance.nodes_of(scope)}
    for e in scope:
        edges_at[source[e]].append(e)
        edges_at[target[e]].append(e)
        if e not in share_of:
            share_of[e] = profit[e]
            attained[source[e]] += profit[e]
    hubs = {
        node: capacity
        for node, edges in edges_at.items()
        if len(edges) > FEW_ITEMS and (capacity := instance.capacity[node]) is not None
    }

    def seen_from(node: int, e: int, share: int) -> int:
        """The node's share, given the source's; and so also the reverse."""
        return share if node == source[e] else profit[e] - share

    tolls = dict.fromkeys(edges_at, 0)
    for node, capacity in hubs.items():
        edges = edges_at[node]
        weights = [instance.demand[e] for e in edges]
        values = [seen_from(node, e, share_of[e]) for e in edges]
        others = [instance.other_end(e, node) for e in edges]
        hub = Hub(weights, values, capacity, attained[node], [v not in hubs for v in others])
        proof = prove(hub)
        attained[node], tolls[node] = proof.bound, proof.multiplier
        if proof.values != values:
            moves = zip(edges, others, proof.values, hub.ceded(proof.values), strict=True)
            for e, other, value, ceded in moves:
                share_of[e] = seen_from(node, e, value)
                attained[node] -= ceded
                attained[other] += ceded
    return Split(
        denominator=1,
        shares=tuple(share_of[e] for e in scope),
        limits=tuple(attained[node] for node in edges_at),
        tolls=tuple(tolls.values()) if any(tolls.values()) else (),
    )

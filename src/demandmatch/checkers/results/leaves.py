"""The bound that a leaf proves for a scope: by prices, or by Lagrangian decomposition (a split).

A split shares each edge's profit among its ends. A set's profit is then the sum of its shares at
every node, and its edges at one node are a packing of that node's knapsack.
"""

from collections.abc import Sequence
from math import gcd

from demandmatch.checkers.results import wording
from demandmatch.checkers.results.duality import price_total
from demandmatch.checkers.results.feasibility import ends_of
from demandmatch.checkers.results.knapsack import Item, most_items, packing_above, round_down
from demandmatch.checkers.results.scopes import Used, room_at, scope_size
from demandmatch.checkers.work import Work
from demandmatch.model.certificates import Leaf, Prices, Split
from demandmatch.model.errors import Rejected
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import shown


def leaf_bound(instance: Instance, edges: Sequence[int], used: Used, leaf: Leaf, work: Work) -> int:
    """The leaf's total rounded down: every profit in reach is a multiple of the profits' gcd."""
    if leaf.denominator <= 0:
        raise Rejected(f"the certificate's denominator {shown(leaf.denominator)} is not positive")
    if isinstance(leaf, Prices):
        work.scan(scope_size(instance, edges), max(leaf.denominator, max(leaf.prices, default=0)))
        total = price_total(instance, edges, used, leaf)
    else:
        total = split_total(instance, edges, used, leaf, work)
    grid = gcd(*[instance.profit[e] for e in edges]) or 1
    return round_down(total // leaf.denominator, grid)


def split_total(
    instance: Instance, edges: Sequence[int], used: Used, leaf: Split, work: Work
) -> int:
    """The bound that the split proves, times its denominator."""
    work.store(scope_size(instance, edges), leaf.denominator)
    if instance.end_start:
        knapsacks, total = hypergraph_items(instance, edges, leaf)
    else:
        knapsacks, total = graph_items(instance, edges, leaf), 0
    tolls = leaf.tolls or [0] * len(knapsacks)
    if len(leaf.limits) != len(knapsacks):
        raise Rejected(wording.miscount("limits", len(leaf.limits), len(knapsacks), "nodes"))
    if len(tolls) != len(knapsacks):
        raise Rejected(wording.miscount("tolls", len(tolls), len(knapsacks), "nodes"))
    for (node, items), limit, toll in zip(knapsacks.items(), leaf.limits, tolls, strict=True):
        if toll < 0:
            raise Rejected(f"{instance.node_name(node)} has a negative toll, {shown(toll)}")
        worth = worth_above(items, room_at(instance, used, node), limit, toll, work)
        if worth is not None:
            raise Rejected(wording.excess(instance, node, worth, limit, leaf.denominator))
        total += limit
    return total


def graph_items(instance: Instance, edges: Sequence[int], leaf: Split) -> dict[int, list[Item]]:
    """Each node's items, the nodes in order of first appearance."""
    if len(leaf.shares) != len(edges):
        raise Rejected(wording.miscount("shares", len(leaf.shares), len(edges), "edges"))
    source, target, profit = instance.source, instance.target, instance.profit
    near, far = instance.demand, instance.target_demand or instance.demand
    items: dict[int, list[Item]] = {}
    for e, share in zip(edges, leaf.shares, strict=True):
        items.setdefault(source[e], []).append((near[e], share))
        items.setdefault(target[e], []).append((far[e], profit[e] * leaf.denominator - share))
    return items


def hypergraph_items(
    instance: Instance, edges: Sequence[int], leaf: Split
) -> tuple[dict[int, list[Item]], int]:
    """The same, and the most that edges without ends can earn. A last end gets what is left."""
    start = instance.end_start
    count = sum(max(0, start[e + 1] - start[e] - 1) for e in edges)
    if len(leaf.shares) != count:
        raise Rejected(wording.miscount("shares", len(leaf.shares), count, "ends that take one"))
    items: dict[int, list[Item]] = {}
    place = unshared = 0
    for e in edges:
        ends, rest = ends_of(instance, e), instance.profit[e] * leaf.denominator
        for j, (node, demand) in enumerate(ends):
            share = rest
            if j + 1 < len(ends):
                share, place = leaf.shares[place], place + 1
            items.setdefault(node, []).append((demand, share))
            rest -= share
        unshared += max(0, rest)
    return items, unshared


def worth_above(
    items: Sequence[Item], room: int | None, limit: int, toll: int, work: Work
) -> int | None:
    """The value of a packing above `limit`, or None. `toll` multiplies a cardinality constraint.

    No packing pays the toll more often than the most items that fit, so that much is repaid.
    """
    capacity = sum(w for w, _ in items) if room is None else room
    if toll == 0:
        return packing_above(items, capacity, limit, work)
    work.store(len(items), toll)
    weights = [w for w, _ in items]
    repaid = toll * most_items(weights, capacity)
    tolled = [(w, v - toll) for w, v in items]
    worth = packing_above(tolled, capacity, limit - repaid, work)
    if worth is None:
        return None
    return worth + repaid

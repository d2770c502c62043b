"""The upper bound that a certificate proves, whatever produced it."""

from collections.abc import Sequence
from fractions import Fraction
from math import gcd

from demandmatch.checkers.knapsack import Item, most_items, packing_above, round_down
from demandmatch.checkers.work import Work
from demandmatch.model.certificates import Branches, Certificate, Leaf, Prices, Split, Sum
from demandmatch.model.errors import Rejected
from demandmatch.model.instance import Instance, Room
from demandmatch.model.numbers import shown


def certified_bound(instance: Instance, certificate: Certificate) -> int:
    """A number, on the instance's grid, that no demand matching's profit exceeds.

    Only the candidates count: any other edge is in no demand matching or adds nothing to one.
    """
    work = Work(instance.edge_count)
    if isinstance(certificate, Sum):
        return sum_bound(instance, instance.candidates, certificate, work)
    return scope_bound(instance, instance.candidates, certificate, work)


def sum_bound(instance: Instance, edges: Sequence[int], certificate: Sum, work: Work) -> int:
    """A demand matching's edges in one part are a demand matching, so the parts' bounds add up."""
    if sorted(e for part in certificate.parts for e in part.edges) != list(edges):
        raise Rejected("the parts of the sum do not hold each candidate edge exactly once")
    return sum(scope_bound(instance, p.edges, p.certificate, work) for p in certificate.parts)


def scope_bound(
    instance: Instance, edges: Sequence[int], certificate: Leaf | Branches, work: Work
) -> int:
    """The bound on the demand matchings within `edges`."""
    if isinstance(certificate, Branches):
        return branch_bound(instance, edges, certificate, work)
    return leaf_bound(instance, edges, instance.capacity, certificate, work)


def branch_bound(instance: Instance, edges: Sequence[int], tree: Branches, work: Work) -> int:
    """Every demand matching follows the decisions down to one leaf, so the worst leaf bounds it."""
    room = {node: instance.capacity[node] for node in instance.nodes_of(edges)}
    taken: list[int] = []
    # Each open subtree: its undecided edges, and how many of `taken` it inherits.
    pending = [(list(edges), 0)]
    bound = 0
    for step in tree.steps:
        if not pending:
            raise Rejected("the branches go on after their tree is complete")
        undecided, depth = pending.pop()
        work.spend(len(undecided) + len(taken) + 1)
        while len(taken) > depth:
            _add_room(instance, room, taken.pop(), 1)
        if isinstance(step, Prices | Split):
            earned = sum(instance.profit[e] for e in taken)
            bound = max(bound, earned + leaf_bound(instance, undecided, room, step, work))
            continue
        if step not in undecided:
            raise Rejected(f"a branch decides edge {shown(step)}, which is not open there")
        rest = [e for e in undecided if e != step]
        taken.append(step)
        _add_room(instance, room, step, -1)
        pending += [(rest, depth), (instance.fitting(rest, room), depth + 1)]
    if pending:
        raise Rejected("the branches end before every case is covered")
    return bound


def _add_room(instance: Instance, room: dict[int, int | None], edge: int, sign: int) -> None:
    for node in instance.ends(edge):
        left = room[node]
        if left is not None:
            room[node] = left + sign * instance.demand[edge]


def leaf_bound(instance: Instance, edges: Sequence[int], room: Room, leaf: Leaf, work: Work) -> int:
    """The leaf's total rounded down: every profit in reach is a multiple of the profits' gcd."""
    if leaf.denominator <= 0:
        raise Rejected(f"the certificate's denominator {shown(leaf.denominator)} is not positive")
    if isinstance(leaf, Prices):
        total = price_total(instance, edges, room, leaf)
    else:
        total = split_total(instance, edges, room, leaf, work)
    grid = gcd(*(instance.profit[e] for e in edges)) or 1
    return round_down(total // leaf.denominator, grid)


def price_total(instance: Instance, edges: Sequence[int], room: Room, leaf: Prices) -> int:
    """The price bound times its denominator.

    Weak duality: a chosen edge's profit is what it pays for its demand at both ends, plus a
    surplus. The payments at a node total at most its room times its price.
    """
    nodes = instance.nodes_of(edges)
    _check_length("prices", leaf.prices, len(nodes), "nodes")
    price = dict(zip(nodes, leaf.prices, strict=True))
    total = 0
    for node in nodes:
        left = room[node]
        if price[node] < 0:
            raise Rejected(f"{instance.node_name(node)} has a negative price, {shown(price[node])}")
        if left is not None:
            total += left * price[node]
        elif price[node] != 0:
            raise Rejected(f"{instance.node_name(node)} is unlimited, so its price must be 0")
    for e in edges:
        paid = instance.demand[e] * (price[instance.source[e]] + price[instance.target[e]])
        total += max(0, instance.profit[e] * leaf.denominator - paid)
    return total


def split_total(
    instance: Instance, edges: Sequence[int], room: Room, leaf: Split, work: Work
) -> int:
    """The split bound times its denominator.

    A demand matching's profit is the sum of its shares at every node, and its edges at one node
    are a packing of that node's knapsack.
    """
    nodes = instance.nodes_of(edges)
    tolls = leaf.tolls or (0,) * len(nodes)
    _check_length("shares", leaf.shares, len(edges), "edges")
    _check_length("limits", leaf.limits, len(nodes), "nodes")
    _check_length("tolls", tolls, len(nodes), "nodes")
    items: dict[int, list[Item]] = {node: [] for node in nodes}
    for e, share in zip(edges, leaf.shares, strict=True):
        rest = instance.profit[e] * leaf.denominator - share
        items[instance.source[e]].append((instance.demand[e], share))
        items[instance.target[e]].append((instance.demand[e], rest))
    for node, limit, toll in zip(nodes, leaf.limits, tolls, strict=True):
        if toll < 0:
            raise Rejected(f"{instance.node_name(node)} has a negative toll, {shown(toll)}")
        worth = worth_above(items[node], room[node], limit, toll, work)
        if worth is not None:
            raise Rejected(_describe_excess(instance, node, worth, limit, leaf.denominator))
    return sum(leaf.limits)


def worth_above(
    items: list[Item], room: int | None, limit: int, toll: int, work: Work
) -> int | None:
    """No packing pays the toll more often than the most items that fit, so that much is repaid."""
    capacity = sum(w for w, _ in items) if room is None else room
    repaid = 0
    if toll:
        repaid = toll * most_items([w for w, _ in items], capacity)
        items = [(w, v - toll) for w, v in items]
    worth = packing_above(items, capacity, limit - repaid, work)
    return None if worth is None else worth + repaid


def _describe_excess(instance: Instance, node: int, worth: int, limit: int, over: int) -> str:
    found, claimed = (instance.profit_text(Fraction(amount, over)) for amount in (worth, limit))
    return f"the knapsack of {instance.node_name(node)} reaches {found}, above its limit {claimed}"


def _check_length(what: str, values: Sequence[int], count: int, of: str) -> None:
    if len(values) != count:
        raise Rejected(f"the certificate has {len(values)} {what} for {count} {of}")

"""Closing a subproblem by a knapsack: no choice of the open edges satisfies two aggregations."""

from collections.abc import Sequence
from typing import NamedTuple

from demandmatch.checkers.results.knapsack import Item, packing_above
from demandmatch.checkers.results.rows import (
    Aggregate,
    Constraint,
    Decided,
    Root,
    aggregated,
)
from demandmatch.checkers.results.wording import at_step
from demandmatch.checkers.work import Work
from demandmatch.model.certificates import Blend, Pack
from demandmatch.model.errors import Rejected


class Group(NamedTuple):
    """Edges of which at most one is chosen."""

    edges: Sequence[int]


def check_pack(
    root: Root,
    added: Sequence[Constraint],
    decided: Decided,
    pack: Pack,
    place: int,
    work: Work,
) -> None:
    """Accept if no packing is worth `-values.limit`, as a solution of the subproblem would be."""
    weights = aggregated(root, added, decided, pack.weights, place, work)
    values = aggregated(root, added, decided, pack.values, place, work)
    grouped: set[int] = set()
    groups: list[Group] = []
    for number in pack.groups:
        row = aggregated(root, added, decided, Blend([number], [1]), place, work)
        edges: list[int] = []
        for e, coefficient in row.coefficients.items():
            if coefficient <= 0 or 2 * coefficient <= row.limit:
                raise Rejected(at_step(place, "groups by row {}, which is no group", number))
            if e not in grouped:
                grouped.add(e)
                edges.append(e)
        if edges:
            groups.append(Group(edges))
    if can_reach(pack_items(weights, values, groups), weights.limit, -values.limit, work):
        raise Rejected(at_step(place, "does not close its case: a packing satisfies both blends"))


def pack_items(weights: Aggregate, values: Aggregate, groups: Sequence[Group]) -> list[Item]:
    """An item for each group and each other edge. What an item accounts for is struck off."""
    weight, cost = dict(weights.coefficients), dict(values.coefficients)
    items: list[Item] = []
    for group in groups:
        lightest, cheapest = weight.get(group.edges[0], 0), cost.get(group.edges[0], 0)
        for e in group.edges:
            lightest, cheapest = min(lightest, weight.get(e, 0)), min(cheapest, cost.get(e, 0))
            weight[e] = 0
            cost[e] = 0
        items.append((lightest, -cheapest))
    for e, amount in weight.items():
        items.append((amount, -cost.get(e, 0)))
        cost[e] = 0
    for _, amount in cost.items():
        items.append((0, -amount))
    return items


def can_reach(items: Sequence[Item], capacity: int, goal: int, work: Work) -> bool:
    """Whether a packing is worth `goal`, where weights may be negative.

    Such an item is packed beforehand, and unpacking it is an item in its place.
    """
    positive: list[Item] = []
    for weight, value in items:
        if weight < 0:
            capacity -= weight
            goal -= value
            positive.append((-weight, -value))
        elif value > 0:
            positive.append((weight, value))
    return packing_above(positive, capacity, goal - 1, work) is not None

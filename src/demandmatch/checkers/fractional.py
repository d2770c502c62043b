"""Checks that a fractional demand matching (Section 3) is feasible, extreme or optimal.

A point may use any edge of positive demand: one that loses profit too, or one whose whole demand
does not fit.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from demandmatch.arguments.preconditions import require_plain
from demandmatch.checkers.bounds import certified_bound
from demandmatch.checkers.feasibility import check_positions
from demandmatch.model.certificates import Prices
from demandmatch.model.errors import InputError, Overloaded, Rejected, UndecidedError
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact, shown
from demandmatch.witnesses.fractional import Point
from demandmatch.witnesses.structures import ExactPrices

_INEXACT = "which is neither an int nor a Fraction"


def point_loads(instance: Instance, point: Point) -> list[Exact]:
    """The total of x at each node."""
    load: list[Exact] = [0] * instance.node_count
    for e, x in point.items():
        load[instance.source[e]] += x
        load[instance.target[e]] += x
    return load


def check_amounts(instance: Instance, point: Point) -> None:
    """Accept an exact amount from 0 to its demand on each edge, whatever the nodes then carry."""
    require_plain(instance, "the fractional problem")
    if not isinstance(point, Mapping):
        raise InputError(
            f"a point maps edges to amounts, as solve_lp(instance).point does; found {shown(point)}"
        )
    check_positions(instance, point)
    text = instance.demand_text
    for e, x in point.items():
        if not isinstance(x, int | Fraction):
            raise Rejected(f"{instance.edge_name(e)} carries {shown(x)}, {_INEXACT}")
        if not 0 <= x <= instance.demand[e]:
            raise Rejected(
                f"{instance.edge_name(e)} carries {text(x)}, "
                f"outside 0 to its demand of {text(instance.demand[e])}"
            )


def check_point(instance: Instance, point: Point) -> None:
    """Accept exactly the fractional demand matchings."""
    check_amounts(instance, point)
    text = instance.demand_text
    for v, load in enumerate(point_loads(instance, point)):
        capacity = instance.capacity[v]
        if capacity is not None and load > capacity:
            raise Overloaded(
                f"{instance.node_name(v)} carries {text(load)}, "
                f"over its capacity of {text(capacity)} by {text(load - capacity)}"
            )


def point_profit(instance: Instance, point: Point) -> Exact:
    """The sum of p x / d, on the instance's grid. Edges of zero demand have no part in it."""
    demand, profit = instance.demand, instance.profit
    terms: list[Exact] = [sum(profit[e] for e, x in point.items() if 0 < x == demand[e])]
    terms += [Fraction(profit[e] * point[e], demand[e]) for e in _fractional(instance, point)]
    return exact_sum(terms)


def exact_sum(terms: Sequence[Exact]) -> Exact:
    """The sum. Adding in pairs keeps the denominators short until the last few additions."""
    while len(terms) > 1:
        terms = [sum(terms[i : i + 2]) for i in range(0, len(terms), 2)]
    return sum(terms)


def _fractional(instance: Instance, point: Point) -> list[int]:
    return [e for e, x in point.items() if 0 < x < instance.demand[e]]


def check_support(instance: Instance, point: Point) -> None:
    """Accept when each component of G(x) is a tree, with at most one more edge, on an odd cycle.

    Lemma 3.1: every extreme point has this shape. Not every point of this shape is extreme.
    """
    check_amounts(instance, point)
    _components(instance, point)


def check_extreme(instance: Instance, point: Point) -> None:
    """Accept exactly the extreme points.

    A point is extreme when the tight nodes' equations fix its fractional edges. They fix a tree
    with at most one slack node, from the leaves in, and a component with an odd cycle if it has no
    slack node. Any other component has more unknowns than independent equations.
    """
    check_point(instance, point)
    load = point_loads(instance, point)
    for nodes, closing in _components(instance, point):
        slack = [instance.node_name(v) for v in nodes if load[v] != instance.capacity[v]]
        if len(slack) > 1:
            raise Rejected(f"fractional edges join {slack[0]} and {slack[1]}, which are both slack")
        if slack and closing is not None:
            raise Rejected(
                f"fractional edges join {slack[0]}, which is slack, "
                f"to the odd cycle through {instance.edge_name(closing)}"
            )


def _components(instance: Instance, point: Point) -> list[tuple[list[int], int | None]]:
    """Each component of G(x): its nodes, and the edge that closes its one odd cycle, if any."""
    at: dict[int, list[int]] = {}
    for e in _fractional(instance, point):
        for v in instance.ends(e):
            at.setdefault(v, []).append(e)
    depth: dict[int, int] = {}
    used: set[int] = set()
    components = []
    for root in at:
        if root in depth:
            continue
        depth[root] = 0
        nodes, closing = [root], []
        for v in nodes:
            for e in (e for e in at[v] if e not in used):
                used.add(e)
                u = instance.other_end(e, v)
                if u not in depth:
                    depth[u] = depth[v] + 1
                    nodes.append(u)
                elif (depth[u] + depth[v]) % 2:
                    raise Rejected(f"{instance.edge_name(e)} is on an even fractional cycle")
                else:
                    closing.append(e)
        components.append((nodes, _only_cycle(instance, closing)))
    return components


def _only_cycle(instance: Instance, closing: Sequence[int]) -> int | None:
    if len(closing) > 1:
        first, second = map(instance.edge_name, closing[:2])
        raise Rejected(f"{first} and {second} close two cycles in one fractional component")
    return closing[0] if closing else None


def check_optimal(instance: Instance, point: Point, witness: ExactPrices | Prices) -> None:
    """Accept prices that prove `point` the best on the edges that fit and those that it uses.

    Complementary slackness: if only tight nodes have a price, every edge worth more than it pays is
    tight, and every edge worth less is empty, then the price bound equals the point's profit.

    A certificate's `Prices`, such as `solve_lp`'s, may be rounded. If they then prove only that no
    demand matching is worth more than the point, the question is left undecided.
    """
    check_point(instance, point)
    if isinstance(witness, ExactPrices):
        _check_slackness(instance, point, witness.prices)
        return
    if not isinstance(witness, Prices):
        raise InputError(f"expected ExactPrices or Prices, found {shown(witness)}")
    bound = certified_bound(instance, witness)
    priced = zip(instance.nodes_of(instance.candidates), witness.prices, strict=True)
    try:
        _check_slackness(instance, point, {v: Fraction(y, witness.denominator) for v, y in priced})
    except Rejected:
        free = sum(instance.profit[e] for e in instance.free_edges)
        if bound > point_profit(instance, point) + free:
            raise
        raise UndecidedError(
            "these prices are rounded: they prove that no demand matching is worth more than the "
            "point, but not that no other point is. find_augmenting gives exact ones"
        ) from None


def _check_slackness(instance: Instance, point: Point, prices: Mapping[int, Exact]) -> None:
    load = point_loads(instance, point)
    for v, price in prices.items():
        if not 0 <= v < instance.node_count:
            raise Rejected(f"there is a price for node number {shown(v)}, which does not exist")
        if not isinstance(price, int | Fraction):
            raise Rejected(f"{instance.node_name(v)} has the price {shown(price)}, {_INEXACT}")
        if price < 0:
            raise Rejected(f"{instance.node_name(v)} has a negative price, {shown(price)}")
        if price > 0 and load[v] != instance.capacity[v]:
            raise Rejected(f"{instance.node_name(v)} is slack, so its price must be 0")
    for e in sorted({*instance.contested_edges, *(e for e, x in point.items() if x)}):
        x, demand, profit = point.get(e, 0), instance.demand[e], instance.profit[e]
        paid = demand * sum(prices.get(v, 0) for v in instance.ends(e))
        if (profit > paid and x < demand) or (profit < paid and x > 0):
            raise Rejected(
                f"{instance.edge_name(e)} is worth {instance.profit_text(profit)} and pays "
                f"{instance.profit_text(paid)}, yet carries {instance.demand_text(x)} "
                f"of its demand of {instance.demand_text(demand)}"
            )

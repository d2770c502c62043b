"""Checks that a few demand matchings are together worth as much as a fractional point.

The best of them is then within a factor of the point: Theorems 4.1 to 4.3. The local-ratio rounding
proves its factor of 3 by layers of profit instead.
"""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

from demandmatch.checkers.feasibility import check_feasible, check_positions, total_profit
from demandmatch.checkers.fractional import check_amounts, check_point, point_profit
from demandmatch.checkers.guards import require_types
from demandmatch.model.errors import Rejected
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact, decimal_text
from demandmatch.witnesses.colouring import FourMatchings, LocalRatio
from demandmatch.witnesses.fractional import Point


def check_two_matchings(instance: Instance, point: Point, two: Sequence[Sequence[int]]) -> None:
    """Theorem 4.1: accept two disjoint demand matchings that together are worth the point."""
    _check_cover(instance, point, two, [1, 1])


def check_matchings(instance: Instance, point: Point, matchings: Sequence[Sequence[int]]) -> None:
    """Theorem 4.2: accept at most three disjoint demand matchings that together are worth it."""
    _check_cover(instance, point, matchings, [1, 1, 1])


def check_four_matchings(instance: Instance, point: Point, four: FourMatchings) -> None:
    """Theorem 4.3: accept four that are worth the point with the last one's profit halved."""
    _check_cover(instance, point, four, [1, 1, 1, Fraction(1, 2)])


def _check_cover(
    instance: Instance, point: Point, matchings: Sequence[Sequence[int]], weights: Sequence[Exact]
) -> None:
    check_point(instance, point)
    if len(matchings) > len(weights):
        raise Rejected(f"there are {len(matchings)} matchings, and the theorem has {len(weights)}")
    check_positions(instance, [e for matching in matchings for e in matching])
    for matching in matchings:
        check_feasible(instance, matching)
    total = sum(w * _profit(instance, m) for m, w in zip(matchings, weights, strict=False))
    value, text = point_profit(instance, point), instance.profit_text
    if total < value:
        raise Rejected(f"the matchings count for {text(total)}, below the point's {text(value)}")


def _profit(instance: Instance, edges: Sequence[int]) -> int:
    """An edge of zero demand has no part in a point, so it must not help to cover one."""
    return total_profit(instance, (e for e in edges if instance.demand[e]))


def check_local_ratio(instance: Instance, point: Point, witness: LocalRatio) -> None:
    """Accept layers that prove a demand matching worth a third of `point`.

    The layers on each edge cover its profit, and the point earns at most 3 times a layer's height
    from it. So the point is worth at most 3 times the heights' sum, which the matching reaches.
    """
    check_amounts(instance, point)
    require_types(witness, LocalRatio, "witness")
    name, text = instance.edge_name, instance.profit_text
    covered: Counter[int] = Counter()
    check_positions(instance, witness.layers)
    for e, height in witness.layers.items():
        if height < 0:
            raise Rejected(f"the layer of {name(e)} has the negative height {text(height)}")
        members = {e, *witness.yields_to.get(e, ())}
        share = sum(Fraction(point[f], instance.demand[f]) for f in members if point.get(f))
        if share > 3:
            raise Rejected(f"the layer of {name(e)} holds {decimal_text(share)} edges' worth")
        covered.update(dict.fromkeys(members, height))
    for e, x in point.items():
        if x and covered[e] < instance.profit[e]:
            raise Rejected(
                f"the layers cover {text(covered[e])} of {name(e)}, "
                f"which is worth {text(instance.profit[e])}"
            )
    check_feasible(instance, witness.edges)
    profit, heights = _profit(instance, witness.edges), sum(witness.layers.values())
    if profit < heights:
        raise Rejected(f"the edges are worth {text(profit)}, below the layers' {text(heights)}")

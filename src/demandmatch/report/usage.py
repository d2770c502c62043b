"""How full an answer leaves the nodes, and which of them are the bottlenecks by price."""

import heapq
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from demandmatch.checkers.bounds import certified_bound
from demandmatch.checkers.feasibility import loads
from demandmatch.model.certificates import Prices
from demandmatch.model.instance import Instance
from demandmatch.relaxation.lp import solve_lp
from demandmatch.report.checks import Check, checked
from demandmatch.rounding.methods import expected_seconds
from demandmatch.rounding.prices import quick_prices

LP_SECONDS = 12.0
"""The longest that the LP may be expected to take for its prices to be worth the wait."""

MOST_BOTTLENECKS = 10

FULLNESS_BANDS = ("empty", "under 25%", "25 to 50%", "50 to 75%", "75 to 90%", "90 to 100%", "full")
_BAND_STARTS = (0, 25, 50, 75, 90, 100)


class Bottleneck(NamedTuple):
    node: int
    price: Fraction
    """Profit for a unit of capacity, both in the user's units."""
    asked: int
    """The demand of its edges that fit both their ends and have a profit."""


@dataclass(frozen=True)
class Pricing:
    from_lp: bool
    bound: int | None
    """What the prices prove; None if their checker does not accept them."""
    priced: int
    """How many nodes have a price above 0."""
    dearest: list[Bottleneck]
    check: Check


def price_nodes(instance: Instance, seconds: float = LP_SECONDS) -> Pricing:
    """The LP's prices if they are expected within `seconds`, or else quick ones."""
    from_lp = expected_seconds(instance) <= seconds
    prices = solve_lp(instance).prices if from_lp else quick_prices(instance)
    claim = "These prices are valid, and prove the bound that is stated for them."
    check = checked(claim, certified_bound, instance, prices)
    return Pricing(
        from_lp,
        certified_bound(instance, prices) if check.accepted else None,
        sum(price > 0 for price in prices.prices),
        _dearest(instance, prices),
        check,
    )


def _dearest(instance: Instance, prices: Prices) -> list[Bottleneck]:
    price = dict(zip(instance.nodes_of(instance.candidates), prices.prices, strict=True))
    asked = loads(instance, instance.candidates)
    unit = Fraction(instance.demand_scale, instance.profit_scale * prices.denominator)
    top = heapq.nlargest(MOST_BOTTLENECKS, price, key=lambda v: (price[v], asked[v]))
    return [Bottleneck(v, price[v] * unit, asked[v]) for v in top if price[v]]


def fullness_counts(instance: Instance, load: list[int]) -> dict[str, int]:
    """How many of the nodes of finite, positive capacity are in each band."""
    counts = dict.fromkeys(FULLNESS_BANDS, 0)
    for used, capacity in zip(load, instance.capacity, strict=True):
        if capacity:
            band = sum(100 * used >= start * capacity for start in _BAND_STARTS) if used else 0
            counts[FULLNESS_BANDS[band]] += 1
    return counts

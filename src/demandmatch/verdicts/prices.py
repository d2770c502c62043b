"""The upper bound that a user's node prices prove, by weak LP duality.

The prices are put on the instance's integer grid and made into a certificate. The bound is what the
proved checker derives from that, so any prices give a true bound or are rejected.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import lcm

from demandmatch.checkers.bounds import certified_bound, price_total
from demandmatch.formats.files.limits import MAX_JSON_DIGITS
from demandmatch.model.certificates import Certificate, Prices
from demandmatch.model.errors import InputError, Rejected
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact, unscaled
from demandmatch.relaxation.priced import priced_cases, priced_total
from demandmatch.verdicts.own import bound_text
from demandmatch.verdicts.report import brief


@dataclass(frozen=True)
class PriceBound:
    """A verified bound in the user's units, with the sentence that states it."""

    rounded: Exact
    """The prices' total, which bounds the LP on the edges that fit, rounded down to a profit."""
    text: str


def price_bound(instance: Instance, prices: Mapping[int, Exact]) -> PriceBound:
    """The bound that these prices prove. Each is profit for a unit of capacity, and 0 if absent."""
    for v, price in prices.items():
        if price < 0 and not instance.least_load(v):
            raise Rejected(f"{instance.node_name(v)} has a negative price, {brief(price)}")
    common = _common_denominator(prices)
    denominator = common * instance.demand_scale
    whole = {v: int(price * common) * instance.profit_scale for v, price in prices.items()}
    total, certificate = _certified(instance, whole, denominator)
    exact_total = unscaled(Fraction(total, denominator), instance.profit_scale)
    rounded = unscaled(certified_bound(instance, certificate), instance.profit_scale)
    text = f"the prices prove that {bound_text(instance, rounded)}"
    if exact_total != rounded:
        text += f"; their total is {brief(-exact_total if instance.costs else exact_total)}"
    return PriceBound(rounded, text)


def _certified(
    instance: Instance, prices: Mapping[int, int], denominator: int
) -> tuple[int, Certificate]:
    if not (instance.min_load or instance.required):
        nodes = instance.nodes_of(instance.candidates)
        leaf = Prices(denominator, tuple(prices.get(v, 0) for v in nodes))
        return price_total(instance, instance.candidates, {}, leaf), leaf
    for v, price in prices.items():
        if price > 0 and instance.capacity[v] is None:
            raise Rejected(f"{instance.node_name(v)} is unlimited, so its price cannot be positive")
    cases = priced_cases(instance, prices, denominator)
    assert cases is not None
    return priced_total(instance, prices, denominator), cases


def _common_denominator(prices: Mapping[int, Exact]) -> int:
    common, too_large = 1, 10**MAX_JSON_DIGITS
    for denominator in {price.denominator for price in prices.values()}:
        if (common := lcm(common, denominator)) >= too_large:
            raise InputError(
                f"the prices' common denominator is past the limit of {MAX_JSON_DIGITS:,} digits; "
                "round them to decimals"
            )
    return common

"""The check that node prices prove a factor, whatever the number of an edge's ends.

By weak duality, no point of the LP earns more than the price of all the capacity, plus what each
edge earns beyond the price of its demands. For the optimum, that may be rounded down.
"""

from fractions import Fraction
from math import floor

from demandmatch.checkers.feasibility import check_feasible, total_profit
from demandmatch.checkers.ratio import check_reaches, stated_factor
from demandmatch.model.errors import Rejected
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Number, shown
from demandmatch.witnesses.hypergraph import PricedMatching


def check_priced_matching(
    instance: Instance, witness: PricedMatching, factor: Number, against_lp: bool = False
) -> None:
    """Accept a demand matching whose profit x factor is at least the optimum, or the LP's value."""
    check_feasible(instance, witness.edges)
    value = dual_value(instance, witness)
    profit = total_profit(instance, witness.edges)
    check_reaches(instance, profit, stated_factor(factor), value if against_lp else floor(value))


def dual_value(instance: Instance, witness: PricedMatching) -> Fraction:
    """What the prices prove of the LP over the edges that fit alone, on the grid."""
    _, denominator, prices = witness
    if type(denominator) is not int or denominator < 1:
        raise Rejected(f"the denominator {shown(denominator)} is not a whole number from 1")
    if len(prices) != instance.node_count:
        raise Rejected(f"there are {len(prices)} prices for {instance.node_count} nodes")
    for node, (price, capacity) in enumerate(zip(prices, instance.capacity, strict=True)):
        if type(price) not in (int, Fraction) or price < 0:
            name = instance.node_name(node)
            raise Rejected(f"the price {shown(price)} of {name} is not an exact number from 0")
        if price and capacity is None:
            raise Rejected(f"{instance.node_name(node)} is unlimited, so its price must be 0")
    total = sum(price * (b or 0) for price, b in zip(prices, instance.capacity, strict=True))
    for e in instance.fitting(range(instance.edge_count), instance.capacity):
        paid = sum(demand * prices[node] for node, demand in instance.incidences(e))
        total += max(0, instance.profit[e] * denominator - paid)
    return Fraction(total, denominator)

"""Node prices as a certificate, also where there are least loads or required edges.

The prices are Lagrange multipliers of the nodes' constraints, and the bound is weak duality.
`search/bounds/weak_duality.py` totals the same bound on arrays.
"""

from collections.abc import Mapping

from demandmatch.model.certificates import GOAL_ROW, Blend, Cases, capacity_row, least_row
from demandmatch.model.instance import Instance


def priced_total(instance: Instance, prices: Mapping[int, int], weight: int) -> int:
    """`weight` times the profit of any feasible set is at most this.

    A positive price is paid for each unit of load at a node, and repaid for its whole capacity. A
    negative one is a bonus for each unit, which is taken back for its least load. Only limited
    nodes may have the first.
    """
    total = 0
    for v in instance.ranked_nodes:
        price = prices.get(v, 0)
        total += price * ((instance.capacity[v] or 0) if price > 0 else instance.least_load(v))
    required = set(instance.required)
    for e in required.union(instance.candidates):
        paid = sum(prices.get(v, 0) * demand for v, demand in instance.incidences(e))
        reduced_profit = weight * instance.profit[e] - paid
        total += reduced_profit if e in required else max(0, reduced_profit)
    return total


def priced_cases(instance: Instance, prices: Mapping[int, int], weight: int) -> Cases | None:
    """The bound of `priced_total` as a proof of one step.

    A weight of 0 leaves the profits out: then a negative total proves that no set is feasible, and
    any other proves nothing.
    """
    total = priced_total(instance, prices, weight)
    if not weight and total >= 0:
        return None
    return Cases(total // weight if weight else None, (aggregation(instance, prices, weight),))


def aggregation(instance: Instance, prices: Mapping[int, int], weight: int) -> Blend:
    """The step that adds up the nodes' rows times their prices, and the goal times `weight`."""
    multipliers = {GOAL_ROW: weight} if weight else {}
    for rank, v in enumerate(instance.ranked_nodes):
        if price := prices.get(v, 0):
            multipliers[capacity_row(rank) if price > 0 else least_row(rank)] = abs(price)
    return Blend(tuple(multipliers), tuple(multipliers.values()))

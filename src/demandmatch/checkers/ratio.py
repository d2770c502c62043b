"""Is a demand matching within a factor of a reference value: the LP's, or an exact optimum?"""

from collections.abc import Sequence

from demandmatch.checkers.feasibility import check_feasible, total_profit
from demandmatch.checkers.fractional import point_profit
from demandmatch.model.errors import Rejected
from demandmatch.model.fractional import Point
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact, decimal_text


def lp_value(instance: Instance, point: Point) -> Exact:
    """What a point is worth with the zero-demand edges that every method takes, on the grid."""
    return point_profit(instance, point) + total_profit(instance, instance.free_edges)


def check_ratio(instance: Instance, edges: Sequence[int], factor: Exact, reference: Exact) -> None:
    """Accept a demand matching whose profit x factor >= reference, on the instance's grid."""
    if factor < 1:
        raise Rejected(f"the factor {decimal_text(factor)} is below 1")
    check_feasible(instance, edges)
    profit, text = total_profit(instance, edges), instance.profit_text
    if profit * factor < reference:
        raise Rejected(
            f"the ratio fails: profit {text(profit)} x {decimal_text(factor)} "
            f"is below {text(reference)}"
        )

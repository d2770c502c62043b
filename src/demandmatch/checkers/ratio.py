"""The check that a demand matching is within a factor of the LP's value, or of the optimum."""

from collections.abc import Sequence

from demandmatch.checkers.feasibility import check_feasible, total_profit
from demandmatch.checkers.fractional import check_amounts, point_profit
from demandmatch.checkers.results import check_instance, check_result
from demandmatch.model.errors import InputError, Rejected
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact, Number, decimal_text, exact
from demandmatch.results.result import Result
from demandmatch.witnesses.fractional import Point


def lp_value(instance: Instance, point: Point) -> Exact:
    """What a point is worth with the zero-demand edges that every method takes, on the grid."""
    check_amounts(instance, point)
    return point_profit(instance, point) + total_profit(instance, instance.free_edges)


def stated_factor(factor: Number) -> Exact:
    """The factor as an exact number, which no true claim has below 1."""
    value = exact(factor, "factor")
    if value < 1:
        raise Rejected(f"the factor {decimal_text(value)} is below 1")
    return value


def check_ratio(
    instance: Instance,
    edges: Sequence[int],
    factor: Number,
    reference: Number | Result,
    *,
    on_grid: bool | None = None,
) -> None:
    """Accept a demand matching whose profit x factor >= reference.

    A `Result` is checked, and stands for its upper bound: the optimum, if it is optimal. A number
    is on the instance's grid, as `lp_value` is, unless `on_grid` is False. Where `on_grid` is not
    given, one that makes sense only in the user's units is refused.
    """
    check_instance(instance)
    factor = stated_factor(factor)
    check_feasible(instance, edges := list(edges))
    profit = total_profit(instance, edges)
    if isinstance(reference, Result):
        check_result(instance, reference)
        value = reference.upper_bound * instance.profit_scale
    else:
        value = exact(reference, "reference") * (instance.profit_scale if on_grid is False else 1)
        if on_grid is None:
            _refuse_users_units(instance, profit, value)
    check_reaches(instance, profit, factor, value)


def check_reaches(instance: Instance, profit: Exact, factor: Exact, reference: Exact) -> None:
    """Accept when profit x factor >= reference, both on the grid."""
    text = instance.profit_text
    if profit * factor < reference:
        raise Rejected(
            f"the ratio fails: profit {text(profit)} x {decimal_text(factor)} "
            f"is below {text(reference)}"
        )


def _refuse_users_units(instance: Instance, profit: int, value: Exact) -> None:
    """An optimum or a bound is no less than this set, or than the best edge, and at most all."""
    gains = [instance.profit[e] for e in instance.candidates]
    least = max([profit, *gains])
    if value < least <= value * instance.profit_scale <= sum(gains):
        raise InputError(
            f"the reference {decimal_text(value)} seems to be in your own units: on this "
            f"instance's grid it means {instance.profit_text(value)}, which is below the optimum. "
            "Pass the Result itself, or say which you mean with on_grid=False or on_grid=True"
        )

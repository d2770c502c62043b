"""Every claim of a result: its edges, profit, bound, status and guarantee."""

from demandmatch.checkers.bounds import certified_bound
from demandmatch.checkers.feasibility import check_feasible, total_profit
from demandmatch.model.errors import Rejected
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact, decimal_text, unscaled
from demandmatch.model.result import Result


def check_guarantee(profit: Exact, factor: Exact, upper_bound: Exact) -> None:
    """Accept when profit x factor >= upper_bound."""
    if factor < 1:
        raise Rejected(f"the guarantee {decimal_text(factor)} is below 1")
    if profit * factor < upper_bound:
        raise Rejected(
            f"the guarantee fails: profit {decimal_text(profit)} x {decimal_text(factor)} "
            f"is below {decimal_text(upper_bound)}"
        )


def check_result(instance: Instance, result: Result) -> None:
    """Accept a result whose every claim holds for this instance."""
    if result.digest != instance.digest:
        raise Rejected("the result belongs to another instance: the digests differ")
    check_feasible(instance, result.edges)
    profit = unscaled(total_profit(instance, result.edges), instance.profit_scale)
    if result.profit != profit:
        raise Rejected(
            f"the stated profit is {decimal_text(result.profit)}, "
            f"but the edges are worth {decimal_text(profit)}"
        )
    bound = unscaled(certified_bound(instance, result.certificate), instance.profit_scale)
    if result.upper_bound < bound:
        raise Rejected(
            f"the stated upper bound is {decimal_text(result.upper_bound)}, "
            f"but the certificate proves only {decimal_text(bound)}"
        )
    if result.status == "optimal" and profit != result.upper_bound:
        raise Rejected(
            f"the status is optimal, but the profit {decimal_text(profit)} "
            f"is below the upper bound {decimal_text(result.upper_bound)}"
        )
    if result.guarantee is not None:
        check_guarantee(profit, result.guarantee, result.upper_bound)

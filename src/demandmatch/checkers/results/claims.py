"""The check of every claim of a result: its edges, profit, bound, status and guarantee."""

from fractions import Fraction

from demandmatch.checkers.guards import require_types
from demandmatch.checkers.results.bounds import counted_bound
from demandmatch.checkers.results.feasibility import check_feasible, total_profit
from demandmatch.checkers.results.premises import check_instance
from demandmatch.checkers.results.wording import stated
from demandmatch.checkers.work import Work
from demandmatch.model.errors import Rejected
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact, shown
from demandmatch.results.result import Result


def check_guarantee(profit: Exact, factor: Exact, upper_bound: Exact) -> None:
    """Accept when profit x factor >= upper_bound."""
    if factor < 1:
        raise Rejected(f"the guarantee {stated(factor)} is below 1")
    if profit * factor < upper_bound:
        raise Rejected(
            f"the guarantee fails: profit {stated(profit)} x {stated(factor)} "
            f"is below {stated(upper_bound)}"
        )


def check_result(instance: Instance, result: Result, deadline: float | None = None) -> None:
    """Return if every claim of the result holds for this instance, and else raise `Rejected`.

    It raises `InputError` and `UndecidedError` as `certified_bound` does.
    """
    check_instance(instance)
    require_types(result, Result, "result")
    if result.digest != instance.digest:
        raise Rejected("the result belongs to another instance: the digests differ")
    if result.status == "optimal" or result.status == "feasible":
        check_set(instance, result)
    elif result.status != "infeasible" and result.status != "unknown":
        raise Rejected(f"there is no status {shown(result.status)}")
    elif result.edges or result.profit is not None or result.guarantee is not None:
        raise Rejected(f"the status is {result.status}, but a set, profit or guarantee is stated")
    proved = counted_bound(instance, result.certificate, Work(instance, deadline))
    check_bound(instance, result, proved)
    if result.status == "optimal" and result.profit != result.upper_bound:
        raise Rejected(
            f"the status is optimal, but the profit {stated(result.profit)} "
            f"is below the upper bound {stated(result.upper_bound)}"
        )
    if result.guarantee is not None:
        check_guarantee(result.profit, result.guarantee, result.upper_bound)


def check_set(instance: Instance, result: Result) -> None:
    check_feasible(instance, result.edges)
    profit = Fraction(total_profit(instance, result.edges), instance.profit_scale)
    if result.profit != profit:
        raise Rejected(
            f"the stated profit is {stated(result.profit)}, "
            f"but the edges are worth {stated(profit)}"
        )


def check_bound(instance: Instance, result: Result, proved: int | None) -> None:
    """Accept a stated bound that follows from `proved`, the certificate's bound on the grid."""
    if result.status == "infeasible":
        if proved is not None:
            raise Rejected(
                "the status is infeasible, but the certificate proves only the upper bound "
                f"{instance.profit_text(proved)}"
            )
        if result.upper_bound is not None:
            raise Rejected("the status is infeasible, but an upper bound is stated")
    elif result.upper_bound is None:
        raise Rejected(f"the status is {result.status}, but no upper bound is stated")
    elif proved is not None and result.upper_bound < Fraction(proved, instance.profit_scale):
        raise Rejected(
            f"the stated upper bound is {stated(result.upper_bound)}, "
            f"but the certificate proves only {instance.profit_text(proved)}"
        )

"""Judges a result of ours by its certificate alone, with the proved checker and no search."""

from dataclasses import replace

from demandmatch.checkers.results import check_result
from demandmatch.formats.files.source import collector_paused
from demandmatch.model.errors import UndecidedError
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact, decimal_text
from demandmatch.presentation.text import gap_text, optimal_text
from demandmatch.results.result import Result
from demandmatch.verdicts.question import Question
from demandmatch.verdicts.report import Report, brief


def judge_result(question: Question, result: Result) -> Report:
    """The report on a result whose claims all hold. A false one raises `Rejected`."""
    instance = question.instance
    with collector_paused():
        check_result(instance, result, question.deadline)
    if result.status == "infeasible":
        return infeasible(instance, result)
    if result.status == "unknown":
        raise UndecidedError(
            "the result holds no set, and no proof that none exists; its bound holds: "
            + bound_text(instance, result.upper_bound)
        )
    worth = "cost" if instance.costs else "profit"
    edges = f"{instance.naming.edge_noun}s"
    reasons = ["", f"the {edges}, the {worth} and the certificate were checked in exact arithmetic"]
    if result.guarantee is not None:
        reasons.append(f"the guarantee holds: profit x {brief(result.guarantee)} >= upper bound")
    checked = Report("feasible", tuple(reasons), result.profit, None, tuple(sorted(result.edges)))
    return with_bound(instance, checked, result.upper_bound)


def infeasible(instance: Instance, result: Result) -> Report:
    """The report on a checked proof that no set exists."""
    from demandmatch.verdicts.clashes import clash_text

    none = f"no set of {instance.naming.edge_noun}s meets every limit"
    reasons = (none, "the proof was checked in exact arithmetic")
    return Report("infeasible", (*reasons, *clash_text(instance, result.certificate)))


def bound_text(instance: Instance, bound: Exact) -> str:
    """An upper bound on the profit as a clause, which speaks of costs if the instance does."""
    if instance.costs:
        return f"no set costs less than {decimal_text(-bound)}"
    return f"no set is worth more than {decimal_text(bound)}"


def with_bound(instance: Instance, report: Report, bound: Exact) -> Report:
    """A report on a feasible set, given one more verified upper bound."""
    bound = bound if report.upper_bound is None else min(bound, report.upper_bound)
    report = replace(report, upper_bound=bound)
    if report.profit == bound:
        reason = optimal_text(instance.costs)
        return replace(report, verdict="optimal", reasons=(reason, *report.reasons[1:]))
    gap = report.exact_gap()
    reason = bound_text(instance, bound) if gap is None else f"within {gap_text(gap)} of the best"
    return replace(report, reasons=(reason, *report.reasons[1:]))

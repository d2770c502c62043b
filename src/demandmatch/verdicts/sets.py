"""Judges an outside 0-1 solution, or an outside claim that none exists.

Feasibility and profit are decided exactly, after values within a solver's tolerance are rounded.
Our own search then looks for a bound and a better solution, and the proved checker accepts what it
finds before any of that is reported.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from demandmatch.checkers.feasibility import check_feasible, check_positions, total_profit
from demandmatch.checkers.results import check_result
from demandmatch.formats.answers.answer import TOLERANCE, Answer
from demandmatch.formats.answers.variables import variable_names
from demandmatch.model.errors import Overloaded, Rejected, UndecidedError, Underloaded
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact, decimal_text, listed, shown, unscaled
from demandmatch.results.result import Result
from demandmatch.verdicts.own import infeasible, with_bound
from demandmatch.verdicts.question import Question
from demandmatch.verdicts.report import Improvement, NotIntegral, Report, brief, refutation

_CHECKING_SECONDS_PER_EDGE = 40e-6
"""Kept back from the search, to verify the certificate that it finds."""


def chosen_edges(instance: Instance, answer: Answer) -> list[int]:
    """The edges whose value rounds to 1 and those that they imply, if no value is fractional."""
    noun, count = instance.naming.edge_noun, instance.edge_count
    for e in (e for e in answer.edges if noun == "row" and not 0 <= e < count):
        raise Rejected(f"no row has the position {shown(e)}: there are {count:,}, from 0")
    check_positions(instance, answer.edges)
    if answer.shares is None:
        return instance.naming.completed(instance, answer.edges)
    valued = list(zip(answer.edges, answer.shares, strict=True))
    inexact = [(e, share) for e, share in valued if share not in (0, 1)]
    for e, share in inexact:
        check_share(instance, e, share)
    if partial := [(e, share) for e, share in inexact if TOLERANCE < share < 1 - TOLERANCE]:
        some = listed(partial, 5, lambda pair: f"{_variable(instance, pair[0])} = {brief(pair[1])}")
        advice = (
            "To judge it as a solution of the LP relaxation, use --fractional (fractional=True)"
        )
        raise NotIntegral(
            f"this is no set of {noun}s: {some}" + f". {advice}" * (not instance.beyond_paper)
        )
    return instance.naming.completed(instance, [e for e, share in valued if 2 * share > 1])


def _variable(instance: Instance, edge: int) -> str:
    if names := variable_names(instance):
        return names[edge]
    return f"y{edge}" if instance.naming.edge_noun == "edge" else instance.edge_name(edge)


def check_share(instance: Instance, edge: int, share: Exact) -> None:
    """Reject a value that is outside 0 to 1 by more than a solver's tolerance."""
    if not -TOLERANCE <= share <= 1 + TOLERANCE:
        raise Rejected(f"{instance.edge_name(edge)} has the value {brief(share)}, outside 0 to 1")


def judge_feasibility(instance: Instance, answer: Answer) -> Report:
    """A report that says `overloaded`, `underloaded`, or `feasible` with no bound yet."""
    edges = tuple(sorted(chosen_edges(instance, answer)))
    profit = unscaled(total_profit(instance, edges), instance.profit_scale)
    rounded = sum(share not in (0, 1) for share in answer.shares or ())
    notes = [f"values within 1e-5 of 0 or 1 were rounded: {rounded:,}"] if rounded else []
    try:
        check_feasible(instance, edges)
    except (Overloaded, Underloaded) as fault:
        reason = instance.naming.violation(instance, edges) or str(fault)
        return Report(refutation(fault).verdict, (reason, *notes), profit, None, edges)
    return Report("feasible", ("every limit is met", *notes), profit, None, edges)


def with_search(question: Question, report: Report) -> Report:
    """A report on a feasible set, after our own search for a bound and for a better set."""
    assert report.profit is not None and report.edges is not None
    instance, found = question.instance, _searched(question, report.edges)
    assert found.upper_bound is not None, "our own search proved that a feasible set is none"
    bounded = with_bound(instance, report, found.upper_bound)
    if found.profit is None or found.profit <= report.profit:
        return bounded
    difference = unscaled(found.profit - report.profit, 1)
    which = "the best" if found.profit == bounded.upper_bound else "a better"
    reasons = (
        f"{which} set {_worth(instance, found.profit)}, "
        f"which is {decimal_text(difference)} {'less' if instance.costs else 'more'}",
        *report.reasons[1:],
        f"to get that set, {_changes(instance, report.edges, found.edges)}",
    )
    better = Improvement(difference, found.profit, found.edges)
    return replace(bounded, verdict="suboptimal", reasons=reasons, better=better)


def judge_no_set(question: Question) -> Report:
    """The report on a claim of infeasibility, after a search for its proof or a counterexample."""
    instance, found = question.instance, _searched(question, ())
    if found.status == "infeasible":
        return infeasible(instance, found)
    if found.profit is None:
        raise UndecidedError(
            "the file says that no set is feasible, and our search found neither a set nor a "
            "proof of that; a longer --time-limit (time_limit=) may tell"
        )
    reasons = (
        f"it says that no set is feasible, but one is, and {_worth(instance, found.profit)}",
        f"that set has {instance.naming.edge_list(instance, found.edges)}",
    )
    return Report("invalid", reasons, counterexample=found.edges)


def _searched(question: Question, start: Sequence[int]) -> Result:
    from demandmatch.solver import solve

    instance, seconds = question.instance, question.seconds_left()
    if seconds is not None:
        seconds -= min(seconds / 2, _CHECKING_SECONDS_PER_EDGE * instance.edge_count)
    with our_own_work():
        found = solve(
            instance,
            time_limit=seconds,
            threads=question.threads,
            start=start,
            progress=question.progress,
        )
        check_result(instance, found)
    return found


@contextmanager
def our_own_work() -> Iterator[None]:
    """Make a rejection an internal error: a fault of ours is no verdict on the user's answer."""
    try:
        yield
    except Rejected as fault:
        raise AssertionError(f"our own search made a false claim: {fault}") from fault


def _worth(instance: Instance, profit: Exact) -> str:
    return (
        f"costs {decimal_text(-profit)}" if instance.costs else f"is worth {decimal_text(profit)}"
    )


def _changes(instance: Instance, old: Sequence[int], new: Sequence[int]) -> str:
    before, after = (set(instance.naming.own_edges(instance, edges)) for edges in (old, new))
    changes = {"drop": sorted(before - after), "add": sorted(after - before)}
    return "; ".join(
        f"{verb} {instance.naming.edge_list(instance, edges)}"
        for verb, edges in changes.items()
        if edges
    )

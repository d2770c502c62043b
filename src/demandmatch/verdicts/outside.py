"""Judges any answer but a bare result of ours: reads it, and hands it to the judge of its kind.

What a solver says of its own run, such as a status or an objective, is reported and never believed.
"""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from demandmatch.formats.answers.answer import TOLERANCE, Answer, NoSet, OutsideSchedule, Statement
from demandmatch.formats.answers.prices import read_prices
from demandmatch.formats.answers.reading import AnyAnswer, read_answer
from demandmatch.formats.files.source import Hints
from demandmatch.model.errors import InputError, Rejected
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import exact
from demandmatch.results.result import Result
from demandmatch.results.schedule import GOAL, Schedule
from demandmatch.verdicts import sets
from demandmatch.verdicts.own import judge_result, with_bound
from demandmatch.verdicts.prices import PriceBound, price_bound
from demandmatch.verdicts.question import Question
from demandmatch.verdicts.report import Claim, Report, refutation
from demandmatch.verdicts.schedules import judge_schedule


def judge_outside(
    question: Question, answer: object, prices: object, fractional: bool, hints: Hints
) -> Report:
    """The report on an answer, on prices, or on both."""
    instance, understood, bound = question.instance, None, None
    if fractional and instance.beyond_paper:
        raise InputError(
            "--fractional (fractional=True) judges by the paper's theory of the LP, which has no "
            "least loads, required edges or unequal demands, and two ends to each edge; this "
            "instance is beyond it"
        )
    try:
        if answer is not None:
            understood = read_answer(instance, answer, fractional, hints)
        if prices is not None:
            bound = price_bound(instance, read_prices(instance, prices, hints))
        # What must be refused is refused before any time is spent on it.
        hints.log.close()
        report = _judged(question, understood, fractional, bound)
    except Rejected as fault:
        report = refutation(fault)
    if isinstance(understood, Schedule | OutsideSchedule):
        report = replace(report, description=instance.described(GOAL))
    if isinstance(understood, Answer | NoSet) and understood.origin is not None:
        return _with_claim(instance, report, understood.origin)
    return report


def _judged(
    question: Question, answer: AnyAnswer | None, fractional: bool, bound: PriceBound | None
) -> Report:
    instance = question.instance
    if answer is None:
        assert bound is not None
        # The empty set is feasible unless something is demanded; then prices cannot tell if any is.
        demanding = instance.min_load or instance.required
        return Report(
            "bounded" if demanding else "feasible", (bound.text,), upper_bound=bound.rounded
        )
    if isinstance(answer, Schedule | OutsideSchedule):
        if fractional or bound is not None:
            raise InputError("this answer is a schedule: --fractional and --prices do not apply")
        return judge_schedule(question, answer)
    if isinstance(answer, NoSet) or (isinstance(answer, Result) and answer.profit is None):
        if bound is not None:
            raise InputError("this answer holds no set of edges: --prices does not apply")
        return (
            sets.judge_no_set(question)
            if isinstance(answer, NoSet)
            else judge_result(question, answer)
        )
    if isinstance(answer, Result):
        report = judge_result(question, answer)
        answer = Answer(answer.edges)
    elif not fractional:
        report = sets.judge_feasibility(instance, answer)
    if fractional:
        from demandmatch.verdicts.points import judge_point

        report = judge_point(question, answer)
    if bound is not None:
        report = replace(report, reasons=(*report.reasons, bound.text))
    if fractional or not report.ok:
        return report
    if bound is not None:
        report = with_bound(instance, report, bound.rounded)
    if report.upper_bound is None or question.is_open(report):
        return sets.with_search(question, report)
    return report


def _with_claim(instance: Instance, report: Report, said: Statement) -> Report:
    """An objective that is off, whatever its sign, often means a cut file or the wrong instance."""
    reasons, worth = report.reasons, "cost" if instance.costs else "profit"
    with suppress(InputError):
        stated = abs(Fraction(exact(said.objective, "objective")))
        profit = stated if report.profit is None else abs(Fraction(report.profit))
        if abs(stated - profit) > (1 + stated) * TOLERANCE:
            reasons += (f"the file's objective, {said.objective}, is not its answer's {worth}",)
    return replace(report, reasons=reasons, claim=Claim(said.solver, said.status, said.objective))

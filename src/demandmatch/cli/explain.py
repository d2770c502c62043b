"""`demandmatch explain`: solves or checks, and writes one HTML page about the answer."""

from argparse import Namespace
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from demandmatch.arguments.input_log import InputLog
from demandmatch.arguments.options import options_from
from demandmatch.cli.answers import open_answer
from demandmatch.cli.console import ExitStatus, complain, note, progress_bar, show
from demandmatch.cli.files import check_output, read_instance
from demandmatch.formats.answers.answer import OutsideSchedule
from demandmatch.formats.answers.reading import read_answer
from demandmatch.formats.files.output import write_text
from demandmatch.formats.files.source import Source
from demandmatch.formats.own.reading import own_answer
from demandmatch.model.errors import Rejected
from demandmatch.model.instance import Instance
from demandmatch.presentation.summary import COMMAND, result_summary
from demandmatch.presentation.text import aligned
from demandmatch.report.page import Page, explain, explain_schedule
from demandmatch.report.standing import of_report, of_result
from demandmatch.results.result import Result
from demandmatch.results.schedule import Schedule
from demandmatch.solver import solve
from demandmatch.verdicts.checking import check


def run(arguments: Namespace) -> int:
    """Write the page, and return an exit status that says whether its checks passed."""
    limit = options_from(arguments.time_limit, seed=arguments.seed).time_limit
    check_output(arguments, ("html", "htm"))
    instance = read_instance(arguments)
    make = _solved if arguments.answer is None else _given
    page, summary = make(arguments, instance, limit)
    write_text(arguments.output, [page.html])
    failed = [check for check in page.checks if not check.accepted]
    for each in failed:
        if each.reason not in summary:
            complain(f"{each.verdict} by {each.checker}: {each.reason}")
    if summary:
        show(summary)
    passed = f"{len(page.checks) - len(failed)} of {len(page.checks)} passed"
    show(aligned([("checks", passed), ("page", arguments.output)]))
    if any(each.verdict == "rejected" for each in failed):
        return ExitStatus.REFUTED
    return ExitStatus.UNDECIDED if failed else ExitStatus.SUCCESS


def _solved(arguments: Namespace, instance: Instance, limit: float | None) -> tuple[Page, str]:
    with progress_bar(instance.costs) as progress:
        result = solve(instance, time_limit=limit, seed=arguments.seed, progress=progress)
    if result.interrupted:
        note("interrupted: the page will show the best answer so far")
        limit = 0
    return _result(instance, result, Path(arguments.instance).name, limit)


def _given(arguments: Namespace, instance: Instance, limit: float | None) -> tuple[Page, str]:
    title = f"{Path(arguments.answer).name} for {Path(arguments.instance).name}"
    source = open_answer(arguments, arguments.answer)
    answer: object = None if arguments.chosen_column else own_answer(source)
    if isinstance(answer, Result):
        _note_the_rest(instance, source.hints.log.close())
        return _result(instance, answer, title, limit)
    with progress_bar(instance.costs) as progress:
        report = check(instance, _afresh(source), time_limit=limit, progress=progress)
    _note_the_rest(instance, report.notes)
    summary = str(replace(report, notes=()))
    if report.edges is None:
        with suppress(Rejected):  # `check` has made its verdict of that.
            answer = read_answer(instance, _afresh(source))
    if isinstance(answer, OutsideSchedule):
        return explain_schedule(instance, answer.edges, report, title), summary
    if isinstance(answer, Schedule):
        slots = answer.slots if answer.digest == instance.digest else []
        named = {str(slot): edges for slot, edges in enumerate(slots)}
        return explain_schedule(instance, named, report, title), summary
    return explain(of_report(instance, report), title, limit), summary


def _afresh(source: Source) -> Source:
    """For another reading, which keeps a log of its own."""
    return replace(source, hints=replace(source.hints, log=InputLog()))


def _note_the_rest(instance: Instance, notes: Iterable[str]) -> None:
    for text in notes:
        if text not in instance.notes:
            note(text)


def _result(
    instance: Instance, result: Result, title: str, limit: float | None
) -> tuple[Page, str]:
    """A result's own words are repeated only once they are confirmed."""
    standing = of_result(instance, result)
    confirmed = replace(result, instance=instance, bound_checked=True, checked_by_writer=None)
    summary = str(result_summary(confirmed, COMMAND)) if standing.check.accepted else ""
    return explain(standing, title, limit), summary

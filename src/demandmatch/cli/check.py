"""`demandmatch check`: reads an instance and an answer, and prints the verdict."""

import os
from argparse import Namespace
from dataclasses import replace

from demandmatch.cli.answers import open_answer
from demandmatch.cli.console import ExitStatus, note, progress_bar, show, show_pieces
from demandmatch.formats.files.source import Source, collector_paused, open_source
from demandmatch.formats.own.plain import plain_instance
from demandmatch.formats.own.reading import may_be_ours
from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance
from demandmatch.verdicts.checking import check
from demandmatch.verdicts.report import Report

_OWN_ARGUMENTS = {
    *("command", "instance", "solution"),
    *("time_limit", "threads", "max_gap", "require_certificate", "json"),
}
"""Those that say nothing about how the instance is to be read."""


def run(arguments: Namespace) -> int:
    """Print the verdict on the answer, and return the exit status."""
    paths = (arguments.solution, arguments.prices)
    if arguments.prices is True:
        paths = (None, arguments.solution)
    if paths == (None, None):
        raise InputError("name the answer: demandmatch check INSTANCE SOLUTION")
    answer, prices = (None if path is None else open_answer(arguments, path) for path in paths)
    instance = _instance(arguments, answer)
    with progress_bar(instance.costs) as progress:
        report = check(
            instance,
            answer,
            time_limit=arguments.time_limit,
            max_gap=arguments.max_gap,
            fractional=arguments.fractional,
            prices=prices,
            progress=progress,
            require_certificate=arguments.require_certificate,
        )
    for text in report.notes[len(instance.notes) :]:
        note(text)
    if arguments.json:
        from demandmatch.formats.files.json_writing import document_lines
        from demandmatch.verdicts.members import report_members

        show_pieces(document_lines(report_members(report)))
    else:
        show(str(replace(report, notes=())))
    return _status(report, arguments.max_gap is not None)


@collector_paused()
def _instance(arguments: Namespace, answer: Source | None) -> Instance:
    """For a file of ours, a plain instance is read without the code that interprets the others."""
    given = {name for name, value in vars(arguments).items() if value not in (None, False)}
    ours = answer is not None and may_be_ours(answer) and given <= _OWN_ARGUMENTS
    # A pipe could not be read a second time.
    if ours and os.path.isfile(arguments.instance):
        instance = plain_instance(open_source(arguments.instance))
        if instance is not None:
            return instance
    from demandmatch.cli.files import read_instance

    return read_instance(arguments)


def _status(report: Report, gap_asked: bool) -> ExitStatus:
    if not report.ok or report.within_max_gap is False:
        return ExitStatus.REFUTED
    if gap_asked and report.within_max_gap is None:
        return ExitStatus.UNDECIDED
    return ExitStatus.SUCCESS

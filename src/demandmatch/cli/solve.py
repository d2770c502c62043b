"""`demandmatch solve`: runs a method on an instance, and prints or saves the result."""

from argparse import Namespace
from dataclasses import replace

from demandmatch.arguments.options import options_from
from demandmatch.cli.answers import open_answer
from demandmatch.cli.console import ExitStatus, note, progress_bar
from demandmatch.cli.files import check_output, deliver, read_instance
from demandmatch.formats.own.saving import ANSWER_KINDS
from demandmatch.methods import require_method
from demandmatch.presentation.summary import command_voice, result_summary
from demandmatch.solver import solve
from demandmatch.verdicts.starts import read_start

_EXITS = {"infeasible": ExitStatus.REFUTED, "unknown": ExitStatus.UNDECIDED}


def run(arguments: Namespace) -> int:
    """Deliver the result, and return an exit status that says whether it has a solution."""
    _check_options(arguments)
    check_output(arguments, ANSWER_KINDS)
    instance = read_instance(arguments)
    start = None
    notes: tuple[str, ...] = ()
    if arguments.start is not None:
        start, notes = read_start(instance, open_answer(arguments, arguments.start))
        for text in notes:
            note(text)
    with progress_bar(instance.costs) as progress:
        result = solve(
            instance,
            arguments.method,
            time_limit=arguments.time_limit,
            gap=arguments.gap,
            epsilon=arguments.epsilon,
            seed=arguments.seed,
            start=start,
            progress=progress,
        )
    result = replace(result, notes=(*result.notes, *notes))
    deliver(arguments, result, lambda: str(result_summary(result, command_voice(arguments.output))))
    return _EXITS.get(result.status, ExitStatus.SUCCESS)


def _check_options(arguments: Namespace) -> None:
    """`solve` checks these too, but a slip should not cost the time to read a large file."""
    require_method(arguments.method)
    options_from(arguments.time_limit, arguments.gap, arguments.epsilon, arguments.seed)

"""The files that the commands' arguments name."""

from argparse import Namespace
from collections.abc import Callable, Sequence

from demandmatch.arguments.most_pairs import with_most_pairs
from demandmatch.cli.arguments import COLUMN_ROLES
from demandmatch.cli.console import note, show, show_pieces, uninterrupted
from demandmatch.formats.files.output import check_writable, output_kind
from demandmatch.formats.instances.reading import read
from demandmatch.formats.limits.limit import FileColumn
from demandmatch.formats.limits.parsing import given_limits
from demandmatch.formats.own.saving import save
from demandmatch.formats.own.writing import answer_lines
from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance
from demandmatch.results.result import Result
from demandmatch.results.schedule import Schedule

_READING = (
    *("capacities", "capacity", "source_capacity", "target_capacity", "demand", "bipartite"),
    *("min_load", "source_min_load", "target_min_load"),
    *("header", "matrix", "knapsack", "limits", "encoding", "decimal", "sheet"),
    *("labels", "skip", "keep"),
)
"""The options that are keywords of `read`."""


def read_instance(arguments: Namespace) -> Instance:
    """The instance that the arguments name. Its notes are printed."""
    named = {role: getattr(arguments, f"{role}_column") for role in COLUMN_ROLES}
    instance = read(
        arguments.instance,
        columns={role: name for role, name in named.items() if name is not None},
        **{name: getattr(arguments, name) for name in _READING},
    )
    if arguments.most_pairs:
        if getattr(arguments, "gap", None) or getattr(arguments, "max_gap", None):
            raise InputError("--most-pairs has two goals, and so no one gap; leave the gap out")
        instance = with_most_pairs(instance)
    for text in instance.notes:
        note(text)
    return instance


def check_output(arguments: Namespace, kinds: Sequence[str]) -> None:
    """Refuse an output that cannot be written, before any time is spent."""
    if arguments.output is not None:
        output_kind(arguments.output, kinds)
        inputs = [getattr(arguments, name, None) for name in ("instance", "graph")]
        inputs += getattr(arguments, "capacities", None) or ()
        check_writable(arguments.output, [*filter(None, inputs), *_bound_files(arguments)])


def _bound_files(arguments: Namespace) -> list[str]:
    limits = given_limits(getattr(arguments, "limits", None) or ())
    bounds = (bound for limit in limits for bound in (limit.lower, limit.upper))
    return [bound.path for bound in bounds if isinstance(bound, FileColumn)]


def deliver(arguments: Namespace, answer: Result | Schedule, summary: Callable[[], str]) -> None:
    """Write the answer's file and print it. If one of the two fails, the other still happens."""
    with uninterrupted():
        if answer.interrupted:
            note("interrupted: this is the best answer so far")
        try:
            if arguments.output is not None:
                save(answer, arguments.output)
        finally:
            if arguments.json:
                show_pieces(answer_lines(answer))
            else:
                show(summary())

"""`check`: the verdict on any answer.

A result of ours is judged from here with the checkers alone. Whatever reads another kind of answer,
or searches, is imported only where it is needed, so that this path stays small enough to audit.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from os import PathLike

from demandmatch.arguments.input_log import warn
from demandmatch.checkers.results import check_instance
from demandmatch.formats.files.json_text import parse_json
from demandmatch.formats.files.source import Hints, Source, open_source
from demandmatch.formats.own.reading import own_answer, parse_answer, says_it_is_ours
from demandmatch.model.errors import InputError, Rejected
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Number, shown, unscaled
from demandmatch.model.solving import Progress
from demandmatch.model.threads import check_threads
from demandmatch.presentation.text import gap_text
from demandmatch.results.result import Result
from demandmatch.results.schedule import Schedule
from demandmatch.verdicts.own import judge_result
from demandmatch.verdicts.question import Question
from demandmatch.verdicts.report import Report, refutation


def check(
    instance: Instance,
    answer: object = None,
    *,
    time_limit: Number | None = None,
    threads: int | None = None,
    max_gap: Number | None = None,
    fractional: bool = False,
    prices: object = None,
    progress: Callable[[Progress], object] | None = None,
    chosen_column: str | None = None,
    require_certificate: bool = False,
) -> Report:
    """A report on whether an answer is feasible, what it is worth, and how far it is from the best.

    `answer` is a `Result` or `Schedule`, edge positions, a value for each edge, `(u, v)` or
    `(u, v, key)` pairs, a networkx subgraph, rows, a frame, a Series or mapping from edges to
    values, or the path of any answer file. `chosen_column` names the column of a table that says
    which of its rows are chosen.

    Our own results are judged by their certificates, and an answer that comes with `prices` (a
    mapping by node, or a file) by those. Otherwise, or if that leaves `max_gap` undecided, a search
    of up to `time_limit` seconds and `threads` threads looks for a bound and a better answer. With
    `fractional`, the answer is a solution of the LP relaxation. `prices` may also be given alone.

    With `require_certificate`, only a result or schedule of ours is judged. Any other answer, whose
    own statements would play no part, raises `InputError`.

    A wrong answer gets a verdict. One that cannot be read raises `InputError`, and a certificate
    that demands too much work or time `UndecidedError`. What was assumed is in the report's
    `notes`, and is an `AssumptionWarning` too if the verdict could depend on it.

    >>> from demandmatch.arguments.building import from_edges
    >>> path = from_edges([("a", "b", 2, 5), ("b", "c", 2, 4)], {"a": 2, "b": 3, "c": 2})
    >>> check(path, [("b", "c")]).reasons[0]
    'the best set is worth 5, which is 1 more'
    >>> check(path, [True, True]).reasons[0]
    "node 'b' carries 4, over its capacity of 3 by 1"
    """
    check_instance(instance)
    check_threads(threads)
    question = replace(_question(instance, time_limit, max_gap, progress), threads=threads)
    if answer is None and (prices is None or max_gap is not None or fractional):
        raise InputError("there is no answer to check")
    hints = _hints(answer, chosen_column)
    answer = _opened(answer, hints)
    if isinstance(answer, Source):
        answer = own_answer(answer) or answer
    if require_certificate:
        answer = _certified(answer, hints, fractional or prices is not None)
    prices = _opened(prices, Hints(log=hints.log))
    if isinstance(answer, Result) and prices is None and not fractional and not chosen_column:
        report = _judged_alone(question, answer)
    else:
        from demandmatch.verdicts.outside import judge_outside

        report = judge_outside(question, answer, prices, fractional, hints)
    notes = hints.log.close()
    warn(notes)
    report = replace(report, notes=(*instance.notes, *notes), costs=instance.costs)
    report = replace(report, bonus=unscaled(instance.bonus, instance.profit_scale))
    read = report.description or instance.description
    report = replace(report, description=read, edge_noun=instance.naming.edge_noun)
    return _in_own_edges(instance, _with_max_gap(question, report))


def _question(
    instance: Instance,
    time_limit: Number | None,
    max_gap: Number | None,
    progress: Callable[[Progress], object] | None,
) -> Question:
    if time_limit is None and max_gap is None and (progress is None or callable(progress)):
        return Question(instance, progress=progress)
    from demandmatch.arguments.options import gap_share, options_from

    seconds = options_from(time_limit, progress=progress).time_limit
    allowed = None if max_gap is None else gap_share(max_gap, "max gap")
    return Question(instance, seconds, allowed, progress)


def _hints(answer: object, chosen_column: str | None) -> Hints:
    hints = answer.hints if isinstance(answer, Source) else Hints()
    if chosen_column is None:
        return hints
    if not isinstance(chosen_column, str):
        raise InputError(f"the chosen column is named by a string, not by {shown(chosen_column)}")
    return replace(hints, columns={**hints.columns, "share": chosen_column})


def _opened(given: object, hints: Hints) -> object:
    """A path as its content. One log is kept for the answer and the prices."""
    if isinstance(given, Source):
        columns = {**given.hints.columns, **hints.columns}
        wanted = replace(given.hints, columns=columns, log=hints.log)
        return given if wanted == given.hints else replace(given, hints=wanted)
    return open_source(given, hints) if isinstance(given, str | PathLike) else given


def _certified(answer: object, hints: Hints, judged_otherwise: bool) -> object:
    """The answer as a result or schedule of ours; an `InputError` if it is neither."""
    option = "--require-certificate (require_certificate=True)"
    if judged_otherwise:
        raise InputError(f"{option} does not go with --fractional or --prices")
    name = answer.name if isinstance(answer, Source) else "the answer"
    if isinstance(answer, Source) and answer.kind == "json":
        answer = parse_json(answer)
    if says_it_is_ours(answer):
        return parse_answer(answer, name, hints.log)
    if not isinstance(answer, Result | Schedule):
        raise InputError(
            f"{name} has no certificate: {option} accepts only a result or schedule, "
            "as `demandmatch solve -o result.json` writes it"
        )
    return answer


def _judged_alone(question: Question, result: Result) -> Report:
    try:
        report = judge_result(question, result)
    except Rejected as fault:
        return refutation(fault)
    if not question.is_open(report):
        return report
    from demandmatch.verdicts.sets import with_search

    return with_search(question, report)


def _in_own_edges(instance: Instance, report: Report) -> Report:
    """The report without the edges that a reader has added, such as a model's complements."""
    if instance.naming.own_edge_count(instance) == instance.edge_count:
        return report

    def own(edges: Sequence[int]) -> tuple[int, ...]:
        return tuple(instance.naming.own_edges(instance, edges))

    return replace(
        report,
        edges=report.edges and own(report.edges),
        better=report.better and replace(report.better, edges=own(report.better.edges)),
        counterexample=report.counterexample and own(report.counterexample),
    )


def _with_max_gap(question: Question, report: Report) -> Report:
    if question.max_gap is None or not report.ok:
        return report
    within, allowed = question.within_max_gap(report), gap_text(question.max_gap)
    if report.verdict == "infeasible":
        return replace(report, within_max_gap=within)
    reason = {
        True: f"it is proved to be within {allowed} of the best",
        False: f"it is proved to be more than {allowed} from the best",
        None: f"whether it is within {allowed} of the best is undecided; a longer search may tell",
    }[within]
    return replace(report, reasons=(*report.reasons, reason), within_max_gap=within)

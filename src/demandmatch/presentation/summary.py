"""What a result or a schedule says to a person: the answer first, then what is proved of it."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from demandmatch.model.description import counted, legible, plural
from demandmatch.model.instance import Instance
from demandmatch.model.limits import LimitNaming
from demandmatch.model.loads import node_loads
from demandmatch.model.numbers import Exact, decimal_text, finite_decimal_above, shown
from demandmatch.model.obstacle import InfeasibleSubsystem, clashing_bounds, clashing_limits
from demandmatch.model.origin import Sided
from demandmatch.model.solving import relative_gap
from demandmatch.presentation.excerpt import Excerpt, excerpt
from demandmatch.presentation.fullest import fullest
from demandmatch.presentation.limit_use import limit_use
from demandmatch.presentation.text import (
    aligned,
    gap_text,
    objective_words,
    optimal_text,
    share_text,
)
from demandmatch.presentation.views import AnswerView, ResultView, ScheduleView

Lines: TypeAlias = list[tuple[str, str]]

FEW_ROWS = 20
"""An answer of at most this many edges is shown in full."""
_FULLEST = 3
_MOST_LIMITS = 8
_SEARCHES = ("auto", "exact")


class Voice(NamedTuple):
    """The names of the options that a summary recommends: Python's, or the command's."""

    rows: str
    time_limit: str
    gap: str
    start: str
    check: str
    notes: bool
    """Whether to list the notes on the input. The command has printed them as it read."""
    most_pairs: str = ""


PYTHON = Voice(
    "rows() gives them", "time_limit", "gap", "start", "check(instance, result)", notes=True
)
COMMAND = Voice(
    "-o FILE.csv writes them",
    "--time-limit",
    "--gap",
    "--start",
    "`demandmatch check` on the saved .json",
    False,
    "--most-pairs",
)


class Summary(NamedTuple):
    """Headed lines on the answer and on what is proved of it, with its rows between them."""

    answer: Lines
    rows: Excerpt | None
    """The answer's first rows."""
    facts: Lines

    def __str__(self) -> str:
        whole = self.rows.lines() if self.rows is not None and not self.rows.more else []
        return aligned([*self.answer, *(("", line) for line in whole), *self.facts])


def command_voice(output: str | None) -> Voice:
    """The voice of a command that has written its answer to the file `output`, if any."""
    return COMMAND if output is None else COMMAND._replace(rows=f"see {legible(output)}")


def result_summary(result: ResultView, voice: Voice = PYTHON) -> Summary:
    """The chosen rows, their profit, the bound, the status and how the search ended."""
    return _with_notes(_result(result, voice), result, voice)


def schedule_summary(schedule: ScheduleView, voice: Voice = PYTHON) -> Summary:
    """The first rows with their slots, the number of slots and its lower bound."""
    return _with_notes(_schedule(schedule, voice), schedule, voice)


def _with_notes(summary: Summary, answer: AnswerView, voice: Voice) -> Summary:
    """The summary, after the line that says what was read, and before any notes on the input."""
    if answer.description:
        summary.answer.insert(0, ("read", legible(answer.description)))
    if voice.notes:
        notes = (*answer.notes, *(() if answer.instance is None else answer.instance.notes))
        summary.facts.extend(("note", legible(text)) for text in dict.fromkeys(notes))
    return summary


def _result(result: ResultView, voice: Voice) -> Summary:
    instance = result.instance
    facts = [*_claims(result, voice), *_fullest(result), *_method(result), *ending(result, voice)]
    if result.loaded:
        facts = _stated(result, voice)
    if result.profit is None:
        return Summary([], None, facts)
    if instance is None:
        return Summary([("chosen", _edges(len(result.edges), instance))], None, facts)
    count = len(edges := instance.naming.own_edges(instance, result.edges))
    chosen = f"{count:,} of {_edges(instance.naming.own_edge_count(instance), instance)}"
    if count > FEW_ROWS:
        chosen += f"; {voice.rows}"
    rows = excerpt(instance, edges[:FEW_ROWS], count) if count else None
    return Summary([("chosen", chosen)], rows, facts)


def _stated(result: ResultView, voice: Voice) -> Lines:
    """The figures of a result that was read from a file, with no word of a proof."""
    costs = result.costs or (result.instance is not None and result.instance.costs)
    *names, sign = objective_words(costs)
    figures = zip(names, (result.profit, result.upper_bound), strict=True)
    lines = [(name, decimal_text(sign * x)) for name, x in figures if x is not None]
    return [*lines, _unchecked(result.status, voice), ("method", legible(result.method))]


def _unchecked(status: str, voice: Voice) -> tuple[str, str]:
    return "status", f"not checked: the file says {status}; run {voice.check}"


def _edges(count: int, instance: Instance | None) -> str:
    return counted(count, _noun(instance))


def _noun(instance: Instance | None) -> str:
    return "edge" if instance is None else instance.naming.edge_noun


def _claims(result: ResultView, voice: Voice) -> Lines:
    instance = result.instance
    unchecked = (
        "" if result.bound_checked else f" (not checked for lack of time: run {voice.check})"
    )
    if result.status == "infeasible":
        none = f"no set of {plural(_noun(instance))} meets every limit"
        lines = [("status", f"infeasible: {none}{unchecked}")]
        if instance is not None and (limits := clashing_limits(instance, result.certificate)):
            lines += _obstacle(instance, limits)
            if voice.most_pairs and limits.least and instance.is_graph and not instance.bonus:
                lines.append(("", f"or, in place of least loads, ask for {voice.most_pairs}"))
        return lines
    costs = result.costs or (instance is not None and instance.costs)
    worth, limit, sign = objective_words(costs)
    if instance is not None and instance.bonus and result.profit is not None:
        totals = {worth: result.profit, limit: result.upper_bound}
        own = {name: instance.less_bonus(x, len(result.edges)) for name, x in totals.items()}
        lines = [(name, decimal_text(sign * x)) for name, x in own.items()]
        proved = "the bound holds for the sets with at least as many pairs"
        if result.status == "optimal":
            proved = "no set has more pairs, and none with as many is better"
        return [*lines, ("status", f"{result.status}: {proved}{unchecked}")]
    bound = (limit, decimal_text(sign * result.upper_bound) + unchecked)
    if result.profit is None:
        return [("status", "unknown: no feasible set was found, and none is ruled out"), bound]
    gap = gap_text(relative_gap(result.profit, result.upper_bound))
    proved = nearness(result.profit, result.upper_bound)
    if result.status == "optimal":
        proved = optimal_text(costs)
    return [
        (worth, decimal_text(sign * result.profit)),
        bound,
        ("gap", gap),
        ("status", f"{result.status}: {proved}{unchecked}"),
    ]


def nearness(profit: Exact, upper_bound: Exact) -> str:
    """How near the profit is proved to be to the optimum, in words.

    It is an absolute difference where the two have opposite signs, since the relative gap to the
    bound then does not limit that to the optimum.
    """
    if profit < 0 < upper_bound:
        return f"at most {decimal_text(upper_bound - profit)} from the best"
    return f"within {gap_text(relative_gap(profit, upper_bound))} of the best"


def _obstacle(instance: Instance, limits: InfeasibleSubsystem) -> Lines:
    required = [instance.edge_name(e) for e in limits.required]
    if written := clashing_bounds(instance, limits, _MOST_LIMITS):
        advice = "relax one" + f", or release a required {_noun(instance)}" * bool(required)
        return [
            *_listed("clash", written),
            *_listed("required", required),
            ("next", f"these limits cannot all be met, whatever the others are: {advice}"),
        ]
    text = instance.demand_text
    needs = [f"{_node(instance, v)} needs {text(instance.least_load(v))}" for v in limits.least]
    holds = [
        f"{_node(instance, v)} holds {text(instance.capacity[v] or 0)}" for v in limits.capacity
    ]
    remedies = {
        "lower a least load": needs,
        "raise a capacity": holds,
        "release a required edge": required,
    }
    advice = ", or ".join(remedy for remedy, limits in remedies.items() if limits)
    return [
        *_listed("cannot serve", needs),
        *_listed("required", required),
        *_listed("full", holds),
        ("next", f"these limits clash, whatever the others are: {advice}"),
    ]


def _node(instance: Instance, node: int) -> str:
    """A side says enough: `target 'B'`."""
    label = instance.labels[node]
    return shown(label) if isinstance(label, Sided) else instance.node_name(node)


def _listed(heading: str, texts: Sequence[str]) -> Lines:
    if len(texts) > _MOST_LIMITS + 1:
        texts = [*texts[:_MOST_LIMITS], f"and {len(texts) - _MOST_LIMITS:,} more"]
    return [("" if i else heading, text) for i, text in enumerate(texts)]


def _fullest(result: ResultView) -> Lines:
    instance = result.instance
    if instance is None or result.profit is None:
        return []
    load, text = node_loads(instance, result.edges), instance.demand_text
    use, own = [], instance.node_count
    if isinstance(naming := instance.naming, LimitNaming):
        use, own = limit_use(instance, naming, load), naming.first_node
    lines = [
        f"{_node(instance, v)}: {text(load[v])} of {text(b)} ({share_text(load[v], b)})"
        for v, b in (fullest(instance, load[:own], _FULLEST) if result.edges else ())
        if naming.shows_load(instance, v)
    ]
    return [*_listed("fullest", lines), *(("" if i else "limits", x) for i, x in enumerate(use))]


def _method(result: ResultView) -> Lines:
    by = f", by {result.algorithm}" if result.algorithm not in ("", result.method) else ""
    lines = [("method", legible(result.method + by))]
    # A proof says more than any theorem, and so does the gap of a search.
    if result.status == "feasible" and result.method not in _SEARCHES:
        if result.promise:
            lines.append(("promise", legible(result.promise)))
        elif result.guarantee is not None:
            factor = decimal_text(finite_decimal_above(result.guarantee))
            lines.append(("promise", f"profit x {factor} >= upper bound"))
    return lines


def ending(result: ResultView, voice: Voice) -> Lines:
    """Why the search ended, and what would take it further."""
    ended = "interrupt" if result.interrupted else result.ended
    if ended is None:
        return []
    if ended == "proved" or result.status in ("optimal", "infeasible"):
        return [("ended", "with a proof")]
    hope = "find a set, or prove that none exists" if result.profit is None else "narrow the gap"
    again = (
        "a longer run" if result.profit is None else f"another run with this as its {voice.start}"
    )
    why, change = {
        "gap": ("at the gap that was asked for", f"a smaller {voice.gap}"),
        "time": ("at the time limit", f"a longer {voice.time_limit}"),
        "effort": ("at the end of its planned effort", f"a {voice.time_limit} of a minute or more"),
        "interrupt": ("on an interrupt", again),
    }[ended]
    return [("ended", why), ("next", f"{change} may {hope}")]


def _schedule(schedule: ScheduleView, voice: Voice) -> Summary:
    instance, own = schedule.instance, schedule.slots
    if instance is not None:
        own = [instance.naming.own_edges(instance, edges) for edges in own]
    count = sum(map(len, own))
    spare = len(schedule.slots) - schedule.lower_bound
    proved = f"at most {spare:,} more than the fewest" if spare else "no schedule is shorter"
    facts = [
        ("slots", f"{len(schedule.slots):,}"),
        ("lower bound", f"{schedule.lower_bound:,}"),
        ("status", f"{schedule.status}: {proved}"),
    ]
    if schedule.loaded:
        facts[-1] = _unchecked(schedule.status, voice)
    elif spare:
        facts.append(("next", f"a longer {voice.time_limit} may save a slot"))
    if instance is None or not count:
        return Summary([("scheduled", _edges(count, instance))], None, facts)
    placed = [(slot, e) for slot, edges in enumerate(own) for e in edges[:FEW_ROWS]]
    slots, edges = zip(*placed[:FEW_ROWS], strict=True)
    rows = excerpt(instance, edges, count, {schedule.slot_column(): slots})
    where = f"; {voice.rows}" if rows.more else ""
    return Summary([("scheduled", _edges(count, instance) + where)], rows, facts)

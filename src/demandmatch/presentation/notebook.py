"""A summary as a notebook shows it. The styles are inline, and take the notebook's own colours."""

from html import escape

from demandmatch.model.solving import relative_gap
from demandmatch.presentation.excerpt import Excerpt
from demandmatch.presentation.summary import Lines, Summary, result_summary, schedule_summary
from demandmatch.presentation.views import ResultView, ScheduleView

_MOST_SLOTS = 60
_BLUE = "background:#3b7dd8"


def result_html(result: ResultView) -> str:
    """The first chosen rows, a bar that shows the gap, and the rest of the summary."""
    return _html(result_summary(result), _profit(result))


def schedule_html(schedule: ScheduleView) -> str:
    """The first rows, a bar chart of the slots' sizes, and the rest of the summary."""
    return _html(schedule_summary(schedule), _slots(schedule))


def _html(told: Summary, chart: str) -> str:
    rows = "" if told.rows is None else _rows(told.rows)
    return (
        f'<div style="max-width:52em">{_lines(told.answer)}{rows}{chart}{_lines(told.facts)}</div>'
    )


def _profit(result: ResultView) -> str:
    if result.profit is None:
        return ""
    share = min(1.0, max(0.0, 1 - float(relative_gap(result.profit, result.upper_bound))))
    return (
        '<div title="the empty part is the gap" style="border:1px solid #8793a1;margin:6px 0">'
        f'<div style="width:{100 * share:.2f}%;height:10px;{_BLUE}"></div></div>'
    )


def _slots(schedule: ScheduleView) -> str:
    sizes = [len(edges) for edges in schedule.slots[:_MOST_SLOTS]]
    if not any(sizes):
        return ""
    bars = "".join(
        f'<div title="slot {slot}: {size:,}" '
        f'style="flex:0 1 28px;height:{100 * size / max(sizes):.1f}%;{_BLUE}"></div>'
        for slot, size in enumerate(sizes)
    )
    which = "each slot" if len(sizes) == len(schedule.slots) else f"the first {len(sizes)} slots"
    return (
        f'<div style="display:flex;align-items:flex-end;gap:2px;height:48px;margin-top:6px">{bars}'
        f"</div><p>The number of edges in {which}</p>"
    )


def _lines(lines: Lines) -> str:
    rows = "".join(
        f"<tr>{_cell('th', heading, wrap='normal')}{_cell('td', text)}</tr>"
        for heading, text in lines
    )
    return f"<table>{rows}</table>" if rows else ""


def _rows(rows: Excerpt) -> str:
    columns = [
        [_cell("td" if i else "th", text, column.numeric) for i, text in enumerate(column.cells)]
        for column in rows.columns
    ]
    table = "".join(f"<tr>{''.join(row)}</tr>" for row in zip(*columns, strict=True))
    counts = {"rows": rows.more, "columns": rows.hidden}
    rest = " and ".join(f"{count:,} more {what}" for what, count in counts.items() if count)
    return f"<table>{table}</table>" + (f"<p>and {rest}</p>" if rest else "")


def _cell(kind: str, text: str, numeric: bool = False, wrap: str = "anywhere") -> str:
    style = f"padding:2px 14px 2px 0;text-align:{'right' if numeric else 'left'}"
    # A notebook typesets whatever stands between two dollar signs, except in these classes.
    opening = f'<{kind} class="tex2jax_ignore mathjax_ignore" style="{style};overflow-wrap:{wrap}">'
    return f"{opening}{escape(text)}</{kind}>"

"""Bar charts that summarise a graph too large to draw.

Each bar is a share of its chart's largest and carries its own number, so that no axis has to
print, or a float to hold, a number of a thousand digits.
"""

import heapq
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from matplotlib.figure import Figure

from demandmatch.checkers.feasibility import loads
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact
from demandmatch.model.result import Result
from demandmatch.report.drawing.shapes import text_width
from demandmatch.report.drawing.sketch import BLUE, MUTED
from demandmatch.report.plots.canvas import HEADER, MARGIN, Canvas
from demandmatch.report.usage import MOST_BOTTLENECKS, fullness_counts, price_nodes
from demandmatch.report.wording import Terms, counted, number

_ROW, _HEADING, _BAR, _GUTTER, _TEXT_SIZE = 24, 62, 230, 40, 12
_PRESSURE_LIMITS = (1, 2, 4, 8, 16)
_PRESSURE_BANDS = ("up to 1", "1 to 2", "2 to 4", "4 to 8", "8 to 16", "over 16")


class _Bar(NamedTuple):
    label: str
    value: Exact
    text: str
    hatched: bool = False


class _Chart(NamedTuple):
    title: str
    remark: str
    bars: Sequence[_Bar]


def result_summary(instance: Instance, result: Result, title: str, subtitle: str) -> Figure:
    standing = [
        _Bar("profit", result.profit, number(result.profit)),
        _Bar("upper bound", result.upper_bound, number(result.upper_bound), hatched=True),
    ]
    counts = fullness_counts(instance, loads(instance, result.edges))
    bands = [_Bar(band, n, f"{n:,}") for band, n in reversed(counts.items())]
    pricing = price_nodes(instance)
    names = Terms(instance).short_names(entry.node for entry in pricing.dearest)
    dearest = [_Bar(names[v], price, number(price, 8)) for v, price, _ in pricing.dearest]
    origin = "The LP's prices" if pricing.from_lp else "Quick prices, not the LP's"
    left = [
        _Chart("Profit against bound", "No set earns more than the bound", standing),
        _Chart("How full the nodes are", "Nodes of finite capacity above 0", bands),
    ]
    remark = f"{origin}, for a unit of capacity" if dearest else f"{origin}: all are 0"
    return _columns([left, [_Chart("Bottlenecks by price", remark, dearest)]], title, subtitle)


def instance_summary(instance: Instance, title: str) -> Figure:
    asked = loads(instance, instance.candidates)
    pressure = {v: Fraction(asked[v], b) for v, b in enumerate(instance.capacity) if b}
    counts = [0] * len(_PRESSURE_BANDS)
    for times in pressure.values():
        counts[sum(times > limit for limit in _PRESSURE_LIMITS)] += 1
    top = heapq.nlargest(MOST_BOTTLENECKS, pressure, key=pressure.__getitem__)
    names = Terms(instance).short_names(top)
    spread = [_Bar(label, n, f"{n:,}") for label, n in zip(_PRESSURE_BANDS, counts, strict=True)]
    busiest = [_Bar(names[v], pressure[v], number(pressure[v], 7)) for v in top]
    columns = [
        [_Chart("Demand ÷ capacity", "Nodes of finite capacity above 0, by band", spread)],
        [_Chart("The most contested nodes", "Demand ÷ capacity", busiest)],
    ]
    subtitle = (
        f"Counting the {counted(len(instance.candidates), 'edge')} that fit and have a profit, "
        f"{counted(sum(counts[1:]), 'node')} cannot serve all their demand."
    )
    return _columns(columns, title, subtitle)


def _columns(columns: Sequence[Sequence[_Chart]], title: str, subtitle: str) -> Figure:
    bars = [[bar for chart in column for bar in chart.bars] for column in columns]
    indents = [_widest([bar.label for bar in each]) + 12 for each in bars]
    widths = [
        indent + _BAR + max(70, _widest([bar.text for bar in each])) + _GUTTER
        for indent, each in zip(indents, bars, strict=True)
    ]
    height = max(sum(_HEADING + _ROW * len(c.bars) for c in column) for column in columns)
    size = complex(MARGIN + sum(widths), HEADER + height + MARGIN)
    canvas = Canvas(size, title, subtitle, (bar.label for each in bars for bar in each))
    for i, column in enumerate(columns):
        at = complex(MARGIN + sum(widths[:i]), HEADER)
        for chart in column:
            _chart(canvas, chart, at, indents[i])
            at += 1j * (_HEADING + _ROW * len(chart.bars))
    return canvas.figure


def _widest(texts: Sequence[str]) -> float:
    return max((text_width(text, _TEXT_SIZE) for text in texts), default=0)


def _chart(canvas: Canvas, chart: _Chart, corner: complex, indent: float) -> None:
    canvas.write(corner + 26j, chart.title, 14, weight="bold")
    canvas.write(corner + 45j, chart.remark, _TEXT_SIZE, MUTED)
    most = max((bar.value for bar in chart.bars), default=0)
    for row, bar in enumerate(chart.bars):
        start = corner + complex(indent, _HEADING + _ROW * (row + 0.5))
        length = float(_BAR * bar.value / most) if bar.value > 0 else 0
        (drawn,) = canvas.axes.barh(start.imag, length, 15, start.real, color=BLUE)
        if bar.hatched:
            drawn.set(fill=False, hatch="////", edgecolor=MUTED)
        canvas.write(start - indent, bar.label, _TEXT_SIZE)
        canvas.write(start + length + 6, bar.text, _TEXT_SIZE)

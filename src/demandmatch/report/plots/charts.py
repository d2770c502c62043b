"""A matrix and bar charts that summarise a graph too large to draw.

Each bar is a share of its chart's largest and carries its own number, so that no axis has to
print, or a float to hold, a number of a thousand digits.
"""

import heapq
import textwrap
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from matplotlib.figure import Figure

from demandmatch.model.description import counted
from demandmatch.model.instance import Instance
from demandmatch.model.loads import node_loads
from demandmatch.model.numbers import Exact
from demandmatch.report.drawing.grid import MatrixChart
from demandmatch.report.drawing.shapes import text_width
from demandmatch.report.drawing.sketch import BLUE, MUTED
from demandmatch.report.matrices import admissions
from demandmatch.report.plots.canvas import HEADER, MARGIN, Canvas
from demandmatch.report.plots.graph import LEGEND_HEIGHT, legend_width, paint, paint_legend
from demandmatch.report.standing import Standing
from demandmatch.report.usage import fullness_counts
from demandmatch.report.wording import IN_PICTURE, Vocabulary, number

_MOST_NODES = 10
_ROW, _HEADING, _BAR, _GUTTER, _TEXT_SIZE, _LINE = 24, 62, 230, 40, 12, 18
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


def answer_summary(standing: Standing, subtitle: str) -> Figure:
    """The figure of an answer that is not drawn as a graph: its matrix, bound and fullness."""
    terms, side = Vocabulary(standing.instance), []
    if standing.edges is not None and standing.bound is not None:
        totals = [
            _Bar(
                what,
                terms.users_profit(value, standing.size),
                terms.profit(value, standing.size),
                what == terms.bound,
            )
            for what, value in ((terms.worth, standing.profit), (terms.bound, standing.bound))
        ]
        counts = fullness_counts(standing.instance, standing.load)
        bands = [_Bar(band, n, f"{n:,}") for band, n in reversed(counts.items())]
        side = [
            _Chart(f"{terms.worth.capitalize()} against bound", "No set beats the bound", totals),
            _Chart(
                f"How full the {terms.node_noun}s are",
                f"Those with a finite {terms.capacity} above 0",
                bands,
            ),
        ]
    return columns([side] if side else [], standing.headline, subtitle, admissions(standing))


def instance_summary(instance: Instance, title: str) -> Figure:
    """The figure of an instance that is not drawn as a graph: demand against capacity."""
    asked = node_loads(instance, instance.candidates)
    terms = Vocabulary(instance)
    limited = ((v, b) for v, b in enumerate(instance.capacity) if b and terms.has_load(v))
    pressure = {v: Fraction(asked[v], b) for v, b in limited}
    counts = [0] * len(_PRESSURE_BANDS)
    for times in pressure.values():
        counts[sum(times > limit for limit in _PRESSURE_LIMITS)] += 1
    top = heapq.nlargest(_MOST_NODES, pressure, key=pressure.__getitem__)
    names = terms.short_names(top)
    spread = [_Bar(label, n, f"{n:,}") for label, n in zip(_PRESSURE_BANDS, counts, strict=True)]
    busiest = [_Bar(names[v], pressure[v], number(pressure[v], IN_PICTURE)) for v in top]
    ratio, nodes = f"Demand ÷ {terms.capacity}", f"{terms.node_noun}s"
    charts = [
        [
            _Chart(
                ratio, f"{nodes.capitalize()} of finite {terms.capacity} above 0, by band", spread
            )
        ],
        [_Chart(f"The most contested {nodes}", ratio, busiest)],
    ]
    usable = counted(len(terms.own(instance.candidates)), terms.edge_noun)
    subtitle = (
        f"Counting the {usable} that fit and are of use, "
        f"{counted(sum(counts[1:]), terms.node_noun)} cannot serve all their demand."
    )
    return columns(charts, title, subtitle)


def columns(
    charts: Sequence[Sequence[_Chart]], title: str, subtitle: str, grid: MatrixChart | None = None
) -> Figure:
    """Any matrix on the left, and then each column of charts."""
    bars = [[bar for chart in column for bar in chart.bars] for column in charts]
    indents = [_widest([bar.label for bar in each]) + 12 for each in bars]
    widths = [
        indent + _BAR + max(70, _widest([bar.text for bar in each])) + _GUTTER
        for indent, each in zip(indents, bars, strict=True)
    ]
    heights: list[float] = [sum(_HEADING + _ROW * len(c.bars) for c in column) for column in charts]
    texts, left, foot = [bar.label for each in bars for bar in each], float(MARGIN), []
    if grid is not None:
        texts += [label.text for label in (*grid.rows, *grid.columns)]
        left += max(grid.size.real, legend_width(grid.legend.values())) + _GUTTER
        heights.append(grid.size.imag + LEGEND_HEIGHT)
        foot = textwrap.wrap(grid.remark, int((left + sum(widths) - MARGIN) / (0.62 * _TEXT_SIZE)))
    bottom = HEADER + max(heights)
    size = complex(left + sum(widths), bottom + _LINE * len(foot) + MARGIN)
    canvas = Canvas(size, title, subtitle, texts)
    if grid is not None:
        for shape in grid.shapes(complex(MARGIN, HEADER)):
            paint(canvas, shape)
        below = HEADER + grid.size.imag + LEGEND_HEIGHT / 2
        paint_legend(canvas, grid.legend.items(), complex(MARGIN, below))
    for i, line in enumerate(foot):
        canvas.write(complex(MARGIN, bottom + _LINE * (i + 0.5)), line, _TEXT_SIZE, MUTED)
    for i, column in enumerate(charts):
        at = complex(left + sum(widths[:i]), HEADER)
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

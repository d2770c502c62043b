"""The page's building blocks. Bars and tables are HTML, so they reflow and cannot overlap."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from demandmatch.model.numbers import Exact
from demandmatch.report.checks import Check
from demandmatch.report.drawing.geometry import Box
from demandmatch.report.drawing.grid import MatrixChart
from demandmatch.report.drawing.layout import Layout
from demandmatch.report.drawing.shapes import shapes
from demandmatch.report.drawing.sketch import Border, Pen, Sketch
from demandmatch.report.drawing.svg import picture, swatch
from demandmatch.report.markup import Content, Html, tag
from demandmatch.report.wording import Vocabulary, printable

_SIGNS = {"accepted": "✓", "rejected": "✗", "undecided": "?"}
_MOST_PIECES = 60
_GRAPH_ZOOM, _MATRIX_ZOOM = 1.15, 1.4


def section(anchor: str, title: str, *content: Content, source: str = "") -> Html:
    heading = tag("h2", title, tag("small", " ", source) if source else "")
    return tag("section", heading, content, id=anchor)


def paragraph(*content: Content) -> Html:
    return tag("p", content)


def remark(*content: Content) -> Html:
    return tag("p", content, class_="remark")


def term(text: str) -> Html:
    """A word where it is first explained."""
    return tag("dfn", text)


def name(text: str) -> Html:
    """The user's own text, kept from reordering ours if it runs from right to left."""
    return tag("bdi", text)


def between(terms: Vocabulary, edge: int) -> Content:
    u, v = terms.instance.ends(edge)
    return name(terms.node(u)), " and ", name(terms.node(v))


def listed(items: Sequence[int], named: Callable[[int], str], most: int) -> Iterator[Content]:
    for i, item in enumerate(items[:most]):
        yield ", " if i else "", name(named(item))
    if len(items) > most:
        yield f" and {len(items) - most:,} more"


def folded(invitation: str, *content: Content) -> Html:
    return tag("details", tag("summary", invitation), content)


def tiles(figures: Mapping[str, str]) -> Html:
    each = [tag("div", tag("dt", what), tag("dd", text)) for what, text in figures.items()]
    return tag("dl", each, class_="tiles") if each else Html()


def figure(sketch: Sketch, layouts: Mapping[str, Layout]) -> Html:
    """`layouts` are by the class of the screens that they are for."""
    if not sketch.nodes:
        return Html()
    drawings = (
        picture(layout.frame, shapes(sketch, layout), sketch.description, _GRAPH_ZOOM, screens)
        for screens, layout in layouts.items()
    )
    return _captioned(drawings, sketch.legend.items())


def matrix(grid: MatrixChart) -> Content:
    if not grid.cells:
        return ""
    drawing = picture(Box(grid.size / 2, grid.size), grid.shapes(), grid.description, _MATRIX_ZOOM)
    return _captioned(drawing, grid.legend.items()), remark(grid.remark)


def _captioned(drawing: Content, legend: Iterable[tuple[Pen | Border, str]]) -> Html:
    meanings = (tag("span", swatch(look), meaning) for look, meaning in legend)
    return tag("figure", tag("div", drawing), tag("figcaption", meanings))


def verdicts(checks: Iterable[Check]) -> Html:
    def line(check: Check) -> Html:
        return tag(
            "li",
            tag("b", f"{_SIGNS[check.verdict]} {check.verdict}"),
            tag("span", check.claim, check.reason and tag("em", printable(check.reason))),
            tag("code", check.checker),
            class_=check.verdict,
        )

    return tag("ul", map(line, checks), class_="checks")


def bar(part: Exact, whole: Exact, *, outline: bool = False) -> Html:
    """A bar that fills the share `part / whole` of its track. Its row gives the number."""
    share = float(100 * max(0, part) / whole) if whole else 0
    fill = tag("i", style=f"width:{share:.2f}%") if share else ""
    return tag("div", fill, class_="bar outline" if outline else "bar", aria_hidden="true")


def gauge(demands: Sequence[int], least: int, capacity: int) -> Html:
    """A node's chosen edges as pieces of a bar, with any least load and any overload marked."""
    load = sum(demands)
    whole = max(load, capacity)
    sizes = [*demands[:_MOST_PIECES], sum(demands[_MOST_PIECES:])]
    parts = [tag("i", style=f"width:{100 * size / whole:.2f}%") for size in sizes if size]
    if load > capacity:
        parts.append(tag("s", style=f"left:{100 * capacity / whole:.2f}%"))
    if least:
        parts.append(tag("u", style=f"left:{100 * min(least, whole) / whole:.2f}%"))
    return tag("div", parts, class_="bar pieces", aria_hidden="true")


def table(
    columns: str, headings: Sequence[str], rows: Iterable[Sequence[Content]], *, cards: bool = False
) -> Html:
    """`columns` names each one's class. With `cards`, a phone shows each row as a few lines."""
    kinds = columns.split()
    labels = headings if cards else [""] * len(kinds)

    def row(cell: str, values: Sequence[Content]) -> Html:
        cells = zip(values, kinds, labels, strict=True)
        return tag("tr", (tag(cell, v, class_=k, data_label=label) for v, k, label in cells))

    head = tag("thead", row("th", headings)) if headings else ""
    body = tag("tbody", (row("td", values) for values in rows))
    return tag("div", tag("table", head, body, class_="cards" if cards else ""), class_="scroll")

"""The page's building blocks. Bars and tables are HTML, so they reflow and cannot overlap."""

from collections.abc import Iterable, Sequence

from demandmatch.model.numbers import Exact
from demandmatch.report.checks import Check
from demandmatch.report.drawing.layout import Layout
from demandmatch.report.drawing.sketch import Sketch
from demandmatch.report.drawing.svg import picture, swatch
from demandmatch.report.markup import Content, Html, tag
from demandmatch.report.wording import printable

_SIGNS = {"accepted": "✓", "rejected": "✗", "undecided": "?"}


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


def figure(sketch: Sketch, layout: Layout) -> Html:
    if not sketch.nodes:
        return Html()
    drawing = picture(sketch, layout)
    legend = (tag("span", swatch(look), meaning) for look, meaning in sketch.legend.items())
    return tag("figure", tag("div", drawing, class_="scroll"), tag("figcaption", legend))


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


def table(columns: str, headings: Sequence[str], rows: Iterable[Sequence[Content]]) -> Html:
    """`columns` names each one's kind: `text`, `number` or `chart`."""
    kinds = columns.split()

    def row(cell: str, values: Sequence[Content]) -> Html:
        return tag("tr", (tag(cell, v, class_=k) for v, k in zip(values, kinds, strict=True)))

    head = tag("thead", row("th", headings)) if headings else ""
    body = tag("tbody", (row("td", values) for values in rows))
    return tag("div", tag("table", head, body), class_="scroll")

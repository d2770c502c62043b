"""From a sketch to plain shapes, in the order in which they are painted."""

import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from demandmatch.report.drawing.geometry import Box, Curve, largest
from demandmatch.report.drawing.layout import PAGE_WIDTH, Layout, Link, lay_out
from demandmatch.report.drawing.sketch import (
    BLUE,
    FAINT,
    MUTED,
    PAPER,
    TRACK,
    Border,
    EdgeMark,
    NodeMark,
    Pen,
    Sketch,
)

NAME_SIZE, DETAIL_SIZE = 13, 12
_NODE_HEIGHT, _LABEL_HEIGHT = 48, 18
_ARROW_LENGTH = 12


class Plate(NamedTuple):
    box: Box
    frame: Border
    tooltip: str = ""


class Stroke(NamedTuple):
    curve: Curve
    pen: Pen


class Arrowhead(NamedTuple):
    corners: tuple[complex, complex, complex]
    colour: str


class Words(NamedTuple):
    centre: complex
    text: str
    size: float
    colour: str
    bold: bool = False
    anchor: str = "middle"
    """The part of the line that lies at `centre`: `start`, `middle` or `end`."""
    turned: bool = False
    """Whether it runs upwards."""


Shape: TypeAlias = Plate | Stroke | Arrowhead | Words


def text_width(text: str, size: float, bold: bool = False) -> float:
    """Pixels enough for a line in DejaVu Sans, the widest font that a reader is likely to have."""
    return sum(map(_character_width, text)) * size * (1.13 if bold else 1)


def _character_width(character: str) -> float:
    if unicodedata.combining(character):
        return 0
    if character in " .,:;'|!()[]/\\-fijlrtI":
        return 0.38
    if character in "mwMW@%…" or character > "\u024f":
        return 1.25 if unicodedata.east_asian_width(character) in "WF" else 0.95
    return 0.64 if character.isdigit() or character.islower() else 0.8


def shared_layout(sketches: Sequence[Sketch], width: int = PAGE_WIDTH) -> Layout:
    """One layout with room for the texts of each sketch, so that nothing moves between them."""
    nodes = {v: largest(_node_size(s.nodes[v]) for s in sketches) for v in sketches[0].nodes}
    links = {
        e: Link(mark.source, mark.target, largest(_label_size(s.edges[e]) for s in sketches))
        for e, mark in sketches[0].edges.items()
    }
    return lay_out(nodes, links, width)


def _node_size(mark: NodeMark) -> complex:
    widths = text_width(mark.name, NAME_SIZE, bold=True), text_width(mark.detail, DETAIL_SIZE)
    return complex(max(36, *widths) + 14, _NODE_HEIGHT)


def _label_size(mark: EdgeMark) -> complex:
    return complex(text_width(mark.label, DETAIL_SIZE) + 8, _LABEL_HEIGHT) if mark.label else 0


def shapes(sketch: Sketch, layout: Layout) -> Iterator[Shape]:
    """The rectangles, curves, arrowheads and texts of a sketch, from back to front."""
    edges = sorted(sketch.edges.items(), key=lambda entry: entry[1].pen.width)
    for e, mark in edges:
        curve = layout.curves[e]
        yield Stroke(curve, mark.pen)
        for node in mark.arrows:
            outwards = curve if node == mark.source else curve.reversed()
            yield Arrowhead(_arrow(outwards, layout.nodes[node]), mark.pen.colour)
    for e, mark in edges:
        if mark.label:
            box, faint = Box(layout.labels[e].centre, _label_size(mark)), mark.pen.colour == FAINT
            yield Plate(box, Border(TRACK if faint else mark.pen.colour, 1, radius=9), mark.tooltip)
            yield Words(box.centre, mark.label, DETAIL_SIZE, MUTED if faint else mark.pen.colour)
    for v, node_mark in sketch.nodes.items():
        yield from _node(node_mark, layout.nodes[v])


def sample(look: Pen | Border, centre: complex) -> Shape:
    """A look as a legend shows it."""
    if isinstance(look, Pen):
        return Stroke(Curve.between(centre - 17, centre + 17), look)
    return Plate(Box(centre, 28 + 14j), look._replace(radius=min(7, look.radius / 2.5)))


def _node(mark: NodeMark, box: Box) -> Iterator[Shape]:
    yield Plate(box, mark.frame, mark.tooltip)
    middle = box.centre if mark.gauge is None else box.centre - 3j
    yield Words(middle - 9j, mark.name, NAME_SIZE, mark.frame.text, bold=True)
    yield Words(middle + 9j, mark.detail, DETAIL_SIZE, mark.frame.text)
    if mark.gauge is not None:
        length = box.size.real - 18
        left = box.centre + complex(-length / 2, 17)
        for share, colour in ((1, TRACK), (mark.gauge, BLUE)):
            if share:
                bar = Box(left + share * length / 2, complex(share * length, 4))
                yield Plate(bar, Border(PAPER, 0, colour, radius=0))


def _arrow(outwards: Curve, node: Box) -> tuple[complex, complex, complex]:
    """A triangle whose tip touches the node at which the curve starts."""
    outside = [point for point in outwards.points(1) if not node.holds(point)]
    tip = outside[0]
    base = next(point for point in outside if abs(point - tip) >= _ARROW_LENGTH)
    wing = (base - tip) * 0.5j
    return tip, base + wing, base - wing

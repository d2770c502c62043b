"""Shapes as inline SVG."""

from collections.abc import Iterable

from demandmatch.report.drawing.geometry import Box
from demandmatch.report.drawing.layout import Layout
from demandmatch.report.drawing.shapes import Arrowhead, Plate, Shape, Stroke, Words, sample, shapes
from demandmatch.report.drawing.sketch import Frame, Pen, Sketch
from demandmatch.report.markup import Html, tag

_MOST_ZOOM = 1.15
_LEAST_ZOOM = 0.7
"""On a screen too narrow for this, a picture scrolls sideways and its text stays legible."""


def picture(sketch: Sketch, layout: Layout) -> Html:
    frame = layout.frame
    width = frame.size.real
    limit = f"width:{_MOST_ZOOM * width:.0f}px;min-width:{_LEAST_ZOOM * width:.0f}px"
    return _svg(
        frame, shapes(sketch, layout), role="img", aria_label=sketch.description, style=limit
    )


def swatch(look: Pen | Frame) -> Html:
    return _svg(Box(0, 36 + 18j), [sample(look, 0)], aria_hidden="true")


def _svg(frame: Box, content: Iterable[Shape], **attributes: str) -> Html:
    view, size = _points(frame.corner, frame.size), frame.size
    elements = map(_element, content)
    return tag("svg", elements, viewBox=view, width=size.real, height=size.imag, **attributes)


def _points(*points: complex) -> str:
    return " ".join(f"{point.real:.1f} {point.imag:.1f}" for point in points)


def _element(shape: Shape) -> Html:
    match shape:
        case Plate(box, frame, tooltip):
            return tag(
                "rect",
                tag("title", tooltip) if tooltip else "",
                x=box.corner.real,
                y=box.corner.imag,
                width=box.size.real,
                height=box.size.imag,
                rx=frame.radius,
                fill=frame.fill,
                stroke=frame.outline,
                stroke_width=frame.width,
            )
        case Stroke(curve, pen):
            return tag(
                "path",
                d=f"M{_points(curve.start)}Q{_points(curve.control, curve.end)}",
                fill="none",
                stroke=pen.colour,
                stroke_width=pen.width,
                stroke_dasharray=" ".join(map(str, pen.dashes)),
            )
        case Arrowhead(corners, colour):
            return tag("polygon", points=_points(*corners), fill=colour)
        case Words(centre, text, size, colour, bold):
            baseline, weight = centre.imag + 0.35 * size, "bold" if bold else ""
            return tag(
                "text",
                text,
                x=centre.real,
                y=baseline,
                font_size=size,
                font_weight=weight,
                fill=colour,
            )

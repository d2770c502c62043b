"""Shapes as inline SVG."""

from collections.abc import Iterable

from demandmatch.report.drawing.geometry import Box
from demandmatch.report.drawing.shapes import Arrowhead, Plate, Shape, Stroke, Words, sample
from demandmatch.report.drawing.sketch import Border, Pen
from demandmatch.report.markup import Html, tag


def picture(
    frame: Box, content: Iterable[Shape], description: str, zoom: float, screens: str = ""
) -> Html:
    """An SVG element of these shapes. It is enlarged by up to `zoom`, and shrinks to fit."""
    width = f"width:{zoom * frame.size.real:.0f}px"
    return _svg(frame, content, role="img", aria_label=description, style=width, class_=screens)


def swatch(look: Pen | Border) -> Html:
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
                rx=frame.radius or "",
                fill=frame.fill,
                stroke=frame.outline if frame.width else "",
                stroke_width=frame.width or "",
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
        case Words(centre, text, size, colour, bold, anchor, turned):
            baseline, weight = centre.imag + 0.35 * size, "bold" if bold else ""
            return tag(
                "text",
                text,
                x=centre.real,
                y=baseline,
                font_size=size,
                font_weight=weight,
                fill=colour,
                text_anchor=anchor,
                transform=f"rotate(-90 {_points(centre)})" if turned else "",
            )

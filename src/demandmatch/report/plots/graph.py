"""A sketch, with its legend, in matplotlib."""

from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch, PathPatch, Polygon
from matplotlib.path import Path

from demandmatch.report.drawing.shapes import (
    Arrowhead,
    Plate,
    Shape,
    Stroke,
    Words,
    sample,
    shapes,
    shared_layout,
    text_width,
)
from demandmatch.report.drawing.sketch import MUTED, Sketch
from demandmatch.report.plots.canvas import HEADER, MARGIN, POINTS, Canvas

_LEGEND_HEIGHT = 48
_LEGEND_SIZE = 12


def plot(sketch: Sketch, title: str, subtitle: str) -> Figure:
    layout = shared_layout([sketch])
    frame = layout.frame
    widths = [60 + text_width(meaning, _LEGEND_SIZE) for meaning in sketch.legend.values()]
    width = max(frame.size.real, sum(widths)) + 2 * MARGIN
    size = complex(width, HEADER + frame.size.imag + _LEGEND_HEIGHT)
    canvas = Canvas(size, title, subtitle, (mark.name for mark in sketch.nodes.values()))
    centre = complex(canvas.width / 2, HEADER + frame.size.imag / 2)
    for shape in shapes(sketch, layout.moved(centre - frame.centre)):
        paint(canvas, shape)
    at = complex((canvas.width - sum(widths)) / 2, canvas.height - _LEGEND_HEIGHT / 2)
    for (look, meaning), room in zip(sketch.legend.items(), widths, strict=True):
        paint(canvas, sample(look, at + 24))
        canvas.write(at + 48, meaning, _LEGEND_SIZE, MUTED)
        at += room
    return canvas.figure


def paint(canvas: Canvas, shape: Shape) -> None:
    add = canvas.axes.add_patch
    match shape:
        case Plate(box, frame):
            add(
                FancyBboxPatch(
                    _xy(box.corner),
                    *_xy(box.size),
                    boxstyle=f"round,pad=0,rounding_size={frame.radius}",
                    facecolor=frame.fill,
                    edgecolor=frame.outline,
                    linewidth=frame.width * POINTS,
                )
            )
        case Stroke(curve, pen):
            path = Path([_xy(point) for point in curve], [Path.MOVETO, Path.CURVE3, Path.CURVE3])
            # matplotlib measures dashes in line widths.
            dashes = (0, [dash / pen.width for dash in pen.dashes]) if pen.dashes else "solid"
            width = pen.width * POINTS
            add(PathPatch(path, fill=False, color=pen.colour, linewidth=width, linestyle=dashes))
        case Arrowhead(corners, colour):
            add(Polygon([_xy(point) for point in corners], color=colour, linewidth=0))
        case Words(centre, text, size, colour, bold):
            canvas.write(
                centre, text, size, colour, ha="center", weight="bold" if bold else "normal"
            )


def _xy(point: complex) -> tuple[float, float]:
    return point.real, point.imag

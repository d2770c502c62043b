"""A sketch, with its legend, in matplotlib."""

from collections.abc import Iterable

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
from demandmatch.report.drawing.sketch import MUTED, Border, Pen, Sketch
from demandmatch.report.plots.canvas import HEADER, MARGIN, POINTS, Canvas

LEGEND_HEIGHT = 48
_LEGEND_SIZE = 12
_ALIGNMENTS = {"start": "left", "middle": "center", "end": "right"}


def plot(sketch: Sketch, title: str, subtitle: str) -> Figure:
    """The figure of a small graph, under its title and above its legend."""
    layout = shared_layout([sketch])
    frame = layout.frame
    key_width = legend_width(sketch.legend.values())
    width = max(frame.size.real, key_width) + 2 * MARGIN
    size = complex(width, HEADER + frame.size.imag + LEGEND_HEIGHT)
    texts = [m.name for m in sketch.nodes.values()] + [m.label for m in sketch.edges.values()]
    canvas = Canvas(size, title, subtitle, texts)
    centre = complex(canvas.width / 2, HEADER + frame.size.imag / 2)
    for shape in shapes(sketch, layout.moved(centre - frame.centre)):
        paint(canvas, shape)
    at = complex((canvas.width - key_width) / 2, canvas.height - LEGEND_HEIGHT / 2)
    paint_legend(canvas, sketch.legend.items(), at)
    return canvas.figure


def legend_width(meanings: Iterable[str]) -> float:
    return sum(60 + text_width(meaning, _LEGEND_SIZE) for meaning in meanings)


def paint_legend(canvas: Canvas, legend: Iterable[tuple[Pen | Border, str]], at: complex) -> None:
    for look, meaning in legend:
        paint(canvas, sample(look, at + 24))
        canvas.write(at + 48, meaning, _LEGEND_SIZE, MUTED)
        at += legend_width([meaning])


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
        case Words(centre, text, size, colour, bold, anchor, turned):
            style = {"ha": _ALIGNMENTS[anchor], "weight": "bold" if bold else "normal"}
            if turned:
                at = centre + 0.35 * size * (1 - 1j)
                canvas.write(at, text, size, colour, rotation=90, rotation_mode="anchor", **style)
            else:
                canvas.write(centre, text, size, colour, **style)


def _xy(point: complex) -> tuple[float, float]:
    return point.real, point.imag

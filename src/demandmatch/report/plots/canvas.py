"""A titled figure that is measured in pixels, and text that matplotlib leaves as it is."""

from collections.abc import Iterable
from contextlib import suppress
from io import BytesIO
from typing import Any

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import findfont, fontManager, get_font

from demandmatch.report.drawing.shapes import text_width
from demandmatch.report.drawing.sketch import INK, MUTED, PAPER

POINTS = 72 / 96
"""In one pixel of a layout."""

MARGIN = 24
HEADER = 76
_FONT = "DejaVu Sans"


class _NotebookFigure(Figure):
    """A notebook shows a plain `Figure` only once pyplot has been used."""

    def _repr_png_(self) -> bytes:
        image = BytesIO()
        self.savefig(image, format="png")
        return image.getvalue()


class Canvas:
    """Places are pixels from the top left corner. `texts` are all the user's that it will show."""

    def __init__(self, size: complex, title: str, subtitle: str, texts: Iterable[str]) -> None:
        headings = text_width(title, 20, bold=True), text_width(subtitle, 13)
        self.width, self.height = max(size.real, 2 * MARGIN + max(headings)), size.imag
        inches = self.width / 96, self.height / 96
        self.figure: Figure = _NotebookFigure(inches, dpi=120, facecolor=PAPER)
        self.figure.set_layout_engine("none")
        FigureCanvasAgg(self.figure)
        self.fonts = _fonts_for("".join(texts))
        self.axes: Axes = self.figure.add_axes((0, 0, 1, 1))
        self.axes.set(xlim=(0, self.width), ylim=(self.height, 0), aspect="equal")
        self.axes.set_axis_off()
        self.write(complex(MARGIN, 30), title, 20, weight="bold")
        self.write(complex(MARGIN, 56), subtitle, 13, MUTED)

    def write(self, at: complex, text: str, size: float, colour: str = INK, **style: Any) -> None:
        """One line, centred on the height of `at`. A `$` in it starts no formula."""
        self.axes.text(
            at.real,
            at.imag + 0.35 * size,
            text,
            fontsize=size * POINTS,
            color=colour,
            fontfamily=self.fonts,
            parse_math=False,
            usetex=False,
            **style,
        )


def _fonts_for(text: str) -> list[str]:
    """matplotlib's own font, and then installed ones for the characters that it lacks."""
    fonts = [_FONT]
    missing = set(map(ord, text)).difference(get_font(findfont(_FONT)).get_charmap())
    for entry in sorted(fontManager.ttflist, key=lambda entry: entry.name):
        if not missing:
            break
        # The last-resort font has a placeholder for every character, and would end the search.
        if not entry.name.startswith("Last Resort"):
            with suppress(OSError, RuntimeError):
                if found := missing.intersection(get_font(entry.fname).get_charmap()):
                    fonts.append(entry.name)
                    missing -= found
    return fonts

"""A matrix with a label for each row and column, as plain shapes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import sqrt
from typing import NamedTuple

from demandmatch.report.drawing.geometry import Box
from demandmatch.report.drawing.shapes import Plate, Shape, Words, text_width
from demandmatch.report.drawing.sketch import BLUE, INK, PAPER, RED, Border

MOST_ROWS, MOST_COLUMNS = 48, 24
"""As many as stay legible on a phone."""

OUTER = Border(PAPER, 0, "#bfc8d5", radius=0)
INNER = Border(PAPER, 0, BLUE, radius=0)
MARKED = Border(INK, 1, RED, radius=0)

_STRIPE = Border(PAPER, 0, "#f3f5f9", radius=0)
_TEXT_SIZE = 11
_WIDTH, _LEAST_PITCH, _MOST_PITCH, _WIDEST_BAR = 384, 16, 34, 130
_LEAST_MARK = 4
_GAP = 6


class Label(NamedTuple):
    text: str
    marked: bool = False

    @property
    def shown(self) -> str:
        return f"! {self.text}" if self.marked else self.text

    @property
    def width(self) -> float:
        return text_width(self.shown, _TEXT_SIZE, self.marked)


class Cell(NamedTuple):
    """Two nested marks. Each is a share of the cell's area, or None if there is nothing."""

    outer: float
    inner: float | None
    marked: bool
    tooltip: str


@dataclass(frozen=True)
class MatrixChart:
    description: str
    rows: Sequence[Label]
    columns: Sequence[Label]
    cells: Mapping[tuple[int, int], Cell]
    meanings: Mapping[Border, str]
    remark: str = ""
    bars: bool = False
    """Whether the marks are bars from the left, and not squares."""
    most_pitch: int | None = None
    """The greatest width of a cell in pixels, if not the usual one."""

    @property
    def legend(self) -> dict[Border, str]:
        used = {OUTER, *(_inner(cell) for cell in self.cells.values() if cell.inner is not None)}
        return {look: meaning for look, meaning in self.meanings.items() if look in used}

    @property
    def pitch(self) -> complex:
        room = _WIDTH / max(1, len(self.columns))
        height = max(
            _LEAST_PITCH,
            min(self.most_pitch or _MOST_PITCH, room, 2 * _WIDTH / max(1, len(self.rows))),
        )
        if self.bars:
            return complex(
                max(_LEAST_PITCH, min(self.most_pitch or _WIDEST_BAR, room)), min(height, 22)
            )
        return height * (1 + 1j)

    @property
    def _headings_turn(self) -> bool:
        return _widest(self.columns) + _GAP > self.pitch.real

    @property
    def _origin(self) -> complex:
        above = _widest(self.columns) if self._headings_turn else _TEXT_SIZE + 2
        return complex(_widest(self.rows) + _GAP, above + _GAP)

    @property
    def size(self) -> complex:
        cells = complex(len(self.columns) * self.pitch.real, len(self.rows) * self.pitch.imag)
        return self._origin + cells + 2 + 2j

    def shapes(self, corner: complex = 0) -> Iterator[Shape]:
        origin, pitch, turned = corner + self._origin, self.pitch, self._headings_turn
        row = complex(len(self.columns) * pitch.real, pitch.imag)
        for i, label in enumerate(self.rows):
            if i % 2 == 0 and not self.bars:
                yield Plate(Box(origin + row / 2 + 1j * i * pitch.imag, row), _STRIPE)
            yield _words(label, origin + complex(-_GAP, (i + 0.5) * pitch.imag), "end")
        for j, label in enumerate(self.columns):
            at = origin + complex((j + 0.5) * pitch.real, -_GAP - (0 if turned else _TEXT_SIZE / 2))
            yield _words(label, at, "start" if turned else "middle")._replace(turned=turned)
        for (i, j), cell in self.cells.items():
            centre = origin + complex((j + 0.5) * pitch.real, (i + 0.5) * pitch.imag)
            yield Plate(self._mark(centre, cell.outer), OUTER, cell.tooltip)
            if cell.inner is not None:
                yield Plate(self._mark(centre, cell.inner), _inner(cell))

    def _mark(self, centre: complex, share: float) -> Box:
        room = self.pitch - (4 + 4j if self.bars else 1 + 1j)
        if not self.bars:
            return Box(centre, max(_LEAST_MARK, room.real * sqrt(share)) * (1 + 1j))
        length = max(1, room.real * share)
        return Box(centre + (length - room.real) / 2, complex(length, room.imag))


def _inner(cell: Cell) -> Border:
    return MARKED if cell.marked else INNER


def _widest(labels: Sequence[Label]) -> float:
    return max((label.width for label in labels), default=0)


def _words(label: Label, at: complex, anchor: str) -> Words:
    return Words(at, label.shown, _TEXT_SIZE, RED if label.marked else INK, label.marked, anchor)

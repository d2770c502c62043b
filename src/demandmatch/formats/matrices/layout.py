"""The rows and columns of a matrix that hold its numbers, as they are narrowed down."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any

from demandmatch.formats.files.overrides import Axis
from demandmatch.formats.files.source import Hints
from demandmatch.formats.matrices.matrix import RawMatrix, cell_kind


@dataclass
class MatrixLayout:
    """Positions in a `RawMatrix`. It starts with all of them, and each step takes some away."""

    raw: RawMatrix
    hints: Hints
    flags: bool
    """Whether words such as `yes` and `x` are values, as they are in an answer."""
    rows: list[int]
    columns: list[int]
    label: int | None = None
    """The column of the rows' labels."""
    unit: str | None = None
    """What a row of units says."""
    name_of: dict[Axis, dict[int, Any]] = field(default_factory=dict)
    """Each line's label, or else its position among the lines of numbers."""

    def names(self, axis: Axis) -> list[Hashable]:
        """The names of the rows or columns that are left."""
        return [self.name_of[axis][i] for i in (self.rows if axis == "row" else self.columns)]

    def heading(self, column: int) -> Any:
        """A column's heading, or empty text. pandas calls one that had none `Unnamed: 0`."""
        heading = "" if self.raw.headings is None else self.raw.headings[column]
        return "" if isinstance(heading, str) and heading.startswith("Unnamed: ") else heading

    def column(self, column: int) -> Sequence[Any]:
        """A column's cells in the rows that are left."""
        cells: Any = self.raw.columns[column]
        if len(self.rows) == len(cells):
            return self.raw.columns[column]
        return cells[self.rows] if hasattr(cells, "dtype") else [cells[i] for i in self.rows]

    def row(self, row: int) -> Sequence[Any]:
        """A row's cells in the columns that are left."""
        return [self.raw.columns[j][row] for j in self.columns]

    def has_value(self, row: int, besides: int | None = None) -> bool:
        """Whether a row has a number, or a mark for no edge, outside one column."""
        kinds = ("number", "mark", "word") if self.flags else ("number", "mark")
        cells = (self.raw.columns[j][row] for j in self.columns if j != besides)
        return any(cell_kind(cell) in kinds for cell in cells)

    def is_kept(self, axis: Axis, name: object) -> bool:
        """Whether the user has said that this line counts."""
        return self.hints.overrides.has("keep", axis, name)

    def place(self, row: int) -> str:
        """A row as a message names it."""
        return self.raw.name if self.raw.typed else f"{self.raw.name}, row {self.raw.numbers[row]}"

    def note(self, text: str) -> None:
        """Tell the user of a reading that leaves no real doubt."""
        self.hints.log.note(f"{self.raw.name}: {text}")

    def assume(self, text: str) -> None:
        """Warn of a reading on which the answer could depend."""
        self.hints.log.assume(f"{self.raw.name}: {text}")

"""A matrix before and after its layout is decided."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from itertools import chain, compress, repeat
from numbers import Number, Real
from typing import Any, Literal, TypeAlias

from demandmatch.formats.tables.labels import looks_numeric
from demandmatch.model.origin import Grid

CellKind: TypeAlias = Literal["empty", "number", "mark", "word"]

NO_EDGE = frozenset(
    ("-", "--", "\u2013", "\u2014", "x", "\u00d7", "n/a", "na", "n.a.", "<na>", "none", "null")
)
"""The marks, in lower case, that people put where a pair is not allowed."""


def cell_kind(cell: object) -> CellKind:
    """Whether a cell is empty, a number in any spelling, a mark for no edge, or else a word."""
    if not isinstance(cell, str):
        if cell is None or (isinstance(cell, Real) and cell != cell):
            return "empty"
        return "number" if isinstance(cell, Number) else "word"
    if (text := cell.strip().casefold()) in ("", "nan"):
        return "empty"
    return "mark" if text in NO_EDGE else "number" if looks_numeric(text) else "word"


@dataclass
class RawMatrix:
    """The columns of a file or a frame. It is still open which of them hold labels or margins."""

    name: str
    columns: list[Sequence[Any]]
    headings: list[Hashable] | None
    numbers: Sequence[int]
    """Each row's number in its file, or its position in a frame."""
    labelled: bool | None = None
    """Whether the first column holds labels, where that is known."""
    expects_labels: bool = False
    """Whether labels are the rule, as they are under a file's header. A frame has its index."""
    typed: bool = True
    """Whether labels are values, as in a frame, and not text."""
    delimiter: str | None = None
    titles: Sequence[str] = ()
    """The text above the header."""


@dataclass(frozen=True)
class Matrix:
    """The cells that are not empty, row by row, as three parallel lists or numpy arrays."""

    name: str
    grid: Grid
    row: Any
    column: Any
    values: Any
    labels: tuple[list[Hashable] | None, list[Hashable] | None] = (None, None)
    """Those of the rows and of the columns, where the input has any."""
    nouns: tuple[str, str] = ("row", "column")
    """What the input calls a row and a column."""
    unit: str | None = None
    numbers: Sequence[int] = field(default=(), repr=False)
    """Each row's number in its file."""
    delimiter: str | None = None

    def axis(self, which: int) -> list[Hashable]:
        """The labels of the rows (0) or the columns (1), or else their positions."""
        labels = self.labels[which]
        return list(range(self.grid.shape[which])) if labels is None else labels

    def filled(self) -> tuple[Any, Any, Any]:
        """The rows, columns and values as numpy arrays, of objects unless all are plain."""
        import numpy as np

        values = as_array(self.values) if isinstance(self.values, list) else self.values
        return np.asarray(self.row, np.int64), np.asarray(self.column, np.int64), values


def as_array(values: Sequence[Any]) -> Any:
    """The values as a numpy array: of numbers if that changes none of them, or else of objects."""
    import numpy as np

    kinds = set(map(type, values))
    plain = kinds <= {int, float} and (
        int not in kinds or max(map(abs, values)) < 2 ** (63 if len(kinds) == 1 else 53)
    )
    return np.array(values) if plain else np.fromiter(values, object, len(values))


def filled_cells(rows: Sequence[Sequence[Any]]) -> tuple[list[int], list[int], list[Any]]:
    """The row, column and value of each cell that is not None, from rows of one length."""
    width = len(rows[0]) if rows else 0
    values = list(chain.from_iterable(rows))
    row = list(chain.from_iterable(repeat(i, width) for i in range(len(rows))))
    column = list(range(width)) * len(rows)
    if type(None) not in set(map(type, values)):
        return row, column, values
    kept = [value is not None for value in values]
    return list(compress(row, kept)), list(compress(column, kept)), list(compress(values, kept))

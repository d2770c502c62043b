"""A few of the user's own rows, cut to fit a terminal or a notebook."""

import unicodedata
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from demandmatch.model.description import counted, legible
from demandmatch.model.instance import Instance
from demandmatch.model.limits import LimitNaming
from demandmatch.model.numbers import decimal_text, shown

_CELL_WIDTH = 28
_TABLE_WIDTH = 86
_SPACE = "  "


class Column(NamedTuple):
    """The texts of one column. Numbers are aligned to the right."""

    cells: list[str]
    """The heading comes first."""
    numeric: bool

    @property
    def width(self) -> int:
        return max(map(_width, self.cells))

    def padded(self) -> list[str]:
        pads = [" " * (self.width - _width(cell)) for cell in self.cells]
        return [p + c if self.numeric else c + p for c, p in zip(self.cells, pads, strict=True)]


class Excerpt(NamedTuple):
    """The columns that are shown, and how much of the table is left out."""

    columns: list[Column]
    more: int
    """The rows that are not shown."""
    hidden: int
    """The columns that are not shown."""

    def lines(self) -> list[str]:
        rows = zip(*(column.padded() for column in self.columns), strict=True)
        lines = [_SPACE.join(row).rstrip() for row in rows]
        if self.hidden:
            lines.append(f"(and {counted(self.hidden, 'more column')})")
        return lines


def excerpt(
    instance: Instance,
    edges: Sequence[int],
    total: int,
    leading: Mapping[str, Sequence[object]] | None = None,
) -> Excerpt:
    """The rows of `edges`, which are the first of `total`, after any `leading` columns.

    The columns that the problem uses are always there, and the others as far as they fit.
    """
    table = instance.table
    first = [_column(name, cells) for name, cells in (leading or {}).items()]
    own = {
        i: _column(name, [cells[e] for e in edges])
        for i, (name, cells) in enumerate(zip(table.columns, table.cells, strict=True))
    }
    kept = own.keys() & table.roles.values()
    if isinstance(table.naming, LimitNaming):
        kept |= table.naming.shown_columns
    room = _TABLE_WIDTH - sum(c.width + len(_SPACE) for c in (*first, *(own[i] for i in kept)))
    for i, column in own.items():
        if i not in kept and column.width <= room:
            kept.add(i)
            room -= column.width + len(_SPACE)
    return Excerpt(first + [own[i] for i in sorted(kept)], total - len(edges), len(own) - len(kept))


def _column(name: str, cells: Sequence[object]) -> Column:
    texts = [display_text(cell) for cell in cells]
    numeric = all(text.lstrip("+-").replace(".", "", 1).isdecimal() for text in texts if text)
    return Column([_cut(legible(text)) for text in (name, *texts)], numeric)


def display_text(cell: object) -> str:
    """A cell as the user would write it."""
    if isinstance(cell, int | Fraction) and not isinstance(cell, bool):
        return decimal_text(cell)
    if isinstance(cell, dict):
        return "; ".join(
            f"{display_text(key)}: {display_text(value)}" for key, value in cell.items()
        )
    try:
        return "" if cell is None else str(cell)
    except ValueError:  # It holds an integer of thousands of digits.
        return shown(cell)


def _cut(text: str) -> str:
    return text if len(text) <= _CELL_WIDTH else f"{text[: _CELL_WIDTH - 3]}..."


def _width(text: str) -> int:
    """The cells of a terminal that the text takes."""
    marks = sum(unicodedata.combining(c) > 0 for c in text)
    return len(text) - marks + sum(unicodedata.east_asian_width(c) in "WF" for c in text)

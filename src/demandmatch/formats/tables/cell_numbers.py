"""Numbers as people type them into tables: decimal commas, thousands separators, currency signs.

The cells that can be read in only one way settle the decimal mark for the whole table. If none does
and it matters, there is a warning or an error.
"""

import math
import re
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from typing import Any

from demandmatch.formats.tables.labels import trimmed
from demandmatch.formats.tables.table import Table
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import shown

_WHOLE = re.compile(r"(?:-?[0-9]{1,18}\n)*+")
_USUAL = {
    mark: re.compile(rf"(?:-?[0-9]++(?:[{mark}][0-9]*+)?+(?:[eE][+-]?[0-9]++)?+\n)*+")
    for mark in ".,"
}
_NO_SEPARATOR = re.compile(r"[.,](?:[0-9]{1,2}|[0-9]{4,})\n")
_DRESSED = re.compile(r"([+-]?)\s?([$€£¥]?)\s?([+-]?)(.*?)\s?([$€£¥]?)", re.DOTALL)
# The typographic minus, and the full-width forms that East Asian keyboards type.
_NARROW = {0x2212: "-"} | {0xFEE0 + ord(sign): sign for sign in "+,-.0123456789"}
_SAMPLE = 20_000
_SPACING = " '\u2019\u00a0\u202f\u2009_"


def _spelling(mark: str, separators: str) -> re.Pattern[str]:
    # The second form of grouping is the Indian one: 12,34,567.
    gap = f"[{separators}]"
    grouped = rf"[1-9][0-9]{{0,2}}(?:{gap}[0-9]{{3}})+|[1-9][0-9]?(?:,[0-9]{{2}})+{gap}[0-9]{{3}}"
    return re.compile(rf"([+-]?)([0-9]*|{grouped})(?:[{mark}]([0-9]*))?([eE][+-]?[0-9]+)?")


_SPELLINGS = {".": _spelling(".", "," + _SPACING), ",": _spelling(",", "." + _SPACING)}


def number_columns(
    table: Table, columns: Sequence[int], mark: str | None = None
) -> list[list[object]]:
    """Columns as `model.numbers` reads them, with None for an empty cell.

    One decimal mark holds for all of them. What is no number is left for the model to refuse.
    """
    if table.typed:
        return [table.cells[column] for column in columns]
    mark = mark or table.hints.decimal
    texts = [_texts(table, table.cells[column]) for column in columns]
    joined = ["\n".join([*distinct, ""]) for distinct in texts]
    usual = _usual_mark(joined, mark, table.delimiter)
    spelled: list[list[object]] = []
    for column, distinct, text in zip(columns, texts, joined, strict=True):
        cells = table.cells[column]
        plain: dict[str, object] = {}
        if text.count("\n") == len(distinct) and _WHOLE.fullmatch(text):
            if distinct is cells:
                spelled.append(list(map(int, cells)))
                continue
            plain = {cell: int(cell) for cell in distinct}
        elif usual == ",":
            cells = [cell.replace(",", ".") if type(cell) is str else cell for cell in cells]
        elif usual is None:
            _check_one_currency(table, column, text)
            mark = mark or _decimal_mark(table, columns, texts)
            plain = {cell: _plain(cell, mark) for cell in distinct}
        spelled.append(list(map(plain.get, cells, cells)) if plain else cells)
    return spelled


def approximate(cells: Any, mark: str) -> list[float]:
    """Cells as floats, with NaN for what is no finite number. These only ever serve as evidence."""

    def number(cell: Any) -> float:
        with suppress(ValueError, TypeError, OverflowError):
            return float((_plain(cell, mark) or "") if isinstance(cell, str) else cell)
        return math.nan

    cells = cells.tolist() if hasattr(cells, "dtype") else cells
    try:
        numbers = list(map(float if mark == "." else number, cells))
    except (ValueError, TypeError, OverflowError):
        numbers = list(map(number, cells))
    return (
        numbers
        if math.isfinite(sum(numbers))
        else [x if abs(x) < 1e290 else math.nan for x in numbers]
    )


def _texts(table: Table, cells: list[Any]) -> Collection[str]:
    """The column's texts: each once, unless so few repeat that this would not pay."""
    if table.delimiter is None:
        return {cell for cell in cells if type(cell) is str}
    sample = cells[:_SAMPLE]
    return cells if 2 * len(set(sample)) > len(sample) else set(cells)


def _usual_mark(joined: Sequence[str], given: str | None, delimiter: str | None) -> str | None:
    """The decimal mark of columns that hold bare decimals and leave no doubt, or else None."""
    for mark in given or ".,":
        if all(map(_USUAL[mark].fullmatch, joined)):
            expected = given is not None or (mark == "." and delimiter != ";")
            return mark if expected or any(map(_NO_SEPARATOR.search, joined)) else None
    return None


def _check_one_currency(table: Table, column: int, text: str) -> None:
    if len(signs := [sign for sign in "$€£¥" if sign in text]) > 1:
        name = shown(table.columns[column])
        raise InputError(f"{table.name}: column {name} mixes {' and '.join(signs)}")


def _plain(cell: str, mark: str) -> str | None:
    if not trimmed(cell):
        return None
    other = "," if mark == "." else "."
    return _reading(cell, mark) or _reading(cell, other) or cell


def _reading(cell: str, mark: str) -> str | None:
    """The cell in plain digits, if it is a number under this decimal mark."""
    match = _SPELLINGS[mark].fullmatch(cell) or _SPELLINGS[mark].fullmatch(_undressed(cell))
    if match is None or not (match[2] or match[3]):
        return None
    sign, whole, part, exponent = match.groups("")
    whole = whole if whole.isdigit() else re.sub("[^0-9]", "", whole)
    return f"{sign}{whole}{part and '.'}{part}{exponent}"


def _undressed(cell: str) -> str:
    text = trimmed(cell).translate(_NARROW).removeprefix("'")
    if text.endswith("-"):
        text = "-" + text[:-1]
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    match = _DRESSED.fullmatch(text)
    return match[1] + match[3] + match[4] if match else text


def _decimal_mark(table: Table, columns: Sequence[int], texts: Iterable[Collection[str]]) -> str:
    """The mark that the unambiguous cells show, or else the one that the delimiter implies."""
    shown_marks = set()
    doubtful = set()
    for distinct in texts:
        for cell in distinct:
            if "." in cell or "," in cell or not cell.isascii():
                marks = [mark for mark in ".," if _reading(cell, mark)]
                if len(marks) == 2 and _reading(cell, ".") == _reading(cell, ","):
                    continue
                if len(marks) == 2:
                    doubtful.add(cell)
                else:
                    shown_marks.update(marks)
    if len(shown_marks) == 1:
        return shown_marks.pop()
    if not doubtful:
        return "."
    row, cell = min(
        (row, cell)
        for column in columns
        for row, cell in enumerate(table.cells[column])
        if cell in doubtful
    )
    commas = {"," in text for text in doubtful}
    if not shown_marks and commas == {False} and table.delimiter != ";":
        return "."
    if not shown_marks and commas == {True} and table.delimiter in (",", ";"):
        mark = "." if table.delimiter == "," else ","
        table.hints.log.assume(
            f"{table.place(row)}: {shown(cell)} was read as {_reading(cell, mark)}; "
            "--decimal (decimal=) sets the decimal mark"
        )
        return mark
    raise InputError(
        f"{table.place(row)}: {shown(cell)} is ambiguous: it may be {_reading(cell, '.')} or "
        f"{_reading(cell, ',')}; give the decimal mark with --decimal . or --decimal , (decimal=)"
    )

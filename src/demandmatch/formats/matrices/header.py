"""From the rows of a file to the columns of a matrix: which row is the header, if any.

A row with words above columns of numbers is the header, and the rows above it are titles. Where
the first row holds numbers, its first cell and their pattern decide; if they cannot, it is refused.
"""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any, TypeAlias

from demandmatch.formats.files import limits
from demandmatch.formats.files.overrides import option_text
from demandmatch.formats.files.source import Hints, Source
from demandmatch.formats.matrices.evidence import (
    LONG_RUN,
    ids,
    is_run,
    names_amount,
    names_labels,
    stands_apart,
    whole_numbers,
)
from demandmatch.formats.matrices.matrix import RawMatrix, cell_kind
from demandmatch.formats.tables.finding import all_rows
from demandmatch.formats.tables.labels import are_trimmed, cell_text, names_total, trimmed
from demandmatch.formats.tables.rows import HEADER_ROWS, is_comment
from demandmatch.formats.tables.table import Unreadable
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import shown

NumberedRows: TypeAlias = list[tuple[int, list[Any]]]
"""Each row with its number in the file. An empty cell is empty text."""


def file_rows(source: Source) -> tuple[str, NumberedRows, str | None]:
    """The name, rows and delimiter of a file, less its comments, empty lines and indentation."""
    name, found, delimiter = all_rows(source, source.hints.sheet)
    rows: NumberedRows = []
    cells = 0
    for number, given in enumerate(found, 1):
        limits.check_cells(name, cells := cells + len(given))
        row = list(given)
        row = row if delimiter and are_trimmed(row) else list(map(_cleaned, row))
        row = list(filter(None, row)) if delimiter == " " else row
        ruled = delimiter == "|" and not "".join(row).strip("-:") and "---" in "".join(row)
        if row and not ruled and not _is_remark(row, delimiter):
            rows.append((number, row))
    # A row of empty cells in text may be a row of the matrix that has no edge.
    rows = [(n, row) for n, row in rows if not _is_blank(row) or (delimiter and len(row) > 1)]
    if not rows:
        raise InputError(f"{name}: there is no matrix")
    if delimiter is None or any(cell_kind(cell) == "word" for cell in rows[0][1]):
        filled = (row for _, row in rows if not _is_blank(row))
        indent = min(next(j for j, cell in enumerate(row) if cell != "") for row in filled)
        rows = [(number, row[indent:] or [""]) for number, row in rows] if indent else rows
    return name, rows, delimiter


def _is_remark(row: list[Any], delimiter: str | None) -> bool:
    """Whether it is a `#` comment. `#7` with nothing after it is a row that has no edge."""
    return (is_comment(row) and not row[0][1:].isdigit()) or (delimiter == " " and row[0] == "#")


def _cleaned(cell: object) -> object:
    if type(cell) is Unreadable:
        raise InputError(cell.why)
    return trimmed(cell) if isinstance(cell, str) else cell


def _is_blank(row: Sequence[Any]) -> bool:
    return row.count("") == len(row)


def _has_number(cells: Iterable[Any], least: int = 1) -> bool:
    found = (cell for cell in cells if cell != "" and cell_kind(cell) == "number")
    return len(list(islice(found, least))) == least


def raw_matrix(
    name: str,
    rows: NumberedRows,
    delimiter: str | None,
    hints: Hints,
    header: Sequence[str] | None = None,
) -> RawMatrix:
    """The columns below the header. `header` has the headings of a file that has none."""
    labels = hints.overrides.labels
    headed = None if labels is None else labels in ("both", "columns")
    start, worded = _first_row(name, rows) if header is None else (0, False)
    titles = _titles(name, rows[:start], hints)
    rows = _below_titles(name, rows, start, worded, hints)
    top = rows[0][1]
    width = max(len(row) for _, row in rows if row is top or not delimiter or _has_number(row))
    if header is not None:
        if len(header) not in (width, width - 1):
            raise InputError(f"{name}: {len(header)} headings for {width} columns")
        top, headed = [*[""] * (width - len(header)), *header], True
    elif delimiter and len(top) == width - 1 and (worded or headed or is_run(ids(top))):
        top.insert(0, "")  # R writes no corner, and nor does pandas's `to_string`.
    widest = _pad(name, rows, width if delimiter else None, top)
    if headed is None:
        headed = worded or _is_header(name, [row for _, row in rows], hints)
    body = rows[1:] if headed and header is None else rows
    return RawMatrix(
        name,
        columns=list(zip(*(row for _, row in body), strict=True)) or [()] * widest,
        headings=[*map(cell_text, top), *[""] * (widest - len(top))] if headed else None,
        numbers=[number for number, _ in body],
        labelled=None if labels is None else labels in ("both", "rows"),
        expects_labels=header is None,
        typed=False,
        delimiter=delimiter,
        titles=titles,
    )


def _pad(name: str, rows: NumberedRows, width: int | None, top: list[Any]) -> int:
    """Make all rows as long as the longest, and return that. Those with numbers need `width`."""
    widest = max(len(row) for _, row in rows)
    limits.check_cells(name, widest * len(rows))
    for number, row in rows:
        if width not in (None, len(row)) and (row is top or _has_number(row[len(row) > 1 :])):
            advice = f". If it is the header, say so with {option_text('labels', 'both')}"
            raise InputError(
                f"{name}, row {number}: {len(row)} cells, where another row of the matrix has "
                f"{width}; an empty cell stands for no edge{advice * (row is top)}"
            )
        row += [""] * (widest - len(row))
    return widest


def _first_row(name: str, rows: NumberedRows) -> tuple[int, bool]:
    """The position of the first row below any titles, and whether its words make it the header."""
    top = [row for _, row in rows[: HEADER_ROWS + 1]]
    numeric = next((i for i, row in enumerate(top) if _has_number(row)), None)
    if numeric is None and len(rows) > HEADER_ROWS:
        raise InputError(f"{name}: there is no matrix in the first {HEADER_ROWS} rows")
    width, no_body = max(map(len, top)), not any(_has_number(row[1:]) for row in top)

    def score(i: int) -> int:
        """How many columns the row tells apart, if it covers most and has a word above a number."""
        filled = [cell for cell in top[i][1:] if cell != ""]
        below = ((row[j] for row in top[i + 1 :] if j < len(row)) for j in _headings_in(top[i]))
        covers = 2 * len(filled) >= width - 1 - (len(top[i]) == width - 1)
        fits = covers and (no_body or any(map(_has_number, below)))
        return len(set(filled)) if fits else 0

    end = next((i for i, row in enumerate(top) if _has_number(row[1:], 2)), len(top) - 1)
    if score(best := max(range(end + 1), key=score)):
        return best, True
    titles = [i for i in range(numeric or 0) if "word" in map(cell_kind, top[i])]
    start = titles[-1] + 1 if titles else 0
    return next(i for i in range(start, len(top)) if not (titles and _is_blank(top[i]))), False


def _headings_in(row: list[Any]) -> list[int]:
    """Where the row has words after its first cell; nowhere if it is more like data with a slip."""
    kinds = list(map(cell_kind, row))
    numbers = [cell for cell, kind in zip(row, kinds, strict=True) if kind == "number"]
    wanted = ("word",) if numbers else ("word", "mark")
    words = [j for j, kind in enumerate(kinds) if j and kind in wanted]
    if kinds[0] == "number":
        return words if len(words) > len(numbers) else []
    headed = kinds[0] == "empty" or names_labels(row[0]) or is_run(ids(numbers))
    totals = any(names_total(cell_text(row[j])) for j in words)
    return words if headed or totals or len(words) >= len(numbers) else []


def _titles(name: str, rows: NumberedRows, hints: Hints) -> list[str]:
    """The text of the rows above the matrix, each of which is reported."""
    titles = [" ".join(map(cell_text, row)).strip() for _, row in rows]
    for (number, row), title in zip(rows, titles, strict=True):
        if title:
            report = hints.log.assume if _has_number(row[1:]) else hints.log.note
            report(f"{name}, row {number}: the title {shown(title)} plays no part")
    return titles


def _below_titles(
    name: str, rows: NumberedRows, start: int, worded: bool, hints: Hints
) -> NumberedRows:
    """The rows from `start`, less what tools add around a header or in its place."""
    (number, top), *body = rows[start:]
    if not worded:
        if not _is_shape(top, [row for _, row in body]):
            return rows[start:]
        hints.log.note(f"{name}, row {number}: this row was read as the matrix's size")
        return body
    body = [(n, row) for n, row in body if row != top]
    top[0] = cell_text(top[0]).removeprefix("# ")  # `numpy.savetxt` marks a header so.
    # Under two levels of headings, pandas gives the name of the index a row of its own.
    if start and not _is_blank(rows[start - 1][1][1:]) and len(body) > 1:
        later, (index, *cells) = body[0]
        if index != "" and _is_blank(cells):
            hints.log.note(f"{name}, row {later}: {shown(index)} was read as the rows' heading")
            top[0], body = f"{cell_text(index)}/{top[0]}".strip("/"), body[1:]
    return [(number, top), *body]


def _is_shape(top: list[Any], rows: list[list[Any]]) -> bool:
    """Whether a short first row gives the numbers of rows and columns, as benchmark files do."""
    shape = [len(rows), *set(map(len, rows))]
    return len(top) < shape[-1] and whole_numbers(top * 2 if len(top) == 1 else top) == shape


def _is_header(name: str, rows: list[list[Any]], hints: Hints) -> bool:
    """Whether a first row of numbers holds the columns' labels."""
    corner, *top = rows[0]
    while top and top[-1] == "" and all(row[len(top)] == "" for row in rows):
        top.pop()
    body, left = [row[1:] for row in rows[1:]], [row[0] for row in rows[1:] if not _is_blank(row)]
    both, none = option_text("labels", "both"), option_text("labels", "none")
    worded = any(cell_kind(cell) == "word" for cell in left) or (
        any(map(cell_text, left)) and not _has_number(left) and "" not in left
    )
    if cell_kind(corner) == "number" or (
        corner != "" and not worded and cell_kind(corner) != "word"
    ):
        _report_counting(name, rows, hints)
        return False
    if not top or not body:
        return corner == "" and bool(body) and worded
    if corner == "":
        distinct = all("" not in line and len(set(line)) == len(line) for line in (top, left))
        if not worded and not (is_run(ids(top)) and is_run(ids(left))):
            read = "labels, as the first cell is empty" if distinct else "numbers"
            hints.log.assume(
                f"{name}: the first row and column were read as {read}; "
                f"{both} says that they are labels, and {none} that they are numbers"
            )
            return distinct
        return True
    # The corner is a word: the heading of the labels below it, or one more of those labels.
    numbers, unlike = ids(top), _style(corner) not in set(map(_style, left))
    if is_run(numbers) and (names_labels(corner) or names_amount(corner) or unlike):
        return True
    ascending = numbers is not None and numbers == sorted(numbers)
    if (ascending and names_labels(corner)) or (not worded and (ascending or names_labels(corner))):
        return True
    if ("" in top or len(set(top)) < len(top)) and not names_labels(corner):
        return False
    settle = (
        f"{both} says that it is the header, and {option_text('labels', 'rows')} that it is data"
    )
    if numbers and is_run(numbers):
        ranks = any(set(map(cell_text, row)) == set(map(cell_text, top)) for row in body[:20])
        if stands_apart(numbers, body) or (len(numbers) >= LONG_RUN and not ranks):
            hints.log.assume(f"{name}: the first row counts up, and was read as labels; {settle}")
            return True
    raise InputError(f"{name}: the first row could hold labels or numbers; {settle}")


def _style(label: object) -> tuple[bool, bool]:
    """What tells a heading such as `job` from labels such as `Ada` or `j1`."""
    text = cell_text(label)
    return text[:1].isupper(), any(map(str.isdigit, text))


def _report_counting(name: str, rows: list[list[Any]], hints: Hints) -> None:
    """pandas writes 0, 1, 2, ... as a header and as an index unless it is told not to."""

    def counts(cells: Sequence[Any], starts: Sequence[int] = (0,)) -> bool:
        run = ids(cells)
        return bool(run and is_run(run) and (run[0] in starts or len(run) >= LONG_RUN))

    top, left = rows[0], [row[0] for row in rows]
    if all(len(line) > 2 and counts(line[1:], (0, 1)) for line in (top, left)):
        found, labels = "row, like the first column, counts", "both"
    elif min(len(rows), len(top)) > 1 and counts(top):
        found, labels = "row counts", "columns"
    elif min(len(rows), len(top)) > 1 and counts(left):
        found, labels = "column counts", "rows"
    else:
        return
    hints.log.assume(
        f"{name}: the first {found} up, but was read as numbers; "
        f"{option_text('labels', labels)} makes it labels, and {option_text('labels', 'none')} "
        "confirms that there are none"
    )

"""From a file's rows to a table.

Each row is the header, data, blank or a comment; or it is reported, as titles and totals are.
"""

from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import compress, islice
from operator import itemgetter
from typing import Any, TypeAlias

from demandmatch.arguments.input_log import Severity
from demandmatch.formats.files import limits
from demandmatch.formats.files.source import Hints
from demandmatch.formats.tables.columns import matching_columns
from demandmatch.formats.tables.labels import cell_text, looks_numeric, names_total, trimmed
from demandmatch.formats.tables.table import Table, Unreadable
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import shown

Row: TypeAlias = Sequence[Any]
HeaderScore: TypeAlias = Callable[[Sequence[str]], float]
"""How much a row looks like the wanted header: 0 for not at all, 1 for fully."""

HEADER_ROWS = 100
"""How far down a table its header is looked for."""
_CHUNK = 500
_POOLED = 10_000


def has_roles(hints: Hints, *roles: str) -> HeaderScore:
    """The score of a header that should name these roles. In `a|b`, either is enough."""
    return lambda row: (
        sum(any(matching_columns(row, r, hints.columns) for r in role.split("|")) for role in roles)
        / len(roles)
    )


def find_header(rows: Iterable[Row], score: HeaderScore) -> tuple[float, int]:
    """The best score among the first rows, and the first row that has it."""
    best = (0.0, 0)
    for position, row in enumerate(islice(rows, HEADER_ROWS)):
        if (found := score([cell_text(cell) for cell in row])) > best[0]:
            best = (found, position)
            if found >= 1:
                break
    return best


def from_rows(
    name: str,
    header: Row,
    rows: Iterator[Row],
    first: int,
    hints: Hints,
    delimiter: str | None,
    above: Sequence[Row] = (),
) -> Table:
    """The table of the `rows` under a header. The first has the number `first` in its file.

    `above` are the rows before the header.
    """
    header = list(header)
    cells: list[list[Any]] = [[] for _ in header]
    numbers = array("q")
    # One object for each distinct text keeps a million rows small, where a column has few texts.
    pools: list[dict[str, str]] = [{} for _ in header]
    while chunk := list(islice(rows, _CHUNK)):
        places: Sequence[int] = range(first, first + len(chunk))
        first += len(chunk)
        if not all(chunk):
            chunk, places = list(filter(None, chunk)), list(compress(places, chunk))
        if not _is_regular(chunk, header):
            chunk, places = _regular(name, header, chunk, places, hints, delimiter)
        numbers.extend(places)
        limits.check_cells(name, len(numbers) * len(header))
        for column, pool, part in zip(cells, pools, zip(*chunk, strict=True), strict=False):
            pooled = delimiter and len(pool) < _POOLED
            column.extend(map(pool.setdefault, part, part) if pooled else part)
    _track_titles(name, above, header, cells, hints)
    used = [i for i, column in enumerate(cells) if trimmed(header[i]) or any(map(trimmed, column))]
    columns = tuple(cell_text(header[i]) for i in used)
    return Table(name, columns, tuple(cells[i] for i in used), numbers, hints, "row", delimiter)


def _track_titles(
    name: str, above: Sequence[Row], header: Row, cells: Sequence[list[Any]], hints: Hints
) -> None:
    """A row above the header is a title, unless it has the shape of the rows below."""
    headed = [i for i, heading in enumerate(header) if trimmed(heading)]
    samples = {i: [text for cell in cells[i][:20] if (text := trimmed(cell))] for i in headed}
    numeric = {i for i, texts in samples.items() if texts and all(map(looks_numeric, texts))}

    def severity(row: Row) -> Severity:
        texts = [trimmed(cell) for cell in row]
        filled = [i for i in headed if i < len(texts) and texts[i]]
        if not any(texts) or texts[0].startswith("sep="):
            return Severity.QUIET
        has_number = any(map(looks_numeric, texts))
        fits = all(looks_numeric(texts[i]) for i in numeric.intersection(filled))
        most = 2 * len(filled) > len(headed) or len(filled) > 2
        # Labels that are numbers in the first rows below need not be numbers in all rows.
        if (fits and most) or (has_number and len(filled) == len(headed) > 1):
            return Severity.NOTED if texts[0].startswith("# ") else Severity.REFUSED
        if has_number and len(filled) > 1:
            return Severity.NOTED if texts[0].startswith("# ") else Severity.ASSUMED
        return Severity.QUIET if texts[0].startswith("#") else Severity.NOTED

    levels = [severity(row) for row in above]

    def advice(position: int) -> str:
        if levels[position] is Severity.REFUSED:
            return (
                f"the header is row {len(above) + 1}, and data belongs below it. "
                "Move the header up, or start a remark with '# '"
            )
        return f"{shown(' '.join(filter(None, map(trimmed, above[position]))))} is above the header"

    hints.log.track(name, "row", range(1, len(above) + 1), levels.__getitem__, advice)


def _is_regular(chunk: list[Row], header: Row) -> bool:
    if set(map(len, chunk)) != {len(header)} or header in chunk or len(header) == 1:
        return False
    # An empty row, a comment and a row of totals all leave the second cell blank.
    return all(map(str.strip, map(str, map(itemgetter(1), chunk))))


def _regular(
    name: str,
    header: Row,
    chunk: list[Row],
    places: Sequence[int],
    hints: Hints,
    delimiter: str | None,
) -> tuple[list[Row], list[int]]:
    """The rows that hold data, each as wide as the header."""
    width = len(header)
    rows: list[Row] = []
    numbers = []
    for number, row in zip(places, chunk, strict=True):
        texts = [trimmed(cell) for cell in row]
        if not any(texts) or row == header:
            continue
        if is_comment(row) and (width > 1 or texts[0].startswith("# ")):
            continue
        if names_total(texts[0]) and texts[1:2] == [""]:
            hints.log.note(f"{name}, row {number}: this row of totals was left out")
            continue
        if any(texts[width:]) and delimiter:
            raise InputError(
                f"{name}, row {number}: {len(row)} cells under {width} headings; "
                "a cell that holds the delimiter needs quotes"
            )
        if any(texts[width:]):
            hints.log.note(f"{name}: the cells to the right of the headings play no part")
        if any(texts[:width]):
            rows.append([*row[:width], *[""] * (width - len(row))])
            numbers.append(number)
    return rows, numbers


def is_comment(row: Row) -> bool:
    """Whether a row has only a first cell, which starts with `#`."""
    marked = trimmed(row[0]).startswith("#") and type(row[0]) is not Unreadable
    return marked and not any(map(trimmed, row[1:]))

"""Finding the table in a file, whether that is delimited text or a workbook."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice

from demandmatch.formats.files.source import Source
from demandmatch.formats.tables.delimited import delimited_rows, even_delimiter, read_delimited
from demandmatch.formats.tables.labels import looks_numeric, trimmed
from demandmatch.formats.tables.rows import HeaderScore, Row, from_rows, has_roles, is_comment
from demandmatch.formats.tables.table import Table
from demandmatch.formats.tables.workbook import read_workbook, sheet_rows
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import shown


def find_table(source: Source, score: HeaderScore, sheet: str | None = None) -> Table | None:
    """The table under the row with the best `score`, or None if no row is like a header."""
    if source.kind == "workbook":
        return read_workbook(source, score, sheet)
    return read_delimited(source, score)


def any_table(source: Source, score: HeaderScore, sheet: str | None = None) -> Table:
    """The table under the best header, or else under the first row, so that errors can list it."""
    if source.kind in ("json", "xml"):
        raise InputError(f"{source.name}: expected a table, and this is {source.kind.upper()}")
    if (table := find_table(source, score, sheet)) is not None:
        return table
    name, rows, delimiter = all_rows(source, sheet)
    for number, row in enumerate(rows, 1):
        if any(map(trimmed, row)) and not is_comment(row):
            if any(looks_numeric(trimmed(cell)) for cell in row):
                break
            return from_rows(name, row, rows, number + 1, source.hints, delimiter)
    raise InputError(
        f"{name}: expected a table with a header row; "
        "if it has none, give its columns in order with --header A,B,... (header=)"
    )


def require_table(source: Source, *roles: str) -> Table:
    """The table whose header names these roles."""
    table = find_table(source, has_roles(source.hints, *roles))
    if table is None:
        raise no_header(source, roles, f"options such as --{roles[0]}-column name other columns")
    for role in roles:
        table.require(role)
    return table


def no_header(source: Source, roles: Sequence[str], advice: str) -> InputError:
    """The error for a file in which no header names these roles."""
    names = ", ".join(source.hints.columns.get(role, role) for role in roles)
    first = "" if source.kind == "workbook" else source.text.lstrip()[:200].splitlines()[0]
    return InputError(
        f"{source.name}: expected a table with a header row that names {names}"
        + (first and f", but the file starts with {shown(first)}")
        + f"; {advice}"
    )


def all_rows(
    source: Source, sheet: str | None = None, width: int | None = None
) -> tuple[str, Iterator[Row], str | None]:
    """The name, rows and delimiter of a table that no header shows. `width` is that of a row."""
    if source.kind == "workbook":
        name, whole = sheet_rows(source, sheet)
        return name, iter(whole), None
    delimiter = even_delimiter(source, width)
    # Excel takes a first line such as `sep=;` for the delimiter. It stays as an empty row.
    skipped = int(re.match(r"sep=.[\r\n]", source.text) is not None)
    rows = chain([[]] * skipped, delimited_rows(source, delimiter, skipped))
    return source.name, rows, delimiter


def headed_table(source: Source, header: Sequence[str], sheet: str | None = None) -> Table:
    """The table of a file that has no header, under this one."""
    name, rows, delimiter = all_rows(source, sheet, len(header))
    if delimiter is None:
        # A sheet's rows have no delimiter to go astray, so `from_rows` would only note the rest.
        whole = list(rows)
        for number, row in enumerate(whole, 1):
            if any(map(trimmed, islice(row, len(header), None))):
                raise InputError(f"{name}, row {number}: more cells than {len(header)} headings")
        rows = iter(whole)
    return from_rows(name, header, rows, 1, source.hints, delimiter)

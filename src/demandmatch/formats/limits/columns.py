"""The columns of a table that a limit names, and the numbers that it totals."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from typing import NamedTuple, TypeAlias

from demandmatch.arguments.scaling import scaled_column
from demandmatch.formats.limits.limit import COUNT, Limit, quoted
from demandmatch.formats.tables.cell_numbers import number_columns
from demandmatch.formats.tables.columns import matching_columns
from demandmatch.formats.tables.labels import trimmed
from demandmatch.formats.tables.rows import HeaderScore
from demandmatch.formats.tables.table import Table
from demandmatch.model.description import legible
from demandmatch.model.errors import InputError
from demandmatch.model.headings import plain_name
from demandmatch.model.numbers import listed, shown

_TRUTH = {"true": 1, "false": 0, "yes": 1, "no": 0}


class LimitColumns(NamedTuple):
    """The columns that a limit totals and groups by. Limits that agree in them share nodes."""

    total: int | None
    """None for a count."""
    per: tuple[int, ...]
    each: int | None

    @property
    def keys(self) -> tuple[int, ...]:
        return self.per if self.each is None else (*self.per, self.each)


LimitsByColumns: TypeAlias = Mapping[LimitColumns, Sequence[Limit]]
Totals: TypeAlias = Mapping[int, tuple[Sequence[int], int]]
"""The amounts in each column that is totalled, as integers over a power of ten."""


def headings_of(limits: Iterable[Limit]) -> list[str]:
    """Each heading that the limits name, once."""
    named = (name for limit in limits for name in (limit.total, *limit.group_columns))
    return [name for name in dict.fromkeys(named) if name is not None]


def columns_called(columns: Sequence[str], heading: str) -> list[int]:
    """The columns with this heading: exactly, or else but for case, punctuation and unit."""
    return matching_columns(columns, "", {"": heading.strip()})


def has_headings(headings: Sequence[str]) -> HeaderScore:
    """Scores a row by the share of these headings that it has."""
    return lambda row: sum(bool(columns_called(row, name)) for name in headings) / len(headings)


def bind_limits(
    table: Table, limits: Sequence[Limit], aliases: Mapping[str, str]
) -> LimitsByColumns:
    """The limits by their columns, which then count as used. `aliases` are further headings."""
    found: dict[LimitColumns, list[Limit]] = {}
    named = set(map(plain_name, [*headings_of(limits), *table.hints.columns.values()]))
    for limit in limits:
        if limit.total is None and COUNT not in named:
            _report_column_called_count(table, limit)
        total, each, *per = (
            None if name is None else named_column(table, aliases.get(name, name), limit)
            for name in (limit.total, limit.each, *limit.per)
        )
        columns = LimitColumns(total, tuple(i for i in per if i is not None), each)
        found.setdefault(columns, []).append(limit)
    return found


def _report_column_called_count(table: Table, limit: Limit) -> None:
    for i in columns_called(table.headings, COUNT):
        table.hints.log.assume(
            f"{table.name}: the limit {shown(str(limit))} counts rows; for the total of the column "
            f"{shown(table.columns[i])}, write its heading in double quotes (total=); "
            "--skip count (skip='count') says that it plays no part"
        )


def named_column(table: Table, heading: str, limit: Limit) -> int:
    """The one column of the table, or of a table of bounds, that the limit calls `heading`."""
    found = columns_called(table.headings, heading)
    place = f"{table.name}: the limit {shown(str(limit))} names {shown(heading)}"
    if len(found) > 1:
        names = listed(table.columns[i] for i in found)
        raise InputError(f"{place}, which could be any of {names}; give them different headings")
    if not found:
        among = f" among {listed(table.columns)}" if table.columns else ""
        advice = _advice(table, heading, limit)
        raise InputError(f"{place}, but there is no such {table.noun}{among}{advice}")
    table.use(*found)
    return found[0]


def _advice(table: Table, heading: str, limit: Limit) -> str:
    if heading == limit.total and plain_name(heading) == COUNT:
        return f". To count rows, name no column: '{replace(limit, total=None)}'"
    headings = {plain_name(name): name.strip() for name in table.columns}
    word = plain_name(heading)
    near = [h for h in headings if f"({h})" in heading.lower()] or get_close_matches(word, headings)
    if any(sign in heading for sign in "+*/"):
        return ". A limit totals one column; put any arithmetic into a column of the table"
    if not near or headings[near[0]] in (limit.total, *limit.group_columns):
        return ""
    return f". Did you mean {shown(headings[near[0]])}?"


def read_totals(
    table: Table, limits: LimitsByColumns, also: Sequence[int]
) -> tuple[Totals, list[list[object]]]:
    """The columns that are totalled, and the cells of those in `also`, under one decimal mark.

    True and false count as 1 and 0. A blank or negative amount is refused by its row.
    """
    totalled = list(dict.fromkeys(c.total for c in limits if c.total is not None))
    wanted = list(dict.fromkeys([*totalled, *also]))
    numbers = dict(zip(wanted, number_columns(table, wanted), strict=True))
    totals = {}
    for column in totalled:
        table.check_filled(column, cells := numbers[column])
        if cells and trimmed(cells[0]).lower() in _TRUTH:
            cells = [_TRUTH.get(trimmed(cell).lower(), cell) for cell in cells]
        heading = quoted(table.columns[column].strip())
        totals[column] = scaled_column(cells, legible(heading), table.place, signed=False)
    return totals, [numbers[column] for column in also]

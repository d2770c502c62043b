"""The groups that a limit's columns split the rows into, as `groupby` and `explode` would.

Keys are numbered by hashing, in order of first appearance, so time and memory are linear. A row is
in a group at most once.
"""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import chain, compress, count, islice, repeat
from operator import is_not, itemgetter, ne
from types import NoneType
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from demandmatch.arguments.aligning import is_hashable, is_listing
from demandmatch.formats.instances.nodes import report_doubtful_labels
from demandmatch.formats.limits.columns import LimitColumns
from demandmatch.formats.tables.frames import without_nan
from demandmatch.formats.tables.table import Table
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import listed, shown

SEPARATOR = ";"
_OTHER_LIST = re.compile(r"[,|\n]|^\[")


class Grouping(NamedTuple):
    """Row `rows[i]` is in the group with the key `keys[groups[i]]`. The rows ascend."""

    keys: list[Hashable]
    """A cell of the one column, or else a tuple with a cell of each."""
    rows: NDArray[np.int64]
    groups: NDArray[np.int64]


def group_rows(table: Table, columns: LimitColumns, known: Iterable[Hashable] = ()) -> Grouping:
    """The groups of these columns. Those with the `known` keys exist even if they have no rows."""
    rows = np.arange(len(table.numbers))
    if not columns.keys:
        return Grouping([()], rows, np.zeros_like(rows))
    cells = [table.keys(column) for column in columns.per]
    filled = np.ones(len(rows), bool)
    for column, own in zip(columns.per, cells, strict=True):
        filled &= _filled(table, column, own)
    if columns.each is not None:
        parts = _parts(table, columns.each)
        rows = np.repeat(rows, np.fromiter(map(len, parts), np.int64, len(parts)))
        cells = [list(map(own.__getitem__, rows.tolist())) for own in cells]
        cells.append(list(chain.from_iterable(parts)))
        filled = filled[rows]
    keys: Iterable[Hashable] = cells[0] if len(cells) == 1 else zip(*cells, strict=True)
    if not filled.all():
        keys, rows = compress(keys, filled.tolist()), rows[filled]
    index: dict[Hashable, int] = defaultdict(count().__next__)
    for key in known:
        index[key]
    try:
        groups = np.fromiter(map(index.__getitem__, keys), np.int64, len(rows))
    except TypeError:
        raise _unhashable(table, columns) from None
    _report_alike(table, columns, list(index))
    return Grouping(list(index), rows, groups)


def _report_alike(table: Table, columns: LimitColumns, keys: list[Any]) -> None:
    """Keys such as `A` and `a`, or `a` and `a;b`, stay apart, and the user is told."""
    for i, column in enumerate(columns.keys):
        cells = keys if len(columns.keys) == 1 else list(dict.fromkeys(map(itemgetter(i), keys)))
        if str in map(type, cells):
            place = f"{table.name}, under {shown(table.columns[column].strip())}"
            report_doubtful_labels(table.hints.log, place, cells, (), "group")
            lists = [cell for cell in cells if isinstance(cell, str) and SEPARATOR in cell]
            parts = list(chain.from_iterable(map(_named_in, cells if lists else ())))
            if column in columns.per and len(set(parts)) < len(parts):
                table.hints.log.assume(
                    f"{place}: {shown(lists[0])} was read as one group; "
                    "if it lists several, write `per each` (each=)"
                )


def _filled(table: Table, column: int, cells: list[Any]) -> NDArray[np.bool_]:
    """Which rows have a key. The others are in no group, as in pandas, and the user is told."""
    present = map(is_not, cells, repeat(None)) if table.typed else map(ne, cells, repeat(""))
    filled = np.fromiter(present, bool, len(cells))
    if not filled.all():
        blank = listed((table.numbers[row] for row in np.flatnonzero(~filled).tolist()), 5)
        heading = shown(table.columns[column].strip())
        table.hints.log.assume(
            f"{table.name}: {heading} is blank at {table.unit} {blank}, and such a row is in no "
            "group. If that is meant, write `per each` (each=); if not, fill the blanks"
        )
    return filled


def _parts(table: Table, column: int) -> list[Sequence[Any]]:
    """The groups that each cell lists, each once. A text that repeats is split only once."""
    cells = table.keys(column)
    textual = set(map(type, cells)) <= {str, NoneType}
    distinct = list(dict.fromkeys(cells)) if textual else cells
    heading, log = shown(table.columns[column].strip()), table.hints.log
    parts: list[Sequence[Any]] = []
    repeating = []
    for cell in distinct:
        named = _named_in(cell)
        try:
            parts.append(tuple(dict.fromkeys(named)))
        except TypeError:
            raise InputError(
                f"{table.place(len(parts))}: {shown(cell)} is no list of groups"
            ) from None
        if len(parts[-1]) < len(named):
            repeating.append(cell)
    for cell in repeating[:1]:
        place = table.place(list(map(id, cells)).index(id(cell)))
        log.assume(f"{place}: {heading} names a group twice; the row counts there once")
    texts = [cell for cell in distinct if isinstance(cell, str)]
    if not any(SEPARATOR in text for text in texts):
        for text in islice(filter(_OTHER_LIST.search, texts), 1):
            log.assume(
                f"{table.name}: under {heading}, {shown(text)} was read as one group; "
                f"put {SEPARATOR} between the groups of a cell, with no brackets"
            )
    return (
        list(map(dict(zip(distinct, parts, strict=True)).__getitem__, cells)) if textual else parts
    )


def _named_in(cell: Any) -> list[Any]:
    if isinstance(cell, str):
        return list(filter(None, map(str.strip, cell.split(SEPARATOR))))
    if isinstance(cell, set | frozenset):
        cell = sorted(cell, key=repr)  # The order of a set varies from run to run.
    elif type(cell) is not list:
        cell = (cell.tolist() if hasattr(cell, "tolist") else cell) if is_listing(cell) else [cell]
    return [part for part in without_nan(list(cell)) if part is not None]


def _unhashable(table: Table, columns: LimitColumns) -> InputError:
    for column in columns.per:
        for row, cell in enumerate(table.cells[column]):
            if not is_hashable(cell):
                return InputError(
                    f"{table.place(row)}: {shown(cell)} cannot name one group; if it lists "
                    f"several, use each={shown(table.columns[column])} in place of per="
                )
    return InputError(f"{table.name}: the keys of its groups cannot be compared")

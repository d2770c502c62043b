"""Each group's bound: from one number, a mapping, a Series, a frame or a column of a file.

A listed key is matched to a group by its value, or else by its text, since a file has only text.
Every group that has rows must find exactly one bound.
"""

from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from demandmatch.arguments.aligning import indexed
from demandmatch.arguments.scaling import scaled_column
from demandmatch.formats.files.overrides import Overrides
from demandmatch.formats.files.source import Source, open_source
from demandmatch.formats.limits.columns import columns_called, has_headings, named_column
from demandmatch.formats.limits.limit import FileColumn, Limit, is_by_group
from demandmatch.formats.tables.cell_numbers import number_columns
from demandmatch.formats.tables.finding import any_table
from demandmatch.formats.tables.frames import frame_table, is_frame, without_nan
from demandmatch.formats.tables.labels import label_key, names_total
from demandmatch.formats.tables.table import Table
from demandmatch.formats.tables.units import Unit, unit_of, with_units_row
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import is_infinite, listed, shown


class GroupBounds(NamedTuple):
    """The lower or the upper bounds of one limit, as integers over `scale`. None is no bound."""

    amounts: Sequence[int | None]
    """For the groups of the table, in their order."""
    scale: int
    rowless: dict[Hashable, int | None]
    """For the listed keys that no row has."""
    unit: Unit | None = None


class _Listed(NamedTuple):
    table: Table
    """It names the place of each entry."""
    keys: list[Hashable]
    values: list[object]
    unit: Unit | None = None


@dataclass
class BoundReader:
    """Reads the bounds of the limits on one table. Each file is opened once."""

    table: Table
    sources: dict[str, Source] = field(default_factory=dict)

    def bounds(self, limit: Limit, keys: list[Hashable], *, upper: bool) -> GroupBounds:
        """The upper or lower bounds of the groups with these keys."""
        given = limit.upper if upper else limit.lower
        if given is None or is_infinite(given):
            return GroupBounds([None] * len(keys), 1, {})
        if not is_by_group(given):
            (amount,), scale = scaled_column([given], "the bound", str, signed=False)
            return GroupBounds([amount] * len(keys), scale, {})
        entries = self._listed(limit, given)
        amounts, scale = _scaled(entries, upper)
        entry_of = _entries_by_key(entries, amounts, keys)
        lacking = [key for key in keys if key not in entry_of]
        own = set(keys)
        rowless = {key: amounts[i] for key, i in entry_of.items() if key not in own}
        if lacking:
            raise _no_bound(limit, entries.table, lacking, list(rowless))
        return GroupBounds([amounts[entry_of[key]] for key in keys], scale, rowless, entries.unit)

    def _listed(self, limit: Limit, given: Any) -> _Listed:
        name = f"the bounds of {shown(limit.name)}"
        hints = replace(self.table.hints, columns={}, sheet=None, overrides=Overrides())
        if isinstance(given, FileColumn):
            if given.path not in self.sources:
                self.sources[given.path] = open_source(given.path, hints)
            wanted = [*limit.group_columns, given.column]
            return _from_table(
                any_table(self.sources[given.path], has_headings(wanted)), limit, given.column
            )
        if is_frame(given):
            table = frame_table(given, name, hints)
            keyed = {named_column(table, heading, limit) for heading in limit.group_columns}
            others = [heading for i, heading in enumerate(table.columns) if i not in keyed]
            if len(others) != 1:
                raise InputError(
                    f"{name}: a frame needs the columns {listed(limit.group_columns)} and just one "
                    f"more, with the bounds, but this has {listed(table.columns)}; select those"
                )
            return _from_table(table, limit, others[0])
        keys, values = indexed(_in_order(given, limit), name)
        assert keys is not None
        table = Table(name, (), (), keys, hints, "group")
        return _Listed(table, keys, without_nan(values))


def _in_order(given: Any, limit: Limit) -> Any:
    """A Series with the levels of its index in the order of the limit's columns."""
    levels = [str(name) for name in getattr(getattr(given, "index", None), "names", ())]
    order = [i for heading in limit.group_columns for i in columns_called(levels, heading)]
    return given.reorder_levels(order) if len(set(order)) == len(levels) > 1 else given


def _from_table(table: Table, limit: Limit, heading: str) -> _Listed:
    keyed = [named_column(table, name, limit) for name in limit.group_columns]
    column = named_column(table, heading, limit)
    table = with_units_row(table, keyed, [column])
    table.parts.use_all()  # The user has named the one column that counts.
    cells = [table.labels(i) for i in keyed]
    keys: list[Any] = cells[0] if len(cells) == 1 else list(zip(*cells, strict=True))
    return _Listed(table, keys, number_columns(table, [column])[0], unit_of(table, column))


def _scaled(entries: _Listed, upper: bool) -> tuple[list[int | None], int]:
    """The entries as integers over a power of ten, with None for a blank or for no limit."""
    values = entries.values
    absent = [x is None or (upper and type(x) is not int and is_infinite(x)) for x in values]
    finite = [0 if skip else x for skip, x in zip(absent, values, strict=True)]
    amounts, scale = scaled_column(finite, "the bound", entries.table.place, signed=False)
    return [None if skip else x for skip, x in zip(absent, amounts, strict=True)], scale


def _entries_by_key(
    entries: _Listed, amounts: Sequence[int | None], keys: list[Hashable]
) -> dict[Hashable, int]:
    """The entry that gives each key its bound. A key is spelled as its group's, if it has one."""
    table, own = entries.table, set(keys)
    by_text: dict[Hashable, list[Hashable]] = {}
    if not own.issuperset(_hashable(entries)):
        for key in keys:
            by_text.setdefault(_text(key), []).append(key)
    entry_of: dict[Hashable, int] = {}
    for i, key in enumerate(entries.keys):
        if entries.values[i] is None:
            continue
        meant = [key] if key in own else by_text.get(_text(key), [key])
        if len(meant) > 1:
            raise InputError(f"{table.place(i)}: {shown(key)} could be any of {listed(meant)}")
        if meant[0] not in own and not table.typed and names_total(str(key)):
            table.hints.log.note(f"{table.place(i)}: this row of totals was left out")
        elif amounts[first := entry_of.setdefault(meant[0], i)] != amounts[i]:
            one, other = shown(entries.values[i]), shown(entries.values[first])
            raise InputError(
                f"{table.place(i)}: {shown(key)} has the bound {one}, but "
                f"{table.unit} {shown(table.numbers[first])} gives it {other}"
            )
    return entry_of


def _hashable(entries: _Listed) -> set[Hashable]:
    with suppress(TypeError):
        return set(entries.keys)
    raise InputError(f"{entries.table.name}: each row must name one group, and not a list of them")


def _text(key: Hashable) -> Hashable:
    if isinstance(key, tuple):
        return tuple(map(_text, key))
    # pandas turns a column of integers into floats as soon as it has a blank.
    text = label_key(int(key) if isinstance(key, float) and key.is_integer() else key)
    return text.removesuffix(" 00:00:00")  # pandas and spreadsheets keep a date as its midnight.


def _no_bound(
    limit: Limit, table: Table, lacking: list[Hashable], rowless: list[Hashable]
) -> InputError:
    one, columns = len(lacking) == 1, list(limit.group_columns)
    advice = f"add {'it' if one else 'them'}, with inf for no upper bound"
    if table.unit == "group" and rowless == list(range(len(table.numbers))) != []:
        index = columns[0] if len(columns) == 1 else columns
        advice = f"a Series is matched by its index, so use set_index({index!r})"
    elif rowless:
        advice += f". Listed, but in no row: {listed(rowless, 5)}"
    return InputError(
        f"{table.name}: the group{'s' * (not one)} {listed(lacking, 5)} of {shown(limit.name)} "
        f"{'has' if one else 'have'} rows, but no bound; {advice}"
    )

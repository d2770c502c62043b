"""The table of named columns, which every input becomes on its way to an instance or an answer."""

from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import chain, repeat
from operator import is_, itemgetter
from typing import Any

from demandmatch.arguments.input_log import InputParts, Severity
from demandmatch.formats.files import limits
from demandmatch.formats.files.source import Hints
from demandmatch.formats.tables.columns import NAMEABLE, matching_columns
from demandmatch.formats.tables.labels import are_trimmed, trimmed
from demandmatch.formats.tables.unused import unused_severity
from demandmatch.model.errors import InputError
from demandmatch.model.headings import plain_name
from demandmatch.model.numbers import listed, shown

_ON_REQUEST = {
    "cost": ("cost", "costs", "price"),
    "required": ("required", "mandatory", "must", "forced"),
}
"""Roles that count only when an option names their column, and the headings that suggest them."""


class Unreadable(str):
    """A cell that holds no value, such as a spreadsheet's error. Its column cannot be used."""

    why: str


@dataclass(frozen=True)
class Table:
    """Named columns of cells. The log tracks them; `find`, `require` and `use` mark them used."""

    name: str
    columns: tuple[str, ...]
    cells: tuple[list[Any], ...] = field(repr=False)
    """One list for each column. An absent cell is None or empty text."""
    numbers: Sequence[Any] = field(repr=False)
    """Each row's number in its file, or its entry in a frame's index."""
    hints: Hints
    unit: str = "row"
    """What a row is called: a file's "row", a frame's "index", a "node", an "edge" and so on."""
    delimiter: str | None = None
    units: dict[int, str] = field(default_factory=dict)
    """What a row of units says, by column."""
    positions: Sequence[int] | None = field(default=None, repr=False)
    """Each row's position among those that were first read, once any has been left out."""
    parts: InputParts = field(init=False, repr=False, compare=False)
    headings: tuple[str, ...] = field(init=False, repr=False, compare=False)
    """The columns' names, with empty text for those that the user skips, which get no role."""

    def __post_init__(self) -> None:
        names = [name.strip() for name in self.columns] if self.numbers else []
        noun = self.noun if self.noun == "column" else f"{self.unit} {self.noun}"
        parts = self.hints.log.track(self.name, noun, names, self.severity, self.suggest)
        kept = set(self.hints.overrides.unskipped("column", self.columns))
        parts.use(*(i for i in range(len(names)) if i not in kept))
        headings = tuple(name if i in kept else "" for i, name in enumerate(self.columns))
        object.__setattr__(self, "parts", parts)
        object.__setattr__(self, "headings", headings)

    def severity(self, column: int) -> Severity:
        """How much it would matter if this column were left unused."""
        name = self.columns[column]
        severity = unused_severity(
            name, self.cells[column], of_nodes=self.unit == "node", first=not column
        )
        return Severity.ASSUMED if severity and self.suggest(column) else severity

    def suggest(self, column: int) -> str:
        """The option that would make this column count, if its heading points to one."""
        name = self.columns[column].strip()
        for role, words in _ON_REQUEST.items():
            if plain_name(name) in words and role not in self.hints.columns and self.unit != "node":
                return f"{shown(name)} counts only if {self.option(role)} names it"
        return ""

    def use(self, *columns: int) -> None:
        """Mark these columns as used, and refuse any cell in them that holds no value."""
        self.parts.use(*columns)
        if self.unit == "row" and self.delimiter is None:
            for cell in chain.from_iterable(self.cells[column] for column in columns):
                if type(cell) is Unreadable:
                    raise InputError(cell.why)

    def changed(self, **fields: Any) -> "Table":
        """A copy that the log tracks in this table's place, with no column used yet."""
        self.parts.use_all()
        return replace(self, **fields)

    def only(self, kept: Sequence[int]) -> "Table":
        """The table with just these rows, and with the same columns used."""
        cells = tuple([column[row] for row in kept] for column in self.cells)
        positions = kept if self.positions is None else [self.positions[row] for row in kept]
        numbers = [self.numbers[row] for row in kept]
        table = self.changed(cells=cells, numbers=numbers, positions=positions)
        table.parts.use(*self.parts.used)
        return table

    @property
    def typed(self) -> bool:
        """Whether its labels are values and not text, as in a graph or a frame."""
        return self.unit != "row"

    @property
    def noun(self) -> str:
        """What a message calls one of its columns."""
        return "column" if self.unit in ("row", "index", "cell") else "attribute"

    def option(self, role: str) -> str:
        """How the caller would name this role's column."""
        return self.hints.option.format(role, role.replace("_", "-"))

    def advice(self, role: str) -> str:
        """The end of a message that says how to name this role's column."""
        return f"; name the right one with {self.option(role)}" if role in NAMEABLE else ""

    def place(self, row: int) -> str:
        """A row as a message names it."""
        return f"{self.name}, {self.unit} {shown(self.numbers[row])}"

    def has(self, role: str) -> bool:
        """Whether some column answers to this role. Asking uses none."""
        return bool(matching_columns(self.headings, role, self.hints.columns))

    def find(self, role: str) -> int | None:
        """The one column that plays this role, marked as used, or None."""
        found = matching_columns(self.headings, role, self.hints.columns)
        column = self.at_most_one(role, found, self.advice(role))
        self.use(*found)
        return column

    def at_most_one(self, role: str, found: Sequence[int], advice: str) -> int | None:
        """The one column that was found for a role, or None. Several are an error."""
        if len(found) > 1:
            names, what = listed(self.columns[i] for i in found), role.replace("_", " ")
            raise InputError(f"{self.name}: {names} could each be the {what}{advice}")
        return found[0] if found else None

    def require(self, role: str) -> int:
        """The one column that plays this role, which must exist."""
        if (column := self.find(role)) is None:
            raise self.lacks(role)
        return column

    def lacks(self, role: str, otherwise: str = "") -> InputError:
        """The error for a role that no column plays."""
        return InputError(
            f"{self.name}: there is no {self.noun} {shown(self.hints.columns.get(role, role))}"
            + (f" among {listed(self.columns)}" if self.columns else "")
            + self.advice(role)
            + otherwise
        )

    def keys(self, column: int) -> list[Any]:
        """A column's cells as they are compared: a frame's values, or a file's trimmed texts."""
        cells = self.cells[column]
        if self.typed or (self.delimiter and are_trimmed(cells)):
            return cells
        return list(map(trimmed, cells))

    def labels(self, column: int) -> list[Hashable]:
        """The `keys` of a column in which none may be missing."""
        labels = self.keys(column)
        self.check_filled(column, labels, None if self.typed else "")
        return labels

    def check_filled(self, column: int, cells: Sequence[object], blank: object = None) -> None:
        """Refuse a column's `cells` if any of them is `blank`."""
        if has_none(cells) if blank is None else blank in cells:
            row = [c is None for c in cells].index(True) if blank is None else cells.index(blank)
            place = self.place(row)
            raise InputError(f"{place}: {shown(self.columns[column].strip())} is missing")


def has_none(cells: Sequence[object]) -> bool:
    """Whether a cell is None. An array or pandas's NA in a cell would make `in` raise."""
    return any(map(is_, cells, repeat(None)))


def record_columns(name: str, records: Sequence[Mapping[Any, Any]]) -> dict[Any, list[Any]]:
    """Each key's values in these mappings, with None where one lacks it."""
    keys = list(records[0]) if records else []
    if set(map(len, records)) == {len(keys)}:
        with suppress(KeyError):
            return {key: list(map(itemgetter(key), records)) for key in keys}
    keys = list(dict.fromkeys(chain.from_iterable(records)))
    limits.check_cells(name, len(keys) * len(records))
    return {key: [record.get(key) for record in records] for key in keys}


def from_records(name: str, unit: str, records: Sequence[Mapping[Any, Any]], hints: Hints) -> Table:
    """A graph's nodes or edges, from one mapping of attributes each."""
    columns = record_columns(name, records)
    names, cells = tuple(map(str, columns)), tuple(columns.values())
    return Table(name, names, cells, range(len(records)), hints, unit)


def mapping_table(name: str, values: Mapping[Any, object], role: str, hints: Hints) -> Table:
    """A mapping from nodes to their capacities or least loads, as a table."""
    cells = (list(values), list(values.values()))
    own = Hints(log=hints.log)
    return Table(name, ("node", role), cells, range(len(values)), own, "entry")

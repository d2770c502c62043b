"""A large JSON graph, read a piece at a time straight into columns.

A million edges as objects would take several times the memory of their instance. Anything unusual
is left to `parse_json`, which also words the errors.
"""

import json
import re
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

from demandmatch.formats.files import limits
from demandmatch.formats.files.json_text import parse_json
from demandmatch.formats.files.source import Source
from demandmatch.formats.tables.table import record_columns

PIECE = 2**18
_POOLED = 10_000
_LISTS = ("nodes", "edges", "links")
_DECODER = json.JSONDecoder(parse_float=Decimal)
_SPACE = r"[ \t\r\n]*+"
_MEMBER = re.compile(rf'{_SPACE}([{{,]){_SPACE}"(\w++)"{_SPACE}:{_SPACE}')
_BETWEEN = re.compile(rf"\}}{_SPACE},(?={_SPACE}\{{)")
_END = re.compile(rf"{_SPACE}\}}{_SPACE}")


@dataclass
class Columns:
    """A JSON list of objects, kept as one list of values for each key."""

    name: str
    count: int = 0
    cells: dict[str, list[Any]] = field(default_factory=dict)
    pool: dict[object, object] = field(default_factory=dict, compare=False)
    """One object for each distinct value keeps the columns small, while there are few values."""

    def extend(self, records: list[dict[str, Any]]) -> None:
        """Append these objects."""
        columns = record_columns(self.name, records)
        keys = self.cells.keys() | columns.keys()
        limits.check_cells(self.name, len(keys) * (self.count + len(records)))
        for key, part in columns.items():
            if key not in self.cells:
                self.cells[key] = [None] * self.count
            amount = key not in ("id", "source", "target") and len(self.pool) < _POOLED
            pooled = amount and set(map(type, part)) <= {int, str}
            self.cells[key].extend(map(self.pool.setdefault, part, part) if pooled else part)
        for key in keys - columns.keys():
            self.cells[key].extend([None] * len(records))
        self.count += len(records)


def parse_graph(source: Source) -> Any:
    """The document, in which a list of nodes or edges may be `Columns`. No key is repeated."""
    try:
        document = _members(source) if len(source.text) > PIECE else None
    except (ValueError, ArithmeticError, RecursionError):
        document = None
    return parse_json(source) if document is None else document


def _members(source: Source) -> dict[str, Any] | None:
    text, position = source.text, 0
    members: dict[str, Any] = {}
    while found := _MEMBER.match(text, position):
        if found[2] in members or (found[1] == "{") != (not members):
            return None
        position = found.end()
        if found[2] in _LISTS and text.startswith("[", position):
            members[found[2]], position = _columns(source, position + 1)
        else:
            _, length = _DECODER.raw_decode(text[position : position + PIECE])
            members[found[2]] = _checked(source, text[position : position + length])
            position += length
    return members if members and _END.fullmatch(text, position) else None


def _columns(source: Source, position: int) -> tuple[Columns, int]:
    """The list whose items begin here, and the position after it.

    A piece that is cut inside a string or an inner object is not valid JSON, and raises.
    """
    text, columns = source.text, Columns(source.name)
    while True:
        cut = _BETWEEN.search(text, position + PIECE, position + 3 * PIECE)
        piece = (
            f"[{text[position : cut.start() + 1]}]"
            if cut
            else f"[{text[position : position + 4 * PIECE]}"
        )
        records, length = _DECODER.raw_decode(piece)
        if not set(map(type, records)) <= {dict}:
            raise ValueError
        # With a colon for each member and no inner list, no key is repeated and nothing is nested.
        if piece.count(":", 0, length) != sum(map(len, records)) or piece.find("[", 1, length) > 0:
            _checked(source, piece[:length])
        columns.extend(records)
        if cut is None or length < len(piece):
            return columns, position + length - 1
        position = cut.end()


def _checked(source: Source, value: str) -> Any:
    """A member's value under the limits and rules of the whole document."""
    data = f"[{value}]".encode("utf-8", "surrogatepass")
    piece = replace(source, data=data, hints=replace(source.hints, encoding="utf-8"))
    return parse_json(piece)[0]

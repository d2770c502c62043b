"""Answers that are other libraries' objects: frames, Series, arrays and matrices."""

from collections.abc import Hashable
from typing import Any

from demandmatch.formats.answers.answer import Answer, Reading
from demandmatch.formats.tables.frames import frame_columns, is_frame, is_pandas, rows_at
from demandmatch.formats.tables.labels import trimmed
from demandmatch.formats.tables.table import Table
from demandmatch.formats.tables.unused import FLAGS
from demandmatch.model.errors import InputError
from demandmatch.model.headings import added_column


def index_of(value: object) -> list[Hashable] | None:
    """A pandas object's index, unless it only counts the rows."""
    index = getattr(value, "index", None)
    if index is None or not hasattr(index, "names"):
        return None
    entries: list[Hashable] = index.tolist()
    return None if entries == list(range(len(entries))) else entries


def indexed_edges(reading: Reading, value: Any) -> list[int] | None:
    """The edges of a pandas object's rows, if the instance came from a frame with that index."""
    own = index_of(reading.instance.table.given)
    if own is None or not hasattr(value, "iloc"):
        return None
    index, edge_of = value.index.tolist(), {entry: e for e, entry in enumerate(own)}
    if index == own:
        return list(range(len(own)))
    known, counting = edge_of.keys() >= set(index), index_of(value) is None
    if known and not counting and len(edge_of) == len(own):
        return [edge_of[entry] for entry in index]
    if known or (not counting and all(type(entry) is int for entry in index)):
        raise InputError(
            f"{reading.name}: its index is not that of the instance's frame, so its rows could be "
            f"other {reading.noun}s; give it that index, or pass .to_numpy() to go by order"
        )
    return None


def without_rows_left_out(reading: Reading, value: Any) -> Any:
    """A mask or a frame with every row of the user's frame, less the rows that are no edges."""
    whole = reading.instance.table.whole
    listing = type(value) is list or len(getattr(value, "shape", ())) > 0
    if whole is None or not listing or len(value) != len(whole.frame):
        return value
    if (
        hasattr(value, "iloc")
        and is_pandas(whole.frame)
        and not value.index.equals(whole.frame.index)
    ):
        return value
    left_out = sorted(set(range(len(value))).difference(whole.positions))
    if is_frame(value):
        own, found = (
            dict(zip(*frame_columns(rows_at(f, left_out)), strict=True))
            for f in (whole.frame, value)
        )
        if any(found[name] != own[name] for name in found.keys() & own.keys()):
            return value
        marks = [cell for name in found if name not in own for cell in found[name]]
    else:
        marks = list(map(items_of(value).__getitem__, left_out))
    if any(FLAGS.get(trimmed(mark).casefold()) for mark in marks):
        raise InputError(f"{reading.name}: it chooses a row that was left out, as totals are")
    return (
        [value[i] for i in whole.positions]
        if type(value) is list
        else rows_at(value, whole.positions)
    )


def index_answer(reading: Reading, index: Any) -> Answer | None:
    """The rows of the instance's frame that a pandas Index names; None if it names none.

    An index called `position`, as `to_frame` gives, holds the edges' positions.
    """
    own = index_of(reading.instance.table.given)
    if own is None:
        positions = index.name == "position" or is_pandas(reading.instance.table.given)
        return Answer(index.tolist()) if positions and index.dtype.kind == "i" else None
    edge_of = {entry: e for e, entry in enumerate(own)}
    if len(edge_of) < len(own):
        raise InputError(f"{reading.name}: the instance's index has repeats, so it names no rows")
    return Answer([edge_of[entry] for entry in index]) if edge_of.keys() >= set(index) else None


def items_of(value: Any) -> Any:
    """An array or a Series as a list, and anything else as it is."""
    for method in ("tolist", "to_list"):
        if hasattr(value, method):
            return getattr(value, method)()
    return value


def row_unit(reading: Reading) -> str:
    """What messages call a row of an answer in Python. "row" would mean one of a file."""
    return "edge" if reading.noun == "edge" else "entry"


def answer_table(reading: Reading, frame: Any, unit: str = "edge") -> Table:
    """The columns, after any index that says something. An index with no name has no heading."""
    headings, cells = frame_columns(frame)
    names = list(map(str, headings))
    if len(names) == 1 and unit == "edge" and (edges := indexed_edges(reading, frame)):
        names, cells = [added_column(reading.instance, "position"), *names], [edges, *cells]
    elif is_pandas(frame) and (any(frame.index.names) or index_of(frame) is not None):
        levels = [str(name or "") for name in frame.index.names]
        _, values = frame_columns(frame.index.set_names(range(len(levels))).to_frame())
        kept = [i for i, level in enumerate(levels) if not level or level not in names]
        names, cells = [*(levels[i] for i in kept), *names], [*(values[i] for i in kept), *cells]
    unit = row_unit(reading) if unit == "edge" else unit
    return Table(reading.name, tuple(names), tuple(cells), range(len(frame)), reading.hints, unit)

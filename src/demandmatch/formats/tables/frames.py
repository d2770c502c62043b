"""Tables from pandas and polars frames and numpy's structured arrays.

They are recognised by their methods, so that none of those libraries is imported.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from demandmatch.arguments.aligning import plain_values
from demandmatch.formats.files.source import Hints
from demandmatch.formats.tables.table import Table
from demandmatch.model.origin import Origin, WholeFrame


def is_pandas(value: object) -> bool:
    """Whether it is a pandas frame."""
    return hasattr(type(value), "iloc") and hasattr(type(value), "columns")


def is_polars(value: object) -> bool:
    """Whether it is a polars frame."""
    return hasattr(type(value), "get_columns")


def is_frame(value: Any) -> bool:
    """Whether it is either kind of frame, or a structured array."""
    structured = hasattr(type(value), "dtype") and getattr(value.dtype, "names", None)
    return is_pandas(value) or is_polars(value) or bool(structured)


def frame_columns(frame: Any) -> tuple[list[Any], list[list[Any]]]:
    """The headings, and each column as Python values with None for what is missing."""
    if is_pandas(frame):
        return list(frame.columns), [python_cells(column) for _, column in frame.items()]
    if is_polars(frame):
        return list(frame.columns), [python_cells(column) for column in frame.get_columns()]
    return list(frame.dtype.names), [python_cells(frame[name]) for name in frame.dtype.names]


def frame_table(frame: Any, name: str, hints: Hints) -> Table:
    """A frame as a table. The named levels of its index come first, and need not be used."""
    headings, cells = frame_columns(frame)
    numbers: Sequence[object] = range(len(frame))
    levels = []
    if is_pandas(frame):
        index = frame.index
        levels = [i for i, n in enumerate(index.names) if n is not None and n not in headings]
        headings = [*(index.names[i] for i in levels), *headings]
        cells = [*(python_cells(index.get_level_values(i)) for i in levels), *cells]
        is_range = type(index).__name__ == "RangeIndex"
        numbers = range(index.start, index.stop, index.step) if is_range else index.tolist()
    table = Table(name, tuple(map(str, headings)), tuple(cells), numbers, hints, "index")
    table.use(*range(len(levels)))
    return table


def rows_at(frame: Any, positions: Sequence[int]) -> Any:
    """Some rows of a frame, a Series or an array."""
    return getattr(frame, "iloc", frame)[list(positions)]


def with_rows_left(origin: Origin, table: Table) -> Origin:
    """The origin of a frame's table, from which rows such as totals may have been left out."""
    if origin.given is None or table.positions is None:
        return origin
    whole = WholeFrame(origin.given, table.positions)
    return replace(origin, given=rows_at(*whole), whole=whole)


def python_cells(column: Any) -> list[Any]:
    """An array or a Series as Python values, with None for what is missing."""
    return without_nan(plain_values(column))


def without_nan(values: list[Any]) -> list[Any]:
    """None in place of NaN, and of pandas's NA and NaT."""
    kinds = set(map(type, values))
    absent = {kind for kind in kinds if kind.__name__ in ("NAType", "NaTType")}
    if not absent and not any(issubclass(kind, float) for kind in kinds):
        return values
    return [None if type(x) in absent or (isinstance(x, float) and x != x) else x for x in values]

"""Matrices in Python: numpy arrays, scipy's sparse matrices, frames and lists of lists.

Numbers that are in an array stay in one, so a large matrix costs no Python work for each cell.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from demandmatch.arguments.aligning import is_single
from demandmatch.formats.files.source import Hints
from demandmatch.formats.matrices.header import raw_matrix
from demandmatch.formats.matrices.matrix import Matrix, RawMatrix, cell_kind
from demandmatch.formats.matrices.reading import decide_layout, matrix_of
from demandmatch.formats.tables.frames import is_pandas, is_polars, python_cells, without_nan
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import shown
from demandmatch.model.origin import Grid


def read_matrix(given: Any, what: str, hints: Hints, flags: bool = False) -> Matrix:
    """The matrix in a Python object, which messages call `what`. `flags` is for answers."""
    if hasattr(type(given), "tocoo") and len(given.shape) == 2:
        return _sparse(given, what)
    if is_pandas(given) or is_polars(given):
        return _frame(given, what, hints, flags)
    if hasattr(given, "A") and not hasattr(given, "mask"):
        given = given.A  # The rows of a `numpy.matrix` are matrices again.
    unlabelled = hints.overrides.labels in (None, "none")
    if unlabelled and _is_plain_array(given):
        raw = RawMatrix(what, list(given.T), None, range(len(given)), labelled=False)
        layout = decide_layout(raw, hints, flags)
        if (len(layout.rows), len(layout.columns)) != given.shape:
            given = given[layout.rows][:, layout.columns]
        return matrix_of(layout, _filled(given))
    rows, width = plain_rows(given, what)
    columns: list[Sequence[Any]] = list(zip(*rows, strict=True)) or [()] * width
    raw = RawMatrix(what, columns, None, range(len(rows)), labelled=False)
    border = [*rows[0], *columns[0]] if rows and width else []
    worded = not flags and any(type(x) is str and cell_kind(x) == "word" for x in border)
    # There may be labels in the first row or column, as in the rows of a sheet.
    if border and (worded or not unlabelled) and all(map(is_single, chain(*rows))):
        numbered = [(i, ["" if x is None else x for x in row]) for i, row in enumerate(rows)]
        raw = replace(raw_matrix(what, numbered, None, hints), typed=True)
    return matrix_of(decide_layout(raw, hints, flags))


def _is_plain_array(given: Any) -> bool:
    return type(given).__name__ == "ndarray" and given.ndim == 2 and _is_plain(given.dtype)


def plain_rows(given: Any, what: str) -> tuple[list[list[Any]], int]:
    """The rows as lists of Python values, with None for NaN, and their common length."""
    rows = [] if is_single(given) or hasattr(given, "keys") else list(given)
    if (not rows and len(getattr(given, "shape", ())) != 2) or any(map(_is_no_row, rows)):
        raise InputError(f"{what}: expected rows and columns of numbers, found {shown(given)}")
    rows = [python_cells(row) for row in rows]
    width = len(rows[0]) if rows else given.shape[1]
    for i, row in enumerate(rows):
        if len(row) != width:
            raise InputError(f"{what}: row {i} has {len(row)} cells, but row 0 has {width}")
    return rows, width


def _is_no_row(row: object) -> bool:
    return is_single(row) or hasattr(row, "keys") or isinstance(row, set | frozenset)


def _filled(array: Any) -> tuple[Any, Any, Any]:
    """The row, column and value of each cell of a numeric array that is not NaN."""
    present = array == array
    return (*present.nonzero(), array[present])


def _sparse(given: Any, what: str) -> Matrix:
    stored = given.tocsr(copy=True)
    stored.sum_duplicates()
    stored = stored.tocoo()
    present = stored.data == stored.data
    cells = (stored.row[present], stored.col[present], stored.data[present])
    return Matrix(what, Grid(given.shape, sparse=True), *cells)


def _frame(frame: Any, what: str, hints: Hints, flags: bool) -> Matrix:
    """A frame is read as its CSV would be: an index that says anything is the first column."""
    labels, headings = hints.overrides.labels, without_nan(list(frame.columns))
    labelled = None if labels is None else labels in ("both", "rows")
    columns, index = _columns(frame), getattr(frame, "index", None)
    leading = 0
    if index is not None:
        entries = without_nan(index.tolist())
        numbered = index.names == [None] and index.dtype.kind in "iu"
        if not numbered or (entries != list(range(len(entries))) and not labelled):
            leading, labelled = 1, None if numbered and labelled is None else True
            columns, headings = [entries, *columns], [index.name or "", *headings]
    layout = decide_layout(
        RawMatrix(what, columns, headings, range(len(frame)), labelled), hints, flags
    )
    kept: list[Any] = [columns[j] for j in layout.columns]
    cells = None
    if kept and all(hasattr(column, "dtype") for column in kept):
        import numpy as np

        array = np.column_stack(kept)[layout.rows]
        # Among floats, an integer or a short float must not change its digits.
        kinds = {column.dtype for column in kept}
        short = any(kind.kind == "f" and kind != array.dtype for kind in kinds)
        if len(kinds) == 1 or not (short or (abs(array) >= 2**53).any()):
            cells = _filled(array)
    if cells is None:
        layout.raw.columns = [python_cells(column) for column in columns]
    axes = None
    if index is not None:
        if layout.label is not None and layout.label >= leading:
            index = type(frame)(index=frame.iloc[:, layout.label - leading]).index
        axes = (index[layout.rows], frame.columns[[j - leading for j in layout.columns]])
    matrix = matrix_of(layout, cells, axes)
    noun = getattr(frame.columns, "name", None)
    if index is not None and matrix.labels[0] is None:
        matrix = replace(matrix, labels=(matrix.axis(0), matrix.labels[1]))
    return replace(matrix, nouns=(matrix.nouns[0], noun)) if isinstance(noun, str) else matrix


def _columns(frame: Any) -> list[Sequence[Any]]:
    """Each column as a numpy array if it holds plain numbers, or else as Python values."""
    if is_polars(frame):
        return [
            column.to_numpy()
            if column.dtype.is_float() or (column.dtype.is_integer() and _fits_numpy(column))
            else python_cells(column)
            for column in frame.get_columns()
        ]
    if len(kinds := set(frame.dtypes)) == 1 and _is_plain(*kinds):
        return list(frame.to_numpy().T)
    return [
        column.to_numpy() if _is_plain(column.dtype) else python_cells(column)
        for _, column in frame.items()
    ]


def _fits_numpy(column: Any) -> bool:
    return not column.null_count() and "128" not in str(column.dtype)


def _is_plain(dtype: Any) -> bool:
    return type(dtype).__module__.startswith("numpy") and dtype.kind in "iuf"

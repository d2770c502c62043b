"""Answers as matrices, with a value from 0 to 1 for each source and target.

The layout is decided by the reader of all matrices. The instance says which labels and which shape
to expect, so each way of being labelled is tried, and the one that fits the instance is taken.
"""

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import replace
from numbers import Integral
from typing import Any

from demandmatch.arguments.aligning import plain_values
from demandmatch.arguments.input_log import InputLog
from demandmatch.formats.answers.answer import Answer, Reading, is_feasible
from demandmatch.formats.answers.join import loose_key
from demandmatch.formats.answers.pairs import match_pairs
from demandmatch.formats.answers.shares import share_of
from demandmatch.formats.files.overrides import AXES, Labels, Overrides
from demandmatch.formats.files.source import Hints, Source
from demandmatch.formats.matrices.header import file_rows, raw_matrix
from demandmatch.formats.matrices.matrix import Matrix, cell_kind
from demandmatch.formats.matrices.objects import read_matrix
from demandmatch.formats.matrices.reading import decide_layout, matrix_of
from demandmatch.formats.tables.frames import is_pandas, is_polars
from demandmatch.formats.tables.labels import label_key
from demandmatch.formats.tables.rows import HEADER_ROWS
from demandmatch.model.errors import InputError, Rejected
from demandmatch.model.numbers import listed, shown
from demandmatch.model.origin import Grid, unsided


def matrix_answer(reading: Reading, value: Any) -> Answer | None:
    """The answer in a frame with the nodes' labels, or in any matrix of the instance's shape."""
    grid = reading.instance.table.given

    def read(hints: Hints) -> Matrix:
        return read_matrix(value, reading.name, hints, flags=True)

    if is_pandas(value) or is_polars(value):
        if not set(value.columns[1:]).isdisjoint(reading.instance.table.columns):
            return None
        # Unless the instance is a matrix, a few columns with no index are a table of edges.
        bare = not is_pandas(value) or value.index.tolist() == list(range(len(value)))
        listing = not isinstance(grid, Grid) and bare and value.shape[1] < 4
        return None if listing else _first_that_fits(reading, read, ("columns", "both", None), [])
    sparse, shape = hasattr(value, "tocoo"), tuple(getattr(value, "shape", ()))
    if type(value) in (list, tuple) and set(map(type, value)) in ({list}, {tuple}):
        shape = (len(value), *set(map(len, value)))
        if type(value[0]) is tuple and shape[1:] == (2,):
            return None  # These are pairs, as `Result.pairs` gives them.
    elif not hasattr(value, "dtype") or len(shape) != 2:
        return None
    if isinstance(grid, Grid) and shape == grid.shape:
        rows = plain_values(value) if not sparse and shape[1] in (2, 3) else []
        whole = all(type(cell) in (int, str) for row in rows for cell in row)
        return _first_that_fits(reading, read, ("none",), rows if whole else [])
    if hasattr(value, "dtype") and (sparse or (shape[1] > 3 and shape[0] > 1)):
        raise InputError(
            f"{reading.name}: a matrix does not say which {reading.noun}s it means, unless the "
            "instance is a matrix of its shape; give "
            + ("the chosen rows" if reading.noun == "row" else "(u, v) pairs")
        )
    return None


def matrix_file_answer(reading: Reading, source: Source, insist: bool = False) -> Answer | None:
    """The answer in a file that holds a matrix, if the instance is one.

    With `insist`, a file that does not fit is an error that says why.
    """
    grid = reading.instance.table.given
    if not isinstance(grid, Grid) or source.kind not in ("text", "workbook"):
        return None
    try:
        name, rows, delimiter = file_rows(source)
    except InputError:
        return None

    def read(hints: Hints) -> Matrix:
        raw = raw_matrix(name, [(number, list(row)) for number, row in rows], delimiter, hints)
        return matrix_of(decide_layout(raw, hints, flags=True))

    # One column of numbers is a list, and a number in the corner is no heading.
    labellings: list[Labels | None] = ["none", "columns", "rows"] if grid.shape[1] > 1 else []
    labellings += ["both", None] if cell_kind(rows[0][1][0]) != "number" else []
    if insist and labellings:
        _shares(reading, read(_trial(reading, None if None in labellings else "none")))
    pairs = [row for _, row in rows] if {len(row) for _, row in rows} == {2} else []
    short = len(rows) <= 2 * max(grid.shape) + HEADER_ROWS
    return _first_that_fits(reading, read, labellings, pairs) if short else None


def cells_by_position(reading: Reading, pairs: list[tuple[Any, ...]]) -> list[tuple[Any, ...]]:
    """Pairs of integers that are no labels, as the rows and columns at those positions."""
    instance = reading.graph
    grid = instance.table.given
    whole = all(len(pair) == 2 and all(isinstance(x, Integral) for x in pair) for pair in pairs)
    if not isinstance(grid, Grid) or not whole or not pairs:
        return pairs
    sides = instance.labels[: grid.shape[0]], instance.labels[grid.shape[0] :]
    known = [{label_key(unsided(label)) for label in side} for side in sides]
    found = [str(pair[i]) in known[i] for pair in pairs for i in (0, 1)]
    if all(found):
        return pairs
    if not any(found) and all(0 <= pair[i] < grid.shape[i] for pair in pairs for i in (0, 1)):
        reading.log.note(f"{reading.name}: its pairs were read as rows and columns, counted from 0")
        return [(sides[0][i], sides[1][j]) for i, j in pairs]
    if all(0 < pair[i] <= grid.shape[i] for pair in pairs for i in (0, 1)):
        raise InputError(
            f"{reading.name}: its pairs seem to count rows and columns from 1; "
            "give their labels, or count from 0"
        )
    return pairs


def _trial(reading: Reading, labels: Labels | None) -> Hints:
    return replace(reading.hints, columns={}, log=InputLog(), overrides=Overrides(labels=labels))


def _first_that_fits(
    reading: Reading,
    read: Callable[[Hints], Matrix],
    labellings: Sequence[Labels | None],
    pairs: Sequence[Sequence[Any]],
) -> Answer | None:
    """The answer under the first labelling that fits the instance, or None.

    `pairs` are the same rows, if they might be a list of edges instead.
    """
    for hints in (_trial(reading, labels) for labels in labellings):
        try:
            shares = _shares(reading, read(hints))
        except InputError:
            continue
        reading.log.extend(hints.log.notes)
        return _matrix_or_pairs(reading, shares, pairs)
    return None


def _shares(reading: Reading, matrix: Matrix) -> dict[tuple[Hashable, ...], Any]:
    """The value of each pair of nodes that has one. A matrix that does not fit is an error.

    Rows and columns go by their labels, in either direction, or else by their positions.
    """
    instance = reading.graph
    grid, sides = instance.table.given, [instance.labels] * 2
    if isinstance(grid, Grid):
        sides = [instance.labels[: grid.shape[0]], instance.labels[grid.shape[0] :]]
    cells = [plain_values(matrix.row), plain_values(matrix.column)]
    axes = [_nodes(matrix.labels[i], matrix.grid.shape[i], sides[i], grid) for i in (0, 1)]
    turned = [_nodes(matrix.labels[1 - i], -1, sides[i], grid) for i in (0, 1)]
    if not all(axes) and all(turned):
        axes, cells = turned, cells[::-1]
    if not (axes[0] and axes[1]):
        which = int(bool(axes[0]))
        known = {label_key(unsided(label)) for label in sides[which]}
        strays = [label for label in matrix.axis(which) if label_key(label) not in known]
        raise InputError(f"the instance has no {AXES[which]} {listed(strays, 3) or 'like these'}")
    shares: dict[tuple[Hashable, ...], Any] = {}
    for i, j, cell in zip(*cells, plain_values(matrix.values), strict=True):
        if cell not in (0, "0", "-") and (share := share_of(cell, "a cell")):
            if not -1 < share < 2:
                raise InputError(f"the value {shown(cell)} is not from 0 to 1")
            shares[axes[0][i], axes[1][j]] = share
    return shares


def _nodes(
    labels: list[Hashable] | None, count: int, side: Sequence[Hashable], grid: object
) -> Sequence[Hashable] | None:
    """The nodes of one side that a matrix's `count` rows or columns stand for, if any."""
    for key in (repr, label_key, loose_key) if labels else ():
        known = {key(unsided(label)): label for label in side}
        if len(known) == len(side) and all(key(label) in known for label in labels or ()):
            return [known[key(label)] for label in labels or ()]
    # pandas and polars give a bare array the labels 0, 1, ... and column_0, column_1, ...
    positions = [label_key(label).removeprefix("column_") for label in labels or range(count)]
    by_position = isinstance(grid, Grid) and count == len(side)
    return side if by_position and positions == list(map(str, range(count))) else None


def _matrix_or_pairs(
    reading: Reading, shares: dict[tuple[Hashable, ...], Any], rows: Sequence[Sequence[Any]]
) -> Answer | None:
    """The matrix's answer, unless its rows are edges too and would be other edges.

    The rows are then taken as edges only if they are feasible and the matrix is not.
    """
    aside, pairs = replace(reading, hints=Hints()), None
    with suppress(InputError, Rejected):
        pairs = match_pairs(aside, list(map(tuple, rows))).edges if rows else None
    try:
        matrix = match_pairs(reading, list(shares), list(shares.values()))
    except Rejected:
        if pairs is None:
            raise
        matrix = None
    if pairs is None or (matrix and sorted(matrix.edges) == sorted(pairs)):
        return matrix
    doubt = f"{reading.name}: this could be a matrix, or a list of pairs"
    advice = "write true and false for the one, or tuples or the header source,target for the other"
    instance = reading.instance
    if not is_feasible(instance, pairs) or (matrix and is_feasible(instance, matrix.edges)):
        raise InputError(f"{doubt}; {advice}")
    reading.log.assume(f"{doubt}, and was read as pairs; {advice}")
    return match_pairs(reading, list(map(tuple, rows)))

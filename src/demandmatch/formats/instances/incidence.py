"""An instance from its constraint matrix, with a row for each node and a column for each edge.

Every row and column is what it is given as. Unlike the reader of tables of costs, this one takes
none for a total or a margin, since a row that sums others is a constraint like any other.
"""

import math
from collections.abc import Hashable, Sequence
from dataclasses import replace
from itertools import accumulate
from numbers import Number, Real
from typing import Any, NamedTuple

from demandmatch.arguments.aligning import by_keys, indexed, is_single, plain_values
from demandmatch.arguments.building import build_hypergraph
from demandmatch.arguments.input_log import InputLog, warn
from demandmatch.arguments.most_pairs import NOTHING_NEEDED, empty_is_cheapest
from demandmatch.formats.files.source import collector_paused
from demandmatch.formats.instances.settings import is_full
from demandmatch.formats.matrices.objects import plain_rows
from demandmatch.formats.tables.frames import frame_columns, is_frame, is_pandas, without_nan
from demandmatch.formats.tables.labels import looks_numeric
from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import shown


class _Entries(NamedTuple):
    """The cells that are neither 0 nor empty, in compressed sparse columns."""

    start: Sequence[int]
    row: Sequence[int]
    value: Sequence[object]
    row_labels: list[Hashable]
    column_labels: list[Hashable] | None = None


def from_incidence(
    matrix: Any, *, profit: Any = None, cost: Any = None, capacity: Any = None, min_load: Any = None
) -> Instance:
    """The instance `max profit @ x` subject to `min_load <= matrix @ x <= capacity`, x binary.

    The matrix is dense, sparse or a frame, with no negative entry. An edge has an end wherever its
    column is neither 0 nor empty. With `cost` in place of `profit`, the total is least. Each of the
    others is one number, an array in the matrix's order, or a mapping or Series by its labels.
    Without `capacity`, every node is unlimited, and `min_load` is needed.

    >>> from_incidence([[2, 3, 0], [1, 0, 1], [4, 4, 4]], profit=[5, 4, 3], capacity=[4, 1, 8])
    <Instance: 3 nodes, 3 edges>
    """
    if profit is not None and cost is not None:
        raise InputError("give profit= or cost=, not both")
    if capacity is None and min_load is None:
        raise InputError("give capacity= or min_load=: one number, or one for each row")
    log, worth = InputLog(), "profit" if cost is None else "cost"
    if profit is None and cost is None:
        log.note("the matrix has no profit= or cost=, so each profit is 1")
        profit = 1
    with collector_paused():
        start, row, value, nodes, names = _entries(matrix)
        edges: list[Hashable] = list(range(len(start) - 1)) if names is None else names
        for labels, what in ((nodes, "row"), (edges, "column")):
            if len(set(labels)) < len(labels):
                raise InputError(f"the matrix has two {what}s with the same label")
        most = _along(nodes, math.inf if capacity is None else capacity, "capacity", "rows")
        least = _along(nodes, 0 if min_load is None else min_load, "min_load", "rows")
        worths = _along(edges, profit if cost is None else cost, worth, "columns")
        instance = build_hypergraph(
            nodes,
            most,
            start,
            row,
            [1 if x is True else x for x in value],
            worths,
            node_place=lambda v: f"the matrix, row {shown(nodes[v])}",
            edge_place=lambda e: f"the matrix, column {shown(edges[e])}",
            min_load=[_least_load(a, b) for a, b in zip(least, most, strict=True)],
            costs=cost is not None,
        )
    if names is not None:
        table = instance.table
        origin = replace(
            table,
            columns=("name", *table.columns),
            cells=(names, *table.cells),
            roles={role: column + 1 for role, column in table.roles.items()},
            given=type(matrix)({"name": names, worth: worths}, names)
            if is_pandas(matrix)
            else None,
        )
        instance = replace(instance, origin=origin)
    if empty_is_cheapest(instance):
        log.assume(f"the matrix: nothing must be taken, {NOTHING_NEEDED}; give a min_load")
    instance = replace(instance, notes=log.close())
    warn(instance.notes)
    return instance


def _entries(matrix: Any) -> _Entries:
    if len(getattr(matrix, "shape", ())) == 2 and hasattr(type(matrix), "tocsc"):
        stored = matrix.tocsc(copy=True)
        stored.sum_duplicates()
        stored.eliminate_zeros()
        arrays = stored.indptr.tolist(), stored.indices.tolist(), plain_values(stored.data)
        return _Entries(*arrays, list(range(stored.shape[0])))
    if type(matrix).__name__ == "ndarray" and matrix.ndim == 2 and matrix.dtype.kind in "biuf":
        filled = (matrix != 0) & (matrix == matrix)  # NaN is an empty cell.
        start = [0, *filled.sum(axis=0).cumsum().tolist()]
        rows, values = filled.T.nonzero()[1].tolist(), plain_values(matrix.T[filled.T])
        return _Entries(start, rows, values, list(range(len(matrix))))
    if not is_frame(matrix):
        listed, width = plain_rows(getattr(matrix, "A", matrix), "the matrix")
        columns = [[row[j] for row in listed] for j in range(width)]
        return _compressed(columns, list(range(len(listed))), None)
    names, columns = frame_columns(matrix)
    labels = matrix.index.tolist() if is_pandas(matrix) else list(range(len(matrix)))
    # polars has no index, and pandas has none until `set_index`: the labels are then a column.
    unindexed = columns and labels and labels == list(range(len(labels)))
    if unindexed and all(isinstance(x, str) and not looks_numeric(x) for x in columns[0]):
        labels, names, columns = columns[0], names[1:], columns[1:]
    return _compressed(columns, labels, list(names))


def _compressed(
    columns: Sequence[Sequence[Any]], labels: list[Hashable], names: list[Hashable] | None
) -> _Entries:
    filled = [
        [i for i, x in enumerate(cells) if x is not None and (not isinstance(x, Number) or x)]
        for cells in columns
    ]
    values = [cells[i] for cells, rows in zip(columns, filled, strict=True) for i in rows]
    start = [0, *accumulate(map(len, filled))]
    return _Entries(start, [i for rows in filled for i in rows], values, labels, names)


def _along(labels: list[Hashable], given: object, what: str, lines: str) -> list[Any]:
    """One value for each of these rows or columns."""
    if is_single(given):
        return [given] * len(labels)
    keys, values = indexed(given, what)
    if keys is not None:
        values = by_keys(labels, dict(zip(keys, values, strict=True)), "the matrix", what)
    if len(values) != len(labels):
        raise InputError(f"{what} has {len(values):,} entries, for {len(labels):,} {lines}")
    return without_nan(values)


def _least_load(given: object, capacity: object) -> object:
    """As in scipy, a row with no lower bound may have -inf."""
    if is_full(given):
        return capacity
    return 0 if isinstance(given, Real) and given == -math.inf else given

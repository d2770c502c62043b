"""Instances from matrices in Python: numpy, scipy.sparse, frames and lists of lists."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

from demandmatch.arguments.account import warn
from demandmatch.arguments.aligning import by_keys, indexed, plain_values
from demandmatch.formats.files.source import Hints, collector_paused
from demandmatch.formats.instances.assembly import assemble
from demandmatch.formats.instances.frames import ADVICE
from demandmatch.formats.instances.matrices import Holds, check_holds, matrix_graph
from demandmatch.formats.instances.terms import NodeAmounts, Terms, is_single
from demandmatch.formats.tables.frames import frame_columns, is_pandas, is_polars, without_nan
from demandmatch.formats.tables.labels import looks_numeric
from demandmatch.formats.tables.table import Table
from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import shown
from demandmatch.model.origin import Grid


@dataclass(frozen=True)
class Matrix:
    grid: Grid
    cells: dict[tuple[int, int], object]
    """Those that are not empty, row by row."""
    labels: tuple[list[Hashable] | None, list[Hashable] | None] = (None, None)

    def axis(self, which: int) -> list[Hashable]:
        labels = self.labels[which]
        return list(range(self.grid.shape[which])) if labels is None else labels


def from_matrix(
    matrix: Any,
    holds: Holds,
    *,
    demand: Any = None,
    source_demand: Any = None,
    target_demand: Any = None,
    profit: Any = None,
    capacity: NodeAmounts = None,
    min_load: NodeAmounts = None,
    source_capacity: NodeAmounts = None,
    target_capacity: NodeAmounts = None,
    source_min_load: NodeAmounts = None,
    target_min_load: NodeAmounts = None,
) -> Instance:
    """An instance with an edge from each row to each column, but for the empty cells.

    `holds` is "demand", "profit" or "cost". An empty cell is None, NaN, masked, not stored in a
    sparse matrix, or an infinite cost; a 0 is an edge. The edges' other amounts are each one number
    or a matrix, and a demand's profit is by default itself. A side's limit is one number, an array
    in the order of that side, or a mapping or Series by label. Frames are matched by their labels.

    >>> from_matrix([[4, 1], [2, None]], "cost", demand=1, capacity=1, source_min_load=1)
    <Instance: 4 nodes, 3 edges>
    """
    check_holds(holds)
    amounts = {
        "demand": demand,
        "source_demand": source_demand,
        "target_demand": target_demand,
        "profit": profit,
    }
    clash = "demand" if holds == "demand" else "profit"
    if amounts[clash] is not None:
        raise InputError(f"the matrix holds the {holds}, so {clash}= cannot be given too")
    with collector_paused():
        main = read_matrix(matrix, "the matrix")
        never = {"cost": math.inf, "profit": -math.inf}.get(holds)
        places = [at for at, x in main.cells.items() if not (isinstance(x, float) and x == never)]
        rows, columns = main.axis(0), main.axis(1)
        cells: dict[str, list[Any]] = {
            "source": [rows[i] for i, _ in places],
            "target": [columns[j] for _, j in places],
            holds: [main.cells[at] for at in places],
        }
        for role, given in amounts.items():
            if given is not None and not (role == "demand" and is_single(given)):
                cells[role] = _beside(main, places, given, role)
        options = {
            "demand": demand if is_single(demand) else None,
            "capacity": capacity,
            "min_load": min_load,
            "source_capacity": _along(rows, source_capacity, "source_capacity"),
            "target_capacity": _along(columns, target_capacity, "target_capacity"),
            "source_min_load": _along(rows, source_min_load, "source_min_load"),
            "target_min_load": _along(columns, target_min_load, "target_min_load"),
        }
        hints = Hints(option="{0}=")
        advice = {**ADVICE, "capacity": "Give capacity=, or source_capacity= and target_capacity="}
        edges = Table("the matrix", tuple(cells), tuple(cells.values()), places, hints, "cell")
        graph = matrix_graph(edges, rows, columns, main.grid)
        instance = assemble(graph, Terms(hints, options, True, advice))
    warn(instance.notes)
    return instance


def read_matrix(given: Any, what: str) -> Matrix:
    if hasattr(type(given), "tocoo") and len(given.shape) == 2:
        stored = given.tocoo(copy=True)
        stored.sum_duplicates()
        places = zip(stored.row.tolist(), stored.col.tolist(), strict=True)
        pairs = zip(places, without_nan(plain_values(stored.data)), strict=True)
        filled = sorted((at, x) for at, x in pairs if x is not None)
        return Matrix(Grid(given.shape, sparse=True), dict(filled))
    if is_pandas(given) or is_polars(given):
        return _frame_matrix(given)
    if hasattr(given, "A") and not hasattr(given, "mask"):
        given = given.A  # The rows of a `numpy.matrix` are matrices again.
    rows = [] if is_single(given) or hasattr(given, "keys") else list(given)
    if (not rows and len(getattr(given, "shape", ())) != 2) or any(map(_is_no_row, rows)):
        raise InputError(f"{what}: expected rows and columns of numbers, found {shown(given)}")
    rows = [without_nan(plain_values(row)) for row in rows]
    width = len(rows[0]) if rows else given.shape[1]
    for i, row in enumerate(rows):
        if len(row) != width:
            raise InputError(f"{what}: row {i} has {len(row)} cells, but row 0 has {width}")
    return Matrix(Grid((len(rows), width)), _filled(rows))


def _is_no_row(row: object) -> bool:
    return is_single(row) or hasattr(row, "keys") or isinstance(row, set | frozenset)


def _frame_matrix(frame: Any) -> Matrix:
    headings, columns = frame_columns(frame)
    index, axes = (
        (frame.index.tolist(), (frame.index, frame.columns)) if is_pandas(frame) else (None, None)
    )
    first = columns[0] if columns else []
    # polars has no index, and pandas has none until `set_index`: the labels are then a column.
    unindexed = first and index in (None, list(range(len(first))))
    if unindexed and all(isinstance(x, str) and not looks_numeric(x) for x in first):
        index, headings, columns = first, headings[1:], columns[1:]
        axes = axes and (frame.set_index(frame.columns[0]).index, frame.columns[1:])
    cells = _filled(list(zip(*columns, strict=True)))
    return Matrix(Grid((len(frame), len(headings)), axes), cells, (index, headings))


def _filled(rows: Sequence[Sequence[object]]) -> dict[tuple[int, int], object]:
    return {(i, j): x for i, row in enumerate(rows) for j, x in enumerate(row) if x is not None}


def _beside(main: Matrix, places: list[tuple[int, int]], given: object, role: str) -> list[Any]:
    """Another amount at each of these cells of the main matrix."""
    if is_single(given):
        return [given] * len(places)
    other = read_matrix(given, role)
    if other.grid.shape != main.grid.shape:
        raise InputError(
            f"the matrix has the shape {main.grid.shape}, but {role} {other.grid.shape}"
        )
    orders = []
    for which, (own, its) in enumerate(zip(main.labels, other.labels, strict=True)):
        order = list(range(main.grid.shape[which]))
        if own is not None and its is not None and own != its:
            order = by_keys(own, dict(zip(its, order, strict=True)), "the matrix", role)
        orders.append(order)
    absent = 0 if other.grid.sparse else None
    return [other.cells.get((orders[0][i], orders[1][j]), absent) for i, j in places]


def _along(labels: list[Hashable], given: object, what: str) -> object:
    """A side's limit, with an array turned into a mapping."""
    if is_single(given):
        return given
    keys, values = indexed(given, what)
    if keys is None and len(values) != len(labels):
        raise InputError(f"{what} has {len(values):,} entries, for {len(labels):,} nodes")
    return dict(zip(labels if keys is None else keys, values, strict=True))

"""Instances from matrices: an edge from each row to each column whose cell is not empty."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from itertools import compress
from typing import Any, Literal, TypeAlias

from demandmatch.arguments.aligning import by_keys, indexed, is_single, plain_values
from demandmatch.arguments.input_log import InputLog, warn
from demandmatch.formats.files.overrides import Labels, Names, Overrides
from demandmatch.formats.files.source import Hints, Source, collector_paused
from demandmatch.formats.instances.assembly import assemble
from demandmatch.formats.instances.graph import Graph
from demandmatch.formats.instances.settings import NodeAmounts, ReadSettings
from demandmatch.formats.matrices.header import file_rows, raw_matrix
from demandmatch.formats.matrices.matrix import Matrix
from demandmatch.formats.matrices.objects import read_matrix
from demandmatch.formats.matrices.reading import decide_layout, matrix_of
from demandmatch.formats.tables.table import Table
from demandmatch.model.description import Wording
from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import shown
from demandmatch.model.origin import EndLabels, Rendered

Holds: TypeAlias = Literal["demand", "profit", "cost"]
_NEVER = {
    "demand": frozenset[object](),
    "profit": frozenset((-math.inf, "-inf", "-Inf", "-INF", "-infinity", "-Infinity", "-∞")),
    "cost": frozenset((math.inf, "inf", "Inf", "INF", "infinity", "Infinity", "∞")),
}
"""The cells that mean no edge, by what the matrix holds."""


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
    labels: Labels | None = None,
    skip: Names = None,
    keep: Names = None,
) -> Instance:
    """An instance with an edge from each row to each column, but for the empty cells.

    `holds` is "demand", "profit" or "cost". An empty cell is None, NaN, masked, not stored in a
    sparse matrix, or an infinite cost; a 0 is an edge. The edges' other amounts are each one number
    or a matrix, and a demand's profit is by default itself. A side's limit is one number, an array
    in the order of that side, or a mapping or Series by label. Frames are matched by their labels.
    `labels`, `skip` and `keep` settle the layout, as they do in `read`.

    >>> from_matrix([[4, 1], [2, None]], "cost", demand=1, capacity=1, source_min_load=1)
    <Instance: 4 nodes, 3 edges>
    """
    _check_holds(holds)
    amounts = {
        "demand": demand,
        "source_demand": source_demand,
        "target_demand": target_demand,
        "profit": profit,
    }
    clash = "demand" if holds == "demand" else "profit"
    if amounts[clash] is not None:
        raise InputError(f"the matrix holds the {holds}, so {clash}= cannot be given too")
    log = InputLog()
    hints = Hints(log=log, option="{0}=")
    layout = replace(hints, overrides=Overrides(log, labels, skip, keep))
    with collector_paused():
        main = _edges_only(read_matrix(matrix, "the matrix", layout), holds)
        cells = {holds: plain_values(main.values)} | {
            role: _beside(main, given, role, layout)
            for role, given in amounts.items()
            if given is not None and not (role == "demand" and is_single(given))
        }
        rows, columns = main.axis(0), main.axis(1)
        options = {
            "demand": demand if is_single(demand) else None,
            "capacity": capacity,
            "min_load": min_load,
            "source_capacity": _along(rows, source_capacity, "source_capacity"),
            "target_capacity": _along(columns, target_capacity, "target_capacity"),
            "source_min_load": _along(rows, source_min_load, "source_min_load"),
            "target_min_load": _along(columns, target_min_load, "target_min_load"),
        }
        advice = {
            "capacity": "Give capacity=, or source_capacity= and target_capacity=",
            "demand": "demand=",
        }
        places = Rendered(len(main.row), lambda e: (int(main.row[e]), int(main.column[e])))
        graph = _graph(main, cells, places, "cell", hints)
        instance = assemble(graph, ReadSettings(hints, options, True, advice))
    warn(instance.notes)
    return instance


def read_matrix_file(source: Source, holds: Holds, header: Sequence[str] | None) -> Graph:
    """The edges of a matrix in delimited text or a workbook."""
    _check_holds(holds)
    hints = source.hints
    raw = raw_matrix(*file_rows(source), hints, header)
    matrix = _edges_only(matrix_of(decide_layout(raw, hints)), holds)
    numbers = EndLabels(matrix.numbers, matrix.row)
    named = {role: name for role, name in hints.columns.items() if role != "source"}
    hints = replace(hints, columns=named, overrides=Overrides())
    return _graph(matrix, {holds: matrix.values}, numbers, "row", hints)


def _check_holds(holds: object) -> None:
    if not isinstance(holds, str) or holds not in _NEVER:
        raise InputError(f"a matrix holds 'demand', 'profit' or 'cost', not {shown(holds)}")


def _edges_only(matrix: Matrix, holds: Holds) -> Matrix:
    """The matrix less its cells of infinite cost. Plain numbers in an array stay in one."""
    cells, never = (matrix.row, matrix.column, matrix.values), _NEVER[holds]
    if hasattr(matrix.values, "dtype") and matrix.values.dtype.kind in "iuf":
        infinite = matrix.values == next((x for x in never if isinstance(x, float)), math.nan)
        row, column, values = (part[~infinite] for part in cells) if infinite.any() else cells
        return replace(matrix, row=row, column=column, values=values)
    row, column, values = map(plain_values, cells)
    if not set(map(type, values)) <= {int, float, str} or not never.isdisjoint(values):
        kept = [not (isinstance(x, float | str) and x in never) for x in values]
        row, column, values = (list(compress(part, kept)) for part in (row, column, values))
    return replace(matrix, row=row, column=column, values=values)


def _graph(
    matrix: Matrix, amounts: Mapping[Any, list[Any]], places: Sequence[Any], unit: str, hints: Hints
) -> Graph:
    """`amounts` has a column for each role, and `places` each edge's place for messages."""
    rows, columns = matrix.axis(0), matrix.axis(1)
    ends: Any = (EndLabels(rows, matrix.row), EndLabels(columns, matrix.column))
    names, cells = ("source", "target", *amounts), (*ends, *amounts.values())
    edges = Table(matrix.name, names, cells, places, hints, unit, matrix.delimiter)
    edges.units.update({2: matrix.unit} if matrix.unit else {})
    roles = {role: i for i, role in enumerate(names)}
    wording = Wording(*matrix.nouns, matrix=True)
    if roles.keys().isdisjoint(("profit", "cost")):
        roles["profit"], wording = roles["demand"], replace(wording, worth="demand")
        hints.log.note(f"{matrix.name}: each edge's profit is its demand")
    if len(rows) > 2 and rows == columns and _is_adjacency(matrix):
        hints.log.assume(
            f"{matrix.name} is symmetric, but a matrix's rows and columns are different nodes, so "
            "each pair has two edges; an undirected graph needs a list of its edges"
        )
    return Graph(edges, None, True, roles, matrix, matrix.grid, wording=wording)


def _is_adjacency(matrix: Matrix) -> bool:
    """Whether it is symmetric, with nothing but zeros on its diagonal."""
    row, column, values = matrix.row, matrix.column, matrix.values
    if not len(values) or (row[0] == column[0] and values[0] not in (0, "0")):
        return False
    cells = _by_place(matrix)
    return all(x in (0, "0") if u == v else cells.get((v, u)) == x for (u, v), x in cells.items())


def _by_place(matrix: Matrix) -> dict[tuple[int, int], Any]:
    row, column, values = map(plain_values, (matrix.row, matrix.column, matrix.values))
    return dict(zip(zip(row, column, strict=True), values, strict=True))


def _beside(main: Matrix, given: object, role: str, hints: Hints) -> list[Any]:
    """Another amount at each cell of the main matrix."""
    if is_single(given):
        return [given] * len(main.row)
    other = read_matrix(given, role, hints)
    if other.grid.shape != main.grid.shape:
        raise InputError(
            f"the matrix has the shape {main.grid.shape}, but {role} {other.grid.shape}"
        )
    places = [plain_values(main.row), plain_values(main.column)]
    for which, (own, its) in enumerate(zip(main.labels, other.labels, strict=True)):
        if own is not None and its is not None and own != its:
            order = by_keys(own, {label: i for i, label in enumerate(its)}, "the matrix", role)
            places[which] = list(map(order.__getitem__, places[which]))
    if places == [plain_values(other.row), plain_values(other.column)]:
        return plain_values(other.values)
    cells, absent = _by_place(other), 0 if other.grid.sparse else None
    return [cells.get(place, absent) for place in zip(*places, strict=True)]


def _along(labels: list[Hashable], given: object, what: str) -> object:
    """A side's limit, with an array turned into a mapping."""
    if is_single(given):
        return given
    keys, values = indexed(given, what)
    if keys is None and len(values) != len(labels):
        raise InputError(f"{what} has {len(values):,} entries, for {len(labels):,} nodes")
    return dict(zip(labels if keys is None else keys, values, strict=True))

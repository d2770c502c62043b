"""`from_edges`: an instance from rows in Python, with or without names."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, is_dataclass, replace
from functools import cache
from typing import Any

from demandmatch.arguments import building
from demandmatch.arguments.aligning import indexed, is_listing, is_single
from demandmatch.arguments.input_log import warn
from demandmatch.formats.files.source import Hints, collector_paused
from demandmatch.formats.instances.assembly import assemble
from demandmatch.formats.instances.graph import Graph
from demandmatch.formats.instances.settings import NodeAmounts, ReadSettings, is_full
from demandmatch.formats.tables.columns import (
    EDGE_ROLES,
    STANDARD_COLUMNS,
    matching_columns,
)
from demandmatch.formats.tables.frames import frame_columns, frame_table, is_frame, is_pandas
from demandmatch.formats.tables.table import Table, record_columns
from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import shown

_BY_NODE = {"capacity": "Add it to the capacities", "demand": "dm.from_frame's demand="}


def from_edges(
    edges: Iterable[Any],
    capacities: Any,
    *,
    min_load: NodeAmounts = None,
    required: Iterable[int] = (),
) -> Instance:
    """An instance from `(u, v, demand, profit)` rows and each node's capacity.

    A row `({node: demand, ...}, profit)` is an edge with any number of ends.

    A demand may be a pair: at `u`, and at `v`. Rows with names (named tuples, dicts, dataclasses,
    a frame) are read by those names. `capacities` and `min_load` are a mapping, a Series, or an
    array for the nodes 0, 1, ...; `min_load` may also be one number. `required` holds positions.

    >>> from_edges([("a", "b", 0.5, 3)], {"a": 1, "b": float("inf")})
    <Instance: 2 nodes, 1 edges>
    """
    hints = Hints(option="dm.from_frame(..., columns={{'{0}': ...}})")
    if is_single(capacities):
        raise InputError(f"expected each node's capacity in a mapping, found {shown(capacities)}")
    with collector_paused():
        rows = _rows(edges, hints)
        by_node = min_load is None or not is_single(min_load)
        if isinstance(rows, list) and any(map(_lists_ends, rows)):
            instance = _from_ends(rows, capacities, min_load, required, hints)
        elif isinstance(rows, list) and by_node and not is_frame(capacities):
            limits = _by_label(capacities, "capacities")
            least = {} if min_load is None else _by_label(min_load, "min_load")
            least = {v: limits.get(v, 0) if is_full(x) else x for v, x in least.items()}
            instance = building.from_edges(rows, limits, min_load=least, required=required)
        else:
            table = _plain_table(rows, hints) if isinstance(rows, list) else rows
            settings = ReadSettings(
                hints, {"capacities": capacities, "min_load": min_load}, False, _BY_NODE
            )
            instance = assemble(_with_required(table, required), settings)
    warn(instance.notes)
    return instance


def _lists_ends(row: Any) -> bool:
    return isinstance(row, tuple | list) and len(row) == 2 and isinstance(row[0], Mapping)


def _from_ends(
    rows: list[Any], capacities: Any, min_load: object, required: Iterable[int], hints: Hints
) -> Instance:
    """Rows of `({node: demand}, profit)`, among which there may be `(u, v, demand, profit)`."""
    ends, profits = [], []
    for e, row in enumerate(rows):
        if not _lists_ends(row):
            building.check_row(e, row)
            near, far = building.split_demands([row[2]])
            row = [(row[0], near[0]), (row[1], (far or near)[0])], row[3]
        ends.append(row[0])
        profits.append(row[1])
    table = Table(
        "the edges", ("ends", "profit"), (ends, profits), range(len(rows)), hints, "index"
    )
    graph = _with_required(table, required)
    if not is_frame(capacities):
        labels = list(_by_label(capacities, "capacities"))
        nodes = Table("capacities", ("node",), (labels,), range(len(labels)), hints, "node")
        graph = replace(graph, nodes=nodes)
    options = {"capacities": capacities, "min_load": min_load}
    return assemble(graph, ReadSettings(hints, options, False, _BY_NODE))


def _by_label(given: object, what: str) -> dict[Any, Any]:
    keys, values = indexed(given, what)
    return dict(enumerate(values) if keys is None else zip(keys, values, strict=True))


def _rows(edges: Any, hints: Hints) -> list[Any] | Table:
    """Plain rows, or a table if they have names that say more than their order does."""
    if is_frame(edges):
        if is_pandas(edges) and list(edges.columns) == [0, 1, 2, 3]:
            return list(zip(*frame_columns(edges)[1], strict=True))
        return frame_table(edges, "the frame", hints)
    if hasattr(edges, "tocoo") or tuple(getattr(edges, "shape", ()))[1:] not in ((), (4,)):
        raise InputError(
            "expected rows of (u, v, demand, profit), found a matrix: use dm.from_matrix"
        )
    if hasattr(edges, "is_multigraph"):
        raise InputError("expected rows, found a networkx graph: use dm.from_networkx")
    if not is_listing(edges):
        raise InputError(f"expected rows of (u, v, demand, profit), found {shown(edges)}")
    rows = list(edges)
    if set(map(type, rows)) <= {tuple, list}:
        return rows
    records = [_record(row) for row in rows]
    if all(
        record is None or _is_in_order(row, record)
        for row, record in zip(rows, records, strict=True)
    ):
        return rows
    named = [record for record in records if record is not None]
    if len(named) < len(rows):
        e = next(e for e, record in enumerate(records) if record is None)
        raise InputError(f"edge {e}: {shown(rows[e])} has no names, as other rows have")
    columns = record_columns("the edges", named)
    names, cells = tuple(map(str, columns)), tuple(columns.values())
    return Table("the edges", names, cells, range(len(rows)), hints, "index")


def _record(row: Any) -> Mapping[Any, Any] | None:
    if hasattr(row, "_fields"):
        return dict(zip(row._fields, row, strict=True))
    if is_dataclass(row):
        return {field.name: getattr(row, field.name) for field in fields(row)}
    return {key: row[key] for key in row.keys()} if hasattr(row, "keys") else None  # noqa: SIM118


def _is_in_order(row: object, record: Mapping[Any, Any]) -> bool:
    """Whether a row with names, such as a named tuple or a `sqlite3.Row`, can go by position."""
    return isinstance(row, Sequence) and _agrees(tuple(record))


@cache
def _agrees(names: tuple[str, ...]) -> bool:
    """Whether no name says that a field is anything but what its place makes it."""
    return len(names) == 4 and all(
        STANDARD_COLUMNS[i] == role
        for role in EDGE_ROLES
        for i in matching_columns(names, role, {})
    )


def _plain_table(rows: list[Any], hints: Hints) -> Table:
    for e, row in enumerate(rows):
        building.check_row(e, row)
    source, target, demand, profit = ([row[i] for row in rows] for i in range(4))
    near, far = building.split_demands(demand)
    demands = {"demand": near} if far is None else {"source_demand": near, "target_demand": far}
    columns = {"source": source, "target": target, **demands, "profit": profit}
    cells = tuple(columns.values())
    return Table("the edges", tuple(columns), cells, range(len(rows)), hints, "index")


def _with_required(table: Table, required: Iterable[int]) -> Graph:
    marked = set(building.edge_positions(required, len(table.numbers), "required"))
    if not marked:
        return Graph(table)
    if "required" in table.columns:
        raise InputError(f"{table.name}: required= and the column 'required' could each be meant")
    flags = [e in marked for e in range(len(table.numbers))]
    table = table.changed(columns=(*table.columns, "required"), cells=(*table.cells, flags))
    return Graph(table, roles={"required": len(table.columns) - 1})

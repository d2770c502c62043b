"""Reads node-link JSON, the form that `networkx.node_link_data` gives."""

from collections.abc import Mapping
from typing import Any

from demandmatch.formats.files.json_text import Fields
from demandmatch.formats.files.source import Source
from demandmatch.formats.instances.graph import Graph, stated_roles
from demandmatch.formats.instances.json_columns import Columns, parse_graph
from demandmatch.formats.tables.labels import json_label
from demandmatch.formats.tables.table import Table
from demandmatch.formats.tables.unused import unused_severity
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import shown


def read_node_link(source: Source) -> Graph:
    """The nodes and edges of a JSON document, in its order."""
    document = parse_graph(source)
    lists = [key for key in ("edges", "links") if isinstance(document, dict) and key in document]
    if not lists or "nodes" not in document:
        ours = isinstance(document, dict) and "digest" in document
        raise InputError(
            f'{source.name}: an instance in JSON is an object with "nodes" and "edges" (or "links")'
            + ("; this is an answer, which comes after the instance" if ours else "")
        )
    if len(lists) > 1 and document["edges"] != document["links"]:
        raise InputError(f'{source.name}: there are both "edges" and "links"; keep one')
    fields = Fields(document, source.name)
    nodes, edges = _table(source, fields, "nodes", "node"), _table(source, fields, lists[0], "edge")
    if nodes.numbers and not nodes.has("node") and "node" not in source.hints.columns:
        # Nodes without an id are known by their position, as in networkx.
        positions = list(nodes.numbers)
        nodes = nodes.changed(columns=("id", *nodes.columns), cells=(positions, *nodes.cells))
    roles = stated_roles(edges, _attributes(source, document, lists))
    if "key" in edges.columns:
        roles["key"] = edges.columns.index("key")
    make_hashable(nodes, nodes.find("node"))
    make_hashable(edges, edges.find("source"), edges.find("target"), roles.get("key"))
    directed = document.get("directed")
    return Graph(edges, nodes, directed if isinstance(directed, bool) else None, roles)


def _attributes(source: Source, document: dict[str, Any], lists: list[str]) -> Mapping[str, object]:
    """The graph's own attributes. Members that networkx does not write go to the log."""
    names, values = list(document), list(document.values())
    parts = source.hints.log.track(
        source.name, "member", names, lambda i: unused_severity(names[i], [values[i]])
    )
    kinds = {"directed": bool, "multigraph": bool, "graph": dict}
    known = [name for name, kind in kinds.items() if isinstance(document.get(name), kind)]
    parts.use(*map(names.index, ("nodes", *lists, *known)))
    return dict(document["graph"]) if "graph" in known else {}


def _table(source: Source, fields: Fields, key: str, unit: str) -> Table:
    if not isinstance(columns := fields.get(key), Columns):
        records, columns = fields.array(key), Columns(source.name)
        if not set(map(type, records)) <= {dict}:
            position, stray = next((i, r) for i, r in enumerate(records) if type(r) is not dict)
            raise InputError(f"{source.name}, {unit} {position}: {shown(stray)} is not an object")
        columns.extend(records)
    names, cells = tuple(columns.cells), tuple(columns.cells.values())
    return Table(source.name, names, cells, range(columns.count), source.hints, unit)


def make_hashable(table: Table, *columns: int | None) -> None:
    """Turn the JSON values in these columns into labels."""
    for cells in (table.cells[column] for column in columns if column is not None):
        if set(map(type, cells)) <= {int, str}:
            continue
        for row, cell in enumerate(cells):
            try:
                cells[row] = json_label(cell)
            except InputError as error:
                raise InputError(f"{table.place(row)}: {error}") from None

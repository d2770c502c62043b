"""Reading GraphML. networkx's reader would round numbers to floats and reorder the edges."""

import re
from collections.abc import Hashable

from demandmatch.formats.files import limits
from demandmatch.formats.files.source import Source
from demandmatch.formats.files.xml_text import walk_xml
from demandmatch.formats.instances.graph import Graph, stated_roles
from demandmatch.formats.tables.table import Table, from_records
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import shown

_OWN_FIELDS = {"node": ("id",), "edge": ("source", "target", "id")}
_STRUCTURE = re.compile(r"directed|parse\..*|xmlns.*|.*:.*|yfiles\..*")
"""The XML attributes of a node or an edge that say nothing of the problem."""
_CHILDREN = {
    "graphml": ("key", "graph", "data", "desc"),
    "key": ("default", "desc"),
    "graph": ("node", "edge", "data", "desc"),
    "node": ("data", "desc", "graph"),
    "edge": ("data", "desc", "graph"),
}


def read_graphml(source: Source) -> Graph:
    """The nodes and edges of the file's one graph, in the file's order."""
    reader, log = _Reader(source.name), source.hints.log
    walk_xml(source, reader.start, reader.end)
    if not reader.graphs:
        raise InputError(f"{source.name}: the GraphML holds no <graph>")
    log.track(source.name, "element", list(reader.strays))
    if reader.nested:
        log.note(f"{source.name}: its nested graphs were read as one")
    nodes, edges = (
        from_records(source.name, unit, reader.complete(unit), source.hints) for unit in _OWN_FIELDS
    )
    roles = stated_roles(edges, reader.attributes) | _keys(edges, bool(reader.directed))
    return Graph(edges, nodes, reader.directed, roles)


def _keys(edges: Table, directed: bool) -> dict[str, int]:
    """networkx writes a multigraph's keys as the edges' ids, and reads whole ones as integers."""
    if not {"source", "target", "id"} <= set(edges.columns):
        return {}
    sources, targets, ids = (edges.cells[edges.columns.index(name)] for name in _OWN_FIELDS["edge"])
    pairs = zip(sources, targets, strict=True)
    simple = len(set(pairs if directed else map(frozenset, pairs))) == len(ids)
    if None in ids or (simple and len(set(ids)) == len(ids)):
        return {}
    ids[:] = map(_key, ids)
    return {"key": edges.columns.index("id")}


def _key(text: str) -> Hashable:
    return int(text) if re.fullmatch("0|-?[1-9][0-9]{0,17}", text) else text


class _Reader:
    def __init__(self, name: str) -> None:
        self.name = name
        self.path: list[tuple[str, dict[str, str]]] = []
        self.graphs = 0
        self.nested = False
        self.directed: bool | None = None
        self.names: dict[str, str] = {}
        self.attributes: dict[str, str] = {}
        self.strays: dict[str, None] = {}
        self.defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self.records: dict[str, list[dict[str, str]]] = {"node": [], "edge": []}

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        parent = self.path[-1][0] if self.path else None
        if parent is None and tag != "graphml":
            raise InputError(f"{self.name}: expected GraphML, but the root is {shown(tag)}")
        if tag == "hyperedge":
            raise InputError(f"{self.name}: a hyperedge has no place in a demand matching")
        if parent is not None and tag not in _CHILDREN.get(parent, ()):
            # What lies inside <data> is a drawing, and what lies inside a stray goes with it.
            if parent in _CHILDREN:
                self.strays[tag] = None
            tag = ""
        elif tag == "key":
            key = attributes.get("id", "")
            name = attributes.get("attr.name", key)
            if self.names.setdefault(key, name) != name:
                raise InputError(f"{self.name}: the key {shown(key)} has two different names")
        elif tag == "graph" and parent == "graphml":
            self.graphs += 1
            if self.graphs > 1:
                raise InputError(f"{self.name}: the file holds several graphs; keep one")
            stated = attributes.get("edgedefault")
            self.directed = None if stated is None else stated == "directed"
        elif tag == "graph":
            self.nested = True
        elif tag in _OWN_FIELDS:
            own = {key: attributes[key] for key in _OWN_FIELDS[tag] if key in attributes}
            if len(own) < len(attributes):
                own |= {k: text for k, text in attributes.items() if not _STRUCTURE.fullmatch(k)}
            self.records[tag].append(attributes := own)
        self.path.append((tag, attributes))

    def end(self, tag: str, text: str) -> None:
        tag, attributes = self.path.pop()
        parent, record = self.path[-1] if self.path else ("", {})
        if tag == "data" and text.strip():
            key = attributes.get("key", "")
            name = self.names.get(key, key)
            if parent not in _OWN_FIELDS:
                self._set(self.attributes, name, text, "the graph")
                return
            name = f"{name}_attribute" if name in _OWN_FIELDS[parent] else name
            self._set(record, name, text, f"{parent} {len(self.records[parent]) - 1}")
        elif tag == "default" and text.strip():
            name = record.get("attr.name", record.get("id", ""))
            for unit, defaults in self.defaults.items():
                if record.get("for", "all") in (unit, "all"):
                    self._set(defaults, name, text, "the defaults")

    def _set(self, record: dict[str, str], name: str, text: str, place: str) -> None:
        if record.setdefault(name, text.strip()) != text.strip():
            raise InputError(f"{self.name}, {place}: {shown(name)} has two different values")

    def complete(self, unit: str) -> list[dict[str, str]]:
        """The nodes or edges with their defaults, wherever in the file those are declared."""
        records, defaults = self.records[unit], self.defaults[unit]
        limits.check_cells(self.name, len(records) * len(defaults))
        for record in records:
            for name, value in defaults.items():
                record.setdefault(name, value)
        return records

"""Each node's capacity and least load: its own, or else its side's, or else the default."""

from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from itertools import chain, count, repeat
from typing import TypeAlias

from demandmatch.formats.instances.graph import SIDES
from demandmatch.formats.instances.node_tables import BOUNDS, NodeTable, node_tables
from demandmatch.formats.instances.nodes import Nodes, node_rows, report_doubtful_labels
from demandmatch.formats.instances.settings import ReadSettings, is_full
from demandmatch.formats.tables.cell_numbers import number_columns
from demandmatch.formats.tables.labels import label_key
from demandmatch.formats.tables.table import Table, has_none
from demandmatch.formats.tables.units import Unit, check_same, unit_of, with_units_row
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import exact, is_infinite, listed, shown
from demandmatch.model.origin import Side, Sided, unsided

_Entry: TypeAlias = tuple[object, Table, int]
"""A number, with the table and row that give it."""
_WORDS = {"capacity": ("capacity", "capacities"), "min_load": ("least load", "least loads")}


class NodeBounds:
    """Gathers the nodes' capacities and least loads from tables of nodes and from defaults."""

    def __init__(
        self,
        nodes: Nodes,
        edges: Table,
        ends: Sequence[Sequence[int]],
        settings: ReadSettings,
        closed: bool,
    ) -> None:
        """`ends` has the edges' sources and targets. If `closed`, there are no other nodes."""
        self.nodes, self.edges, self.ends = nodes, edges, ends
        self.settings, self.closed, self.log = settings, closed, edges.hints.log
        self.given: dict[str, dict[int, _Entry]] = {role: {} for role in BOUNDS}
        self.added: dict[int, Side | None] = {}
        """The nodes that only a table of nodes has, each with the side that it is said to be on."""
        self.blank: dict[int, str] = {}

    def read(
        self, own: Table | None, headings: Mapping[Side, str], units: Mapping[Side, list[Unit]]
    ) -> tuple[list[object], list[object] | None]:
        """Each node's capacity and any least load, from the input's `own` nodes and the options.

        `headings` are the edges' words for their ends, and `units` those of their demands.
        """
        declared = [] if own is None else [NodeTable(own)]
        for node_table in chain(declared, node_tables(self.settings, headings)):
            self._gather(node_table, units)
        return self._columns(0 if own is None else len(own.numbers))

    def report_doubtful_labels(self) -> None:
        """Tell of labels that are spelled alike, unless each has a capacity of its own."""
        if len(listed_nodes := self.given["capacity"]) < len(self.nodes.labels):
            report_doubtful_labels(self.log, self.edges.name, self.nodes.labels, listed_nodes)

    def _gather(self, node_table: NodeTable, units: Mapping[Side, list[Unit]]) -> None:
        table = node_table.table
        for role in ("node", *BOUNDS, *["side"] * self.settings.bipartite):
            if role in table.hints.columns and (table.has(role) or not table.numbers):
                self.settings.use(f"{role}_column")
        if not table.numbers:
            return
        columns = {role: i for role in BOUNDS if (i := table.find(role)) is not None}
        table = with_units_row(table, [table.require("node")], list(columns.values()))
        if not columns:
            return
        if node_table.positional:
            self._check_positions(table, node_table.side)
        cells = number_columns(table, list(columns.values()))
        for role, values in zip(columns, cells, strict=True):
            self._take(role, table, values, node_table.side)
        stated = [unit for column in columns.values() if (unit := unit_of(table, column))]
        if stated:
            own = (v for g in self.given.values() for v, entry in g.items() if entry[1] is table)
            sides = {side for v in own for side in self._sides(v)}
            for unit in (*stated[1:], *(u for side in SIDES if side in sides for u in units[side])):
                check_same(self.log, unit, stated[0])

    def _take(self, role: str, table: Table, values: list[object], fixed: Side | None) -> None:
        bipartite, index = self.settings.bipartite, self.nodes.index
        if not (bipartite or self.given[role] or has_none(values)):
            # The usual table has each node once, as the edges spell it, and takes no Python loop.
            known = map(index.get, table.labels(table.require("node")), repeat(-1))
            whole = dict(zip(known, zip(values, repeat(table), count()), strict=True))
            if len(whole) == len(values) and -1 not in whole:
                self.given[role] = whole
                return
        for row, label, own in node_rows(table, self.nodes, bipartite):
            entry = (values[row], table, row)
            side = own or fixed
            named = self.nodes.named(table, row, label, side if bipartite else None)
            if entry[0] is not None:
                for v in named or [self._add(table, row, label, side)]:
                    self._give(role, v, entry)
            elif role == "capacity" and table.unit != "node":
                self.blank |= dict.fromkeys(named, table.name)

    def _add(self, table: Table, row: int, label: Hashable, side: Side | None) -> int:
        if self.closed:
            line = {None: "row or column", "source": "row", "target": "column"}[side]
            raise InputError(f"{table.place(row)}: the matrix has no {line} {shown(label)}")
        node = self.nodes.add(Sided(side or "source", label) if self.settings.bipartite else label)
        self.added[node] = side
        return node

    def _give(self, role: str, node: int, entry: _Entry) -> None:
        earlier = self.given[role].setdefault(node, entry)
        if earlier is not entry and _amount(*earlier) != _amount(*entry):
            (value, table, row), (other, other_table, other_row) = entry, earlier
            sided = not self.settings.bipartite and table.has("side")
            raise InputError(
                f"{table.place(row)}: {self._name(node)} has two {_WORDS[role][1]}: "
                f"{shown(value)} here and {shown(other)} at {other_table.place(other_row)}"
                + ("; the side column counts only with --bipartite" if sided else "")
            )

    def _check_positions(self, table: Table, side: Side | None) -> None:
        positions = set(map(str, table.numbers))
        for v, label in enumerate(self.nodes.labels):
            bare = unsided(label)
            key = (
                str(int(bare)) if isinstance(bare, float) and bare.is_integer() else label_key(bare)
            )
            if key not in positions and (side is None or side in self._sides(v)):
                raise InputError(
                    f"{table.name}: a list or array is for nodes numbered from 0 to "
                    f"{len(positions) - 1}, but there is {self._name(v)}; use a mapping or a Series"
                )

    @cached_property
    def _on_side(self) -> list[set[int]]:
        return [set(ends) for ends in self.ends]

    def _sides(self, node: int) -> list[Side]:
        if node in self.added:
            return [side for side in SIDES if side == self.added[node]]
        if isinstance(label := self.nodes.labels[node], Sided) and self.settings.bipartite:
            return [label.side]
        return [side for side, on in zip(SIDES, self._on_side, strict=True) if node in on]

    def _columns(self, declared: int) -> tuple[list[object], list[object] | None]:
        """Capacities and any least loads. The first `declared` nodes are the graph's own."""
        capacity = self._column("capacity", None)
        if has_none(capacity):
            raise self._no_capacity([v for v, value in enumerate(capacity) if value is None])
        given, needy = self.given["capacity"], self.given["min_load"]
        doubted = len(given) < len(capacity) or not needy.keys().isdisjoint(self.added)
        if doubted and len(capacity) > declared and (strays := self._strays()):
            what = "a capacity or least load" if needy else "a capacity"
            self.log.assume(f"listed with {what}, but on no edge: {strays}")
        if blank := [v for v in self.blank if v not in given]:
            labels = listed(self.nodes.labels[v] for v in blank)
            self.log.assume(f"{self.blank[blank[0]]}: the default fills the blank at {labels}")
        if not needy and not any(name.endswith("min_load") for name in self.settings.options):
            return capacity, None
        least = self._column("min_load", 0)
        for v in (v for v, value in enumerate(least) if is_full(value)):
            if is_infinite(capacity[v]):
                raise InputError(f"{self._name(v)} has no limit, and so can never be full")
            least[v] = capacity[v]
        return capacity, least

    def _column(self, role: str, otherwise: object) -> list[object]:
        given, settings, total = self.given[role], self.settings, len(self.nodes.labels)
        general = otherwise if settings.default(role) is None else settings.default(role)
        by_side = {s: x for s in SIDES if (x := settings.default(f"{s}_{role}")) is not None}
        if not by_side:
            if len(given) < total:
                settings.use(role)
            return [given[v][0] if v in given else general for v in range(total)]
        values, sideless = [], []
        for v in range(total):
            if v in given:
                values.append(given[v][0])
                continue
            sides = self._sides(v)
            found = [by_side.get(side, general) for side in sides] or [general]
            if len(found) > 1 and _number(found[0], "") != _number(found[1], ""):
                raise InputError(
                    f"{self.edges.name}: {self._name(v)} is both a source and a target, and their "
                    f"{_WORDS[role][1]} differ; --bipartite (bipartite=True) makes it two nodes"
                )
            for name in [f"{s}_{role}" if s in by_side else role for s in sides] or [role]:
                settings.use(name)
            if not sides:
                sideless.append(self.nodes.labels[v])
            values.append(found[0])
        if sideless and role == "min_load":
            self.log.assume(
                f"on no edge, and so on neither side and without its least load: {listed(sideless)}"
            )
        return values

    def _strays(self) -> str:
        stated = sorted(self.given["capacity"].keys() | self.given["min_load"].keys())
        if self.closed or not stated:
            return ""
        used = set.union(*self._on_side)
        return listed((self.nodes.labels[v] for v in stated if v not in used), 5)

    def _no_capacity(self, lacking: list[int]) -> InputError:
        node, edges, strays = lacking[0], self.edges, self._strays()
        row = next(
            (e for e, ends in enumerate(zip(*self.ends, strict=False)) if node in ends), None
        )
        others = f", nor have {len(lacking) - 1:,} more" if len(lacking) > 1 else ""
        return InputError(
            f"{edges.name if row is None else edges.place(row)}: {self._name(node)} has no "
            f"capacity{others}. {self.settings.advice['capacity']}"
            + (strays and f". Listed but on no edge: {strays}")
        )

    def _name(self, node: int) -> str:
        return f"node {shown(self.nodes.labels[node])}"

    def place(self, node: int) -> str:
        """A node as a message names it, with the row that gives its numbers."""
        entries = [given[node] for given in self.given.values() if node in given]
        if not entries or len({(id(table), row) for _, table, row in entries}) > 1:
            return self._name(node)
        _, table, row = entries[0]
        name = self._name(node)
        return f"{table.name}, {name}" if table.typed else f"{table.place(row)} ({name})"


def _amount(value: object, table: Table, row: int) -> object:
    return _number(value, table.place(row))


def _number(value: object, place: str) -> object:
    """A limit in a form that can be compared."""
    if value is None or is_full(value):
        return value and "full"
    return "inf" if is_infinite(value) else exact(value, place)

"""Tables of the nodes' limits, from a file, a frame, a mapping, a Series or an array."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from demandmatch.arguments.aligning import indexed, is_single
from demandmatch.formats.files.json_text import Fields, parse_json
from demandmatch.formats.files.source import FilePath, Hints, Source, open_source
from demandmatch.formats.instances.graph import SIDES
from demandmatch.formats.instances.settings import ReadSettings
from demandmatch.formats.tables.columns import matching_columns
from demandmatch.formats.tables.finding import all_rows, find_table, headed_table, no_header
from demandmatch.formats.tables.frames import frame_table, is_frame, without_nan
from demandmatch.formats.tables.labels import looks_numeric, trimmed
from demandmatch.formats.tables.rows import HEADER_ROWS, HeaderScore, has_roles, is_comment
from demandmatch.formats.tables.table import Table, mapping_table
from demandmatch.model.errors import InputError
from demandmatch.model.headings import plain_name
from demandmatch.model.numbers import shown
from demandmatch.model.origin import Side

BOUNDS = ("capacity", "min_load")
_OPTIONS: dict[str, tuple[str, Side | None]] = {
    "capacities": ("capacity", None),
    **{role: (role, None) for role in BOUNDS},
    **{f"{side}_{role}": (role, side) for side in SIDES for role in BOUNDS},
}


@dataclass(frozen=True)
class NodeTable:
    """A table of nodes with their capacities or least loads."""

    table: Table
    side: Side | None = None
    """The side of all of its nodes, if it is known."""
    positional: bool = False
    """Whether its labels are only the positions in an array."""


def node_tables(settings: ReadSettings, headings: Mapping[Side, str]) -> Iterator[NodeTable]:
    """The tables that the options give. `headings` are the edges' own words for their ends."""
    hints = settings.hints
    for name, (role, side) in _OPTIONS.items():
        given = settings.options.get(name)
        if given is None or (name != "capacities" and is_single(given)):
            continue
        settings.use(name)
        if name == "capacities" and (paths := _paths(given)):
            yield from (_file_node_table(open_source(path, hints), headings) for path in paths)
        elif isinstance(given, Source):
            yield _file_node_table(given, headings)
        elif isinstance(given, Table):
            yield by_heading(given, headings)
        elif name == "capacities" and is_frame(given):
            yield _frame_node_table(given, hints, headings)
        elif is_single(given):
            raise InputError(
                f"expected each node's capacity in a mapping, found {shown(given)}; "
                "one number for all nodes is capacity="
            )
        else:
            keys, values = indexed(given, name)
            pairs = zip(
                range(len(values)) if keys is None else keys, without_nan(values), strict=True
            )
            table = mapping_table(name, dict(pairs), role, hints)
            yield NodeTable(table, side, keys is None)


def _paths(given: object) -> list[FilePath]:
    """One path, or a list of them. Text that spells a number is a capacity."""
    if isinstance(given, str | os.PathLike):
        return [given]
    some = list(given) if isinstance(given, list | tuple) else []
    named = (isinstance(x, os.PathLike) or (type(x) is str and not looks_numeric(x)) for x in some)
    return some if all(named) else []


def node_table_score(hints: Hints, headings: Mapping[Side, str]) -> HeaderScore:
    """The score of a header that should name the nodes and one of their limits."""
    usual, limited = (
        has_roles(hints, "node", "capacity|min_load"),
        has_roles(hints, "|".join(BOUNDS)),
    )
    return lambda row: (1 + limited(row)) / 2 if _own_side(row, hints, headings) else usual(row)


def _own_side(columns: Sequence[str], hints: Hints, headings: Mapping[Side, str]) -> Side | None:
    """The one end of the edges whose heading is among these, as `machine` may be."""
    if "node" in hints.columns or "node" in map(plain_name, columns):
        return None
    sides = [side for side in headings if matching_columns(columns, side, dict(headings.items()))]
    return sides[0] if len(sides) == 1 else None


def by_heading(table: Table, headings: Mapping[Side, str]) -> NodeTable:
    """A table of nodes, whose labels may stand under the edges' own heading for one end."""
    side = _own_side(table.columns, table.hints, headings)
    if side is not None:
        named: Mapping[str, str] = {**table.hints.columns, "node": headings[side]}
        table = table.changed(hints=replace(table.hints, columns=named))
    elif len(table.columns) == 2 and not table.has("node") and "node" not in table.hints.columns:
        # Beside the numbers, the one other column can only hold the nodes.
        others = [n for n in table.columns if not has_roles(table.hints, "|".join(BOUNDS))([n])]
        named = (
            {**table.hints.columns, "node": others[0]} if len(others) == 1 else table.hints.columns
        )
        table = table.changed(hints=replace(table.hints, columns=named))
    if table.numbers or table.columns:
        table.require("node")
        if not table.has("min_load"):
            table.require("capacity")
    return NodeTable(table, side)


def _file_node_table(source: Source, headings: Mapping[Side, str]) -> NodeTable:
    if source.kind == "json":
        capacities = Fields(parse_json(source), source.name).members
        return NodeTable(mapping_table(source.name, capacities, "capacity", source.hints))
    score = node_table_score(source.hints, headings)
    if source.kind == "text" and _is_bare_pairs(source):
        source.hints.log.note(f"{source.name} has no header, and was read as node, capacity")
        plain = replace(source, hints=replace(source.hints, columns={}))
        return NodeTable(headed_table(plain, ("node", "capacity")))
    if (table := find_table(source, score)) is None:
        advice = "--node-column and --capacity-column name other columns"
        raise no_header(source, ("node", "capacity"), advice)
    return by_heading(table, headings)


def _is_bare_pairs(source: Source) -> bool:
    """Whether each row is a label and a number, so that none can be a header."""
    if not source.hints.columns.keys().isdisjoint(("node", *BOUNDS)):
        return False
    rows = (row for row in all_rows(source, width=2)[1] if any(row) and not is_comment(row))
    try:
        top = list(islice(rows, HEADER_ROWS))
    except InputError:  # A title may hold a stray quote.
        return False
    return bool(top) and all(len(row) == 2 and looks_numeric(trimmed(row[1])) for row in top)


def _frame_node_table(frame: object, hints: Hints, headings: Mapping[Side, str]) -> NodeTable:
    table = frame_table(frame, "the capacities", hints)
    labelled = table.has("node") or "node" in hints.columns
    if not labelled and _own_side(table.columns, hints, headings) is None:
        cells = (list(table.numbers), *table.cells)
        table = table.changed(columns=("node", *table.columns), cells=cells)
        return replace(by_heading(table, {}), positional=isinstance(table.numbers, range))
    return by_heading(table, headings)

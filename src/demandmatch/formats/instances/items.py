"""A plain table of items for one knapsack: each is an edge from its own node to the knapsack."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

from demandmatch.arguments.aligning import is_single
from demandmatch.formats.files.source import Hints
from demandmatch.formats.instances.advice import limits_advice
from demandmatch.formats.instances.assembly import assemble
from demandmatch.formats.instances.graph import Graph
from demandmatch.formats.instances.settings import ReadSettings
from demandmatch.formats.tables.columns import matching_columns
from demandmatch.formats.tables.frames import with_rows_left
from demandmatch.formats.tables.labels import looks_numeric, trimmed
from demandmatch.formats.tables.margins import without_margins
from demandmatch.formats.tables.rows import HeaderScore, has_roles
from demandmatch.formats.tables.table import Table
from demandmatch.formats.tables.units import with_units_row
from demandmatch.model.description import counted, load_range
from demandmatch.model.errors import InputError
from demandmatch.model.headings import plain_name
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import listed, shown

_WORDS = {
    "source": ("source", "item", "items", "name", "id", "label", "object"),
    "demand": ("weight", "weights", "size", "sizes", "volume", "volumes"),
}
"""Here `weight` can only be the demand."""


def item_columns(columns: Sequence[str], role: str, hints: Hints) -> list[int]:
    """The columns that could be the items' names (`source`) or their weights (`demand`)."""
    if role in hints.columns or (role == "demand" and matching_columns(columns, role, {})):
        return matching_columns(columns, role, hints.columns)
    taken = set(map(plain_name, hints.columns.values()))
    names = [name if name not in taken else "" for name in map(plain_name, columns)]
    found = [names.index(word) for word in _WORDS[role] if word in names]
    return found[:1] if role == "source" else [i for i, n in enumerate(names) if n in _WORDS[role]]


def items_score(hints: Hints) -> HeaderScore:
    """The score of a header that should name a weight and a value."""
    valued = has_roles(hints, "profit|cost")
    return lambda row: (bool(item_columns(row, "demand", hints)) + valued(row)) / 2


def assemble_items(graph: Graph, capacity: object, settings: ReadSettings) -> Instance:
    """The instance of one knapsack of this capacity. The option `min_load` is the knapsack's."""
    table, hints = graph.edges, settings.hints
    check_item_options(capacity, settings)
    roles = _roles(table)
    if (
        "demand" not in roles
        and settings.default("demand") is None
        and not table.has("source_demand")
    ):
        raise InputError(
            f"{table.name}: there is no column {shown(hints.columns.get('demand', 'weight'))} "
            f"among {listed(table.columns)}{table.advice('demand')}"
        )
    named = roles["source"] if "source" in roles else _column_of_names(table)
    if named is not None:
        table = with_units_row(table, [named], [i for i in range(len(table.columns)) if i != named])
    amounts = [roles[role] for role in ("demand", "profit", "cost") if role in roles]
    table = without_margins(table, named, amounts)
    if "source" not in roles:
        roles["source"] = len(table.columns)
        names = list(table.numbers if table.typed else map(str, range(len(table.numbers))))
        table = table.changed(columns=(*table.columns, "item"), cells=(*table.cells, names))
    taken = set(map(trimmed, table.cells[roles["source"]]))
    sack: Hashable = "knapsack"
    while sack in taken:
        sack = f"the {sack}"
    width, sacks = len(table.columns), [sack] * len(table.numbers)
    table = table.changed(columns=(*table.columns, ""), cells=(*table.cells, sacks))
    options = {
        "demand": settings.default("demand"),
        "source_capacity": "inf",
        "target_capacity": capacity,
        "target_min_load": settings.options.get("min_load"),
    }
    for name in ("demand", "min_load"):
        settings.use(name)
    quiet = ("source_capacity", "target_capacity", "target_min_load")
    own = ReadSettings(hints, options, quiet=quiet)
    instance = assemble(replace(graph, edges=table, roles={**roles, "target": width}), own)
    # An answer goes back as the user's own rows, which have no ends.
    origin = with_rows_left(instance.table, table)
    kept = {role: i for role, i in origin.roles.items() if role not in ("source", "target")}
    origin = replace(origin, columns=origin.columns[:-1], cells=origin.cells[:-1], roles=kept)
    node = slice(1, 2) if instance.edge_count else slice(0)
    room = load_range(instance.min_load[node], instance.capacity[node], instance.demand_scale)
    subject = counted(
        instance.edge_count, "item", origin.cells[roles["source"] if named is None else named]
    )
    limits = f"{instance.wording.demand} {room or 'unlimited'}"
    wording = replace(instance.wording, subject=subject, limits=limits)
    return replace(instance, origin=origin, wording=wording)


def check_item_options(capacity: object, settings: ReadSettings) -> None:
    """Refuse the options that have no meaning beside one knapsack."""
    if others := [n for n in settings.options if n not in ("demand", "min_load", "sheet")]:
        raise InputError(f"--knapsack (knapsack=) is the one capacity; leave out {listed(others)}")
    if settings.bipartite or "target" in settings.hints.columns:
        raise InputError("with --knapsack (knapsack=), items have no target and no sides")
    if not is_single(capacity):
        raise InputError("knapsack= is one capacity; for several, use dm.multiple_knapsack")


def _roles(table: Table) -> dict[str, int]:
    roles = {}
    for role in _WORDS:
        found = item_columns(table.headings, role, table.hints)
        advice = table.advice(role) + f". {limits_advice(table.hints)}" * (role == "demand")
        if (column := table.at_most_one(role, found, advice)) is not None:
            roles[role] = column
    if "cost" in table.hints.columns:
        roles["cost"] = table.require("cost")
    elif table.has("profit"):
        roles["profit"] = table.require("profit")
    return roles


def _column_of_names(table: Table) -> int | None:
    """Under an unknown heading, the first column of words that play no other part."""
    for i, cells in enumerate(table.cells):
        words = [isinstance(cell, str) and not looks_numeric(trimmed(cell)) for cell in cells[:50]]
        varied = 2 * min(sum(words), len(set(map(trimmed, cells[:50])))) > len(words)
        if varied and i not in table.parts.used and table.headings[i]:
            return i
    return None

"""From tables of edges and nodes to an instance, whichever reader they came from.

Labels are numbered, each node gets its limits, and the numbers are validated and scaled.
"""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from itertools import chain, count, product
from typing import Any

from demandmatch.arguments.aligning import is_hashable
from demandmatch.arguments.building import build
from demandmatch.arguments.most_pairs import NOTHING_NEEDED, empty_is_cheapest
from demandmatch.formats.instances.amounts import AMOUNTS, ENDS, Amounts, edge_amounts, edge_roles
from demandmatch.formats.instances.capacities import NodeBounds
from demandmatch.formats.instances.graph import SIDES, Graph
from demandmatch.formats.instances.hyperedges import assemble_hyperedges, lists_ends
from demandmatch.formats.instances.nodes import Nodes
from demandmatch.formats.instances.settings import ReadSettings
from demandmatch.formats.tables.columns import STANDARD_COLUMNS, matching_columns
from demandmatch.formats.tables.table import Table
from demandmatch.formats.tables.units import check_same, with_units_row
from demandmatch.model.description import Wording, short
from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import shown
from demandmatch.model.origin import EndLabels, Origin, Side, Sided


def assemble(graph: Graph, settings: ReadSettings) -> Instance:
    """The instance, with the notes of the log, which is closed."""
    edges, log = graph.edges, settings.hints.log
    if lists_ends(edges):
        return assemble_hyperedges(graph, settings)
    if edges.noun == "attribute" and not edges.numbers:
        edges = edges.changed(columns=STANDARD_COLUMNS, cells=([], [], [], []))
        roles = {role: i for i, role in enumerate(STANDARD_COLUMNS)}
    else:
        roles = edge_roles(graph)
        numeric = [roles[role] for role in AMOUNTS if role in roles]
        edges = with_units_row(edges, [roles[side] for side in SIDES], numeric)
    read_labels = edges.labels if graph.matrix is None else edges.cells.__getitem__
    sources, targets = (read_labels(roles[side]) for side in SIDES)
    amounts = edge_amounts(edges, roles, settings)
    nodes, source, target = _numbered(graph, sources, targets, settings.bipartite)
    bounds = NodeBounds(nodes, edges, (source, target), settings, graph.matrix is not None)
    ends = graph.matrix.nouns if graph.matrix else [edges.columns[roles[side]] for side in SIDES]
    capacity, min_load = bounds.read(
        graph.nodes, dict(zip(SIDES, ends, strict=True)), amounts.units
    )
    instance = build(
        nodes.labels,
        capacity,
        source,
        target,
        _as_array(graph, amounts.demand),
        _as_array(graph, amounts.profit),
        target_demand=amounts.target_demand,
        min_load=min_load,
        required=amounts.required,
        costs="cost" in roles,
        node_place=bounds.place,
        edge_place=lambda e: f"{edges.place(e)} ({shown(sources[e])} - {shown(targets[e])})",
    )
    bounds.report_doubtful_labels()
    _report_doubts(graph, instance, amounts, bool(settings.limits))
    cells: list[Sequence[object]] = list(edges.cells)
    for side, labels in zip(SIDES, (sources, targets), strict=True):
        if labels is cells[roles[side]]:
            cells[roles[side]] = EndLabels(instance.labels, getattr(instance, side))
    wording = graph.wording or _wording(edges.columns, roles)
    if not amounts.plain:
        roles.pop("demand", None)
    form = (bool(graph.directed), edges.delimiter or ",", graph.bom, graph.given)
    origin = Origin(edges.columns, tuple(cells), roles, *form)
    instance = replace(instance, origin=origin, wording=wording)
    if settings.limits:
        from demandmatch.formats.limits.adding import beside_capacities

        instance = beside_capacities(instance, edges, settings.limits)
    return replace(instance, notes=log.close())


def _as_array(graph: Graph, column: list[object]) -> Any:
    """The matrix's own array if this column is its numbers, since an array converts faster."""
    return graph.matrix.values if graph.matrix and column is graph.edges.cells[2] else column


def _wording(headings: Sequence[str], roles: Mapping[str, int]) -> Wording:
    """The words of a table of edges: its headings, unless one only says which end it is."""
    word = {role: short(headings[column].strip()) for role, column in roles.items()}
    source, target = (
        side if matching_columns([word[side]], side, {}) else word[side] for side in SIDES
    )
    demands = " or ".join(dict.fromkeys(word[r] for r in (*ENDS, "demand") if r in word))
    worth = word.get("cost", word.get("profit", ""))
    return Wording(source, target, demands or "demand", "" if worth == "profit" else worth)


def _report_doubts(graph: Graph, instance: Instance, amounts: Amounts, limited: bool) -> None:
    name, log = graph.edges.name, graph.edges.hints.log
    near, far = amounts.units.values()
    if near != far and not set(instance.source).isdisjoint(instance.target):
        for one, other in product(near, far):
            check_same(log, one, other)
    if instance.target_demand and graph.directed is False:
        log.assume(
            f"{name} is undirected, yet its demands differ by end; "
            "each edge's source and target were taken as they are written"
        )
    if not limited and empty_is_cheapest(instance):
        log.assume(
            f"{name}: nothing must be taken, {NOTHING_NEEDED}; "
            "give least loads, as with --source-min-load 1 (source_min_load=1), "
            "or give the command --most-pairs"
        )


def _numbered(
    graph: Graph, sources: list[Hashable], targets: list[Hashable], bipartite: bool
) -> tuple[Nodes, Sequence[int], Sequence[int]]:
    """The nodes in the graph's own order, or else as they first appear; and each edge's ends."""
    declared, nodes = graph.declared_labels(), Nodes({})
    if (matrix := graph.matrix) is not None:
        rows, columns = (_on_side(nodes, side, matrix.axis(i)) for i, side in enumerate(SIDES))
        if hasattr(matrix.row, "dtype"):
            return nodes, matrix.row, matrix.column + len(rows)
        source = tuple(map(rows.__getitem__, matrix.row))
        return nodes, source, tuple(map(columns.__getitem__, matrix.column))
    try:
        if bipartite:
            return nodes, _on_side(nodes, "source", sources), _on_side(nodes, "target", targets)
        index: dict[Hashable, int] = defaultdict(count().__next__)
        ends = chain.from_iterable(zip(sources, targets, strict=True))
        numbers = tuple(map(index.__getitem__, chain(declared, ends)))
    except TypeError:
        raise _unhashable(graph.edges, sources, targets) from None
    first = len(declared)
    return Nodes(dict(index)), numbers[first::2], numbers[first + 1 :: 2]


def _on_side(nodes: Nodes, side: Side, labels: list[Hashable]) -> Sequence[int]:
    index: dict[Hashable, int] = defaultdict(count(len(nodes.labels)).__next__)
    numbers = tuple(map(index.__getitem__, labels))
    for label in index:
        nodes.add(Sided(side, label))
    return numbers


def _unhashable(edges: Table, sources: list[Hashable], targets: list[Hashable]) -> InputError:
    for row, ends in enumerate(zip(sources, targets, strict=True)):
        for label in ends:
            if not is_hashable(label):
                return InputError(f"{edges.place(row)}: {shown(label)} cannot be a label")
    return InputError(f"{edges.name}: its labels cannot be compared")

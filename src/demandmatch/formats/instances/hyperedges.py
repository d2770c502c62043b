"""Instances whose edges list their ends, however many: `"ends": [[node, demand], ...]`."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, chain, count
from typing import Any

from demandmatch.arguments.aligning import is_hashable
from demandmatch.arguments.building import build_hypergraph
from demandmatch.arguments.most_pairs import NOTHING_NEEDED, empty_is_cheapest
from demandmatch.formats.instances.amounts import (
    ENDS,
    objective_cells,
    objective_roles,
    required_rows,
)
from demandmatch.formats.instances.capacities import NodeBounds
from demandmatch.formats.instances.graph import SIDES, Graph
from demandmatch.formats.instances.nodes import Nodes
from demandmatch.formats.instances.settings import ReadSettings
from demandmatch.formats.tables.labels import json_label
from demandmatch.formats.tables.table import Table
from demandmatch.model.description import Wording, short
from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import shown
from demandmatch.model.origin import Origin

_TWO_ENDS = (*SIDES, "demand", *ENDS)
"""The columns in whose place `ends` stands."""


def lists_ends(edges: Table) -> bool:
    """Whether an edge has `ends` in place of a source. Beside one, the word may mean anything."""
    if "ends" not in edges.columns or not edges.typed:
        return False
    if edges.has("source") and "source" not in edges.columns:
        return False
    pairs = zip(_column(edges, "ends"), _column(edges, "source"), strict=True)
    return any(ends is not None and source is None for ends, source in pairs)


def assemble_hyperedges(graph: Graph, settings: ReadSettings) -> Instance:
    """The instance, with the closed log as its notes: a graph if every edge has two ends."""
    edges, log = graph.edges, settings.hints.log
    given = (*settings.options, *settings.hints.columns)
    refused = [name for name in given if name.startswith(_TWO_ENDS)]
    refused += ["bipartite"] * settings.bipartite + ["limits"] * bool(settings.limits)
    if refused:
        raise InputError(f"{edges.name}: its edges list their ends, so {refused[0]} does not apply")
    marked = {role: column for role, column in graph.roles.items() if role == "required"}
    roles = marked | objective_roles(edges)
    edges.use(*roles.values())
    ends = _ends(edges)
    declared = graph.declared_labels()
    index: dict[Hashable, int] = defaultdict(count().__next__)
    labels = chain(declared, (label for listed in ends for label, _ in listed))
    end_node = tuple(map(index.__getitem__, labels))[len(declared) :]
    bounds = NodeBounds(nodes := Nodes(dict(index)), edges, (end_node, ()), settings, closed=False)
    capacity, min_load = bounds.read(graph.nodes, {}, {side: [] for side in SIDES})
    worth = roles.get("cost", roles.get("profit"))
    profit = objective_cells(edges, worth, [] if worth is None else edges.cells[worth])
    instance = build_hypergraph(
        nodes.labels,
        capacity,
        [0, *accumulate(map(len, ends))],
        end_node,
        [demand for listed in ends for _, demand in listed],
        profit,
        node_place=bounds.place,
        edge_place=edges.place,
        min_load=min_load,
        required=required_rows(edges, roles),
        costs="cost" in roles,
    )
    bounds.report_doubtful_labels()
    if empty_is_cheapest(instance):
        log.assume(f"{edges.name}: nothing must be taken, {NOTHING_NEEDED}; give a min_load")
    wording = Wording(worth="" if worth is None else short(edges.columns[worth]))
    origin = _origin(instance, graph, roles)
    return replace(instance, origin=origin, wording=wording, notes=log.close())


def _column(edges: Table, name: str) -> list[Any]:
    if name not in edges.columns:
        return [None] * len(edges.numbers)
    return edges.cells[edges.columns.index(name)]


def _ends(edges: Table) -> list[list[tuple[Hashable, object]]]:
    """Each edge's labels and demands, from its `ends` or else from its source and its target."""
    edges.use(*(i for i, name in enumerate(edges.columns) if name in ("ends", *_TWO_ENDS)))
    found = []
    cells = zip(*(_column(edges, name) for name in ("ends", *_TWO_ENDS)), strict=True)
    for row, (listed, *two) in enumerate(cells):
        try:
            if listed is not None and any(cell is not None for cell in two):
                raise InputError('it has "ends", and also a source, a target or a demand')
            found.append(_pairs(_two_ends(*two) if listed is None else listed))
        except InputError as error:
            raise InputError(f"{edges.place(row)}: {error}") from None
    return found


def _two_ends(source: object, target: object, demand: object, near: object, far: object) -> object:
    if demand is not None and near is None and far is None:
        near = far = demand
    elif demand is not None:
        raise InputError("give its demand, or those at its two ends, not both")
    if any(cell is None for cell in (source, target, near, far)):
        raise InputError('it needs "ends", or a source, a target and a demand')
    return [(source, near), (target, far)]


def _pairs(listed: object) -> list[tuple[Hashable, object]]:
    if isinstance(listed, Mapping):
        return list(listed.items())
    if not isinstance(listed, list | tuple) or not all(
        isinstance(end, list | tuple) and len(end) == 2 for end in listed
    ):
        raise InputError(f'"ends" must be a list of [node, demand] pairs, not {shown(listed)}')
    pairs = [(json_label(label), demand) for label, demand in listed]
    for label, _ in pairs:
        if label is None or not is_hashable(label):
            raise InputError(f"{shown(label)} cannot be a label")
    return pairs


def _origin(instance: Instance, graph: Graph, roles: Mapping[str, int]) -> Origin:
    """The standard columns for the ends, and then the input's others."""
    standard, edges = instance.table, graph.edges
    kept = [i for i, name in enumerate(edges.columns) if name not in ("ends", *_TWO_ENDS)]
    first = standard.columns[:-1]
    columns = (*first, *(edges.columns[i] for i in kept))
    cells: tuple[Sequence[object], ...] = (*standard.cells[:-1], *(edges.cells[i] for i in kept))
    placed = {role: len(first) + kept.index(column) for role, column in roles.items()}
    return Origin(columns, cells, {n: i for i, n in enumerate(first)} | placed, given=graph.given)

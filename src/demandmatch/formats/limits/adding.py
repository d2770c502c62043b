"""Adds limits to the instance that a table gives, together with the user's words for them."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace

from demandmatch.arguments.most_pairs import NOTHING_NEEDED, empty_is_cheapest
from demandmatch.formats.limits.building import instance_block, limit_blocks, with_blocks
from demandmatch.formats.limits.columns import LimitsByColumns, Totals, bind_limits, read_totals
from demandmatch.formats.limits.limit import Limit
from demandmatch.formats.tables.table import Table
from demandmatch.model.description import NodeGroup, clauses, counted
from demandmatch.model.instance import Instance
from demandmatch.model.limits import LimitNaming
from demandmatch.model.origin import Grid, Rendered, Sided

_MOST_STATED = 6
_LONGEST = 70
_AMOUNTS = ("demand", "source_demand", "target_demand", "profit", "cost", "required")


def beside_capacities(graph: Instance, table: Table, limits: Sequence[Limit]) -> Instance:
    """An instance of nodes and edges with these limits too. `table` has a row for each edge."""
    origin, words = graph.table, graph.wording
    aliases: dict[str, str] = {}
    known: dict[int, list[Hashable]] = {}
    if matrix := isinstance(origin.given, Grid):
        aliases = {words.source: "source", words.target: "target"}
        aliases |= {"row": "source", "column": "target"}
        for label in graph.labels:
            assert isinstance(label, Sided)
            known.setdefault(origin.roles[label.side], []).append(label.label)
    bound = bind_limits(table, limits, aliases)
    amounts = [origin.roles[role] for role in _AMOUNTS[:-1] if role in origin.roles]
    totals, _ = read_totals(table, bound, amounts)
    demands = [graph.demand, graph.demand_at_target] if graph.is_graph else [graph.end_demand]
    nodes = NodeGroup(graph.labels, graph.min_load, graph.capacity, demands, graph.demand_scale)
    subject, own = clauses(words, nodes, graph.edge_count)
    worded = replace(graph, wording=replace(words, subject=subject, limits=own))
    return with_limits(worded, table, bound, totals, "pair" if matrix else "edge", known)


def with_limits(
    instance: Instance,
    table: Table,
    limits: LimitsByColumns,
    totals: Totals,
    noun: str,
    known: Mapping[int, Sequence[Hashable]],
) -> Instance:
    """The instance with a node for each group. `noun` is what the user calls an edge."""
    origin, words = instance.table, instance.wording
    # The rows and columns of a matrix are nodes only for a user who gave them capacities.
    kept = [
        v
        for v, capacity in enumerate(instance.capacity)
        if noun == "edge" or capacity is not None or instance.least_load(v)
    ]
    blocks = [instance_block(instance, kept)] if kept else []
    limited, nodes = with_blocks(instance, blocks + limit_blocks(table, limits, totals, known))
    amounts = {*totals, *(origin.roles.get(role) for role in _AMOUNTS)}
    naming = LimitNaming(
        limits=nodes,
        graph=None if noun == "row" else instance,
        edge_noun=noun,
        unit=table.unit,
        numbers=table.numbers,
        text_columns={i: cells for i, cells in enumerate(origin.cells) if i not in amounts},
        totals=totals,
        columns=frozenset({*totals, *(i for columns in limits for i in columns.keys)}),
    )
    stated = "; ".join(filter(None, [words.limits, _stated(limits)])) or "no limits"
    if noun == "row":
        keys = Rendered(instance.edge_count, lambda e: naming.row_key(e, "/"))
        words = replace(
            words, subject=counted(len(keys), noun, keys if naming.text_columns else ())
        )
    if empty_is_cheapest(limited):
        table.hints.log.assume(
            f"{table.name}: nothing must be chosen, {NOTHING_NEEDED}; "
            "add a lower bound, as in --limit 'count >= 1' (at_least= or exactly=)"
        )
    return replace(
        limited, origin=replace(origin, naming=naming), wording=replace(words, limits=stated)
    )


def _stated(limits: LimitsByColumns) -> str:
    """The first few limits as they are written, for the line that says what was read."""
    texts = [str(limit) for same in limits.values() for limit in same]
    cut = [text if len(text) <= _LONGEST else f"{text[:45]}...{text[-22:]}" for text in texts]
    if len(cut) > _MOST_STATED + 1:
        cut[_MOST_STATED:] = [f"and {len(cut) - _MOST_STATED:,} more limits"]
    return "; ".join(cut)

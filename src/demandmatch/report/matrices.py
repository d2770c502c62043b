"""What the matrices show: the demand admitted between nodes, and a schedule's load in each slot."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction

from demandmatch.model.description import counted
from demandmatch.model.instance import Instance
from demandmatch.model.loads import node_loads
from demandmatch.report.drawing.grid import (
    INNER,
    MARKED,
    MOST_COLUMNS,
    MOST_ROWS,
    OUTER,
    Cell,
    Label,
    MatrixChart,
)
from demandmatch.report.incidence import incidence_chart
from demandmatch.report.standing import Standing
from demandmatch.report.usage import is_stated_as_graph
from demandmatch.report.wording import Vocabulary

Band = list[int]
"""The nodes that share a row or a column."""


def admissions(standing: Standing) -> MatrixChart:
    """The matrix of the demand that was asked for and chosen between each two nodes of a graph.

    A cell's demand is that at its column's end. Marked nodes come first, then the busiest. An
    instance that is no graph gets its `incidence_chart`.
    """
    if not is_stated_as_graph(standing.instance):
        return incidence_chart(standing)
    instance, terms = standing.instance, Vocabulary(standing.instance)
    sources, targets = set(instance.source), set(instance.target)
    sided = sources.isdisjoint(targets)
    asked = node_loads(instance, range(instance.edge_count))

    def bands(nodes: Collection[int], most: int) -> list[Band]:
        order = sorted(nodes, key=lambda v: (v not in standing.marked, -standing.load[v], v))
        return _bands(order, asked, standing.marked, most)

    if sided:
        fewer, more = sorted((targets, sources), key=len)
        rows, columns = bands(more, MOST_ROWS), bands(fewer, MOST_COLUMNS)
    else:
        rows = columns = bands(sources | targets, MOST_COLUMNS)
    names = terms.short_names(band[0] for band in (*rows, *columns))

    def label(band: Band) -> Label:
        others = f" +{len(band) - 1:,}" if len(band) > 1 else ""
        return Label(names[band[0]] + others, not standing.marked.isdisjoint(band))

    down, across = [label(band) for band in rows], [label(band) for band in columns]
    offered, demand = _totals(instance, range(instance.edge_count), rows, columns)
    chosen, admitted = _totals(instance, standing.edges or (), rows, columns)
    most = max(demand.values(), default=0) or 1
    cells = {
        (i, j): Cell(
            demand[i, j] / most,
            admitted[i, j] / most if chosen[i, j] else None,
            down[i].marked or across[j].marked,
            f"{down[i].text} and {across[j].text}: {chosen[i, j]:,} of {counted(count, 'edge')}, "
            f"demand {terms.amount(admitted[i, j])} of {terms.amount(demand[i, j])}",
        )
        for (i, j), count in sorted(offered.items())
    }
    remarks = [
        "A square's area is the demand between its row and its column; the smallest are enlarged.",
        "" if sided else "Each edge shows twice, once from each end.",
        "It is measured at the column's end." if instance.target_demand else "",
        "“+3” after a name means that three more nodes share that row or column."
        if any(len(band) > 1 for band in (*rows, *columns))
        else "",
    ]
    meanings = {OUTER: "asked for", INNER: "chosen", MARKED: "chosen, at a node marked “!”"}
    description = "The demand that was asked for and chosen between each two nodes"
    return MatrixChart(description, down, across, cells, meanings, " ".join(filter(None, remarks)))


def _bands(order: Sequence[int], weight: Sequence[int], marked: set[int], most: int) -> list[Band]:
    """At most `most` runs of about equal weight, so that a hub keeps a band to itself."""
    alone = [v for v in order[: most // 3] if v in marked]
    bands, rest = [[v] for v in alone], order[len(alone) :]
    left, band, mass = sum(weight[v] + 1 for v in rest), [], 0
    for done, v in enumerate(rest, 1):
        band.append(v)
        mass += weight[v] + 1
        free = most - len(bands)
        if mass * free >= left or len(rest) - done < free:
            bands.append(band)
            left, band, mass = left - mass, [], 0
    return bands


def _totals(
    instance: Instance, edges: Sequence[int], rows: Sequence[Band], columns: Sequence[Band]
) -> tuple[Counter[tuple[int, int]], Counter[tuple[int, int]]]:
    """The number of `edges` in each cell, and their demand."""
    row, column = ({v: i for i, band in enumerate(side) for v in band} for side in (rows, columns))
    count: Counter[tuple[int, int]] = Counter()
    total: Counter[tuple[int, int]] = Counter()
    for near, far, demand in (
        (instance.source, instance.target, instance.demand_at_target),
        (instance.target, instance.source, instance.demand),
    ):
        for e in edges:
            if near[e] in row and far[e] in column:
                cell = row[near[e]], column[far[e]]
                count[cell] += 1
                total[cell] += demand[e]
    return count, total


def slot_loads(instance: Instance, edges: Sequence[int]) -> Counter[int]:
    """The load of each node that one slot uses."""
    load: Counter[int] = Counter()
    for e in edges:
        for v, demand in instance.incidences(e):
            load[v] += demand
    return load


def slot_chart(instance: Instance, slots: Mapping[str, Sequence[int]]) -> MatrixChart:
    """Each limited node's load in each slot. Overloaded nodes come first, then the busiest."""
    terms, names = Vocabulary(instance), list(slots)
    loads = [slot_loads(instance, edges) for edges in slots.values()]
    asked = node_loads(instance, range(instance.edge_count))
    limits = {v: b for v, b in enumerate(instance.capacity) if b is not None and asked[v]}
    over = {v for load in loads for v in load if v in limits and load[v] > limits[v]}
    nodes = sorted(limits, key=lambda v: (v not in over, -Fraction(asked[v], limits[v] or 1)))
    nodes, run = nodes[:MOST_ROWS], -(-len(slots) // MOST_COLUMNS) or 1
    short, columns, cells = terms.short_names(nodes), [], {}
    for j, first in enumerate(range(0, len(slots), run)):
        these = loads[first : first + run]
        ends = dict.fromkeys((names[first], names[first + len(these) - 1]))
        heading = "slot " + "\N{EN DASH}".join(map(terms.short_text, ends))
        for i, v in enumerate(nodes):
            peak, total = max(load[v] for load in these), sum(load[v] for load in these)
            marked = peak > limits[v]
            share = 1 if marked else total / (len(these) * limits[v] or 1)
            told = f"{'at most ' * (run > 1)}{terms.amount(peak)} of {terms.amount(limits[v])}"
            cells[i, j] = Cell(
                1, share if total else None, marked, f"{terms.node(v)}, {heading}: {told}"
            )
        columns.append(Label(heading, any(cells[i, j].marked for i in range(len(nodes)))))
    remarks = [
        "Each bar is a node's load in a slot."
        if run == 1
        else f"Each bar is a node's mean load in up to {run:,} slots.",
        f"These are the busiest {len(nodes)} of {len(limits):,} nodes."
        if len(nodes) < len(limits)
        else "",
    ]
    return MatrixChart(
        "The load of each node in each slot",
        [Label(short[v], v in over) for v in nodes],
        columns,
        cells,
        {OUTER: "capacity", INNER: "load", MARKED: "overloaded"},
        " ".join(filter(None, remarks)),
        bars=True,
    )

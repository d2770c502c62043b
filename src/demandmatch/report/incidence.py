"""The picture of an instance that is not drawn as a graph: its constraint matrix.

Each row of the picture is an edge and each column a node. Where there are too many of either to
read, it shows the most contested nodes as bars instead.
"""

from fractions import Fraction

from demandmatch.model.description import counted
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
from demandmatch.report.standing import Standing
from demandmatch.report.usage import single_choice_nodes
from demandmatch.report.wording import Vocabulary

_MOST_BARS = 16
_NAME_ROOM = 26
_PITCH, _BAR_LENGTH = 22, 300


def incidence_chart(standing: Standing) -> MatrixChart:
    """The constraint matrix with the chosen edges marked, or else the busiest nodes."""
    terms = Vocabulary(standing.instance)
    nodes = [v for v in range(standing.instance.node_count) if terms.has_load(v)]
    if terms.edge_count <= MOST_ROWS and len(nodes) <= MOST_COLUMNS:
        return _matrix(standing, terms, nodes)
    return _most_contested(standing, terms, nodes)


def _matrix(standing: Standing, terms: Vocabulary, nodes: list[int]) -> MatrixChart:
    instance, chosen = standing.instance, set(standing.edges or ())
    edges = sorted(range(terms.edge_count), key=lambda e: e not in chosen)
    column, cells = {v: j for j, v in enumerate(nodes)}, {}
    for i, e in enumerate(edges):
        for v, demand in instance.incidences(e):
            if v in column and demand:
                share = float(min(Fraction(1), Fraction(demand, _limit(standing, v) or 1)))
                told = f"{terms.edge_name(e)}, {terms.node(v)}: {terms.amount(demand)}"
                inner = share if e in chosen else None
                cells[i, column[v]] = Cell(share, inner, v in standing.marked, told)
    rows, columns = terms.short_edge_names(edges, _NAME_ROOM), terms.short_names(nodes, _NAME_ROOM)
    noun = terms.node_noun
    return MatrixChart(
        f"What each {terms.edge_noun} takes of each {noun}",
        [Label(rows[e]) for e in edges],
        [Label(columns[v], v in standing.marked) for v in nodes],
        cells,
        {OUTER: "not chosen", INNER: "chosen", MARKED: f"chosen, at a {noun} marked “!”"},
        f"A square's area is the share of a {noun} that one {terms.edge_noun} takes; "
        "the smallest are enlarged.",
        most_pitch=_PITCH,
    )


def _limit(standing: Standing, node: int) -> int:
    """The capacity, or the least load of a node that has no capacity."""
    return standing.instance.capacity[node] or standing.instance.least_load(node)


def _most_contested(standing: Standing, terms: Vocabulary, nodes: list[int]) -> MatrixChart:
    """Any marked nodes, and those of which the most is asked for each unit of their limits."""
    instance, load, marked = standing.instance, standing.load, standing.marked
    asked = node_loads(instance, range(instance.edge_count))
    limited = [v for v in nodes if _limit(standing, v) and asked[v]]
    single = single_choice_nodes(instance) - marked
    contested = [v for v in limited if v not in single] or limited
    ratio = {v: Fraction(asked[v], _limit(standing, v)) for v in contested}
    shown = sorted(contested, key=lambda v: (v not in marked, -ratio[v]))[:_MOST_BARS]
    most, names = max((ratio[v] for v in shown), default=1), terms.short_names(shown, _NAME_ROOM)
    cells = {
        (i, 0): Cell(
            float(ratio[v] / most),
            float(Fraction(load[v], _limit(standing, v)) / most) if load[v] else None,
            v in marked,
            f"{terms.node(v)}: {terms.amount(load[v])} of {terms.limits(v)}, "
            f"with {terms.amount(asked[v])} asked for",
        )
        for i, v in enumerate(shown)
    }
    remark = f"Each bar is drawn in multiples of that {terms.node_noun}'s {terms.capacity}."
    if len(shown) < len(limited):
        among = counted(len(limited), terms.node_noun)
        remark += f" These are the {len(shown)} most contested of {among}."
    return MatrixChart(
        f"What is asked for and chosen at the most contested {terms.node_noun}s",
        [Label(names[v], v in marked) for v in shown],
        [Label("")],
        cells,
        {OUTER: f"asked for by all {terms.edge_noun}s", INNER: "chosen", MARKED: "not met"},
        remark,
        bars=True,
        most_pitch=_BAR_LENGTH,
    )

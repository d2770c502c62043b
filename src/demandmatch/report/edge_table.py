"""The table of the edges, each with its numbers and whether it was chosen."""

from collections.abc import Callable
from typing import NamedTuple

from demandmatch.presentation.excerpt import excerpt
from demandmatch.report.blocks import between, folded, name, paragraph, section, table
from demandmatch.report.markup import Content, Html
from demandmatch.report.pictures import is_small
from demandmatch.report.standing import Standing
from demandmatch.report.walkthrough import Walkthrough
from demandmatch.report.wording import Vocabulary

MOST_EDGE_ROWS = 2000
_MOST_ENDS = 12


class _TableColumn(NamedTuple):
    heading: str
    kind: str
    cell: Callable[[int], Content]


def edge_table(standing: Standing, walk: Walkthrough | None) -> Html:
    """The section that lists all edges, or the first of the chosen ones if there are many."""
    instance, terms = standing.instance, Vocabulary(standing.instance)
    chosen, required = set(terms.own(standing.edges or ())), set(instance.required)
    every, noun = terms.edge_count <= MOST_EDGE_ROWS, terms.edge_noun
    edges = list(range(terms.edge_count)) if every else sorted(chosen)[:MOST_EDGE_ROWS]

    def state(e: int) -> str:
        return ", ".join(
            ["✓\N{NO-BREAK SPACE}chosen"] * (e in chosen) + ["required"] * (e in required)
        )

    columns = _graph_columns(terms, walk) if terms.of_nodes else _own_columns(terms, edges)
    columns.append(_TableColumn("", "text", state))
    shown = table(
        " ".join(column.kind for column in columns),
        [column.heading for column in columns],
        ([column.cell(e) for column in columns] for e in edges),
        cards=True,
    )
    told = f"{noun.capitalize()}s come in the order of the input."
    if terms.of_nodes and not terms.has_edge_names:
        told += " The first is e0."
    if not every and len(edges) < len(chosen):
        told += f" These are the first {len(edges):,}."
    return section(
        "edges",
        f"All {noun}s" if every else f"The chosen {noun}s",
        paragraph(told),
        shown if is_small(instance) else folded("Show the table", shown),
    )


def _graph_columns(terms: Vocabulary, walk: Walkthrough | None) -> list[_TableColumn]:
    instance = terms.instance

    def demands(e: int) -> Content:
        ends = instance.incidences(e)
        listed = [
            (", " if i else "", name(terms.node(v)), f"\N{NO-BREAK SPACE}({terms.amount(demand)})")
            for i, (v, demand) in enumerate(ends[:_MOST_ENDS])
        ]
        return listed, f" and {len(ends) - len(listed):,} more" if len(ends) > len(listed) else ""

    columns = [_TableColumn("Edge", "text", lambda e: name(terms.edge_name(e)))]
    if instance.is_graph:
        columns.append(_TableColumn("Between", "text", lambda e: between(terms, e)))
        columns.append(_TableColumn("Demand", "number", terms.demand))
    else:
        columns.append(_TableColumn("Ends, with their demands", "text", demands))
    worth = terms.worth.capitalize()
    columns.append(_TableColumn(worth, "number", lambda e: terms.profit(instance.profit[e])))
    if walk is not None:
        point, colours = walk.point, walk.colouring.colours
        columns.append(
            _TableColumn("x in the LP", "number", lambda e: terms.amount(point.get(e, 0)))
        )
        columns.append(_TableColumn("Colour", "text", lambda e: colours.get(e, "")))
    return columns


def _own_columns(terms: Vocabulary, edges: list[int]) -> list[_TableColumn]:
    """The columns of the user's own table, as a summary shows them."""
    place = {e: i for i, e in enumerate(edges, 1)}

    def column(cells: list[str], numeric: bool) -> _TableColumn:
        return _TableColumn(
            cells[0], "number" if numeric else "word", lambda e: name(cells[place[e]])
        )

    return [column(*own) for own in excerpt(terms.instance, edges, len(edges)).columns]

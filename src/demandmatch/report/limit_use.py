"""The use of each limit on a table, or of each row of a model file, in the user's own words."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from demandmatch.model.description import counted
from demandmatch.presentation.text import share_text
from demandmatch.report.blocks import gauge, name, remark, section, table
from demandmatch.report.markup import Content, Html, tag
from demandmatch.report.standing import Standing
from demandmatch.report.wording import Vocabulary, number, printable

_MOST_IN_ALL, _LEAST_EACH = 60, 8
"""The groups of nodes share about this many lines, and each gets at least so many."""


def limit_use(standing: Standing) -> Html:
    """The section with a line for each group of each limit, or for the fullest of many."""
    instance, terms = standing.instance, Vocabulary(standing.instance)
    groups = instance.naming.node_groups(instance)
    whole = sum(len(nodes) for nodes in groups.values()) <= _MOST_IN_ALL
    most = _MOST_IN_ALL if whole else max(_LEAST_EACH, _MOST_IN_ALL // (2 * len(groups)))
    lines: list[Sequence[Content]] = []
    omitted: list[Content] = []
    for title, nodes in groups.items():
        order = sorted(
            nodes, key=lambda v: (v not in standing.marked, -_share(standing, v), -standing.load[v])
        )
        lines += _lines(standing, terms, order[:most])
        if len(order) > most:
            full = sum(standing.load[v] == instance.capacity[v] for v in nodes)
            omitted.append(
                remark(
                    name(printable(title)),
                    f": {full:,} of {len(order):,} are full, and the fullest {most} are listed.",
                )
            )
    headings = (terms.node_noun.capitalize(), "", "Full", "Total", "Allowed")
    return section(
        "fullness",
        f"The use of each {terms.node_noun}",
        table("text chart number number number", headings, lines),
        remark(
            f"Each piece of a bar is a chosen {terms.edge_noun}."
            + " A notch marks a minimum." * bool(instance.min_load)
        )
        if lines
        else remark(f"There are {counted(0, terms.node_noun)}."),
        omitted,
    )


def _share(standing: Standing, node: int) -> Fraction:
    capacity = standing.instance.capacity[node]
    return Fraction(standing.load[node], capacity) if capacity else Fraction(0)


def _lines(
    standing: Standing, terms: Vocabulary, nodes: Sequence[int]
) -> Iterator[Sequence[Content]]:
    instance, demands = standing.instance, standing.demands_at(nodes)
    activities = None
    for v in nodes:
        who = name(terms.node(v)), tag("b", " !", class_="fault") if v in standing.marked else ""
        load, least, capacity = standing.load[v], instance.least_load(v), instance.capacity[v]
        if terms.has_load(v):
            chart = gauge(demands[v], least, capacity) if capacity else ""
            full = share_text(load, capacity) if capacity else ""
            yield who, chart, full, terms.amount(load), terms.limits(v)
        else:
            # The node's load counts complements or has changed sign, so the row speaks for itself.
            activities = activities or instance.naming.loads(instance, standing.edges or ()) or {}
            yield who, "", "", number(activities[instance.labels[v]]), terms.stated_bounds(v)

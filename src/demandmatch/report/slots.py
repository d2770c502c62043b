"""The sections of a schedule's page."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from math import ceil

from demandmatch.model.description import counted
from demandmatch.model.instance import Instance
from demandmatch.model.loads import node_loads
from demandmatch.report.blocks import (
    bar,
    listed,
    matrix,
    name,
    paragraph,
    remark,
    section,
    table,
    term,
    tiles,
    verdicts,
)
from demandmatch.report.checks import Check
from demandmatch.report.markup import Content, Html, tag
from demandmatch.report.matrices import slot_chart, slot_loads
from demandmatch.report.standing import further_reasons
from demandmatch.report.wording import Vocabulary, printable
from demandmatch.verdicts.report import Report

Slots = Mapping[str, Sequence[int]]

_MOST_SLOTS, _MOST_EDGES_A_SLOT, _MOST_OVERLOADS = 200, 24, 5


def headline(report: Report) -> str:
    if report.verdict == "overloaded":
        return "This schedule overloads a node"
    if report.slot_count is None or report.lower_bound is None or not report.ok:
        return "This schedule is not valid"
    if report.verdict == "optimal":
        return "No schedule is shorter than this one"
    if report.better is not None:
        return "This schedule fits, but there is a shorter one"
    spare = report.slot_count - report.lower_bound
    return f"This schedule is within {counted(spare, 'slot')} of the shortest"


def outcome(instance: Instance, slots: Slots, report: Report, check: Check) -> Html:
    figures = {
        "Slots": len(slots) or None,
        "A shorter one": report.better and len(report.better.slots or ()),
        "Lower bound": report.lower_bound,
        "Edges": instance.edge_count,
    }
    return section(
        "answer",
        headline(report),
        tiles({what: f"{count:,}" for what, count in figures.items() if count is not None}),
        matrix(slot_chart(instance, slots)),
        paragraph(
            "A schedule puts each edge into one ",
            term("slot"),
            ", so that no slot overloads a node. No schedule has fewer slots than the ",
            term("lower bound"),
            ". ",
            _busiest(instance),
        ),
        (
            remark(printable(text))
            for text in further_reasons(instance, report)
            if text != check.claim
        ),
        verdicts([check]),
    )


def _busiest(instance: Instance) -> Content:
    asked, terms = node_loads(instance, range(instance.edge_count)), Vocabulary(instance)
    needs = {v: Fraction(asked[v], b) for v, b in enumerate(instance.capacity) if b and asked[v]}
    if not needs:
        return ""
    v = max(needs, key=needs.__getitem__)
    return (
        tag("b", name(terms.node(v))),
        f" alone needs at least {counted(ceil(needs[v]), 'slot')}: its edges ask for "
        f"{terms.amount(asked[v])}, and it holds {terms.amount(instance.capacity[v])}.",
    )


def slot_table(instance: Instance, slots: Slots) -> Html:
    terms, most = Vocabulary(instance), max(map(len, slots.values()))
    over = {slot: list(_overloads(terms, edges)) for slot, edges in slots.items()}
    shown = set(sorted(slots, key=lambda slot: not over[slot])[:_MOST_SLOTS])
    rows = (
        (
            name(terms.short_text(slot)),
            bar(len(edges), most),
            f"{len(edges):,}",
            (
                listed(edges, terms.edge_in_text, _MOST_EDGES_A_SLOT),
                over[slot],
            ),
        )
        for slot, edges in slots.items()
        if slot in shown
    )
    return section(
        "slots",
        "Slot by slot",
        table("text spark number text", ("Slot", "", "Edges", "Which"), rows),
        remark(f"{len(shown)} of the {len(slots):,} slots are listed.")
        if len(shown) < len(slots)
        else "",
    )


def _overloads(terms: Vocabulary, edges: Sequence[int]) -> Iterator[Html]:
    capacity, load = terms.instance.capacity, slot_loads(terms.instance, edges)
    over = [v for v in load if (b := capacity[v]) is not None and load[v] > b]
    for v in over[:_MOST_OVERLOADS]:
        told = f" carries {terms.amount(load[v])}, over its capacity of {terms.amount(capacity[v])}"
        yield tag("div", name(terms.node(v)), told, class_="fault")
    if rest := len(over[_MOST_OVERLOADS:]):
        yield tag("div", f"and {counted(rest, 'more node')}", class_="fault")

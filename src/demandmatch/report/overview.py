"""The top of the page: the verdict, its figures and its picture."""

from collections.abc import Iterator, Sequence

from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact
from demandmatch.model.obstacle import InfeasibleSubsystem
from demandmatch.model.solving import relative_gap
from demandmatch.presentation.text import gap_text
from demandmatch.report.blocks import (
    bar,
    listed,
    name,
    paragraph,
    remark,
    section,
    table,
    term,
    tiles,
    verdicts,
)
from demandmatch.report.markup import Content, Html, tag
from demandmatch.report.standing import Standing
from demandmatch.report.wording import Vocabulary, printable

_MOST_LIMITS = 40


def outcome(standing: Standing, picture: Content) -> Html:
    """The first section of the page."""
    terms = Vocabulary(standing.instance)
    return section(
        "answer",
        standing.headline,
        tiles(_figures(standing, terms)),
        _breaches(standing, terms),
        _clash(standing.clash, terms) if standing.clash else "",
        _comparison(standing, terms),
        picture,
        _task(standing, terms),
        (remark(printable(text)) for text in standing.remarks),
        verdicts([standing.check]),
    )


def _figures(standing: Standing, terms: Vocabulary) -> dict[str, str]:
    figures = {}
    if standing.edges is not None:
        figures[terms.worth.capitalize()] = terms.profit(standing.profit, standing.size)
    if standing.bound is not None:
        figures[terms.bound.capitalize()] = terms.profit(standing.bound, standing.size)
    if standing.edges is not None:
        if standing.bound is not None and not standing.instance.bonus:
            figures["Gap"] = gap_text(relative_gap(standing.profit, standing.bound))
        chosen = f"{len(terms.own(standing.edges)):,} of {terms.edge_count:,}"
        figures[f"{terms.edge_noun.capitalize()}s chosen"] = chosen
    return figures


def _task(standing: Standing, terms: Vocabulary) -> Html:
    return paragraph(
        _graph_task(standing.instance)
        if terms.of_nodes
        else f"The task is to choose the {terms.edge_noun}s that meet every {terms.node_noun}, "
        f"for the {'least cost' if standing.instance.costs else 'most profit'}.",
        (
            " No such set does better than the ",
            term(terms.bound),
            ", and the ",
            term("gap"),
            " says how far an answer is from it.",
        )
        if standing.bound is not None
        else "",
    )


def _graph_task(instance: Instance) -> Content:
    ends = "both of its nodes" if instance.is_graph else "each of its nodes"
    return (
        "A chosen edge puts its ",
        term("demand"),
        f" on {ends}" + ", each end its own" * bool(instance.target_demand or instance.end_start),
        ". The task is to choose the ",
        "cheapest" if instance.costs else "most profitable",
        " set of edges that overloads no node's ",
        term("capacity"),
        (", and gives each node its ", term("least load")) if instance.min_load else "",
        ", and holds every required edge" if instance.required else "",
        ", among those with the most pairs." if instance.bonus else ".",
    )


def _comparison(standing: Standing, terms: Vocabulary) -> Content:
    if standing.edges is None or standing.bound is None or standing.profit == standing.bound:
        return ""
    if standing.instance.bonus:
        return paragraph("The bound holds for the sets with at least as many pairs.")
    values: dict[str, Exact] = {"This answer": standing.profit}
    if standing.better is not None:
        values["A better set"] = standing.best_profit
    limit = "No set costs less than" if standing.instance.costs else "No set earns more than"
    values[limit] = standing.bound
    most = max(*values.values(), *(-value for value in values.values()))
    rows = (
        (what, bar(terms.sign * value, most, outline=what == limit), terms.profit(value))
        for what, value in values.items()
    )
    if standing.better is None:
        return table("text chart number", (), rows)
    old, new = set(standing.edges), set(standing.better)
    how = paragraph("To get the better set: ", changes(terms, sorted(new - old), sorted(old - new)))
    return table("text chart number", (), rows), how


def changes(terms: Vocabulary, added: Sequence[int], dropped: Sequence[int]) -> Iterator[Content]:
    """The edges to add and to drop, as the rest of a sentence."""
    added, dropped = terms.own(added), terms.own(dropped)
    parts = [(verb, edges) for verb, edges in (("add", added), ("drop", dropped)) if edges]
    for i, (verb, edges) in enumerate(parts):
        yield "; " if i else "", verb, " ", listed(edges, terms.edge_in_text, _MOST_LIMITS)
    yield "."


def _breaches(standing: Standing, terms: Vocabulary) -> Content:
    if standing.edges is None:
        return ""
    instance, lines = standing.instance, []
    if not terms.of_nodes and (standing.marked or standing.missing):
        violation = instance.naming.violation(instance, standing.edges) or ""
        return _faults([("", printable(violation))], 1)
    for v in sorted(standing.marked)[: _MOST_LIMITS + 1]:
        load, least, capacity = standing.load[v], instance.least_load(v), instance.capacity[v]
        if capacity is not None and load > capacity:
            fault = f"{terms.amount(load - capacity)} over its capacity of {terms.amount(capacity)}"
        else:
            fault = f"{terms.amount(least - load)} short of its least load of {terms.amount(least)}"
        lines.append((terms.node(v), f" carries {terms.amount(load)}, which is {fault}."))
    for e in standing.missing[:_MOST_LIMITS]:
        lines.append((terms.edge_in_text(e), " is required, but is left out."))
    return _faults(lines, len(standing.marked) + len(standing.missing))


def _clash(clash: InfeasibleSubsystem, terms: Vocabulary) -> Content:
    instance = terms.instance
    groups = (
        [(terms.node(v), f" needs {terms.amount(instance.least_load(v))}.") for v in clash.least],
        [(terms.edge_in_text(e), " is required.") for e in terms.own(clash.required)],
        [
            (terms.node(v), f" holds only {terms.amount(instance.capacity[v])}.")
            for v in clash.capacity
        ],
    )
    if not terms.of_nodes:
        sides = ((clash.least, False), (clash.capacity, True))
        stated = (terms.bound_text(v, upper=upper) for nodes, upper in sides for v in nodes)
        groups = ([(text, "") for text in dict.fromkeys(stated) if text], groups[1], [])
    return (
        paragraph("These limits clash, whatever the others are. At least one of them must give."),
        tag("div", (_faults(lines, len(lines)) for lines in groups), class_="clash"),
    )


def _faults(lines: Sequence[tuple[str, str]], count: int) -> Content:
    items = [tag("li", tag("b", name(who)), what) for who, what in lines[:_MOST_LIMITS]]
    if count > len(items):
        items.append(tag("li", f"And {count - len(items):,} more."))
    return tag("ul", items, class_="faults") if items else ""

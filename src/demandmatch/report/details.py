"""The answer node by node: how full each is, and what a change to its limits would gain."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from demandmatch.model.description import counted
from demandmatch.presentation.text import share_text
from demandmatch.report.blocks import (
    bar,
    folded,
    gauge,
    name,
    paragraph,
    remark,
    section,
    table,
    term,
    verdicts,
)
from demandmatch.report.bottlenecks import MOST_TRIED, Upgrade
from demandmatch.report.markup import Content, Html, tag
from demandmatch.report.overview import changes
from demandmatch.report.pictures import is_small
from demandmatch.report.standing import Standing
from demandmatch.report.usage import fullness_counts, single_choice_nodes
from demandmatch.report.wording import IN_PICTURE, Vocabulary, number

MOST_NODE_ROWS = 45
_MINUS = "\N{MINUS SIGN}"


def fullness(standing: Standing) -> Html:
    """The section on each node's load against its capacity, or on their spread if many."""
    instance, load = standing.instance, standing.load
    limited = {v: b for v, b in enumerate(instance.capacity) if b}
    counts = fullness_counts(instance, load)
    held = sum(
        0 < load[v] == least != instance.capacity[v] for v, least in enumerate(instance.min_load)
    )
    content: list[Content] = []
    if not limited:
        content.append(paragraph("No node has a finite capacity above 0."))
    else:
        content.append(
            paragraph(
                "A node's ",
                term("load"),
                " is the demand of its chosen edges. The answer fills "
                f"{counts['full']:,} of {counted(len(limited), 'node')} exactly.",
                f" It leaves {counted(held, 'node')} at the least load, with room to spare."
                if held
                else "",
            )
        )
    skipped = list(_without_share(standing))
    if len(limited) > MOST_NODE_ROWS:
        single = single_choice_nodes(instance) - standing.marked
        rest = {v: b for v, b in limited.items() if v not in single}
        if 0 < len(rest) <= MOST_NODE_ROWS:
            skipped.append(f"{counted(len(limited) - len(rest), 'node')} that one edge fills")
            limited = rest
    if len(limited) > MOST_NODE_ROWS:
        most = max(counts.values())
        bands = [(band, bar(n, most), f"{n:,}") for band, n in reversed(counts.items())]
        content.append(table("text chart number", ("How full", "", "Nodes"), bands))
    elif limited:
        content.append(_node_table(standing, limited))
    if skipped:
        content.append(remark(f"Not listed: {' and '.join(skipped)}."))
    return section("fullness", "How full the nodes are", content)


def _node_table(standing: Standing, limited: dict[int, int]) -> Content:
    instance, load, terms = standing.instance, standing.load, Vocabulary(standing.instance)
    demands = standing.demands_at(limited)
    rows = (
        (
            (name(terms.node(v)), tag("b", " !", class_="fault") if v in standing.marked else ""),
            gauge(demands[v], instance.least_load(v), limited[v]),
            share_text(load[v], limited[v]),
            terms.amount(load[v]),
            terms.limits(v),
        )
        for v in sorted(
            limited, key=lambda v: (v not in standing.marked, -Fraction(load[v], limited[v]))
        )
    )
    least = any(map(instance.least_load, limited))
    headings = ("Node", "", "Full", "Load", "Limits" if least else "Capacity")
    key = "Each piece of a bar is a chosen edge." + " A notch marks the least load." * least
    return table("text chart number number number", headings, rows), remark(key)


def _without_share(standing: Standing) -> Iterator[str]:
    if unlimited := standing.instance.capacity.count(None):
        yield counted(unlimited, "unlimited node")
    if closed := standing.instance.capacity.count(0):
        yield f"{counted(closed, 'node')} of capacity 0"


def bottlenecks(standing: Standing, found: Sequence[Upgrade]) -> Html:
    """The section on what a change to one limit would gain."""
    instance, terms = standing.instance, Vocabulary(standing.instance)
    against = "this answer" if standing.better is None else "the better set"
    node, more = terms.node_noun, "more capacity" if terms.of_nodes else "a higher maximum"
    easing = more + f" or a lower {terms.least}" * bool(instance.min_load)
    tried = (
        f"Up to {MOST_TRIED} {node}s that are at least half full and turn "
        f"some {terms.edge_noun} away are tried"
        + f", and as many that a {terms.least} binds" * bool(instance.min_load)
        + ". Each change stands alone, and a larger gain may exist."
    )
    if not found:
        nothing = f"No {node} was found at which {easing} would improve {against}."
        return section("bottlenecks", "Bottlenecks", paragraph(nothing), remark(tried))
    if standing.absolute_gap != 0:
        tried += (
            f" As {against} is not proved optimal, a gain is counted over the best set that the "
            f"same {terms.edge_noun}s gave with no change. "
            "Part of it may still be there without one."
        )
    verb = "Saves" if instance.costs else "Gains"
    rows = (
        (
            name(terms.node(each.node)),
            _limit(terms, each)[0]
            + f" {'+' if each.rise > 0 else _MINUS}{terms.amount(abs(each.rise))}",
            terms.gain(each.gain),
            # Limits on a table have different units, so their gains for a unit do not compare.
            bar(each.rate, found[0].rate)
            if terms.of_nodes
            else bar(each.gain, max(u.gain for u in found)),
            number(each.rate * instance.demand_scale / instance.profit_scale, IN_PICTURE),
        )
        for each in found
    )
    sets = (
        paragraph(
            tag("b", name(terms.node(each.node))),
            f" with a {_limit(terms, each)[0]} of {terms.amount(_limit(terms, each)[1])}, "
            f"for a {terms.worth} of ",
            terms.profit(standing.best_profit + each.change(instance)),
            ": ",
            changes(terms, each.added, each.dropped),
        )
        for each in found
    )
    return section(
        "bottlenecks",
        "Bottlenecks",
        paragraph(f"What {easing} at one {node} would do for {against}, shown by a checked set."),
        table(
            "text text number spark number",
            (node.capitalize(), "Change", verb, "", "Per unit"),
            rows,
        ),
        sets if is_small(instance) else folded("Show the sets", sets),
        remark(tried),
        verdicts(dict.fromkeys(each.check for each in found)),
    )


def _limit(terms: Vocabulary, upgrade: Upgrade) -> tuple[str, int]:
    """Which limit changes, and to what."""
    instance = terms.instance
    if upgrade.rise > 0:
        return terms.capacity, (instance.capacity[upgrade.node] or 0) + upgrade.rise
    return terms.least, instance.least_load(upgrade.node) + upgrade.rise

"""The part of the page for any size: profit against bound, fullness and bottlenecks."""

from collections.abc import Iterator
from fractions import Fraction

from demandmatch.checkers.feasibility import loads
from demandmatch.model.instance import Instance
from demandmatch.model.result import Result, gap_text, relative_gap
from demandmatch.report.blocks import bar, name, paragraph, remark, section, table, term, verdicts
from demandmatch.report.checks import Check
from demandmatch.report.markup import Content, Html, tag
from demandmatch.report.usage import Pricing, fullness_counts
from demandmatch.report.wording import Terms, counted, headline, number, percent

MOST_NODE_ROWS = 45


def outcome(instance: Instance, result: Result, check: Check, picture: Content) -> Html:
    figures = {
        "Profit": number(result.profit),
        "Upper bound": number(result.upper_bound),
        "Gap": gap_text(relative_gap(result.profit, result.upper_bound)),
        "Edges chosen": f"{len(result.edges):,} of {instance.edge_count:,}",
    }
    bound = result.upper_bound
    return section(
        "answer",
        headline(result) if check.accepted else "This answer is not confirmed",
        paragraph(
            "Each edge asks for its ",
            term("demand"),
            " at both of its nodes, and earns its ",
            term("profit"),
            " only if it gets all of it. The task is to choose the most profitable set of edges "
            "that overloads no node's ",
            term("capacity"),
            ". The ",
            term("upper bound"),
            " is a profit that no such set exceeds, and the ",
            term("gap"),
            " is the share of it that this answer does not reach.",
        ),
        tag(
            "dl",
            (tag("div", tag("dt", k), tag("dd", v)) for k, v in figures.items()),
            class_="tiles",
        ),
        table(
            "text chart number",
            (),
            [
                ("This answer", bar(result.profit, bound), figures["Profit"]),
                ("No set earns more than", bar(bound, bound, outline=True), figures["Upper bound"]),
            ],
        ),
        remark("The search was interrupted. This is its best answer so far.")
        if result.interrupted
        else "",
        picture,
        verdicts([check]),
    )


def fullness(instance: Instance, result: Result) -> Html:
    load, terms = loads(instance, result.edges), Terms(instance)
    limited = {v: b for v, b in enumerate(instance.capacity) if b}
    counts = fullness_counts(instance, load)
    content: list[Content] = []
    if not limited:
        content.append(paragraph("No node has a finite capacity above 0."))
    else:
        overall = percent(sum(load[v] for v in limited), sum(limited.values()))
        content.append(
            paragraph(
                "A node's ",
                term("load"),
                f" is the demand of its chosen edges. The answer uses {overall} of all capacity, "
                f"and fills {counts['full']:,} of {counted(len(limited), 'node')} completely.",
            )
        )
    if len(limited) > MOST_NODE_ROWS:
        most = max(counts.values())
        bands = [(band, bar(n, most), f"{n:,}") for band, n in reversed(counts.items())]
        content.append(table("text chart number", ("How full", "", "Nodes"), bands))
    elif limited:
        rows = (
            (
                name(terms.node(v)),
                bar(load[v], limited[v]),
                percent(load[v], limited[v]),
                terms.amount(load[v]),
                terms.amount(limited[v]),
            )
            for v in sorted(limited, key=lambda v: -Fraction(load[v], limited[v]))
        )
        headings = ("Node", "", "Full", "Load", "Capacity")
        content.append(table("text chart number number number", headings, rows))
    if others := " and ".join(_without_share(instance)):
        content.append(remark(f"Not counted here: {others}."))
    return section("fullness", "How full the nodes are", content)


def _without_share(instance: Instance) -> Iterator[str]:
    if unlimited := instance.capacity.count(None):
        yield counted(unlimited, "unlimited node")
    if closed := instance.capacity.count(0):
        yield f"{counted(closed, 'node')} of capacity 0"


def bottlenecks(instance: Instance, result: Result, pricing: Pricing) -> Html:
    load, terms = loads(instance, result.edges), Terms(instance)
    rows = [
        (
            name(terms.node(v)),
            bar(price, pricing.dearest[0].price),
            number(price, 8),
            terms.amount(asked),
            terms.amount(instance.capacity[v]),
            terms.amount(load[v]),
        )
        for v, price, asked in pricing.dearest
    ]
    headings = ("Node", "", "Price", "Asked for", "Capacity", "Load")
    if pricing.from_lp:
        origin = "These are the optimal prices of the linear program, finely rounded."
    else:
        origin = (
            "These are quick prices, not the linear program's own, which would take too long here: "
            "each node in turn took its best price, given the others."
        )
    if pricing.bound is not None:
        origin += f" They prove that no set earns more than {terms.profit(pricing.bound)}."
    if not rows:
        listed = "No node has a price above 0."
    elif pricing.priced > len(rows):
        listed = f"The dearest {len(rows)} of the {pricing.priced:,} nodes with a price are listed."
    else:
        listed = "Every node with a price above 0 is listed."
    if len({entry.price for entry in pricing.dearest}) < len(rows):
        listed += " Among equal prices, the node that is asked for more comes first."
    return section(
        "bottlenecks",
        "Bottlenecks by price",
        paragraph(
            "A node's ",
            term("price"),
            " is a charge for each unit of its capacity. Let every edge pay for its demand at both "
            "ends: no set then earns more than the price of all capacity, plus the profit that the "
            "edges have left. So a high price marks a place where capacity is scarce.",
        ),
        paragraph(f"{origin} {listed}"),
        table("text chart number number number number", headings, rows) if rows else "",
        remark(
            "“Asked for” totals the node's edges that fit both their ends and have a profit. "
            "Edges are all or nothing, so a price does not promise that more capacity would "
            "improve the answer. Other prices may prove as much."
        )
        if rows
        else "",
        verdicts([pricing.check]),
    )

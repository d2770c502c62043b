"""The page of `demandmatch explain`: one file, with no script and no reference to anything else."""

from collections.abc import Iterator, Mapping, Sequence
from importlib.resources import files
from typing import NamedTuple

from demandmatch.model.description import counted
from demandmatch.model.instance import Instance
from demandmatch.report import details, overview, slots
from demandmatch.report.blocks import matrix, name, paragraph, remark, section, table
from demandmatch.report.bottlenecks import upgrades
from demandmatch.report.chapters import chapters
from demandmatch.report.checks import Check
from demandmatch.report.edge_table import MOST_EDGE_ROWS, edge_table
from demandmatch.report.gallery import figures
from demandmatch.report.limit_use import limit_use
from demandmatch.report.markup import Content, Html, tag
from demandmatch.report.matrices import admissions
from demandmatch.report.pictures import MOST_EDGES, is_drawn, is_small
from demandmatch.report.standing import Standing, verdict_check
from demandmatch.report.walkthrough import walk_through
from demandmatch.report.wording import Vocabulary, in_full, printable
from demandmatch.results.schedule import GOAL
from demandmatch.verdicts.report import Report

MOST_EDGES_WALKED = 2000
"""Up to here the paper's stages are run and checked, even where they are not drawn."""

_MOST_BITS_WALKED = 70_000
"""Of all distinct demands. On a path, each of Theorem 3.1's exact prices can be that long."""

_HEAD = Html(
    '<meta charset="utf-8">'
    '<meta name="viewport" content="width=device-width, initial-scale=1">'
    '<meta http-equiv="Content-Security-Policy" '
    "content=\"default-src 'none'; style-src 'unsafe-inline'; img-src data:\">"
    # Without an icon of its own, a browser asks a server for one.
    '<link rel="icon" href="data:,">'
)
_LINKS = {
    "answer": "Answer",
    "fullness": "Fullness",
    "bottlenecks": "Bottlenecks",
    "slots": "Slots",
    "paper": "The paper's method",
    "record": "In full",
}


class Page(NamedTuple):
    html: str
    checks: list[Check]
    """Every verdict that it shows."""


def explain(standing: Standing, title: str, seconds: float | None = None) -> Page:
    """The page for a set of edges. No further bottleneck is tried after `seconds`."""
    instance, checks = standing.instance, [standing.check]
    terms = Vocabulary(instance)
    # The paper's rounding needs its own problem, and a feasible answer to be compared with.
    applies = (
        standing.fits
        and terms.of_nodes
        and not (instance.beyond_paper or instance.costs or instance.bonus)
    )
    walk = walk_through(instance) if applies and _is_walked(instance) else None
    moves = list(walk.moves()) if walk is not None and is_small(instance) else []
    drawn = figures(standing, walk, moves) if is_drawn(instance) else {}
    picture = drawn.get("answer") or matrix(admissions(standing))
    sections: dict[str, Content] = {"answer": overview.outcome(standing, picture)}
    if standing.edges is not None:
        sections["fullness"] = (details.fullness if terms.of_nodes else limit_use)(standing)
    if standing.fits and not instance.bonus:
        found = upgrades(instance, standing.best, seconds, optimal=standing.absolute_gap == 0)
        checks += [upgrade.check for upgrade in found]
        sections["bottlenecks"] = details.bottlenecks(standing, found)
    if standing.edges or 0 < instance.edge_count <= MOST_EDGE_ROWS:
        sections["edges"] = edge_table(standing, walk)
    if applies:
        stages = () if walk is None else chapters(walk, moves, drawn, standing)
        sections["paper"] = _about_the_paper(instance), stages
    if walk is not None:
        checks += [check for stage in walk.checks.values() for check in stage]
        checks += [move.check for move in moves]
    sections["record"] = _record(instance, _exact_figures(standing))
    return _page(instance, instance.description, title, sections, checks)


def explain_schedule(instance: Instance, named: slots.Slots, report: Report, title: str) -> Page:
    """The page for the edges under each slot's name, and the verdict on them."""
    if not all(0 <= e < instance.edge_count for edges in named.values() for e in edges):
        named = {}
    check = verdict_check(
        "Each edge is in one slot, and no slot overloads a node.", report, drawn=bool(named)
    )
    sections: dict[str, Content] = {"answer": slots.outcome(instance, named, report, check)}
    if named:
        sections["slots"] = slots.slot_table(instance, named)
    sections["record"] = _record(instance, {})
    return _page(instance, instance.described(GOAL), title, sections, [check])


def _page(
    instance: Instance, read: str, title: str, sections: Mapping[str, Content], checks: list[Check]
) -> Page:
    names = _LINKS | {"edges": f"{instance.naming.edge_noun.capitalize()}s"}
    if not instance.naming.has_nodes:
        names["fullness"] = f"Use of the {instance.naming.node_noun}s"
    links = {anchor: names[anchor] for anchor in sections}
    header = tag("header", _header(instance, read, printable(title), checks, links))
    return Page(_document(printable(title), header, tag("main", sections.values())), checks)


def _is_walked(instance: Instance) -> bool:
    return is_small(instance) or (
        instance.edge_count <= MOST_EDGES_WALKED
        and sum(demand.bit_length() for demand in set(instance.demand)) <= _MOST_BITS_WALKED
    )


def _document(title: str, *body: Content) -> str:
    style = Html(files("demandmatch.report").joinpath("style.css").read_text("utf-8"))
    head = tag("head", _HEAD, tag("title", f"{title}: demand matching"), tag("style", style))
    return f"<!DOCTYPE html>\n{tag('html', head, tag('body', body), lang='en')}\n"


def _header(
    instance: Instance, read: str, title: str, checks: Sequence[Check], links: dict[str, str]
) -> Iterator[Html]:
    failed = sum(not check.accepted for check in checks)
    if failed:
        tally = f"✗ {counted(failed, 'check')} did not pass"
    else:
        tally = "✓ Every check passed, in exact arithmetic"
    yield tag("p", "demandmatch explain", class_="product")
    yield tag("h1", name(title))
    yield paragraph("Read: ", name(printable(read)))
    yield paragraph(tag("b", tally, class_="tally rejected" if failed else "tally accepted"))
    yield from (remark("Note: ", printable(note)) for note in instance.notes)
    yield tag("nav", (tag("a", text, href=f"#{anchor}") for anchor, text in links.items()))


def _about_the_paper(instance: Instance) -> Html:
    if is_small(instance):
        extent = "Each stage below is run on your graph, and its checker's verdict stands with it."
    elif _is_walked(instance):
        extent = (
            "Each stage below is run on your graph and checked. "
            f"A graph of up to {MOST_EDGES} edges is also drawn at every step."
        )
    else:
        extent = (
            f"For up to {MOST_EDGES_WALKED:,} edges, or fewer if the demands have many digits, "
            f"this page runs and checks each of its stages. For up to {MOST_EDGES} it draws them."
        )
    return section(
        "paper",
        "The paper's method",
        paragraph(
            "F. B. Shepherd and A. Vetta, ",
            tag("cite", "The Demand-Matching Problem"),
            " (Mathematics of Operations Research 32(3), 2007), turn a linear program's solution "
            f"into an answer within a fixed factor of the best. {extent}",
        ),
    )


def _exact_figures(standing: Standing) -> dict[str, str]:
    terms = Vocabulary(standing.instance)
    profit = None if standing.edges is None else standing.profit
    return {
        what.capitalize(): in_full(terms.users_profit(value, standing.size))
        for what, value in ((terms.worth, profit), (terms.bound, standing.bound))
        if value is not None
    }


def _record(instance: Instance, figures: Mapping[str, str]) -> Html:
    rows = {**figures, "Instance": instance.digest}
    return section(
        "record",
        "In full",
        table("heading long", (), rows.items()),
        remark(
            "Elsewhere on this page, a number marked ≈ is rounded and percentages are "
            "rounded down. Each verdict comes from the named checker, which works in exact "
            "arithmetic and shares no logic with the algorithms."
        ),
    )

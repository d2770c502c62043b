"""The page of `demandmatch explain`: one file, with no script and no reference to anything else."""

from collections.abc import Iterator, Sequence
from importlib.resources import files
from typing import NamedTuple

from demandmatch.checkers.results import check_result
from demandmatch.model.instance import Instance
from demandmatch.model.result import Result
from demandmatch.report import overview
from demandmatch.report.blocks import name, paragraph, remark, section
from demandmatch.report.chapters import chapters, edge_table
from demandmatch.report.checks import Check, checked
from demandmatch.report.gallery import figures
from demandmatch.report.markup import Content, Html, tag
from demandmatch.report.pictures import MOST_EDGES, is_small
from demandmatch.report.usage import LP_SECONDS, price_nodes
from demandmatch.report.walkthrough import walk_through
from demandmatch.report.wording import counted, printable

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
_OVERVIEW = {"answer": "Answer", "fullness": "Fullness", "bottlenecks": "Bottlenecks"}
_STAGES = {
    "relaxation": "Linear program",
    "augmentations": "Augmentations",
    "colouring": "Colouring",
    "conflicts": "G'",
    "rounding": "Rounding",
}
_RESULT_CLAIM = (
    "The answer overloads no node and earns the stated profit, "
    "and its certificate proves the upper bound."
)


class Page(NamedTuple):
    html: str
    checks: list[Check]
    """Every verdict that it shows."""


def explain(instance: Instance, result: Result, title: str, lp_seconds: float = LP_SECONDS) -> Page:
    """The page for a result. The LP's prices are shown if they are expected in `lp_seconds`."""
    answer = checked(_RESULT_CLAIM, check_result, instance, result)
    pricing = price_nodes(instance, lp_seconds)
    checks = [answer, pricing.check]
    drawn: dict[str, Html] = {}
    stages: list[Html] = []
    if _is_walked(instance):
        walk = walk_through(instance)
        moves = list(walk.moves()) if is_small(instance) else []
        if is_small(instance):
            drawn = figures(walk, result, moves)
        checks += [check for stage in walk.checks.values() for check in stage]
        checks += [move.check for move in moves]
        stages += chapters(walk, moves, drawn, result, answer)
        if instance.edge_count:
            stages.append(edge_table(walk, result, folded=not is_small(instance)))
    main = (
        overview.outcome(instance, result, answer, drawn.get("answer", "")),
        overview.fullness(instance, result),
        overview.bottlenecks(instance, result, pricing),
        _about_the_paper(instance),
        stages,
        _record(result),
    )
    links = _OVERVIEW | _STAGES if stages else _OVERVIEW
    header = tag("header", _header(instance, printable(title), checks, links))
    return Page(_document(printable(title), header, tag("main", main)), checks)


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
    instance: Instance, title: str, checks: Sequence[Check], links: dict[str, str]
) -> Iterator[Html]:
    failed = sum(not check.accepted for check in checks)
    if failed:
        tally = f"✗ {counted(failed, 'check')} did not pass: see the verdicts below"
    else:
        tally = "✓ Every check passed, in exact arithmetic"
    yield tag("p", "demandmatch explain", class_="product")
    yield tag("h1", name(title))
    yield paragraph(
        f"{counted(instance.node_count, 'node')} and {counted(instance.edge_count, 'edge')} ",
        tag("b", tally, class_="tally rejected" if failed else "tally accepted"),
    )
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


def _record(result: Result) -> Html:
    return section(
        "record",
        "The result in full",
        tag("pre", f"{result}\ninstance     {result.digest}"),
        remark(
            "Elsewhere on this page, a number marked ≈ is rounded and shares of capacity are "
            "rounded down. Each verdict comes from the named function of ",
            tag("code", "demandmatch.checkers"),
            ", which shares no logic with the algorithms. For the chosen edges and the "
            "certificate, run ",
            tag("code", "demandmatch solve INSTANCE -o result.json"),
            ".",
        ),
    )

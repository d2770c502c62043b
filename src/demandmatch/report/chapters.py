"""The part of the page that follows the paper on the user's own graph."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from demandmatch.checkers.feasibility import total_profit
from demandmatch.checkers.fractional import point_profit
from demandmatch.model.description import counted
from demandmatch.model.shape import Shape
from demandmatch.report.blocks import (
    bar,
    between,
    name,
    paragraph,
    remark,
    section,
    table,
    term,
    verdicts,
)
from demandmatch.report.markup import Content, Html, tag
from demandmatch.report.standing import Standing
from demandmatch.report.walkthrough import Move, Walkthrough
from demandmatch.report.wording import Vocabulary, number

_STEP_TITLES = {
    "path": "along a path from leaf to leaf",
    "balloon": "from a leaf round an odd cycle and back",
    "red": "an odd cycle is opened at a red edge",
    "copper": "an odd cycle is opened at a copper edge",
}
_STEP_REASONS = {
    "balloon": "The stem is walked twice, so its edges move twice as far as those of the cycle.",
    "red": "The cycle has no leaf to start from. This edge is at most half full, so it is set "
    "aside as red (Lemma 4.2), which leaves a path.",
    "copper": "The cycle has no leaf to start from, and each edge is over half full. This one "
    "lacks the least, so it fits whole beside the tight edges (Lemma 4.2), which leaves a path.",
}


def chapters(
    walk: Walkthrough,
    moves: Sequence[Move],
    figures: Mapping[str, Html],
    standing: Standing,
) -> Iterator[Html]:
    """The six stages. A graph that is too large to draw comes with no `moves` and no `figures`."""
    yield _problem(walk, figures.get("problem", ""))
    yield _relaxation(walk, figures.get("relaxation", ""), standing)
    steps = [_move(walk, figures[f"step-{i}"], i, move) for i, move in enumerate(moves, 1)]
    yield _augmentations(walk, steps)
    yield _colouring(walk, figures.get("colouring", ""))
    yield _conflicts(walk, figures.get("conflicts", ""))
    yield _rounding(walk, figures.get("rounding", ""), standing)


def _problem(walk: Walkthrough, figure: Content) -> Html:
    instance, shape = walk.instance, Shape(walk.instance)
    kind = "a forest" if shape.forest else "bipartite" if shape.bipartite else "not bipartite"
    kind += "" if shape.simple else ", with parallel edges"
    dropped, free = instance.edge_count - len(instance.candidates), len(instance.free_edges)
    return section(
        "problem",
        "1. The problem",
        paragraph(
            "A set of edges that overloads no node is a ",
            term("demand matching"),
            ". Finding the best is NP-hard, so the paper solves an easier problem and rounds its "
            f"solution. Here it works on {counted(len(instance.contested_edges), 'edge')}, "
            f"and their graph is {kind}.",
            f" Dropped as too large for a node, or without profit: {counted(dropped, 'edge')}."
            if dropped
            else "",
            f" Taken outright for having no demand: {counted(free, 'edge')}." if free else "",
        ),
        figure,
        source="Section 1.1",
    )


def _relaxation(walk: Walkthrough, figure: Content, standing: Standing) -> Html:
    tight = sum(x == walk.instance.demand[e] for e, x in walk.point.items())
    return section(
        "relaxation",
        "2. The linear program",
        paragraph(
            "Let an edge carry any amount x up to its demand, for that share of its profit. This "
            "linear program (LP) is easy to solve, and no demand matching beats its value. An edge "
            "is ",
            term("tight"),
            " if it carries its whole demand, and ",
            term("fractional"),
            " if it carries a part. A node is tight if it is full.",
        ),
        paragraph(
            "The LP's value is ",
            tag("b", Vocabulary(walk.instance).profit(walk.lp_value)),
            f", with {counted(tight, 'tight edge')} "
            f"and {counted(len(walk.point) - tight, 'fractional edge')}.",
        ),
        figure,
        _integrality_gap(walk, standing),
        verdicts(walk.checks["lp"]),
        source="Section 3",
    )


def _integrality_gap(walk: Walkthrough, standing: Standing) -> Content:
    best = standing.best_profit
    if best <= 0:
        return ""
    lp, found = map(Vocabulary(walk.instance).profit, (walk.lp_value, best))
    ratio = f"{lp} / {found} = {number(Fraction(walk.lp_value) / best)}".replace("= ≈", "≈ ")
    return paragraph(
        "The LP's value over the optimum is the instance's ",
        term("integrality gap"),
        ". Here it is " if best == standing.bound else ". Here it is at most ",
        tag("b", ratio),
        ". It can come as near as one likes to 2 on a tree, to 5/2 on a bipartite graph and to 3 "
        "on a triangle (Section 3.1).",
    )


def _augmentations(walk: Walkthrough, steps: Content) -> Html:
    if walk.steps:
        summary = f"Here that takes {counted(len(walk.steps), 'step')}."
    else:
        summary = "Here no two fractional edges meet to begin with, so there is no step to take."
    return section(
        "augmentations",
        "3. The augmentations",
        paragraph(
            "Among the fractional edges, take a path between two ",
            term("leaves"),
            ": nodes with just one such edge. Raise and lower its edges in turn, in the direction "
            "that loses no profit, until one is tight or empty. The nodes inside the path keep "
            "their loads. A leaf may go over its capacity, which the next stages put right. Repeat "
            f"until no two fractional edges meet. {summary}",
        ),
        steps,
        verdicts(walk.checks["steps"]),
        source="Sections 4.1 and 4.2",
    )


def _move(walk: Walkthrough, figure: Content, position: int, move: Move) -> Html:
    instance, terms, step = walk.instance, Vocabulary(walk.instance), move.step

    def row(e: int) -> tuple[Content, ...]:
        x, demand = move.after.get(e, 0), instance.demand[e]
        state = "empty" if not x else "tight" if x == demand else "fractional"
        amounts = map(terms.amount, (move.before[e], x, demand))
        now = "red" if step.kind == "red" else state
        return name(terms.edge_name(e)), between(terms, e), *amounts, now

    gain = point_profit(instance, move.after) - point_profit(instance, move.before)
    effect = f"The profit rises by {terms.profit(gain)}." if gain else "The profit stays the same."
    return tag(
        "article",
        tag("h3", f"Step {position}: {_STEP_TITLES[step.kind]}"),
        paragraph(f"{_STEP_REASONS.get(step.kind, '')} {effect}".strip()),
        figure,
        table(
            "text text number number number text",
            ("Edge", "Between", "x before", "x after", "Demand", "Now"),
            map(row, step.edges),
            cards=True,
        ),
        verdicts([move.check]),
        id=f"step-{position}",
    )


def _colouring(walk: Walkthrough, figure: Content) -> Html:
    count = Counter(walk.colouring.colours.values())
    return section(
        "colouring",
        "4. Copper, bronze and red",
        paragraph(
            "At a node, the edge that is still fractional, or else the last that an augmentation "
            "made tight, is ",
            term("bronze"),
            ". It is the one edge that may not fit beside the node's others, which are ",
            term("copper"),
            " there. An edge that is bronze at either end is called bronze. A ",
            term("red"),
            " edge was set aside to open an odd cycle.",
        ),
        paragraph(
            f"Here that gives {count['copper']:,} copper, {count['bronze']:,} bronze "
            f"and {count['red']:,} red."
        ),
        figure,
        verdicts(walk.checks["colouring"]),
        source="Sections 4.1 and 4.2",
    )


def _conflicts(walk: Walkthrough, figure: Content) -> Html:
    graph, worth = (
        walk.graph,
        Vocabulary(walk.instance).profit(total_profit(walk.instance, walk.stable)),
    )
    return section(
        "conflicts",
        "5. The conflict graph G' and a stable set",
        paragraph(
            "Each copper or bronze edge becomes a node of G'. An ",
            term("arc"),
            " joins two of them if they meet at a node where one is bronze. A ",
            term("stable set"),
            " has no two nodes joined by an arc, so it takes a node's bronze edge alone or not at "
            "all. The paper draws one at random; this one is found without chance, by conditional "
            "expectations.",
        ),
        paragraph(
            f"G' has {counted(len(graph.nodes), 'node')} and {counted(len(graph.arcs), 'arc')}. "
            f"The stable set holds {counted(len(walk.stable), 'node')}, with a profit of {worth}."
        ),
        figure,
        remark(
            "This G' has a triangle, which the analysis in Section 4.3 overlooks. A cycle of "
            "three edges or a pair of parallel edges can cause one. The paper's guarantee for the "
            "stable set may fail then, and the next stage's repair makes up for it."
        )
        if graph.triangles
        else "",
        verdicts(walk.checks["conflicts"]),
        source="Section 4.3",
    )


def _rounding(walk: Walkthrough, figure: Content, standing: Standing) -> Html:
    instance = walk.instance
    lp = walk.lp_value / Fraction(instance.profit_scale)
    found = {
        what: Fraction(total_profit(instance, edges), instance.profit_scale)
        for what, edges in walk.matchings.items()
    }
    terms = Vocabulary(instance)
    sets = {**found, "the answer at the top of this page": terms.users_profit(standing.profit)}
    bounds = {"its upper bound": terms.users_profit(standing.bound or 0), "the LP's value": lp}
    most = max(*sets.values(), *bounds.values())
    rows = [
        (what[0].upper() + what[1:], bar(value, most, outline=what in bounds), number(value))
        for what, value in (sets | bounds).items()
    ]
    return section(
        "rounding",
        "6. The rounded answer",
        paragraph(
            "The paper returns the better of the stable set and the red edges. A third candidate, ",
            term("the repair"),
            ", is not in the paper: it rounds the same LP solution by fractional local ratio, and "
            "reaches a third of the LP's value on every graph.",
            " Each also takes the edges of no demand." if instance.free_edges else "",
            f" Here none of the three beats {walk.best}, with a profit of ",
            tag("b", number(found[walk.best])),
            ".",
        ),
        figure,
        paragraph(
            "Rounding is built for the worst case, and a search usually does better. Solid bars "
            "are demand matchings, and hatched bars are upper bounds."
        ),
        table("text chart number", ("", "", "Profit"), rows),
        verdicts(walk.checks["rounding"]),
        source="Theorems 4.4 and 4.5",
    )

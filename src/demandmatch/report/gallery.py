"""The figures of a small instance. Its nodes keep their places from one figure to the next."""

from collections.abc import Sequence

from demandmatch.report.blocks import figure, matrix, remark
from demandmatch.report.drawing.layout import PHONE_WIDTH, Layout
from demandmatch.report.drawing.shapes import shared_layout
from demandmatch.report.drawing.sketch import Sketch
from demandmatch.report.markup import Html, joined, tag
from demandmatch.report.matrices import admissions
from demandmatch.report.pictures import Pictures, hidden_nodes
from demandmatch.report.standing import Standing
from demandmatch.report.walkthrough import Move, Walkthrough
from demandmatch.witnesses.colouring import Step

_MOST_EDGES_NARROWED = 18
"""A larger graph takes seconds to lay out again, and seldom comes out narrower."""

_LEGIBLE_ON_A_PHONE = 560
"""In place of an answer that is wider, a phone shows the matrix."""

_MOST_EDGES_AROUND_A_STEP = 12
"""In a larger graph a step is drawn alone: the rest would bury it, and repeat for pages."""


def figures(standing: Standing, walk: Walkthrough | None, moves: list[Move]) -> dict[str, Html]:
    """Each figure, by the anchor of its section or step."""
    instance, pictures = standing.instance, Pictures(standing.instance)
    sketches, apart = {"answer": pictures.standing(standing)}, {}
    if walk is not None:
        sketches |= {
            "problem": pictures.problem(),
            "relaxation": pictures.relaxation(walk.point),
            "colouring": pictures.colouring(walk.colouring),
            "rounding": pictures.answer(walk.matchings[walk.best]),
        }
        apart["conflicts"] = pictures.conflicts(walk.graph, walk.stable)
        for position, move in enumerate(moves, 1):
            if instance.edge_count <= _MOST_EDGES_AROUND_A_STEP:
                sketches[f"step-{position}"] = pictures.move(move)
            else:
                apart[f"step-{position}"] = Pictures(instance, _scene(walk, move.step)).move(move)
    layouts = _layouts(list(sketches.values()))
    drawn = {anchor: figure(sketch, layouts) for anchor, sketch in sketches.items()}
    if min(layout.frame.size.real for layout in layouts.values()) > _LEGIBLE_ON_A_PHONE:
        views = {"wide": drawn["answer"], "narrow": matrix(admissions(standing))}
        if views["narrow"]:
            drawn["answer"] = joined(tag("div", view, class_=k) for k, view in views.items())
    if hidden := hidden_nodes(instance):
        note = remark(f"The pictures leave out {hidden:,} nodes that have no edge.")
        drawn["answer"] = joined(drawn["answer"], note)
    return drawn | {anchor: figure(s, _layouts([s])) for anchor, s in apart.items()}


def _layouts(sketches: Sequence[Sketch]) -> dict[str, Layout]:
    """A second one for phones, where that lets the text be larger."""
    wide = shared_layout(sketches)
    if wide.frame.size.real > PHONE_WIDTH and len(sketches[0].edges) <= _MOST_EDGES_NARROWED:
        narrow = shared_layout(sketches, PHONE_WIDTH)
        if narrow.frame.size.real < wide.frame.size.real:
            return {"wide": wide, "narrow": narrow}
    return {"": wide}


def _scene(walk: Walkthrough, step: Step) -> tuple[int, ...]:
    """The step's own edges, or the cycle that it opens."""
    if step.kind in ("path", "balloon"):
        return step.edges
    return next(cycle for cycle in walk.cycles if step.edges[0] in cycle)

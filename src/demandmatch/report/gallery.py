"""The figures of a small instance. Its nodes keep their places from one figure to the next."""

from demandmatch.model.colouring import Step
from demandmatch.model.result import Result
from demandmatch.report.blocks import figure, remark
from demandmatch.report.drawing.shapes import shared_layout
from demandmatch.report.markup import Html, joined
from demandmatch.report.pictures import Pictures, hidden_nodes
from demandmatch.report.walkthrough import Move, Walkthrough

_MOST_EDGES_AROUND_A_STEP = 12
"""In a larger graph a step is drawn alone: the rest would bury it, and repeat for pages."""


def figures(walk: Walkthrough, result: Result, moves: list[Move]) -> dict[str, Html]:
    """Each figure, by the anchor of their section or step."""
    instance, pictures = walk.instance, Pictures(walk.instance)
    sketches = {
        "answer": pictures.answer(result.edges),
        "problem": pictures.problem(),
        "relaxation": pictures.relaxation(walk.point),
        "colouring": pictures.colouring(walk.colouring),
        "rounding": pictures.answer(walk.matchings[walk.best]),
    }
    apart = {"conflicts": pictures.conflicts(walk.graph, walk.stable)}
    for position, move in enumerate(moves, 1):
        if instance.edge_count <= _MOST_EDGES_AROUND_A_STEP:
            sketches[f"step-{position}"] = pictures.move(move)
        else:
            apart[f"step-{position}"] = Pictures(instance, _scene(walk, move.step)).move(move)
    layout = shared_layout(list(sketches.values()))
    drawn = {anchor: figure(sketch, layout) for anchor, sketch in sketches.items()}
    if hidden := hidden_nodes(instance):
        note = remark(f"The pictures leave out {hidden:,} nodes that have no edge.")
        drawn["answer"] = joined(drawn["answer"], note)
    return drawn | {anchor: figure(s, shared_layout([s])) for anchor, s in apart.items()}


def _scene(walk: Walkthrough, step: Step) -> tuple[int, ...]:
    """The step's own edges, or the cycle that it opens."""
    if step.kind in ("path", "balloon"):
        return step.edges
    return next(cycle for cycle in walk.cycles if step.edges[0] in cycle)

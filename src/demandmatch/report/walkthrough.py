"""The paper's algorithm run on one instance, with every witness kept and checked."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from demandmatch.checkers.colouring import check_colouring, check_copper, check_trace
from demandmatch.checkers.conflicts import check_conflict_graph, check_stable, check_stable_sets_fit
from demandmatch.checkers.feasibility import total_profit
from demandmatch.checkers.fractional import check_extreme, check_optimal, check_point
from demandmatch.checkers.matchings import check_local_ratio
from demandmatch.checkers.ratio import check_ratio, lp_value
from demandmatch.methods import METHODS
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact, decimal_text
from demandmatch.model.shape import Shape
from demandmatch.model.solving import Options
from demandmatch.relaxation.augmenting import find_augmenting
from demandmatch.relaxation.lp import solve_lp
from demandmatch.report.checks import Check, checked
from demandmatch.rounding.conflicts import conflict_graph
from demandmatch.rounding.derandomized import derandomized_stable_set
from demandmatch.rounding.local_ratio import fractional_local_ratio
from demandmatch.rounding.procedure import colour
from demandmatch.witnesses.colouring import Colouring, Matching, Step
from demandmatch.witnesses.conflicts import ConflictGraph
from demandmatch.witnesses.fractional import Point
from demandmatch.witnesses.structures import ExactPrices

STABLE, RED, REPAIR = "the stable set", "the red edges", "the repair"


class Move(NamedTuple):
    """A step of the augmenting paths procedure, with the whole point before and after it."""

    step: Step
    before: Point
    after: Point
    fractional: frozenset[int]
    """The edges in play before it: fractional, and not set aside as red."""
    red: frozenset[int]
    check: Check


@dataclass(frozen=True)
class Walkthrough:
    """What the method `derandomized` computes on its way. Profits are on the instance's grid."""

    instance: Instance
    point: Point
    lp_value: Exact
    steps: list[Step]
    cycles: tuple[tuple[int, ...], ...]
    """The leafless odd cycles that a step opens."""
    colouring: Colouring
    graph: ConflictGraph
    stable: Matching
    matchings: dict[str, Matching]
    """The three candidates for the answer, each with the edges of zero demand."""
    best: str
    checks: dict[str, list[Check]]
    """By stage: `lp`, `steps`, `colouring`, `conflicts` and `rounding`."""

    def moves(self) -> Iterator[Move]:
        """Each is checked together with all before it, so this is for a few steps only."""
        before, demand = self.point, self.instance.demand
        red: set[int] = set()
        for done, step in enumerate(self.steps, 1):
            changed = {**before, **dict(zip(step.edges, step.after, strict=True))}
            after = {e: x for e, x in changed.items() if x}
            claim = f"Step {done} moves only fractional edges, settles one, and loses no profit."
            check = checked(claim, check_trace, self.instance, self.point, self.steps[:done], after)
            fractional = frozenset(e for e, x in before.items() if x < demand[e]) - red
            yield Move(step, before, after, fractional, frozenset(red), check)
            red.update(step.edges if step.kind == "red" else ())
            before = after


def walk_through(instance: Instance) -> Walkthrough:
    """Run the stages of the method `derandomized`, and return each witness with its verdict."""
    point = solve_lp(instance).point
    steps: list[Step] = []
    colouring = colour(instance, point, trace=steps)
    graph = conflict_graph(instance, colouring)
    stable = derandomized_stable_set(graph, instance.profit)
    kept = colour(instance, point, keep_cycles=True)
    repair = fractional_local_ratio(instance, kept)
    found = {STABLE: stable, RED: colouring.red, REPAIR: repair.edges}
    matchings = {name: tuple(sorted(edges + instance.free_edges)) for name, edges in found.items()}
    best = max(matchings, key=lambda name: total_profit(instance, matchings[name]))
    value = lp_value(instance, point)
    factor = METHODS["derandomized"].factor(Shape(instance), Options())
    assert factor is not None
    checks = {
        "lp": _lp_checks(instance, point),
        "steps": [
            checked(
                "The steps lead from x to the point that is coloured below, and lose no profit.",
                check_trace,
                instance,
                point,
                steps,
                colouring.point,
            )
        ],
        "colouring": _colouring_checks(instance, point, colouring),
        "conflicts": _conflict_checks(instance, colouring, graph, stable),
        "rounding": [
            checked(
                "The repair is a demand matching worth at least a third of the point it rounds.",
                check_local_ratio,
                instance,
                kept.point,
                repair,
            ),
            checked(
                f"The best of the three fits, and is worth at least 1/{decimal_text(factor)} "
                "of the LP's value.",
                check_ratio,
                instance,
                matchings[best],
                factor,
                value,
            ),
        ],
    }
    return Walkthrough(
        instance,
        point,
        value,
        steps,
        kept.cycles,
        colouring,
        graph,
        stable,
        matchings,
        best,
        checks,
    )


def _lp_checks(instance: Instance, point: Point) -> list[Check]:
    fits = checked("x keeps within every demand and capacity.", check_point, instance, point)
    if not fits.accepted:
        return [fits]
    # If a structure improves x, no prices can prove it optimal: the checker gets none to refute.
    found = find_augmenting(instance, point)
    prices = found if isinstance(found, ExactPrices) else ExactPrices({})
    shape = (
        "x is an extreme point, so each component of its fractional edges is a tree "
        "with at most one more edge, which closes an odd cycle (Lemma 3.1)."
    )
    best = "x is optimal: exact node prices prove it, so no structure augments it (Theorem 3.1)."
    return [
        fits,
        checked(shape, check_extreme, instance, point),
        checked(best, check_optimal, instance, point, prices),
    ]


def _colouring_checks(instance: Instance, point: Point, colouring: Colouring) -> list[Check]:
    whole = (
        "Every remaining edge has a colour, each node has at most one bronze edge of its own, "
        "and no two red edges meet."
    )
    copper = "At each node, the edges that are copper there fit it together (Lemma 4.1)."
    return [
        checked(whole, check_colouring, instance, point, colouring),
        checked(copper, check_copper, instance, colouring),
    ]


def _conflict_checks(
    instance: Instance, colouring: Colouring, graph: ConflictGraph, stable: Matching
) -> list[Check]:
    shape = (
        "G' has just the arcs that the colouring calls for. Its bronze nodes form a forest, "
        "and a copper node has at most two neighbours."
    )
    fit = "Every stable set of G' is a demand matching."
    return [
        checked(shape, check_conflict_graph, instance, colouring, graph),
        checked(fit, check_stable_sets_fit, instance, graph),
        checked("No arc joins two of the chosen nodes.", check_stable, graph, stable),
    ]

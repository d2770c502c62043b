"""The LP-based methods of `solve`: each rounds an optimal extreme point and returns its prices."""

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from math import sqrt
from random import Random
from typing import TypeAlias

from demandmatch.checkers.feasibility import total_profit
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact
from demandmatch.model.shape import Shape
from demandmatch.model.solving import Proposal
from demandmatch.relaxation.lp import solve_lp
from demandmatch.rounding.cardinality import red_or_large
from demandmatch.rounding.conflicts import conflict_graph
from demandmatch.rounding.derandomized import derandomized_stable_set
from demandmatch.rounding.local_ratio import fractional_local_ratio
from demandmatch.rounding.matchings import four_matchings, two_matchings
from demandmatch.rounding.procedure import colour
from demandmatch.rounding.randomized import red_or_random
from demandmatch.witnesses.colouring import Colouring, Matching
from demandmatch.witnesses.fractional import Point

BIPARTITE_FACTOR = Fraction(2764, 1000)
"""Theorem 4.4."""

ALONE_FACTOR = Fraction(4118, 1000)
"""Theorem 4.5 without the repair: 1/p + 1/2, as a triangle leaves its copper node the chance p."""


_Rounding: TypeAlias = Callable[[Instance, Point], Iterable[Matching]]


def tree_rounding(instance: Instance) -> Proposal:
    """Theorem 4.1: half of the LP, on a simple forest."""
    return _best(instance, {"tree-rounding": two_matchings})


def rounding(instance: Instance) -> Proposal:
    """Theorems 4.2 and 4.3: a third of the LP on a bipartite graph, and 2/7 on any."""
    return _best(instance, {"rounding": four_matchings})


def local_ratio(instance: Instance) -> Proposal:
    """A third of the LP on any graph."""
    return _best(instance, {"local-ratio": _repair})


def randomized(instance: Instance, seed: int, *, repaired: bool = True) -> Proposal:
    """Theorems 4.4 and 4.5: 1/2.764 on average if simple and bipartite. Repaired, 1/3 always."""
    return _from_colouring(
        instance, "randomized", repaired, lambda c: [red_or_random(instance, c, Random(seed))]
    )


def derandomized(instance: Instance, *, repaired: bool = True) -> Proposal:
    """1/2.764 of the LP on a simple bipartite graph. Repaired, a third on any."""

    def red_and_stable(colouring: Colouring) -> list[Matching]:
        graph = conflict_graph(instance, colouring)
        return [derandomized_stable_set(graph, instance.profit), colouring.red]

    return _from_colouring(instance, "derandomized", repaired, red_and_stable)


def cardinality(instance: Instance, *, repaired: bool = True) -> Proposal:
    """Section 5, for equal profits: 2/5 if simple and bipartite. Repaired, 1/3 always."""
    return _from_colouring(instance, "cardinality", repaired, lambda c: [red_or_large(instance, c)])


def best_lp_method(shape: Shape) -> tuple[Callable[[Instance], Proposal], Exact]:
    """The method with the best factor against the LP on this instance, and that factor."""
    if shape.forest:
        return tree_rounding, 2
    if not shape.simple_bipartite:
        return local_ratio, 3
    if shape.equal_profits:
        return cardinality, Fraction(5, 2)
    return derandomized, BIPARTITE_FACTOR


def expected_seconds(instance: Instance) -> float:
    """An overestimate of the seconds that one of these methods takes, most of it in the LP."""
    edges = len(instance.contested_edges)
    return 1e-4 * edges * sqrt(max(1, edges / 100_000))


def _repair(instance: Instance, point: Point) -> list[Matching]:
    return [fractional_local_ratio(instance, colour(instance, point, keep_cycles=True)).edges]


def _from_colouring(
    instance: Instance, name: str, repaired: bool, papers: Callable[[Colouring], list[Matching]]
) -> Proposal:
    """The paper's answer, or the repair's where that is wanted and is worth more."""
    alone: dict[str, _Rounding] = {
        f"{name}-alone": lambda _, point: papers(colour(instance, point))
    }
    return _best(instance, alone | {"local-ratio": _repair} if repaired else alone)


def _best(instance: Instance, roundings: Mapping[str, _Rounding]) -> Proposal:
    """The first of the best matchings, named by the method that gives it when run alone."""
    relaxation = solve_lp(instance)
    name, best = max(
        ((name, m) for name, run in roundings.items() for m in run(instance, relaxation.point)),
        key=lambda found: total_profit(instance, found[1]),
    )
    return Proposal(tuple(sorted(best + instance.free_edges)), relaxation.prices, algorithm=name)

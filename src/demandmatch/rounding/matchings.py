"""Theorems 4.1 to 4.3: a few demand matchings that together are worth as much as the LP.

Each function takes an extreme point on edges that fit their ends, such as `solve_lp`'s.
"""

from collections.abc import Sequence
from math import lcm

from demandmatch.arguments.preconditions import require_forest
from demandmatch.model.errors import PreconditionError
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import shown
from demandmatch.relaxation.preconditions import require_roundable
from demandmatch.rounding.components import fractional_edges, peel, tight_edges
from demandmatch.rounding.procedure import colour
from demandmatch.rounding.step import cycle_choice, two_colours
from demandmatch.witnesses.colouring import FourMatchings, Matching, Opening
from demandmatch.witnesses.fractional import Point


def two_matchings(instance: Instance, point: Point) -> tuple[Matching, Matching]:
    """Theorem 4.1: if the point's edges form a forest, two disjoint matchings worth as much as it.

    >>> from demandmatch.arguments.building import from_edges
    >>> star = from_edges([("a", "b", 4, 1), ("a", "c", 4, 1)], {"a": 7, "b": 4, "c": 4})
    >>> two_matchings(star, {0: 4, 1: 3})
    ((0,), (1,))
    """
    require_roundable(instance, point, "two_matchings")
    require_forest(instance, [e for e, x in point.items() if x], "two_matchings", "four_matchings")
    colouring = colour(instance, point)
    edges = sorted(colouring.edges)
    index = {e: i for i, e in enumerate(edges)}
    bronze = {node: index[e] for node, e in colouring.bronze.items()}
    colours = two_colours([instance.ends(e) for e in edges], bronze)
    first, second = (tuple(e for e in edges if colours[index[e]] == side) for side in (0, 1))
    return first, second


def three_matchings(instance: Instance, point: Point) -> tuple[Matching, Matching, Matching]:
    """Theorem 4.2: in a bipartite graph, the tight edges and two matchings of fractional ones."""
    require_roundable(instance, point, "three_matchings")
    if cycles := peel(instance, fractional_edges(instance, point))[1]:
        raise PreconditionError(
            f"three_matchings needs a bipartite graph, but {instance.edge_name(cycles[0].edges[0])}"
            " is on an odd cycle. Use four_matchings instead"
        )
    return _tight_and_two(instance, point)


def _tight_and_two(instance: Instance, point: Point) -> tuple[Matching, Matching, Matching]:
    forest = {e: point[e] for e in fractional_edges(instance, point)}
    return tuple(tight_edges(instance, point)), *two_matchings(instance, forest)


def open_cycle(instance: Instance, point: Point, cycle: Sequence[int]) -> Opening:
    """Lemma 4.2: an edge of a fractional cycle that is at most half full, or that can be filled."""
    require_roundable(instance, point, "open_cycle")
    fractional = set(fractional_edges(instance, point)).intersection(cycle)
    rings = [sorted(ring.edges) for ring in peel(instance, sorted(fractional))[1]]
    if rings != [sorted(cycle)]:
        raise PreconditionError(
            f"open_cycle needs an odd cycle of fractional edges, and {shown(cycle)} is none"
        )
    return _opening(instance, point, cycle)


def _opening(instance: Instance, point: Point, cycle: Sequence[int]) -> Opening:
    unit = lcm(*{point[e].denominator for e in cycle})
    amounts = [int(point[e] * unit) for e in cycle]
    i, at_most_half = cycle_choice(amounts, [instance.demand[e] * unit for e in cycle])
    return Opening(cycle[i], at_most_half)


def four_matchings(instance: Instance, point: Point) -> FourMatchings:
    """Theorem 4.3: in any graph, four matchings of which the best is worth 2/7 of the point.

    Lemma 4.2 takes one edge out of each odd cycle, and Theorem 4.2 divides the others.
    """
    require_roundable(instance, point, "four_matchings")
    _, cycles = peel(instance, fractional_edges(instance, point))
    openings = [_opening(instance, point, cycle.edges) for cycle in cycles]
    opened = {e: 0 if at_most_half else instance.demand[e] for e, at_most_half in openings}
    halves = tuple(sorted(e for e, at_most_half in openings if at_most_half))
    return FourMatchings(*_tight_and_two(instance, {**point, **opened}), halves)

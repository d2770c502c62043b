"""Theorems 4.4 and 4.5: a random stable set of G', and each node's exact chance to be in it."""

from fractions import Fraction
from functools import cache
from random import Random

from demandmatch.checkers.feasibility import total_profit
from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import shown
from demandmatch.rounding.ancestry import Ancestry
from demandmatch.rounding.conflicts import conflict_graph, require_conflict_graph, with_copper
from demandmatch.witnesses.colouring import Colouring, Matching
from demandmatch.witnesses.conflicts import ConflictGraph

DISCARD = Fraction(691, 2500)
"""The paper's p, a bronze node's chance to be discarded. Its (5 - sqrt 5) / 10 is irrational."""

DISCARD_NEXT = DISCARD / (1 - DISCARD)
"""The same chance, given that the node's parent is kept."""

BRONZE_CHANCE = (1 - DISCARD) / 2
"""0.3618: a bronze node's chance to be chosen, and the least of any node's outside a triangle."""


def require_random(random: Random) -> None:
    """Raise `InputError` unless the caller gave a `random.Random`."""
    if not isinstance(random, Random):
        raise InputError(f"expected a random.Random, such as Random(0), found {shown(random)}")


def happens(random: Random, chance: Fraction) -> bool:
    """Return True with exactly this probability."""
    return random.randrange(chance.denominator) < chance.numerator


def random_stable_set(graph: ConflictGraph, random: Random) -> Matching:
    """Theorem 4.4: discard some bronze nodes, take one side of each tree left, and add copper.

    If G' has no triangle, each node is chosen with a chance of at least 0.3618 > 1 / 2.764.
    """
    require_conflict_graph(graph, "random_stable_set")
    require_random(random)
    kept: dict[int, bool] = {}
    for node, above in graph.parent.items():
        if above in kept:
            if not happens(random, DISCARD_NEXT):
                kept[node] = not kept[above]
        elif above is not None or not happens(random, DISCARD):
            kept[node] = happens(random, Fraction(1, 2))
    return with_copper(graph, (node for node, chosen in kept.items() if chosen))


def red_or_random(instance: Instance, colouring: Colouring, random: Random) -> Matching:
    """Theorem 4.5 as printed: the better of the red edges and a random stable set.

    Its factor of 3.264 can fail where G' has a triangle; see docs/errata.md.
    """
    stable = random_stable_set(conflict_graph(instance, colouring), random)
    return max(stable, colouring.red, key=lambda edges: total_profit(instance, edges))


def copper_chance(distance: int | None) -> Fraction:
    """The chance that neither of two bronze nodes is chosen, this many arcs or two trees apart.

    Down a path, the states discarded, chosen and passed over form a Markov chain that starts in its
    stationary distribution. With q = DISCARD_NEXT its other eigenvalues are -q and q - 1.

    >>> [round(float(copper_chance(distance)), 4) for distance in (1, 2, 3, None)]
    [0.2764, 0.4837, 0.3618, 0.4073]
    """
    again = BRONZE_CHANCE
    if distance is not None:
        again += (DISCARD * (-DISCARD_NEXT) ** distance + (DISCARD_NEXT - 1) ** distance) / 2
    return 1 - 2 * BRONZE_CHANCE + BRONZE_CHANCE * again


def selection_probabilities(graph: ConflictGraph) -> dict[int, Fraction]:
    """Each node's exact chance to be in `random_stable_set`."""
    require_conflict_graph(graph, "selection_probabilities")
    ancestry, at_distance = Ancestry(graph.parent), cache(copper_chance)
    chances = dict.fromkeys(graph.parent, BRONZE_CHANCE)
    for node, bronze in graph.copper.items():
        if bronze:
            chances[node] = at_distance(ancestry.distance(bronze[0], bronze[-1]))
        else:
            chances[node] = Fraction(1)
    return chances

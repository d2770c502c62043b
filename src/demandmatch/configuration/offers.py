"""Rounding the configuration LP by offers: our reconstruction from Goemans and Pan's abstract.

Proposers draw from their mixtures. On a simple graph each other node then gets its offers
independently, each edge with q times its chance, where q is a node's chance to propose. The
abstract says that a knapsack keeps 1 / (1 + q) of such offers, in expectation. We have not seen
that proof, so the method draws until a set proves the factor against the split.
"""

from collections import defaultdict
from collections.abc import Collection
from fractions import Fraction
from math import lcm
from random import Random

from demandmatch.arguments.preconditions import require_plain, require_simple
from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import shown
from demandmatch.packing.cardinality import pack
from demandmatch.rounding.randomized import happens, require_random
from demandmatch.witnesses.colouring import Matching
from demandmatch.witnesses.configuration import Configuration, Mixture, Offers

PROPOSE = Fraction(408, 985)
"""The q that makes 2 q (1 - q) / (1 + q) largest is sqrt 2 - 1. This is within 4e-7 of it."""

_KNAPSACK_STEPS = 200_000


def draw_offers(instance: Instance, configuration: Configuration, random: Random) -> Offers:
    """One draw on a simple graph. Each node that is no proposer keeps the best offers that fit it.

    One side proposes if the point's edges are bipartite, and otherwise each node with the chance
    `PROPOSE`. A knapsack that is too hard to finish keeps the best packing found.
    """
    require_plain(instance, "draw_offers")
    if not isinstance(configuration, Configuration):
        found = shown(configuration)
        raise InputError(f"draw_offers needs the result of solve_configuration, not {found}")
    require_simple(instance, list(configuration.point), "draw_offers", "fractional_local_ratio")
    require_random(random)
    mixtures = configuration.mixtures
    proposers = _one_side(instance, configuration.point)
    if proposers is None:
        proposers = [node for node in mixtures if happens(random, PROPOSE)]
    drawn = {node: _draw(mixtures[node], random) for node in proposers}
    offers: dict[int, list[int]] = defaultdict(list)
    for node, edges in drawn.items():
        for e in edges:
            if (other := instance.other_end(e, node)) not in drawn:
                offers[other].append(e)
    kept = (e for node, edges in offers.items() for e in _keep(instance, node, edges))
    return Offers(drawn, tuple(sorted(kept)))


def _one_side(instance: Instance, edges: Collection[int]) -> list[int] | None:
    """One end of each edge, or None if there is an odd cycle."""
    neighbours: dict[int, list[int]] = defaultdict(list)
    for u, v in map(instance.ends, edges):
        neighbours[u].append(v)
        neighbours[v].append(u)
    proposes: dict[int, bool] = {}
    for root in neighbours:
        reached = [] if root in proposes else [root]
        proposes.setdefault(root, True)
        for u in reached:
            for v in neighbours[u]:
                if v not in proposes:
                    proposes[v] = not proposes[u]
                    reached.append(v)
                elif proposes[v] == proposes[u]:
                    return None
    return [node for node in proposes if proposes[node]]


def _draw(mixture: Mixture, random: Random) -> Matching:
    unit = lcm(*(chance.denominator for chance in mixture.values()))
    mark = Fraction(random.randrange(unit), unit)
    for edges, chance in mixture.items():
        if mark < chance:
            return edges
        mark -= chance
    raise InputError("the chances of a node's mixture add up to less than 1")


def _keep(instance: Instance, node: int, offers: list[int]) -> list[int]:
    if (capacity := instance.capacity[node]) is None:
        return offers
    weights, values = ([column[e] for e in offers] for column in (instance.demand, instance.profit))
    return [offers[i] for i in pack(weights, values, capacity, _KNAPSACK_STEPS).chosen]

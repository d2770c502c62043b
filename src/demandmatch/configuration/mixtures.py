"""Repairs a solution of the master problem into an exactly feasible one.

Each node has a probability distribution over sets of its edges. The two ends of an edge may give it
different probabilities, so it gets the lesser, and is removed from some sets at the other end.
"""

from collections import Counter
from collections.abc import Mapping
from itertools import pairwise
from typing import TypeAlias

from demandmatch.configuration.pricing import UNIT
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import unscaled
from demandmatch.witnesses.colouring import Matching
from demandmatch.witnesses.configuration import Mixture

Weights: TypeAlias = Mapping[int, Mapping[Matching, int]]
"""Each hub's sets, with chances in multiples of 1 / `UNIT` that add up to at most 1."""


def agreed_chances(instance: Instance, weights: Weights) -> dict[int, int]:
    """Each contested edge's lesser chance at its two ends, times `UNIT`."""
    held = {node: _held(sets) for node, sets in weights.items()}
    return {
        e: min(held[node][e] if node in held else UNIT for node in instance.ends(e))
        for e in instance.contested_edges
    }


def trimmed(sets: Mapping[Matching, int], chances: Mapping[int, int]) -> Mixture:
    """The mixture in which each edge has just its chance, by taking it out of some of the sets.

    That splits at most one set for each edge.

    >>> trimmed({(0, 1): UNIT}, {0: UNIT, 1: UNIT // 3})
    {(0,): Fraction(2, 3), (0, 1): Fraction(1, 3)}
    """
    surplus = {e: weight - chances[e] for e, weight in _held(sets).items()}
    mixture: Counter[Matching] = Counter({(): UNIT - sum(sets.values())})
    for edges, weight in sets.items():
        # Lay the set's weight along a line: each edge is absent from the start up to its cut.
        cut = {e: min(surplus[e], weight) for e in edges}
        for e in edges:
            surplus[e] -= cut[e]
        for start, end in pairwise(sorted({0, *cut.values(), weight})):
            mixture[tuple(e for e in edges if cut[e] <= start)] += end - start
    return {edges: unscaled(weight, UNIT) for edges, weight in mixture.items() if weight}


def _held(sets: Mapping[Matching, int]) -> Counter[int]:
    held: Counter[int] = Counter()
    for edges, weight in sets.items():
        for e in edges:
            held[e] += weight
    return held

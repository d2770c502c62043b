"""The witnesses of the configuration LP and of its rounding."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TypeAlias

from demandmatch.model.certificates import Split
from demandmatch.model.numbers import Exact
from demandmatch.witnesses.colouring import Matching
from demandmatch.witnesses.fractional import Point

Mixture: TypeAlias = Mapping[Matching, Exact]
"""Sets of one node's edges that each fit it, with chances that add up to 1."""


@dataclass(frozen=True)
class Configuration:
    """A feasible solution of the configuration LP, and a split that bounds it.

    The LP's optimum lies between the value of the one and the total of the other.
    """

    point: Point = field(repr=False)
    """Each edge's demand times its chance to be in the set, which is the same at both ends."""
    mixtures: Mapping[int, Mixture] = field(repr=False)
    """For each end of an edge of the point."""
    split: Split = field(repr=False)

    @property
    def bound(self) -> Fraction:
        """The split's total on the profits' grid, before a certificate's bound is rounded down."""
        return Fraction(sum(self.split.limits), self.split.denominator)


@dataclass(frozen=True)
class Offers:
    """One draw of the rounding."""

    drawn: Mapping[int, Matching] = field(repr=False)
    """Each proposer's set from its mixture. It offers the edges that lead to no other proposer."""
    edges: Matching
    """The offers that were kept."""

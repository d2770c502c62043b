"""The two witnesses of Theorem 3.1: a way to improve a point, or prices that prove it optimal."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from demandmatch.model.numbers import Exact

Kind: TypeAlias = Literal["path", "even cycle", "balloon", "dumbbell"]


@dataclass(frozen=True)
class Structure:
    """A walk from the node `start` whose edges are positive and negative in turn (Section 3.3).

    Each leg lists its edges in walking order. A path and an even cycle have one leg. A balloon has
    its string and its odd cycle; a dumbbell has an odd cycle, its rod and another odd cycle. A
    string or rod may be empty. `sign` is 1 if the first edge is positive and -1 if it is negative.
    """

    kind: Kind
    start: int
    legs: tuple[tuple[int, ...], ...]
    sign: int

    @property
    def walk(self) -> tuple[tuple[int, int], ...]:
        """Each step's edge and sign. The walk returns along a string or rod: those come twice."""
        back = self.legs[-2][::-1] if len(self.legs) > 1 else ()
        edges = [e for leg in (*self.legs, back) for e in leg]
        return tuple((e, -self.sign if i % 2 else self.sign) for i, e in enumerate(edges))


@dataclass(frozen=True)
class ExactPrices:
    """Unrounded node prices, in profit per unit of demand on the instance's grids; absent is 0."""

    prices: Mapping[int, Exact] = field(repr=False)

"""Points of the fractional demand-matching polytope (Section 3)."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

from demandmatch.model.certificates import Prices
from demandmatch.model.numbers import Exact

Point: TypeAlias = Mapping[int, Exact]
"""The paper's x: edge position to an amount in [0, demand], on the instance's grid; absent is 0.

Edges of zero demand have no part in it. They are taken outright when their profit is positive.
"""


@dataclass(frozen=True)
class Relaxation:
    """An optimal extreme point over `Instance.contested_edges`, and prices for all candidates."""

    point: Point
    prices: Prices

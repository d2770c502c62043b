"""What the local-ratio algorithm for hypergraphs returns."""

from typing import NamedTuple

from demandmatch.model.numbers import Exact


class PricedMatching(NamedTuple):
    """A demand matching, with a solution of the dual LP that bounds every other."""

    edges: tuple[int, ...]
    """Edge positions, ascending."""
    denominator: int
    prices: tuple[Exact, ...]
    """For each node, the price of a unit of its capacity on the grid, times `denominator`."""

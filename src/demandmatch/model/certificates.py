"""Certificates of an upper bound. `checkers.bounds` says why each is valid.

A certificate speaks of a *scope*: a list of edges and the room at each node. At the top that is
`Instance.candidates` with the capacities. A tuple with one entry an edge follows the scope's order,
and one with an entry a node follows `Instance.nodes_of(scope)`. All numbers are integers on the
instance's grids, over the stated denominator.
"""

from dataclasses import dataclass, field
from typing import TypeAlias


@dataclass(frozen=True)
class Prices:
    """A price for a unit of each node's capacity."""

    denominator: int
    prices: tuple[int, ...] = field(repr=False)


@dataclass(frozen=True)
class Split:
    """Each profit divided between its two ends, and a limit on each node's knapsack.

    `shares` go to the edges' sources and the rest to their targets. `tolls` is empty, or gives each
    node an amount that is taken off each of its items and repaid for the most items that fit.
    """

    denominator: int
    shares: tuple[int, ...] = field(repr=False)
    limits: tuple[int, ...] = field(repr=False)
    tolls: tuple[int, ...] = field(default=(), repr=False)


Leaf: TypeAlias = Prices | Split


@dataclass(frozen=True)
class Branches:
    """A tree of decisions in preorder: an edge, the subtree that takes it, the one that does not.

    A leaf's scope is the undecided edges that still fit, with the room that the taken edges leave.
    """

    steps: tuple[int | Leaf, ...] = field(repr=False)


@dataclass(frozen=True)
class Part:
    """Some of the edges, as a scope of their own with the full capacities."""

    edges: tuple[int, ...] = field(repr=False)
    certificate: Leaf | Branches


@dataclass(frozen=True)
class Sum:
    """A partition of the edges, with a certificate for each part."""

    parts: tuple[Part, ...] = field(repr=False)


Certificate: TypeAlias = Prices | Split | Branches | Sum

"""The witnesses of Sections 4.1 and 4.2, and of the factor-3 repair."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

from demandmatch.model.numbers import Exact
from demandmatch.witnesses.fractional import Point

Matching: TypeAlias = tuple[int, ...]
"""Edge positions, ascending."""


@dataclass(frozen=True)
class Colouring:
    """Where the augmenting paths procedure ends.

    `point` holds the edges that were not dropped. It may overload a node that was a leaf. Each of
    them is in `edges`, in `red` or on one of the `cycles`.
    """

    point: Point
    edges: tuple[int, ...]
    """The copper and bronze edges, in the order they became tight; the fractional ones last."""
    bronze: Mapping[int, int]
    """For each node that has one, the edge that is bronze with respect to it."""
    red: Matching = ()
    cycles: tuple[tuple[int, ...], ...] = ()
    """The leafless odd cycles in walking order, if the procedure was asked to keep them."""

    @cached_property
    def colours(self) -> Mapping[int, Literal["copper", "bronze", "red"]]:
        """The colour of each edge off the kept cycles. Bronze at either end is bronze."""
        colours: dict[int, Literal["copper", "bronze", "red"]] = dict.fromkeys(self.edges, "copper")
        for e in self.bronze.values():
            colours[e] = "bronze"
        for e in self.red:
            colours[e] = "red"
        return colours


@dataclass(frozen=True)
class Step:
    """One step of the procedure: its edges in walking order, and their amounts around it.

    A `path` runs from leaf to leaf, and a `balloon` from a leaf along its stem and round the odd
    cycle. A `red` or `copper` step gives that colour to its one edge, which opens a leafless cycle.
    """

    kind: Literal["path", "balloon", "red", "copper"]
    edges: tuple[int, ...]
    before: tuple[Exact, ...]
    after: tuple[Exact, ...]


class Opening(NamedTuple):
    """Lemma 4.2's edge of an odd cycle: at most half full, or fitting beside the tight edges."""

    edge: int
    at_most_half: bool


class FourMatchings(NamedTuple):
    """Theorem 4.3's matchings. Their profits, with that of `halves` halved, cover the LP's."""

    tight: Matching
    first: Matching
    second: Matching
    halves: Matching


@dataclass(frozen=True)
class LocalRatio:
    """A matching, and the division of the profits into layers that proves it worth a third."""

    edges: Matching
    yields_to: Mapping[int, tuple[int, ...]]
    layers: Mapping[int, int]
    """An edge's layer is a profit of this much on it, and on each edge that it yields to."""

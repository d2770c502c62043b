"""Certificates of an upper bound. `checkers.results` says why each is valid.

A certificate speaks of a *scope*: a list of edges and the room at each node. At the top that is
`Instance.candidates` with the capacities. A tuple with one entry an edge follows the scope's order,
and one with an entry a node follows `Instance.nodes_of(scope)`. All numbers are integers on the
instance's grids, over the stated denominator.

Prices, splits and branches take each end's own demand and disregard least loads and required
edges, which can only lower the optimum. `Cases` can use everything.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias, TypeVar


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


@dataclass(frozen=True, slots=True)
class Row:
    """The inequality `sum of coefficients[i] * x[edges[i]] <= limit`; x is 1 on the chosen edges.

    As a step it opens two cases, each with one more row: first the opposite inequality,
    `sum of -coefficients[i] * x[edges[i]] <= -limit - 1`, and then this one. Where the first is
    closed at once, the row is a cut.
    """

    edges: Sequence[int]
    coefficients: Sequence[int]
    limit: int


@dataclass(frozen=True, slots=True)
class Blend:
    """The sum of the numbered rows, each times its multiplier, which is at least 0.

    As a step it closes the case: no choice of the open edges satisfies that sum.
    """

    rows: Sequence[int]
    multipliers: Sequence[int]


@dataclass(frozen=True, slots=True)
class Fix:
    """A step that decides open edges, and leaves the case open.

    The blend's *slack* is its limit less the least that its left side can be. Each listed edge has
    a coefficient that is not 0 and whose size is above the slack. It is left out if the
    coefficient is positive, and taken if it is negative.
    """

    blend: Blend
    edges: Sequence[int]


@dataclass(frozen=True, slots=True)
class Pack:
    """A step that closes the case by a knapsack: no choice of open edges satisfies both blends.

    An edge weighs its coefficient in `weights` and is worth minus its coefficient in `values`.
    Each of `groups` numbers a row that lets at most one of its open edges be taken: once the
    decided edges are put in, every coefficient is positive and above half of the limit. Those of
    its open edges that are in no earlier group count as one item, of their least weight and their
    greatest worth.
    """

    weights: Blend
    values: Blend
    groups: Sequence[int] = ()


Step: TypeAlias = int | Row | Blend | Fix | Pack
"""An integer is an open edge, and opens two cases: first it is taken, then it is left out."""

GOAL_ROW = 0


def capacity_row(rank: int) -> int:
    """The row `load <= capacity` of `Instance.ranked_nodes[rank]`; `0 <= 0` if it is unlimited."""
    return 1 + 2 * rank


def least_row(rank: int) -> int:
    """The row `-load <= -least load` of `Instance.ranked_nodes[rank]`."""
    return 2 + 2 * rank


@dataclass(frozen=True)
class Cases:
    """A proof by cases that no feasible set earns more than `bound` within the scope.

    Row 0 supposes the contrary: `sum over the scope of -profit * x <= -bound - 1`. If `bound` is
    None it is `0 <= 0`, so the proof shows that no set is feasible; that form stands only at the
    top. Two rows for each ranked node follow, over all of the instance's edges, and then the rows
    that the steps on the way to the present case have added. At first the required edges are
    taken, other edges that are no candidates are left out, and the rest are open. The steps go
    through the cases in preorder, and must close them all.
    """

    bound: int | None
    steps: tuple[Step, ...] = field(repr=False)


@dataclass(frozen=True)
class Part:
    """Some of the edges, as a scope of their own with the full capacities."""

    edges: tuple[int, ...] = field(repr=False)
    certificate: Leaf | Branches | Cases


@dataclass(frozen=True)
class Sum:
    """A partition of the edges, with a certificate for each part."""

    parts: tuple[Part, ...] = field(repr=False)


Certificate: TypeAlias = Prices | Split | Branches | Cases | Sum
_Kind = TypeVar("_Kind", bound=Certificate)


def with_tuples(certificate: _Kind) -> _Kind:
    """The certificate with a tuple for each list in its steps, as a file's reader gives it."""
    if isinstance(certificate, Sum):
        parts = (Part(part.edges, with_tuples(part.certificate)) for part in certificate.parts)
        return replace(certificate, parts=tuple(parts))
    if isinstance(certificate, Cases):
        return replace(certificate, steps=tuple(map(_step_with_tuples, certificate.steps)))
    return certificate


def _step_with_tuples(step: Step) -> Step:
    def blend(given: Blend) -> Blend:
        return Blend(tuple(given.rows), tuple(given.multipliers))

    if isinstance(step, Row):
        return Row(tuple(step.edges), tuple(step.coefficients), step.limit)
    if isinstance(step, Fix):
        return Fix(blend(step.blend), tuple(step.edges))
    if isinstance(step, Pack):
        return Pack(blend(step.weights), blend(step.values), tuple(step.groups))
    return blend(step) if isinstance(step, Blend) else step


def rows_used(cases: Cases) -> set[int]:
    """The numbers of the rows that the proof relies on."""
    used: set[int] = set()
    for step in cases.steps:
        if isinstance(step, Blend):
            used.update(step.rows)
        elif isinstance(step, Fix):
            used.update(step.blend.rows)
        elif isinstance(step, Pack):
            used.update(step.weights.rows, step.values.rows, step.groups)
    return used

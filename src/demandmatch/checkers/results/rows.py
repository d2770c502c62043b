"""The rows of the integer program, and their aggregations (in a certificate, blends).

An aggregation is a sum of rows with multipliers of at least 0. Every solution satisfies it.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

from demandmatch.checkers.results.feasibility import ends_of
from demandmatch.checkers.results.wording import at_step
from demandmatch.checkers.work import Work
from demandmatch.model.certificates import Blend, Row
from demandmatch.model.errors import Rejected
from demandmatch.model.instance import Instance

Term: TypeAlias = tuple[int, int]
"""(edge, coefficient)."""
Decided: TypeAlias = Mapping[int, int]
"""The edges that steps have made `TAKEN` or `LEFT_OUT`."""

LEFT_OUT = 0
TAKEN = 1
OPEN = 2


class Constraint(NamedTuple):
    """A row: the sum of the chosen edges' terms, or minus that sum, is at most `limit`."""

    terms: Sequence[Term]
    negated: bool
    limit: int
    size: int
    """As large as its numbers, for the count of work."""


class Root(NamedTuple):
    """What all proofs about one instance share: each edge's first state, and the nodes' rows."""

    start: Sequence[int]
    constraints: Sequence[Constraint]


class Aggregate(NamedTuple):
    """The coefficients of the chosen open edges total at most `limit`."""

    coefficients: Mapping[int, int]
    limit: int


def root_of(instance: Instance, candidates: Sequence[int]) -> Root:
    start = [LEFT_OUT] * len(instance.profit)
    for e in candidates:
        start[e] = OPEN
    for e in instance.required:
        start[e] = TAKEN
    return Root(start, node_rows(instance))


def load_terms(instance: Instance) -> dict[int, list[Term]]:
    """The terms of each node's load."""
    stars: dict[int, list[Term]] = {node: [] for node in range(len(instance.capacity))}
    if instance.end_start:
        for e in range(len(instance.profit)):
            for node, demand in ends_of(instance, e):
                stars[node].append((e, demand))
    else:
        far = instance.target_demand or instance.demand
        for e, demand in enumerate(instance.demand):
            stars[instance.source[e]].append((e, demand))
            stars[instance.target[e]].append((e, far[e]))
    return stars


def node_rows(instance: Instance) -> list[Constraint]:
    """The capacity row and the least-load row of each ranked node.

    The digest omits the capacity of a node on no edge, so no proof may depend on it.
    """
    stars = load_terms(instance)
    constraints: list[Constraint] = []
    for node in instance.ranked_nodes:
        terms, capacity = stars[node], instance.capacity[node]
        least = instance.min_load[node] if instance.min_load else 0
        if capacity is None or not terms:
            constraints.append(constraint_of([], False, 0))
        else:
            constraints.append(constraint_of(terms, False, capacity))
        constraints.append(constraint_of(terms, True, -least))
    return constraints


def constraint_of(terms: Sequence[Term], negated: bool, limit: int) -> Constraint:
    size = abs(limit)
    for _, coefficient in terms:
        if abs(coefficient) > size:
            size = abs(coefficient)
    return Constraint(terms, negated, limit, size + 1)


def stated_row(root: Root, row: Row, place: int, work: Work) -> Constraint:
    """The row that step number `place` states."""
    if len(row.edges) != len(row.coefficients):
        counts = len(row.coefficients), len(row.edges)
        raise Rejected(at_step(place, "has {} coefficients for {} edges", *counts))
    work.add_row(len(row.edges), 0)
    count = len(root.start)
    for e in row.edges:
        if not 0 <= e < count:
            raise Rejected(at_step(place, "names edge {}, which does not exist", e))
    return constraint_of(list(zip(row.edges, row.coefficients, strict=True)), False, row.limit)


def numbered_row(root: Root, added: Sequence[Constraint], number: int, place: int) -> Constraint:
    """The row of this number. `added` is row 0, and then the rows that follow the nodes' rows."""
    count = len(root.constraints)
    if not 0 <= number < count + len(added):
        raise Rejected(at_step(place, "uses row {}, which does not exist there", number))
    if number > count:
        return added[number - count]
    return root.constraints[number - 1] if number else added[0]


def aggregated(
    root: Root,
    added: Sequence[Constraint],
    decided: Decided,
    blend: Blend,
    place: int,
    work: Work,
) -> Aggregate:
    """The sum of the blend's rows, with the decided edges' values put in."""
    if len(blend.rows) != len(blend.multipliers):
        counts = len(blend.multipliers), len(blend.rows)
        raise Rejected(at_step(place, "has {} multipliers for {} rows", *counts))
    total: dict[int, int] = {}
    limit = 0
    for number, multiplier in zip(blend.rows, blend.multipliers, strict=True):
        if multiplier < 0:
            raise Rejected(at_step(place, "has a negative multiplier, {}", multiplier))
        linear = numbered_row(root, added, number, place)
        work.add_row(len(linear.terms), multiplier * linear.size)
        limit += multiplier * linear.limit
        factor = -multiplier if linear.negated else multiplier
        for e, coefficient in linear.terms:
            total[e] = total.get(e, 0) + factor * coefficient
    return on_open_edges(root, decided, Aggregate(total, limit))


def on_open_edges(root: Root, decided: Decided, whole: Aggregate) -> Aggregate:
    start, limit = root.start, whole.limit
    coefficients: dict[int, int] = {}
    for e, coefficient in whole.coefficients.items():
        state = decided.get(e, start[e])
        if state == OPEN:
            coefficients[e] = coefficient
        elif state == TAKEN:
            limit -= coefficient
    return Aggregate(coefficients, limit)


def slack_of(aggregate: Aggregate) -> int:
    """The limit less the least that the left side can be."""
    return aggregate.limit - sum(c for _, c in aggregate.coefficients.items() if c < 0)

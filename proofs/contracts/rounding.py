"""Sections 4.1 to 4.3: one augmentation, Lemma 4.2's choice, and the stable sets of G'."""

from collections.abc import Sequence
from itertools import permutations
from math import prod
from typing import NamedTuple

from demandmatch.checkers.colouring import check_copper
from demandmatch.checkers.conflicts import check_stable
from demandmatch.model.errors import Rejected
from demandmatch.rounding.conflicts import conflict_graph
from demandmatch.rounding.step import augmented, cycle_choice
from demandmatch.witnesses.colouring import Colouring
from demandmatch.witnesses.conflicts import ConflictGraph
from proofs.contracts.engine import contract
from proofs.contracts.shapes import (
    Five,
    Four,
    Shape,
    Three,
    at_least,
    instance_of,
    multigraphs,
    overloads,
    pick,
    subsets,
)


class Move(NamedTuple):
    """What one augmentation does."""

    keeps_inner_loads: bool
    keeps_the_box: bool
    loses_no_profit: bool
    settles_an_edge: bool
    keeps_the_first_leafs_load: bool


def fractional(amounts: Sequence[int], demands: Sequence[int]) -> bool:
    return at_least(1, amounts, [d - x for x, d in zip(amounts, demands, strict=True)])


def _move(
    shape: Shape,
    weights: Sequence[int],
    amounts: Sequence[int],
    demands: Sequence[int],
    profits: Sequence[int],
) -> Move:
    edges = range(len(shape))
    after = augmented(amounts, demands, profits, weights)
    change = [after[e] - amounts[e] for e in edges]
    at = [[e for e in edges if node in shape[e]] for node in range(len(shape) + 1)]
    # The change of profit, times the product of the demands.
    gain = sum(change[e] * profits[e] * prod(demands[f] for f in edges if f != e) for e in edges)
    return Move(
        all(sum(change[e] for e in star) == 0 for star in at if len(star) > 1),
        at_least(0, after, [demands[e] - after[e] for e in edges]),
        gain >= 0,
        not fractional(after, demands),
        change[0] == 0,
    )


def path_step_is_right(length: int, amounts: Four, demands: Four, profits: Four) -> Move:
    """
    pre: fractional(amounts, demands)
    post: all(_[:4])
    post: _.keeps_the_first_leafs_load  # planted
    """
    n = pick([2, 3, 4], length)
    path = tuple((i, i + 1) for i in range(n))
    return _move(path, (1, -1, 1, -1)[:n], amounts[:n], demands[:n], profits[:n])


def cycle_choice_is_right(length: int, amounts: Five, demands: Five) -> tuple[bool, bool, bool]:
    """Returns the choice's kind, whether it is at most half full, and whether it can be filled.

    The edge fits beside the tight edges if it lacks no more than either neighbour carries.

    pre: fractional(amounts, demands)
    post: _[1] if _[0] else _[2]
    post: _[2]  # planted
    post: _[0]  # planted
    """
    n = pick([3, 5], length)
    x, d = amounts[:n], demands[:n]
    i, at_most_half = cycle_choice(x, d)
    fits = all(d[i] - x[i] <= x[j % n] for j in (i - 1, i + 1))
    return at_most_half, 2 * x[i] <= d[i], fits


def _colourings(shape: Shape) -> list[Colouring]:
    """Every way for the procedure to end: a node's bronze edge is its last that was fractional."""
    found = {}
    for order in permutations(range(len(shape))):
        for tight in range(len(shape) + 1):
            bronze = {node: e for e in order[tight:] for node in shape[e]}
            found[frozenset(bronze.items())] = Colouring({}, order, bronze)
    return list(found.values())


COLOURED = [(shape, colouring) for shape in multigraphs(3, 4) for colouring in _colourings(shape)]


def _is_stable(graph: ConflictGraph, chosen: Sequence[int]) -> bool:
    try:
        check_stable(graph, chosen)
    except Rejected:
        return False
    return True


def stable_sets_are_matchings(case: int, capacity: Four, demand: Three) -> list[tuple[bool, bool]]:
    """Returns, if the copper edges are accepted, whether each set is stable and overloads a node.

    pre: at_least(0, capacity, demand)
    post: not any(overloaded for stable, overloaded in _ if stable)
    post: not any(overloaded for stable, overloaded in _)  # planted
    """
    shape, colouring = pick(COLOURED, case)
    instance = instance_of(shape, capacity, demand, demand)
    if any(overloads(instance, [e], instance.capacity) for e in colouring.edges):
        return []
    try:
        check_copper(instance, colouring)
    except Rejected:
        return []
    graph = conflict_graph(instance, colouring)
    return [
        (_is_stable(graph, edges), overloads(instance, edges, instance.capacity))
        for edges in subsets(colouring.edges)
    ]


CLAIMS = [
    contract(path_step_is_right),
    contract(cycle_choice_is_right),
    contract(stable_sets_are_matchings),
]

"""Section 4.3: the conflict graph G', whose stable sets are demand matchings."""

from collections.abc import Iterable

from demandmatch.arguments.preconditions import require_plain
from demandmatch.checkers.conflicts import check_shape
from demandmatch.model.errors import InputError, PreconditionError, Rejected
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import shown
from demandmatch.witnesses.colouring import Colouring, Matching
from demandmatch.witnesses.conflicts import ConflictGraph


def conflict_graph(instance: Instance, colouring: Colouring) -> ConflictGraph:
    """G': the copper and bronze edges, with arcs from each node's bronze edge to its other edges.

    A bronze edge has at most one end where another edge is bronze, and that one became tight later.
    So the bronze nodes form a forest, and going back in time meets each parent before its children.
    """
    require_colouring(instance, colouring, "conflict_graph", keep_cycles=False)
    bronze = set(colouring.bronze.values())
    parent: dict[int, int | None] = {}
    copper: dict[int, tuple[int, ...]] = {}
    for e in reversed(colouring.edges):
        at_ends = (colouring.bronze.get(node, e) for node in instance.ends(e))
        others = tuple(dict.fromkeys(b for b in at_ends if b != e))
        if e in bronze:
            parent[e] = others[0] if others else None
        else:
            copper[e] = others
    return ConflictGraph(parent, copper)


def with_copper(graph: ConflictGraph, bronze: Iterable[int]) -> Matching:
    """A stable set of bronze nodes, with every copper node that has no neighbour in it."""
    chosen = set(bronze)
    return tuple(sorted([*chosen, *(c for c, b in graph.copper.items() if chosen.isdisjoint(b))]))


def require_colouring(
    instance: Instance, colouring: Colouring, who: str, *, keep_cycles: bool
) -> None:
    """Raise `PreconditionError` unless the colouring treats odd cycles as the caller expects.

    A colouring either opens them at red edges or keeps them whole. An algorithm that was given the
    other kind would lose those edges.
    """
    require_plain(instance, who)
    call = f"colour(instance, point, keep_cycles={keep_cycles})"
    if not isinstance(colouring, Colouring):
        raise InputError(f"{who} needs the result of {call}, not {shown(colouring)}")
    if colouring.red if keep_cycles else colouring.cycles:
        found = "red edges" if keep_cycles else "kept cycles"
        raise PreconditionError(f"{who} cannot use a colouring with {found}. Use {call}")


def require_conflict_graph(graph: ConflictGraph, who: str) -> None:
    """Raise an error that names `who` unless it was given a conflict graph."""
    if not isinstance(graph, ConflictGraph):
        raise InputError(f"{who} needs the result of conflict_graph, not {shown(graph)}")
    try:
        check_shape(graph)
    except Rejected as fault:
        raise PreconditionError(f"{who} needs a graph of the shape of G': {fault}") from None

"""Section 4.3: the conflict graph G', whose stable sets are demand matchings."""

from collections.abc import Iterable

from demandmatch.model.colouring import Colouring, Matching
from demandmatch.model.conflicts import ConflictGraph
from demandmatch.model.instance import Instance


def conflict_graph(instance: Instance, colouring: Colouring) -> ConflictGraph:
    """G': the copper and bronze edges, with arcs from each node's bronze edge to its other edges.

    A bronze edge has at most one end where another edge is bronze, and that one became tight later.
    So the bronze nodes form a forest, and going back in time meets each parent before its children.
    """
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

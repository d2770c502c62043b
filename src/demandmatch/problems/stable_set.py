"""Theorem 2.1: stable set reduces to demand matching with equal profits. All in linear time."""

from collections.abc import Collection, Hashable, Iterable, Sequence
from typing import Any, Protocol

from demandmatch.arguments.building import from_edges
from demandmatch.checkers.feasibility import check_feasible
from demandmatch.checkers.reduction import check_stable_set
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import shown
from demandmatch.witnesses.reduction import Gadget, PlainGraph, Reduction


class AnyGraph(Protocol):
    """A `PlainGraph` or a networkx graph."""

    @property
    def nodes(self) -> Iterable[Any]: ...
    @property
    def edges(self) -> Iterable[Any]: ...


def reduce_stable_set(graph: AnyGraph) -> Reduction:
    """The instance whose optimum is 2m plus the size of the largest stable set of `graph`.

    Directions and repeated edges are ignored. The graph's third node becomes "v3", its twin "v3'",
    its edge to the fifth node "e3-5", and the node on the way there "v3>5".

    >>> path = reduce_stable_set(PlainGraph(("a", "b", "c"), (("a", "b"), ("b", "c"))))
    >>> edges = matching_of(path, {"a", "c"})
    >>> len(edges), stable_set_of(path, edges)
    (6, ['a', 'c'])
    """
    simple = _simplified(graph)
    number = {node: i for i, node in enumerate(simple.nodes, 1)}
    neighbours: dict[Hashable, list[int]] = {node: [] for node in simple.nodes}
    for a, b in simple.edges:
        neighbours[a].append(number[b])
        neighbours[b].append(number[a])
    capacities: dict[Hashable, int] = {}
    rows: list[tuple[str, str, int, int]] = []
    gadgets = {}
    for node, v in number.items():
        bar, degree = len(rows), len(neighbours[node])
        capacities[f"v{v}"] = capacities[f"v{v}'"] = degree
        rows.append((f"v{v}", f"v{v}'", degree, 1))
        for u in neighbours[node]:
            middle, shared = f"v{v}>{u}", f"e{min(u, v)}-{max(u, v)}"
            capacities[middle] = capacities[shared] = 1
            rows += [(f"v{v}", middle, 1, 1), (middle, shared, 1, 1)]
        paths = range(bar + 1, len(rows))
        gadgets[node] = Gadget(bar, inner=tuple(paths[::2]), outer=tuple(paths[1::2]))
    return Reduction(simple, from_edges(rows, capacities), gadgets)


def _simplified(graph: AnyGraph) -> PlainGraph:
    nodes = dict.fromkeys(graph.nodes)
    edges: dict[frozenset[Hashable], tuple[Hashable, Hashable]] = {}
    for u, v, *_ in graph.edges:
        if u == v:
            raise InputError(f"node {shown(u)} has a self-loop, so no stable set holds it: drop it")
        if u not in nodes or v not in nodes:
            raise InputError(f"the edge {shown(u)} - {shown(v)} has an end that is not a node")
        edges.setdefault(frozenset((u, v)), (u, v))
    return PlainGraph(tuple(nodes), tuple(edges.values()))


def matching_of(reduction: Reduction, stable_set: Collection[Hashable]) -> tuple[int, ...]:
    """The demand matching of 2m + k edges that selects these k nodes and deselects the others."""
    check_stable_set(reduction.graph, stable_set)
    selected = set(stable_set)
    return tuple(
        e
        for node, gadget in reduction.gadgets.items()
        for e in ((gadget.bar, *gadget.outer) if node in selected else gadget.inner)
    )


def stable_set_of(reduction: Reduction, edges: Sequence[int]) -> list[Hashable]:
    """A stable set of at least len(edges) - 2m nodes, from any demand matching.

    A gadget holds more edges than its node has neighbours only if it is selected. Two neighbours
    are never both selected, since their outer edges meet at a node of capacity 1.
    """
    check_feasible(reduction.instance, edges)
    chosen = set(edges)
    return [v for v, g in reduction.gadgets.items() if chosen.issuperset((g.bar, *g.outer))]


def normalise(reduction: Reduction, edges: Sequence[int]) -> tuple[int, ...]:
    """A demand matching at least as large, in which every gadget is selected or deselected."""
    return matching_of(reduction, stable_set_of(reduction, edges))

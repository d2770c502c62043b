"""Theorem 5.1's greedy, on every small G' of the paper's shape."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, combinations_with_replacement

from demandmatch.rounding.cardinality import greedy_picks, large_stable_set
from demandmatch.witnesses.conflicts import ConflictGraph
from proofs.exhaustive.engine import exhaustive
from proofs.exhaustive.forests import rooted_forests

NODES = 8
BRONZE_NODES = 8


def _pairs(parent: Mapping[int, int | None], *, triangles: bool) -> list[tuple[int, ...]]:
    return [(u, v) for u, v in combinations(parent, 2) if triangles or parent[v] != u]


def _graph(parent: Mapping[int, int | None], copper: Sequence[tuple[int, ...]]) -> ConflictGraph:
    return ConflictGraph(parent, dict(enumerate(copper, len(parent))))


def _graphs(nodes: int, *, triangles: bool) -> Iterator[ConflictGraph]:
    for bronze in range(nodes + 1):
        for parent in rooted_forests(bronze):
            options = [(), *combinations(parent, 1), *_pairs(parent, triangles=triangles)]
            for count in range(nodes - bronze + 1):
                for copper in combinations_with_replacement(options, count):
                    yield _graph(parent, copper)


def triangle_free_graphs() -> Iterator[ConflictGraph]:
    return _graphs(NODES, triangles=False)


def graphs_with_triangles() -> Iterator[ConflictGraph]:
    return (graph for graph in _graphs(NODES - 1, triangles=True) if graph.triangles)


def graphs_without_clusters() -> Iterator[ConflictGraph]:
    """Larger graphs that go straight to cases (i) to (iv): the copper nodes pair up bronze ones."""
    for bronze in range(BRONZE_NODES + 1):
        for parent in rooted_forests(bronze):
            pairings: list[tuple[tuple[int, ...], ...]] = [()]
            for pair in _pairs(parent, triangles=False):
                free = (old for old in pairings if not any(v in used for used in old for v in pair))
                pairings += [(*old, pair) for old in free]
            yield from (_graph(parent, copper) for copper in pairings)


def _reaches(graph: ConflictGraph, chosen: int, of: int) -> bool:
    """Whether the greedy's set is stable, and holds `chosen` in every `of` nodes."""
    found = large_stable_set(graph)
    members = set(found).intersection(graph.nodes)
    stable = len(members) == len(found) and not any(map(members.issuperset, graph.arcs))
    return stable and of * len(found) >= chosen * len(graph.nodes)


def two_fifths(graph: ConflictGraph) -> bool:
    return _reaches(graph, 2, 5)


def a_third(graph: ConflictGraph) -> bool:
    return _reaches(graph, 1, 3)


def more_than_two_fifths(graph: ConflictGraph) -> bool:
    return _reaches(graph, 401, 1000)


def case_iv_never_arises(graph: ConflictGraph) -> bool:
    return all(pick.case != "iv" for pick in greedy_picks(graph))


CLAIMS = [
    exhaustive(
        "greedy_reaches_two_fifths", triangle_free_graphs, 32_183, two_fifths, more_than_two_fifths
    ),
    exhaustive(
        "greedy_cases_reach_two_fifths",
        graphs_without_clusters,
        128_476,
        two_fifths,
        case_iv_never_arises,
    ),
    exhaustive("greedy_reaches_a_third", graphs_with_triangles, 3_058, a_third, two_fifths),
]

"""Ways to place the nodes of a small connected graph, with edges of about unit length.

None suits every graph, so `layout` tries those that apply and keeps the clearest.
"""

from cmath import rect
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, product
from math import inf, pi, sqrt
from random import Random
from typing import TypeAlias

from demandmatch.report.drawing.geometry import hull

Neighbours: TypeAlias = Mapping[int, Sequence[int]]
"""A neighbour is listed once for each edge that leads to it."""

Places: TypeAlias = dict[int, complex]
Distances: TypeAlias = dict[tuple[int, int], float]

_STRESS_STARTS = 5
_STRESS_ROUNDS = 40


def hops_from(root: int, neighbours: Neighbours) -> dict[int, int]:
    """The distance to each node of the root's component, nearest first."""
    hops, queue = {root: 0}, [root]
    for u in queue:
        for v in neighbours[u]:
            if v not in hops:
                hops[v] = hops[u] + 1
                queue.append(v)
    return hops


def arrangements(neighbours: Neighbours) -> Iterator[Places]:
    """Candidate positions for the nodes, one set for each way that applies to this graph."""
    degree = {v: len(set(others)) for v, others in neighbours.items()}
    hub, pairs = max(degree, key=degree.__getitem__), sum(degree.values()) // 2
    is_tree = pairs < len(degree)
    order = _depth_first(min(degree, key=degree.__getitem__), neighbours)
    side = {v: distance % 2 for v, distance in hops_from(min(order), neighbours).items()}
    if is_tree and degree[hub] <= 2:
        yield from (_snake(order, columns) for columns in (5, 4, 3))
        return
    if pairs >= 1.5 * len(order) and all(side[u] != side[v] for u in order for v in neighbours[u]):
        # A switch is known by its two sides, though other arrangements have fewer crossings.
        yield from (_two_sides(side, pitch) for pitch in (0.55, 1.0))
        return
    if is_tree:
        yield _levels(hub, neighbours)
    if degree[hub] == 2 and len(order) > 5:
        yield _loop(order)
    if min(degree.values()) > 1:
        yield _flattest(_ring(order), neighbours)
    if degree[hub] > 3:
        yield {hub: 0, **_ring([v for v in order if v != hub])}
    distances = _distances(neighbours)
    for seed in range(_STRESS_STARTS):
        places = _flattest(_least_stress(order, distances, Random(seed)), neighbours)
        yield places
        yield {v: place * 1j for v, place in places.items()}


def _depth_first(root: int, neighbours: Neighbours) -> list[int]:
    order: dict[int, None] = {}
    stack = [root]
    while stack:
        if (u := stack.pop()) not in order:
            order[u] = None
            stack += reversed(neighbours[u])
    return list(order)


def _snake(order: Sequence[int], columns: int) -> Places:
    """Rows that run right and left in turn, which folds a long path."""
    cells = (divmod(i, columns) for i in range(len(order)))
    places = (complex(columns - 1 - x if y % 2 else x, y) for y, x in cells)
    return dict(zip(order, places, strict=True))


def _ring(order: Sequence[int]) -> Places:
    return {v: rect(0.7, 2 * pi * i / len(order)) for i, v in enumerate(order)}


def _loop(order: Sequence[int]) -> Places:
    """Down one column and up another, which keeps a long cycle narrow."""
    half = len(order) / 2
    return {
        v: complex(0, i) if i < half else complex(1.3, len(order) - 1 - i)
        for i, v in enumerate(order)
    }


def _two_sides(side: Mapping[int, int], pitch: float) -> Places:
    """A column for each side. A side of just two nodes flanks the other, and nothing crosses."""
    columns = [sorted(v for v in side if side[v] == which) for which in (0, 1)]
    few, many = sorted(columns, key=len)
    height = pitch * len(many)
    width = max(3.5, 0.6 * height)
    if len(few) == 2:
        columns, width = [few[:1], many, few[1:]], 0.6 * width
    return {
        v: complex(x * width, height * (y + 0.5) / len(column))
        for x, column in enumerate(columns)
        for y, v in enumerate(column)
    }


def _levels(root: int, neighbours: Neighbours) -> Places:
    """A tree that grows to the right, with a row for each leaf."""
    depth, order = hops_from(root, neighbours), _depth_first(root, neighbours)
    row: dict[int, float] = {}
    leaves = 0
    reach = [0.0] * max(depth.values())
    for u in reversed(order):
        if below := [row[v] for v in neighbours[u] if depth[v] > depth[u]]:
            row[u] = (min(below) + max(below)) / 2
            reach[depth[u]] = max(reach[depth[u]], max(below) - row[u])
        else:
            row[u], leaves = -leaves / 2, leaves + 1
    # A level's column stands far enough off that its steepest edge misses the nodes beside it.
    return {v: complex(sum(max(1, r / 4) for r in reach[: depth[v]]), row[v]) for v in order}


def _distances(neighbours: Neighbours) -> Distances:
    """Shortest paths, where an edge between busy nodes is longer: it needs room for more labels."""
    far = {(u, v): 0 if u == v else inf for u, v in product(neighbours, repeat=2)}
    for u, others in neighbours.items():
        far.update({(u, v): sqrt(len(others) + len(neighbours[v])) / 2.2 for v in others})
    for via, u, v in product(neighbours, repeat=3):
        far[u, v] = min(far[u, v], far[u, via] + far[via, v])
    return far


def _least_stress(nodes: Sequence[int], distances: Distances, random: Random) -> Places:
    """Move each pair of nodes towards its distance in the graph, by ever smaller steps."""
    places = {v: complex(random.random(), random.random()) for v in nodes}
    pairs = [(u, v, distances[u, v]) for u, v in combinations(nodes, 2)]
    longest = max(distances.values()) ** 2
    for done in range(_STRESS_ROUNDS):
        step = longest * (0.005 / longest) ** (done / (_STRESS_ROUNDS - 1))
        random.shuffle(pairs)
        for u, v, distance in pairs:
            apart = places[u] - places[v] or 1e-6
            move = min(1, step / distance**2) * (1 - distance / abs(apart)) * apart / 2
            places[u] -= move
            places[v] += move
    return places


def _flattest(places: Places, neighbours: Neighbours) -> Places:
    """The flattest of the rotations that make an edge horizontal."""
    edges = (places[v] - places[u] for u in places for v in neighbours[u] if u < v)
    turns = (abs(edge) / edge for edge in edges)
    best = min(turns, key=lambda turn: round(hull(p * turn for p in places.values()).size.imag, 6))
    return {v: place * best for v, place in places.items()}

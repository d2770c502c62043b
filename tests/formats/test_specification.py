"""A second checker, written from docs/formats.md alone, agrees with ours about our files."""

import json
from fractions import Fraction
from hashlib import sha256
from itertools import combinations
from math import gcd

import pytest

import demandmatch as dm
from tests.samples import DATA, SMALL_PATH


def loaded(path):
    return json.loads(path.read_text(), parse_float=Fraction)


def scale_of(numbers):
    return next(10**k for k in range(99) if all(x * 10**k % 1 == 0 for x in numbers))


def nodes_of(edges):
    return list(dict.fromkeys(end for edge in edges for end in edge[:2]))


def fitting(scope, room):
    return {e: edge for e, edge in scope.items() if all(edge[2] <= room[v] for v in edge[:2])}


def leaf_bound(leaf, edges, room):
    over, nodes = leaf["denominator"], nodes_of(edges)
    if leaf["kind"] == "prices":
        y = dict(zip(nodes, leaf["prices"], strict=True))
        total = sum(room[v] * y[v] for v in nodes)
        total += sum(max(0, over * p - d * (y[u] + y[v])) for u, v, d, p in edges)
    else:
        tolls = leaf.get("tolls", [0] * len(nodes))
        for node, limit, toll in zip(nodes, leaf["limits"], tolls, strict=True):
            shared = zip(edges, leaf["shares"], strict=True)
            at = [
                (d, s if u == node else over * p - s)
                for (u, v, d, p), s in shared
                if node in (u, v)
            ]
            subsets = (some for k in range(len(at) + 1) for some in combinations(at, k))
            packings = [some for some in subsets if sum(d for d, _ in some) <= room[node]]
            best = max(sum(worth - toll for _, worth in some) for some in packings)
            assert best + toll * max(map(len, packings)) <= limit
        total = sum(leaf["limits"])
    grid = gcd(*(edge[3] for edge in edges)) or 1
    return total // (over * grid) * grid


def tree_bound(steps, scope, room):
    step = next(steps)
    if isinstance(step, dict):
        return leaf_bound(step, list(scope.values()), room)
    u, v, d, p = scope[step]
    rest = {e: edge for e, edge in scope.items() if e != step}
    less = {**room, u: room[u] - d, v: room[v] - d}
    return max(p + tree_bound(steps, fitting(rest, less), less), tree_bound(steps, rest, room))


def bound(certificate, scope, room):
    if certificate["kind"] != "sum":
        return tree_bound(iter(certificate.get("steps", [certificate])), scope, room)
    parts = certificate["parts"]
    return sum(bound(p["certificate"], {e: scope[e] for e in p["edges"]}, room) for p in parts)


def digest_and_bound(graph, result):
    capacities = {node["id"]: node["capacity"] for node in graph["nodes"]}
    demands, profits = ([edge[key] for edge in graph["edges"]] for key in ("demand", "profit"))
    scales = scale_of([*demands, *capacities.values()]), scale_of(profits)
    room = {v: int(b * scales[0]) for v, b in capacities.items()}
    edges = [
        (e["source"], e["target"], int(e["demand"] * scales[0]), int(e["profit"] * scales[1]))
        for e in graph["edges"]
    ]
    nodes = nodes_of(edges)
    sources, targets, *numbers = zip(*edges, strict=True)
    ends = map(nodes.index, sources), map(nodes.index, targets)
    lines = [scales, map(room.get, nodes), *ends, *numbers]
    text = "".join(",".join(map(str, line)) + "\n" for line in lines)
    scope = fitting({e: edge for e, edge in enumerate(edges) if edge[3] > 0}, room)
    proved = Fraction(bound(result["certificate"], scope, room), scales[1])
    return f"sha256:{sha256(text.encode()).hexdigest()}", proved


@pytest.mark.parametrize("kind", ["prices", "split", "branches", "sum"])
def test_each_kind_of_certificate(kind):
    result = loaded(DATA / "version-1" / f"{kind}.json")
    assert digest_and_bound(loaded(SMALL_PATH), result) == (result["digest"], result["upper_bound"])


@pytest.mark.parametrize("method", ["auto", "local-ratio"])
def test_decimals_and_edges_that_are_no_candidates(tmp_path, method):
    edges = [("z", "y", 9, 5), ("y", "x", 1, -1), ("x", "y", 0, 0.5), ("w", "x", 1.25, 1.5)]
    edges += [("x", "y", 1.5, 2), ("y", "w", 1, 2.5), ("z", "v", 1, 1)]
    instance = dm.from_edges(edges, dict.fromkeys("vwxyz", 2))
    dm.export(instance, tmp_path / "graph.json")
    dm.save(dm.solve(instance, method), tmp_path / "result.json")
    graph, result = loaded(tmp_path / "graph.json"), loaded(tmp_path / "result.json")
    assert digest_and_bound(graph, result) == (result["digest"], result["upper_bound"])

import random

import networkx as nx
import pytest

from demandmatch.applications import blossom
from demandmatch.applications.blossom import UNMATCHED, maximise


def random_graph(seed):
    rng = random.Random(seed)
    count = rng.randint(2, 24)
    graph = nx.gnm_random_graph(count, rng.randint(1, 3 * count), seed)
    low, high = rng.choice([(1, 1), (1, 4), (20, 30), (1, 10**20)])
    for u, v in graph.edges:
        graph[u][v]["weight"] = 2 * rng.randint(low, high)
    return graph, [high + rng.randint(0, 3) for _ in graph]


def matched_weight(graph, dual):
    neighbours = [[(v, data["weight"]) for v, data in graph[u].items()] for u in graph]
    mate = [UNMATCHED] * len(graph)
    maximise(neighbours, dual, mate)
    assert all(v == UNMATCHED or mate[v] == u for u, v in enumerate(mate))
    return sum(graph[u][v]["weight"] for u, v in enumerate(mate) if u < v)


def test_it_agrees_with_networkx_on_graphs_that_open_blossoms_both_ways():
    entries = set()
    expand = blossom._Search.expand

    def watched(search, opened):
        if opened.side == blossom.INNER:
            place = [opened.entry[0] in child.vertices() for child in opened.children].index(True)
            entries.add("base" if place == 0 else "odd" if place % 2 else "even")
        return expand(search, opened)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(blossom._Search, "expand", watched)
        for seed in range(250):
            graph, dual = random_graph(seed)
            best = sum(graph[u][v]["weight"] for u, v in nx.max_weight_matching(graph))
            assert matched_weight(graph, dual) == best, seed
    assert entries == {"base", "odd", "even"}


def test_blossoms_nest_deeper_than_the_recursion_limit():
    # A strip of triangles, which an unmatched vertex at one end swallows one by one.
    count = 4001
    neighbours = [
        [(v, 2) for v in (u - 2, u - 1, u + 1, u + 2) if 0 <= v < count] for u in range(count)
    ]
    mate = [UNMATCHED, *(v + 1 if v % 2 else v - 1 for v in range(1, count))]
    maximise(neighbours, [1] * count, mate)
    assert mate.count(UNMATCHED) == 1
    assert all(v == UNMATCHED or (mate[v] == u and abs(u - v) <= 2) for u, v in enumerate(mate))

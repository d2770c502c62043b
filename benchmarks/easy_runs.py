"""One tool on one easy problem, for some seeds: `python easy_runs.py TOOL KIND SIZE SEEDS FILE`.

It writes each seed's seconds, total and status to FILE. Making the input is not timed, and a small
problem is solved first, so that imports are not either. This file imports nothing of the project's
until a run needs it, so it also runs beside OR-Tools or with another checkout on the path.
"""

import json
import random
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

REVIEWS, MOST_REVIEWS = 3, 6
CAPACITY = {"matching": 1, "b-matching": 3}
_LEAST_SECONDS = 0.2
"""A quicker run is repeated for so long, and its mean is taken."""

Answer = tuple[float, str]


def problem(kind: str, size: int, seed: int) -> Any:
    """A matrix with `size` rows, or a graph with `size` edges and a fifth as many nodes."""
    if kind in CAPACITY:
        import networkx as nx

        graph, rng = nx.gnm_random_graph(size // 5, size, seed), random.Random(seed)
        graph.add_weighted_edges_from((u, v, rng.randint(1, 1000)) for u, v in graph.edges)
        return graph
    numbers = np.random.default_rng(seed)
    if kind == "reviews":
        return numbers.integers(1, 101, size=(size, size * 3 // 5))
    return (
        numbers.random((size, size))
        if kind == "float"
        else numbers.integers(10_000, size=(size, size))
    )


def ours(kind: str, given: Any) -> Answer:
    import demandmatch as dm

    if kind in CAPACITY:
        matching = dm.b_matching(given, CAPACITY[kind])
        return float(matching.weight), matching.result.status
    if kind == "reviews":
        plan = dm.assign(values=given, min_per_job=REVIEWS, capacity=MOST_REVIEWS)
    else:
        plan = dm.assign(costs=given)
    return float(plan.total), plan.status


def scipy(_: str, costs: Any) -> Answer:
    from scipy.optimize import linear_sum_assignment

    return float(costs[linear_sum_assignment(costs)].sum()), "optimal"


def ortools(_: str, scores: Any) -> Answer:
    from ortools.graph.python import min_cost_flow

    (papers, reviewers), flow = scores.shape, min_cost_flow.SimpleMinCostFlow()
    paper, reviewer = np.indices(scores.shape).reshape(2, -1)
    sink, add = papers + reviewers, flow.add_arcs_with_capacity_and_unit_cost
    add(paper, papers + reviewer, np.ones(scores.size, np.int64), -scores.ravel())
    each = np.ones(reviewers, np.int64)
    add(papers + np.arange(reviewers), sink * each, MOST_REVIEWS * each, 0 * each)
    supplies = np.array([REVIEWS] * papers + [0] * reviewers + [-REVIEWS * papers])
    flow.set_nodes_supplies(np.arange(sink + 1), supplies)
    status = "optimal" if flow.solve() == flow.OPTIMAL else "unknown"
    return float(-flow.optimal_cost()), status


def networkx(_: str, graph: Any) -> Answer:
    import networkx as nx

    return float(sum(graph.edges[e]["weight"] for e in nx.max_weight_matching(graph))), "optimal"


TOOLS: dict[str, Callable[[str, Any], Answer]] = {
    "ours": ours,
    "scipy": scipy,
    "OR-Tools": ortools,
    "networkx": networkx,
}


def main(tool: str, kind: str, size: str, seeds: str, path: str) -> None:
    solve, runs = TOOLS[tool], []
    solve(kind, problem(kind, 100, 0))
    for seed in range(int(seeds)):
        given, times = problem(kind, int(size), seed), 0
        began = time.perf_counter()
        while not times or time.perf_counter() - began < _LEAST_SECONDS:
            answer, times = solve(kind, given), times + 1
        runs.append([(time.perf_counter() - began) / times, *answer])
    Path(path).write_text(json.dumps(runs))


if __name__ == "__main__":
    main(*sys.argv[1:])

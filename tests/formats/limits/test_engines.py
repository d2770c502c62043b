"""Limits that amount to a knapsack, a flow or a matching get the exact algorithm for it."""

import random
from itertools import combinations, product

import networkx as nx
import pandas as pd
import pytest

import demandmatch as dm
from demandmatch.search.branching.branch_and_cut import BranchAndCut


@pytest.fixture
def solved(monkeypatch):
    """Solves a table with the branch and cut out of reach, so that no other proof can serve."""

    def refuse(*_, **__):
        raise AssertionError("the general search was started")

    def solved(rows, limits, **columns):
        result = dm.solve(dm.from_frame(pd.DataFrame(rows), limits=limits, columns=columns))
        assert result.status == "optimal"
        return result

    monkeypatch.setattr(BranchAndCut, "__init__", refuse)
    return solved


def test_a_knapsack_beside_limits_that_never_bind(solved):
    draw = random.Random(0).randint
    rows = [{"id": i, "kind": i % 3, "w": draw(1, 999), "profit": draw(1, 999)} for i in range(300)]
    result = solved(rows, ["count per id <= 1", "w <= 40000", "count per kind <= 100"])
    weights, values = ([row[name] for row in rows] for name in ("w", "profit"))
    assert result.profit == dm.knapsack(weights, values, 40000).value


def test_a_flow_beside_a_limit_that_never_binds(solved):
    draw = random.Random(0).randint
    rows = [{"job": j, "host": h, "cost": draw(1, 999)} for j, h in product(range(40), range(15))]
    limits = ["count per job = 1", "2 <= count per host <= 3", "cost <= 1e9"]
    costs = {(row["job"], row["host"]): row["cost"] for row in rows}
    best = dm.assign(costs=costs, capacity=3, min_load=2).total
    assert solved(rows, limits, cost="cost").profit == -best


def test_a_matching_in_a_graph_with_odd_cycles(solved):
    draw = random.Random(0).randint
    rows = [{"pair": pair, "profit": draw(1, 99)} for pair in combinations(range(31), 2)]
    graph = nx.Graph([(*row["pair"], {"weight": row["profit"]}) for row in rows])
    best = sum(graph.edges[pair]["weight"] for pair in nx.max_weight_matching(graph))
    assert solved(rows, ["count per each pair <= 1"]).profit == best


def test_the_general_search_is_out_of_reach(solved):
    draw = random.Random(0).randint
    rows = [{name: draw(1, 99) for name in ("a", "b", "c", "profit")} for _ in range(25)]
    with pytest.raises(AssertionError, match="general search"):
        solved(rows, ["a <= 500", "b <= 500", "c <= 500"])

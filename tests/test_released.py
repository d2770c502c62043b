"""Calls that a release answered in a certain way. The stored files are in `formats/`."""

import sqlite3
from contextlib import closing
from fractions import Fraction

import demandmatch as dm
from tests.formats.instances.layouts import FILES
from tests.formats.instances.optima import best


def test_rows_of_sqlite_go_by_position():
    with closing(sqlite3.connect(":memory:")) as database:
        database.row_factory = sqlite3.Row
        rows = database.execute("select 'A' a, 'B' b, 4 size, 9 gain").fetchall()
        named = database.execute("select 'A' u, 'B' v, 9 profit, 4 demand").fetchall()
    plain = dm.from_edges([("A", "B", 4, 9)], {"A": 5, "B": 5})
    assert dm.from_edges(rows, {"A": 5, "B": 5}) == dm.from_edges(named, {"A": 5, "B": 5}) == plain


def test_to_networkx_gives_floats_or_fractions():
    instance = dm.from_edges([("a", "b", 0.1, 2.5)], {"a": 0.3, "b": 1})
    for exact, kind in ((False, float), (True, Fraction)):
        graph = dm.to_networkx(instance, exact=exact)
        numbers = [*graph.edges["a", "b", 0].values(), graph.nodes["a"]["capacity"]]
        assert [(type(x), x) for x in numbers] == [(kind, kind(x)) for x in ("0.1", "2.5", "0.3")]


def test_columns_that_came_to_count_show_in_what_was_read_and_can_be_skipped():
    sided, edges = FILES / "old-source-demand.csv", FILES / "old-edges.csv"
    assert "node's source_demand or demand" in dm.read(sided, capacity=5).description
    assert best(dm.read(sided, capacity=5, skip="source_demand")) == 9
    nodes = {"capacities": FILES / "old-min-load.csv"}
    assert "demand at least 1 and at most 5" in dm.read(edges, **nodes).description
    assert best(dm.read(edges, **nodes, skip="min_load")) == 9

"""Edges with any number of ends come in as rows, as JSON and as an incidence matrix."""

import json
import math

import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.sparse

import demandmatch as dm
from tests.hypergraphs import hypergraph
from tests.samples import written

ROWS = [({"a": 2, "b": 1, "c": 0.5}, 5), ({"a": 3}, 4), ({}, 1), ({"b": 1, "c": 4}, 3)]
CAPACITY = {"a": 4, "b": 1, "c": 8}
EXPECTED = hypergraph(ROWS, CAPACITY)
MATRIX = [[2, 3, 0, 0], [1, 0, 0, 1], [0.5, 0, 0, 4]]
PROFIT = [5, 4, 1, 3]
FRAME = pd.DataFrame(MATRIX, list("abc"), list("wxyz"))


def document(*edges):
    nodes = [{"id": v, "capacity": b} for v, b in CAPACITY.items()]
    return json.dumps({"nodes": nodes, "edges": edges})


def test_rows_may_mix_the_two_forms():
    assert dm.from_edges(ROWS, CAPACITY) == EXPECTED
    assert dm.from_edges([*ROWS[:3], ("b", "c", (1, 4), 3)], CAPACITY) == EXPECTED
    assert dm.from_edges([{"ends": ends, "profit": p} for ends, p in ROWS], CAPACITY) == EXPECTED
    wide = dm.from_edges(ROWS, CAPACITY, min_load={"b": "full"}, required=[2])
    assert wide == hypergraph(ROWS, CAPACITY, min_load={"b": 1}, required=[2]) and not wide.notes


def test_json_may_mix_them_too(tmp_path):
    edges = [{"ends": list(ends.items()), "profit": p, "name": f"job {p}"} for ends, p in ROWS[:3]]
    edges += [{"source": "b", "target": "c", "source_demand": 1, "target_demand": 4, "profit": 3}]
    instance = dm.read(written(tmp_path, document(*edges)))
    assert instance == EXPECTED
    assert instance.rows([1]) == [{"ends": {"a": 3}, "profit": 4, "name": "job 4"}]


def test_two_ends_make_a_graph_whichever_way_they_come(tmp_path):
    graph = dm.from_edges([("b", "c", (1, 4), 3)], CAPACITY)
    for same in (
        dm.from_edges(ROWS[3:], CAPACITY),
        dm.read(written(tmp_path, document({"ends": [["b", 1], ["c", 4]], "profit": 3}))),
        dm.from_incidence([[0], [1], [4]], profit=3, capacity=[4, 1, 8]),
    ):
        assert same.is_graph and same.digest == graph.digest and len(same.pairs([0])[0]) == 2


def test_beside_a_source_ends_is_an_attribute_like_any_other(tmp_path):
    edge = {"source": "a", "target": "b", "demand": 1, "profit": 1, "ends": "May"}
    assert dm.read(written(tmp_path, document(edge))).rows([0]) == [edge]


@pytest.mark.parametrize(
    ("edge", "cause"),
    [
        ({"ends": ["a", "b"]}, "edge 1: .* list of .node, demand. pairs"),
        ({"ends": [["a", 1], ["a", 2]]}, "'a' is an end more than once"),
        ({"ends": [["a", -1]]}, "edge 1, at 'a': demand -1 is negative"),
        ({"ends": [["a", "x"]]}, "'x' is not a number"),
        ({"ends": [["z", 1]]}, "node 'z' has no capacity"),
        ({"ends": [[None, 1]]}, "cannot be a label"),
        ({"ends": [["a", 1]], "demand": 1}, "and also a source, a target or a demand"),
        ({"source": "a", "demand": 1}, "it needs"),
    ],
)
def test_bad_ends_are_refused(tmp_path, edge, cause):
    with pytest.raises(dm.InputError, match=cause):
        dm.read(written(tmp_path, document({"ends": [], "profit": 1}, edge | {"profit": 1})))


@pytest.mark.parametrize(
    "matrix",
    [
        MATRIX,
        np.array(MATRIX),
        np.array(MATRIX, np.float32),
        np.where(np.array(MATRIX) > 0, MATRIX, np.nan),
        scipy.sparse.coo_array(MATRIX),
        scipy.sparse.csr_matrix(MATRIX),
        FRAME,
        pl.from_numpy(np.array(MATRIX)),
    ],
    ids=lambda matrix: type(matrix).__name__,
)
def test_an_incidence_matrix_of_any_kind(matrix):
    instance = dm.from_incidence(matrix, profit=np.array(PROFIT), capacity=[4, 1, 8])
    assert instance.digest == EXPECTED.digest


def test_a_frames_labels_pair_its_series_and_come_back():
    cost = pd.Series(PROFIT, list("wxyz")).sort_values()
    least = {"c": 1, "a": -math.inf, "b": 0}
    result = dm.solve(dm.from_incidence(FRAME, cost=cost, min_load=least))
    assert (result.profit, list(result.to_frame().index)) == (-3, ["z"])
    assert result.loads() == {"a": 0, "b": 1, "c": 4} and result.mask()["z"]
    for answer in (result.mask(), result.mask()[::-1], ["z"], {"z": 1}, result.to_frame()):
        assert dm.check(result.instance, answer).verdict == "optimal"


def test_a_matrix_of_flags_is_a_set_packing():
    instance = dm.from_incidence(np.array(MATRIX) > 0, capacity=1)
    assert instance.incidences(0) == [(0, 1), (1, 1), (2, 1)] and "profit is 1" in instance.notes[0]


@pytest.mark.parametrize(
    ("matrix", "options", "cause"),
    [
        ([[1, -2]], {}, "column 1, at 0: demand -2 is negative"),
        ([[1, 2]], {"profit": [1]}, "profit has 1 entries, for 2 columns"),
        ([[1, 2]], {"profit": 1, "cost": 1}, "not both"),
        ([[1, 2]], {"capacity": None}, "give capacity= or min_load="),
        ([1, 2], {}, "expected rows and columns"),
        (FRAME, {"capacity": {"a": 1}}, "capacity has not"),
    ],
)
def test_a_bad_matrix_is_refused(matrix, options, cause):
    with pytest.raises(dm.InputError, match=cause):
        dm.from_incidence(matrix, **{"capacity": 5} | options)


@pytest.mark.parametrize("name", ["rows.csv", "rows.xlsx", "result.json"])
def test_what_is_saved_is_read_back_as_the_answer(tmp_path, name):
    instance = dm.from_edges(ROWS, CAPACITY)
    dm.save(result := dm.solve(instance), tmp_path / name)
    for answer in (tmp_path / name, result.rows(), result.to_frame(), result.mask(), [1, 2, 3]):
        report = dm.check(instance, answer)
        assert (report.verdict, report.edges, report.notes) == ("optimal", (1, 2, 3), ())


def test_what_needs_two_ends_is_refused():
    assert dm.check(EXPECTED, {"y0": 1, "y3": 1}).reasons[0].startswith("node 'b' carries 2")
    with pytest.raises(dm.InputError, match="do not say which edge is meant"):
        dm.check(EXPECTED, [("b", "c")])
    with pytest.raises(dm.InputError, match=r"--fractional .* two ends"):
        dm.check(EXPECTED, [0.5, 0, 0, 0], fractional=True)


def test_costs_with_nothing_to_serve_get_a_warning(tmp_path):
    with pytest.warns(dm.AssumptionWarning, match="the cheapest set is empty"):
        dm.from_incidence([[1], [1], [1]], cost=[3], capacity=1)
    path = tmp_path / "costs.json"
    path.write_text(
        '{"nodes": [{"id": 1, "capacity": 1}], "edges": [{"ends": [[1, 1]], "cost": 3}]}'
    )
    with pytest.warns(dm.AssumptionWarning, match="the cheapest set is empty"):
        dm.read(path, columns={"cost": "cost"})


def test_a_file_that_is_loaded_without_its_instance_is_saved_in_its_own_version(tmp_path):
    instance = dm.from_incidence([[1], [1], [1]], profit=[3], capacity=1)
    for answer in (dm.solve(instance), dm.schedule(instance)):
        dm.save(answer, tmp_path / "first.json")
        dm.save(dm.load(tmp_path / "first.json"), tmp_path / "second.json")
        assert '"version": 3' in (tmp_path / "second.json").read_text()

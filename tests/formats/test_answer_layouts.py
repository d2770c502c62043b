"""Answers that could be positions or ids, and pairs or a matrix. None is refuted on a guess."""

import io
import json

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy.optimize import linear_sum_assignment

import demandmatch as dm
from demandmatch.cli import main
from tests.formats.instances.layouts import COSTS, FILES
from tests.samples import written

pytestmark = pytest.mark.filterwarnings("error::demandmatch.AssumptionWarning")

WORKERS = dm.read(FILES / "costs.csv", **COSTS)
"""The best has Ada tile and Bo paint."""
TWO = dm.read(FILES / "two.csv", **COSTS)
ITEMS = dm.read(FILES / "items.csv", knapsack=8)
"""The items are called 1 to 4, and the best are 1 and 3."""


@pytest.fixture
def edges(tmp_path):
    """Those that an answer is read as. With prices there is no search."""

    def edges(instance, answer):
        answer = written(tmp_path, answer) if isinstance(answer, str) else answer
        return dm.check(instance, answer, prices={}).edges

    return edges


LABELLED = "worker,paint,wire,tile\nAda,0,0,1\nBo,1,0,0\n"
MARKS = np.array([[0, 0, 1], [1, 0, 0]])


@pytest.mark.parametrize(
    "answer",
    [
        *(FILES / name for name in ("answer-01.csv", "answer-01.json", "answer-worker-task.csv")),
        LABELLED,
        ",tile,paint\nBo,,x\nAda,x,\n",
        "task;Ada;Bo\npaint;no;yes\ntile;yes;no\n",
        "tile,paint,worker,remark\n1,0,Ada,new\n0,1,Bo,\n",
        "Exported by,me\nSource,solver\n" + LABELLED,
        "paint,wire,tile\n0,0,1\n1,0,0\n",
        "Ada,0,0,1\nBo,1,0,0\n",
        "Plan\n,paint,wire,tile,Total\nAda,0,0,1,1\nBo,1,0,0,1\nTotal,1,0,1,2\n",
        "-0.0 1e-9 0.9999999\n1.0 0.0 0.0\n",
        "task,worker,cost\ntile,Ada,43\npaint,Bo,34\nTotal,,77\n",
        *(pd.DataFrame(MARKS).to_csv(index=i, header=h) for i in (0, 1) for h in (False, True)),
        MARKS,
        MARKS.tolist(),
        ((0, 0, 1), (1, 0, 0)),
        [(0, 2), (1, 0)],
        linear_sum_assignment([[39, 91, 43], [34, 100, 108]]),
        pd.DataFrame(MARKS),
        pl.DataFrame(MARKS, orient="row"),
        pd.read_csv(io.StringIO(LABELLED)),
        pl.read_csv(LABELLED.encode())[::-1],
        pd.DataFrame({"worker": ["Ada", "Bo"], "task": ["tile", "paint"]}),
        [{"worker": "Ada", "task": "tile"}, {"worker": "Bo", "task": "paint"}],
    ],
    ids=lambda answer: repr(getattr(answer, "name", answer))[:40],
)
def test_the_forms_of_an_answer_to_a_matrix(edges, answer):
    assert edges(WORKERS, answer) == (2, 3)


def test_a_wrong_matrix_is_refuted_and_one_that_does_not_fit_is_not(tmp_path):
    assert dm.check(WORKERS, [[1, 0, 0], [1, 0, 0]]).verdict == "overloaded"
    for text in (
        "1,0,0,0\n0,1,0,0\n",
        LABELLED.replace("Bo", "Cy"),
        "who,paint,tile\nAda,,43\nBo,34,\n",
    ):
        with pytest.raises(dm.InputError, match="with none and 2 by 3 cells"):
            dm.check(WORKERS, written(tmp_path, text))


@pytest.mark.parametrize(
    "answer", [FILES / "answer-eye.json", "1,0\n0,1\n", [[1, 0], [0, 1]], np.eye(2, dtype=int)]
)
def test_a_matrix_that_is_also_other_pairs_is_refused(edges, answer):
    with pytest.raises(dm.InputError, match="could be a matrix, or a list of pairs"):
        edges(TWO, answer)


def test_what_settles_it(edges):
    for matrix in ("[[true, false], [false, true]]", "true,false\nfalse,true\n", np.eye(2)):
        assert edges(TWO, matrix) == (0, 3)
    for pairs in ([(1, 0), (0, 1)], "source,target\n1,0\n0,1\n", [[0, 1], [1, 0]]):
        assert edges(TWO, pairs) == (1, 2)
    with pytest.warns(dm.AssumptionWarning, match="and was read as pairs"):
        assert edges(TWO, json.dumps([(0, 0), (1, 1)])) == (0, 3)


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (LABELLED.replace("Bo", "Cy"), "As a matrix: the instance has no row 'Cy'"),
        (LABELLED.replace("1", "7"), "As a matrix: the value '7' is not from 0 to 1"),
        ([2, 0], "could be the positions of edges, or each row's column"),
        ([(1, 3), (2, 1)], "seem to count rows and columns from 1"),
        ("ada,Tile\nBo,paint\n", "no answer that can be read"),
    ],
)
def test_other_habits_are_refused_and_not_refuted(edges, answer, message):
    with pytest.raises(dm.InputError, match=message):
        edges(WORKERS, answer)


def test_a_first_row_that_may_be_misspelt_is_no_header_in_silence(edges):
    with pytest.warns(dm.AssumptionWarning, match="'Adda', 'tyle' was read as the header"):
        assert edges(WORKERS, "Adda,tyle\nBo,paint\n") == (3,)


def test_a_row_of_totals_needs_no_name(edges):
    for last in ("", "Razem"):
        assert edges(ITEMS, f"item,weight,value\n1,5,70\n3,3,40\n{last},8,110\n") == (0, 2)


class TestIds:
    def test_ids_that_would_be_refuted_as_positions_are_refused(self, capsys):
        files = [str(FILES / name) for name in ("items.csv", "answer-ids.json")]
        assert main(["check", *files, "--knapsack", "8"]) == 2
        assert (
            "could be positions from 0, or ids from the instance's column 'item'"
            in capsys.readouterr().err
        )

    @pytest.mark.parametrize(
        "answer", ["1\n3\n", {1: 1, 3: 1, 2: 0}, ["1", "3"], np.array([1.0, 3.0])]
    )
    def test_in_any_form(self, edges, answer):
        with pytest.raises(dm.InputError, match="could be positions from 0, or ids"):
            edges(ITEMS, answer)

    def test_what_settles_it(self, edges):
        for answer in (
            "item\n1\n3\n",
            "position\n0\n2\n",
            ["y0", "y2"],
            FILES / "answer-total.csv",
        ):
            assert edges(ITEMS, answer) == (0, 2)
        assert dm.check(ITEMS, ["y1", "y3"]).verdict == "overloaded"

    def test_numbers_that_can_only_be_one_of_the_two(self, edges):
        assert (edges(ITEMS, [0, 2]), edges(ITEMS, [4])) == ((0, 2), (3,))

    def test_feasible_positions_stay_positions_with_a_warning(self, edges):
        with pytest.warns(dm.AssumptionWarning, match="read as positions from 0, not as ids"):
            assert edges(ITEMS, [1, 2]) == (1, 2)

    @pytest.mark.filterwarnings("error")
    def test_no_warning_for_our_own_positions_or_where_the_verdict_is_the_same(self):
        frame = pd.DataFrame({"item": [1, 2, 3], "weight": [9, 4, 4], "value": [1, 5, 6]})
        for rows, value in ((frame, [1, 5, 6]), (frame[1:], [5, 6]), (frame, [0, 5, 0])):
            instance = dm.from_frame(rows.assign(value=value), knapsack=8)
            assert dm.check(instance, dm.solve(instance).edges).verdict == "optimal"
        alike = dm.from_frame(frame.assign(weight=4, value=5), knapsack=8)
        assert dm.check(alike, [2, 1]).verdict == "optimal"

    def test_the_index_of_the_instances_frame(self, edges):
        frame = pd.DataFrame({"source": [*"XABA"], "target": [*"YCCB"], "profit": [0, 7, 9, 1]})
        for given in (frame[1:], frame[1:].set_axis([*"abc"])):
            instance = dm.from_frame(given, demand=4, capacities={"A": 5, "B": 5, "C": 8})
            assert edges(instance, given.index[:2]) == (0, 1)
        assert edges(instance, ["a", "b"]) == (0, 1)
        instance = dm.from_frame(frame[1:], demand=4, capacities={"A": 5, "B": 5, "C": 8})
        with pytest.raises(dm.InputError, match="or ids from the instance's index"):
            edges(instance, [1, 2])


def test_float_ids_come_back_from_a_workbook(edges, tmp_path):
    frame = pd.DataFrame({"source": [1.0], "target": [2.0], "demand": 1, "profit": 1})
    instance = dm.from_frame(frame, capacity=5)
    dm.save(dm.solve(instance, "greedy"), tmp_path / "rows.xlsx")
    assert edges(instance, tmp_path / "rows.xlsx") == (0,)


@pytest.mark.parametrize("library", [pd, pl])
def test_items_with_no_names_come_back_from_their_frame(edges, library):
    items = library.DataFrame({"weight": [5, 4, 3, 3], "value": [70, 50, 40, 40]})
    instance = dm.from_frame(items, knapsack=8)
    report = dm.check(instance, dm.solve(instance).to_frame())
    assert (report.verdict, report.notes) == ("optimal", ())

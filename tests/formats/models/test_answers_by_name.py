"""Answers to a model file go by its own names, and nothing shows the edges that were added."""

import csv
import json
import pickle
from fractions import Fraction

import pytest

import demandmatch as dm
from demandmatch.cli import main
from tests.samples import DATA, written

FOLDER = DATA / "models"
with (FOLDER / "expected.tsv").open(encoding="utf-8") as index:
    ROWS = [row[:3] for row in list(csv.reader(index, "excel-tab"))[1:]]
PROJECTS = dm.read(FOLDER / "highs.lp")
NAMES = [f"build_{name}" for name in ("dam", "road", "school", "port", "rail", "park")]


@pytest.mark.filterwarnings("ignore::demandmatch.AssumptionWarning")
@pytest.mark.parametrize(("model", "answer", "objective"), ROWS)
def test_what_real_tools_wrote(model, answer, objective):
    instance = dm.read(FOLDER / model)
    report = dm.check(instance, FOLDER / answer)
    assert report.verdict == "optimal"
    assert (-report.profit if instance.costs else report.profit) == Fraction(objective)
    assert not any("file's objective" in reason for reason in report.reasons)


def test_an_mps_file_of_python_mip_has_lost_its_sense():
    with pytest.warns(dm.AssumptionWarning, match="states no sense, so it minimizes"):
        assert dm.read(FOLDER / "mip.mps").costs


@pytest.mark.parametrize(
    ("chosen", "reason"),
    [
        ("dam road port park", "row 'budget' is 16, over its limit of 15 by 1"),
        ("dam port park", "row 'needs' is 1, over its limit of 0 by 1"),
        ("road park", "row 'some' is 0, under its limit of 1 by 1"),
        ("dam road", "variable 'build_park' is 0, but is fixed at 1"),
        ("dam rail park", "variable 'build_rail' is 1, but is fixed at 0"),
        (
            "park",
            "row 'some' is 0, under its limit of 1 by 1; "
            "row 'countlo' is 1, under its limit of 2 by 1",
        ),
    ],
)
def test_it_says_which_row_is_violated_and_by_how_much(chosen, reason):
    report = dm.check(PROJECTS, [f"build_{name}" for name in chosen.split()])
    assert not report.ok and report.reasons[0] == reason


@pytest.mark.parametrize(
    "text",
    [
        "build_park 1\nbuild_dam 1\n",
        "# mine\nbuild_dam = 1\nbuild_road = 0\nbuild_park = True\n",
        "build_dam,1\nbuild_park,1\n",
        "variable,value\nbuild_dam,1\nbuild_park,1.0\nbuild_road,0\n",
        "name,value\nbuild_dam,1\nbuild_park,1\n",
        "variable\nbuild_dam\nbuild_park\n",
        "build_dam\nbuild_park\n",
        '{"build[dam]": 1, "build[park]": 1}',
        "[0, 5]",
        "[1, 0, 0, 0, 0, 1]",
    ],
)
def test_the_forms_of_an_answer(tmp_path, text):
    report = dm.check(PROJECTS, written(tmp_path, text))
    assert (report.verdict, report.profit, report.edges) == ("suboptimal", 110, (0, 5))
    assert report.better.edges == (0, 1, 2, 5)
    assert report.reasons[-1] == "to get that set, add variables 'build_road', 'build_school'"


def test_a_name_or_position_that_the_model_lacks():
    with pytest.raises(dm.InputError, match="the model has no variable 'y0'"):
        dm.check(PROJECTS, {"y0": 1})
    with pytest.raises(dm.InputError, match="given as no graph"):
        dm.check(PROJECTS, [("budget", "some")])
    assert dm.check(PROJECTS, [0, 5, 6]).reasons[0].startswith("there is no variable 6")
    assert "build_dam = 0.5" in dm.check(PROJECTS, {"build_dam": 0.5}).reasons[0]


def test_the_added_edges_appear_nowhere(tmp_path):
    result, chosen = dm.solve(PROJECTS), [NAMES[e] for e in (0, 1, 2, 5)]
    assert PROJECTS.edge_count > len(NAMES) and result.profit == Fraction("126.5")
    assert [row["variable"] for row in result.rows()] == list(result.to_frame().variable) == chosen
    assert result.mask().tolist() == [name in chosen for name in NAMES]
    loads = {"budget": 13.5, "needs": -1, "some": 2, "countup": 4, "countlo": 4}
    assert result.loads() == loads
    dm.save(result, tmp_path / "rows.csv")
    for text in (str(result), result._repr_html_(), (tmp_path / "rows.csv").read_text()):
        assert "constant" not in text and "1 - " not in text and "edge" not in text
    assert "; maximize the objective, with 1 required; 5 rows" in result.description
    assert "4 of 6 variables" in str(result)
    for answer in (tmp_path / "rows.csv", result, result.edges, result.mask(), result.to_frame()):
        assert dm.check(PROJECTS, answer).edges == (0, 1, 2, 5)
    assert dm.solve(PROJECTS, start=[0, 5]).profit == result.profit
    with pytest.raises(dm.InputError, match="row 'needs' is 1, over its limit of 0"):
        dm.solve(PROJECTS, start=[0, 3, 5])
    assert pickle.loads(pickle.dumps(result)).loads() == loads


def test_an_infeasible_model_names_the_rows_that_clash(tmp_path):
    rows = " a: x - y >= 1\n idle: x + y + z <= 2\n b: y - x + 0.5 z >= 0\n"
    instance = dm.read(written(tmp_path, f"min\n x\nst\n{rows}bin\n x y z\nend"))
    result = dm.solve(instance)
    assert {*result.obstacle.unserved, *result.obstacle.full} == {"a", "b"}
    assert "row 'a' >= 1" in str(result) and "row 'b' >= 0" in str(result)
    assert dm.check(instance, {"status": "infeasible"}).verdict == "infeasible"


@pytest.mark.parametrize("sign", ["", "-"])
def test_a_solvers_duals_go_by_the_models_rows(tmp_path, sign):
    text = "min\n 2 x + 3 y\nst\n cover: -x - y <= -1\n one: x <= 1\nbin\n x y\nend"
    instance = dm.read(written(tmp_path, text))
    duals = f"Optimal - objective value 2\n0 cover -1 {sign}2\n1 one 1 0\n0 x 1 0\n1 y 0 1\n"
    (tmp_path / "duals.sol").write_text(duals)
    assert dm.check(instance, prices=tmp_path / "duals.sol").upper_bound == -2


def test_every_command_takes_a_model(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    model, answer = str(FOLDER / "scip.mps"), str(FOLDER / "scip.sol")
    for command in (
        ["solve", model, "--start", answer, "-o", "result.json"],
        ["check", model, "result.json", "--require-certificate"],
        ["export", model, "-o", "instance.json"],
        ["check", "instance.json", "result.json"],
        ["explain", model, answer, "-o", "page.html"],
    ):
        assert main(command) == 0, (command, capsys.readouterr())
    assert json.loads((tmp_path / "result.json").read_text())["version"] == 3


def test_a_schedule_has_no_row_for_the_constant(tmp_path):
    instance = dm.read(written(tmp_path, "max\n a + b + 5\nst\n c: a + b <= 1\nbin\n a b\nend"))
    dm.save(schedule := dm.schedule(instance), tmp_path / "slots.csv")
    assert [row["variable"] for row in schedule.rows()] == ["a", "b"]
    assert "constant" not in str(schedule) + (tmp_path / "slots.csv").read_text()
    assert dm.check(instance, tmp_path / "slots.csv").verdict == "optimal"

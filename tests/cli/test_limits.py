"""Questions that are limits on a table, as commands and from frames, and their answers' words."""

import json
import re
from pathlib import Path

import pandas as pd
import polars as pl
import pytest

import demandmatch as dm

EXAMPLES = Path(__file__).resolve().parents[2] / "examples/limits"
HOSTS = f'"{EXAMPLES}/hosts.csv"'
QUESTIONS = {
    "lineup": (
        ("profit", "points", 234),
        [
            f'count per pos = "{EXAMPLES}/positions.csv"[players]',
            "count per team <= 2",
            "salary <= 32000",
        ],
    ),
    "two-resources": (("profit", "value", 16), ["weight <= 9", "volume <= 10"]),
    "budget-categories": (("profit", "votes", 215), ["cost <= 120", "cost per category <= 60"]),
    "placements": (
        ("cost", "latency", 54),
        ["count per vm = 1", f"ram per host <= {HOSTS}[ram]", f"disk per host <= {HOSTS}[disk]"],
    ),
    "projects": (
        ("cost", "rank", 13),
        ["count per student = 1", "count per project <= 2", "count per supervisor <= 3"],
    ),
    "routes": (("profit", "value", 250), ["rate per each links <= 100"]),
}


def arguments(name, *more):
    (role, column, _), limits = QUESTIONS[name]
    limits = [word for limit in (*limits, *more) for word in ("--limit", limit)]
    return [EXAMPLES / f"{name}.csv", f"--{role}-column", column, *limits]


def python_limits(name, library):
    def bounds(file, key, column):
        table = library.read_csv(EXAMPLES / file)
        return table.set_index(key)[column] if library is pd else table.select(key, column)

    return {
        "lineup": [
            dm.Limit(per="pos", exactly=bounds("positions.csv", "pos", "players")),
            dm.Limit(per="team", at_most=2),
            dm.Limit("salary", at_most=32000),
        ],
        "two-resources": [dm.Limit("weight", at_most=9), dm.Limit("volume", at_most=10)],
        "budget-categories": [
            dm.Limit("cost", at_most=120),
            dm.Limit("cost", per="category", at_most=60),
        ],
        "placements": [
            dm.Limit(per="vm", exactly=1),
            *(
                dm.Limit(r, per="host", at_most=bounds("hosts.csv", "host", r))
                for r in ("ram", "disk")
            ),
        ],
        "projects": [
            dm.Limit(per="student", exactly=1),
            dm.Limit(per="project", at_most=2),
            dm.Limit(per="supervisor", at_most=3),
        ],
        "routes": [dm.Limit("rate", each="links", at_most=100)],
    }[name]


def assert_own_terms(text):
    assert re.findall(r".*\b(?:node|edge|capacit|least load).*", text) == []


@pytest.mark.parametrize("name", QUESTIONS)
def test_each_question_is_one_command_and_its_outputs_check(run, name):
    role, _, best = QUESTIONS[name][0]
    for output in ("result.json", "rows.csv", "rows.xlsx"):
        solved = run("solve", *arguments(name), "-o", output)
        checked = run("check", *arguments(name), output)
        for status, out, err in (solved, checked):
            assert (status, err) == (0, "")
            assert re.search(rf"^{role} +{best}\n", out, re.MULTILINE) and "optimal: " in out
            assert_own_terms(out)
    header = (EXAMPLES / f"{name}.csv").read_text().splitlines()[0]
    assert Path("rows.csv").read_text().splitlines()[0] == header


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("library", [pd, pl])
@pytest.mark.parametrize("name", QUESTIONS)
def test_each_question_is_a_few_lines_from_a_frame(name, library):
    role, column, best = QUESTIONS[name][0]
    frame = library.read_csv(EXAMPLES / f"{name}.csv")
    instance = dm.from_frame(frame, columns={role: column}, limits=python_limits(name, library))
    result = dm.solve(instance)
    chosen = frame[result.mask()] if library is pd else frame.filter(result.mask())
    assert (result.status, chosen[column].sum()) == ("optimal", best)
    assert result.to_frame().equals(chosen)
    assert (
        dm.check(instance, chosen).edges == dm.check(instance, result.mask()).edges == result.edges
    )
    assert_own_terms(f"{result}\n{result._repr_html_()}")


def test_the_summary_and_the_loads_give_each_limits_use():
    rows = pd.read_csv(EXAMPLES / "placements.csv")
    limits = python_limits("placements", pd)
    result = dm.solve(dm.from_frame(rows, columns={"cost": "latency"}, limits=limits))
    assert "limits       count per vm: 1 of exactly 1 in each of 7 groups\n" in str(result)
    for host, ram in result.to_frame().groupby("host")["ram"].sum().items():
        assert result.loads()["ram per host", host] == ram
        assert f"ram per host {host}: {ram} of {32 if host == 'D' else 16}\n" in str(result)
    with pytest.raises(dm.PreconditionError, match="use rows"):
        result.pairs()


def test_of_many_groups_the_tightest_are_shown():
    frame = pd.DataFrame({"g": range(50), "w": range(50), "profit": 1})
    text = str(dm.solve(dm.from_frame(frame, limits=["w per g <= 47"])))
    assert re.findall(r"w per g (\d+): \1 of 47", text) == ["47", "46", "45"]
    assert "w per g: 47 more groups, none nearer to its bound" in text


def test_the_limits_that_clash_are_named_as_they_were_written(run):
    status, out, _ = run("solve", *arguments("budget-categories", "count >= 6"), "-o", "no.json")
    assert status == 1 and "no set of rows meets every limit" in out
    assert "clash        count >= 6\n             cost " in out
    checked = run("check", *arguments("budget-categories", "count >= 6"), "no.json")
    assert "these cannot all be met: count >= 6; cost " in checked.out
    assert_own_terms(out + checked.out)


@pytest.mark.parametrize(
    ("answer", "verdict"),
    [
        ("item\na\nb\n", "overloaded: volume: 18 of 10, 8 over"),
        ("a\nb\n", "overloaded: volume: 18 of 10, 8 over"),
        ("item,value\nc,6\nb,9\n", "to get that set, drop row 3 (b); add row 2 (a)"),
        ("item,chosen\na,1\nb,0\nc,0\n", "underloaded: count: 1 (at least 2), 1 short"),
        ("item\na\nz\n", "the instance has no such row"),
        ("[0, 7]", "no row has the position 7"),
        ("item\na\na\n", "row 2 (a) is listed twice"),
        ("item,chosen\na,1\nb,0\nc,0.5\n", "no set of rows: row 4 (c) = 0.5"),
    ],
)
def test_check_judges_anothers_rows_in_the_same_terms(run, answer, verdict):
    Path("answer.csv").write_text(answer)
    _, out, err = run("check", *arguments("two-resources", "count >= 2"), "answer.csv")
    assert verdict in out
    assert_own_terms(out + err)


def test_every_other_command_takes_limits(run):
    assert run("export", *arguments("routes"), "-o", "model.lp").status == 0
    assert run("export", *arguments("routes"), "-o", "model.json").status == 0
    for model in ("model.lp", "model.json"):
        assert json.loads(run("solve", model, "--json").out)["profit"] == 250
    scheduled = run("schedule", *arguments("routes"))
    assert "slots        2\n" in scheduled.out
    refused = run("schedule", *arguments("routes", "count >= 1"))
    assert "cannot have lower bounds, such as count >= 1" in refused.err
    assert_own_terms(scheduled.out + refused.err)
    assert run("explain", *arguments("routes"), "-o", "page.html").status == 0
    assert "rate per links B-C" in Path("page.html").read_text("utf-8")


def test_a_file_of_bounds_is_never_overwritten(run):
    Path("bounds.csv").write_text(text := "item,most\na,1\nb,1\nc,1\n")
    limit = "count per item <= bounds.csv[most]"
    assert run("solve", *arguments("two-resources", limit), "-o", "bounds.csv").status == 2
    assert Path("bounds.csv").read_text() == text


@pytest.mark.filterwarnings("error")
def test_rows_may_be_given_by_the_cells_that_tell_them_apart():
    rows = pd.read_csv(EXAMPLES / "placements.csv")
    limits = python_limits("placements", pd)
    instance = dm.from_frame(rows, columns={"cost": "latency"}, limits=limits)
    result = dm.solve(instance)
    chosen = result.to_frame()
    host_of = dict(zip(chosen["vm"], chosen["host"], strict=True))
    swapped = {(host, vm): 1 for vm, host in host_of.items()}
    for answer in (host_of, list(host_of.items()), swapped, list(chosen.itertuples(index=False))):
        assert dm.check(instance, answer).edges == result.edges
    with pytest.raises(dm.InputError, match="no column has all of 'Z'"):
        dm.check(instance, {"v0": "Z"})
    with pytest.raises(
        dm.InputError, match=r"entry 0 \('v0'\): this could be any of index 0 \(v0, A\)"
    ):
        dm.check(instance, [{"vm": "v0"}])
    with pytest.raises(dm.InputError, match="matching: count per vm v0: 2 of exactly 1, 1 over"):
        dm.solve(instance, start=[0, 1])
    assert repr(instance) == "<Instance: 28 rows, 3 limits>"

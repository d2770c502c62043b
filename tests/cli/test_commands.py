import json
import re
import shlex
from pathlib import Path

import pytest

import demandmatch as dm
from demandmatch.cli import generate, texts
from demandmatch.cli.arguments import COLUMN_ROLES, parse_arguments
from demandmatch.formats.tables.columns import NAMEABLE
from demandmatch.methods import METHODS
from demandmatch.problems.families import random_family
from tests.samples import BEST, DATA, SAMPLES, SMALL, SMALL_PATH, SOLVER_FILES, written

TABLE = (SAMPLES / "small.csv", "--capacities", SAMPLES / "small-nodes.csv")


def test_solve_prints_a_summary(run):
    status, out, err = run("solve", SMALL_PATH)
    assert (status, err) == (0, "")
    assert (
        out.startswith("read         9 edges on 6 nodes") and "\nchosen       5 of 9 edges\n" in out
    )
    assert "profit       47\n" in out and "status       optimal: no set is worth more\n" in out
    assert "fullest      node 'd': 10 of 10 (100%)\n             node 'a': 10 of 11 (90.9%)" in out


def test_json_is_the_result_file_and_checks_against_any_form_of_the_instance(run):
    status, out, _ = run("solve", "--json", *TABLE, "-o", "result.json")
    assert status == 0 and out == Path("result.json").read_text()
    status, out, _ = run("check", SMALL_PATH, "--json", "result.json")
    assert (status, json.loads(out)["verdict"]) == (0, "optimal")


def test_rows_have_the_users_columns(run):
    run("solve", *TABLE, "-o", "rows.csv")
    assert Path("rows.csv").read_text() == (SAMPLES / "answer-rows.csv").read_text()


def test_notes_go_to_standard_error(run):
    _, out, err = run("solve", SAMPLES / "small-dressed.csv", "--capacity", 9, "--json")
    assert json.loads(out)["status"] == "optimal" and "'Value' was read as the profit" in err


def test_any_answer_can_be_the_start(run):
    greedy = ("solve", SMALL_PATH, "--method", "greedy", "--json")
    assert json.loads(run(*greedy).out)["edges"] != [0, 1, 6]
    start = written(Path(), "source,target\na,c\n")
    assert 1 in json.loads(run(*greedy, "--start", start).out)["edges"]
    assert json.loads(run(*greedy, "--start", SOLVER_FILES / "scip_opt.sol").out)["profit"] == 47


@pytest.mark.parametrize(
    ("answer", "options", "status", "text"),
    [
        ("gurobi_opt.sol", [], 0, "verdict      optimal"),
        ("cbcdev_stopped.sol", [], 0, "suboptimal: the best set is worth 47, which is 1 more"),
        ("cbcdev_stopped.sol", ["--max-gap", "2.2%"], 0, "proved to be within 2.2%"),
        ("cbcdev_stopped.sol", ["--max-gap", "0.021"], 1, "proved to be more than 2.1%"),
        ("scip_relax.sol", [], 1, "fractional: this is no set of edges: y1 = 0.2"),
        ("scip_relax.sol", ["--max-gap", "1"], 1, "fractional"),
        ("scip_relax.sol", ["--fractional"], 0, "profit       811/15 (about 54.066667)"),
        ("scip_infeasible.sol", [], 2, "this SCIP run found none"),
        ("glpk_relax_w.sol", ["--prices"], 0, "upper bound  54"),
        ("scip_opt.sol", ["--prices", SAMPLES / "answer-prices.csv"], 0, "within 13.0%"),
    ],
)
def test_check(run, answer, options, status, text):
    outcome = run("check", SMALL_PATH, SOLVER_FILES / answer, *options)
    assert outcome.status == status and text in (outcome.err if status == 2 else outcome.out)


def test_check_json_attaches_the_better_set(run):
    report = json.loads(run("check", SMALL_PATH, SOLVER_FILES / "cbcdev_stopped.sol", "--json").out)
    assert (report["verdict"], report["profit"], report["upper_bound"]) == ("suboptimal", 46, 47)
    assert report["better"] == {"difference": 1, "profit": 47, "edges": list(BEST)}
    assert report["claim"]["solver"] == "CBC"


def test_check_json_gives_an_endless_decimal_as_a_fraction_too(run):
    answer = SOLVER_FILES / "cbcdev_relax.sol"
    report = json.loads(run("check", SMALL_PATH, answer, "--json", "--fractional").out)
    assert (report["upper_bound"], report["exact_upper_bound"]) == (
        pytest.approx(811 / 15),
        "811/15",
    )
    assert {step["sign"] for step in report["structure"]["walk"]} <= {1, -1}


def test_what_stays_undecided_is_status_3(run, monkeypatch):
    weak = dm.load(DATA / "version-1" / "prices.json")
    monkeypatch.setattr("demandmatch.solver.solve", lambda *_, **__: weak)
    assert run("check", SMALL_PATH, SOLVER_FILES / "scip_opt.sol", "--max-gap", 0).status == 3
    monkeypatch.setattr("demandmatch.checkers.work.BASE_STEPS", -(10**9))
    status, _, err = run("check", SMALL_PATH, DATA / "version-1" / "branches.json")
    assert status == 3 and "demands more than the limit" in err


def test_export(run):
    assert run("export", *TABLE, "-o", "small.json").status == 0
    assert dm.read("small.json") == SMALL
    run("export", SMALL_PATH, "-o", "model.lp", "--minimize")
    assert Path("model.lp").read_text().startswith("Minimize\n obj: - 10 y0 - 7 y1")
    assert "floating-point" in run("export", DATA / "cases" / "int64-wrap.json", "-o", "a.mps").err


def test_generate(run):
    run("generate", "loose", "--edges", 30, "--seed", 2, "-o", "loose.json")
    assert dm.read("loose.json") == random_family("loose", 30, 2)
    run("generate", "triangle-gap", "--k", 4, "-o", "gap.json")
    assert dm.read("gap.json").capacity == (6, 6, 6)
    path = written(Path(), "p edge 3 2\ne 1 2\ne 2 3\n")
    run("generate", "stable-set", "--graph", path, "-o", "reduced.json")
    assert dm.solve(dm.read("reduced.json"), "exact").profit == 2 * 2 + 2


@pytest.mark.parametrize("name", ["slots.json", "slots.csv"])
def test_schedule(run, name):
    assert "slots        3\nlower bound  3" in run("schedule", *TABLE, "-o", name).out
    report = json.loads(run("check", *TABLE, name, "--json").out)
    assert (report["verdict"], report["slot_count"], report["lower_bound"]) == ("optimal", 3, 3)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "choose a command"),
        (["sovle"], "invalid choice"),
        (["solve"], "INSTANCE"),
        (["solve", "absent.json"], "absent.json: No such file"),
        (["solve", "."], "Is a directory"),
        (["solve", "absent.json", "--method", "best"], "there is no method 'best'"),
        (["solve", "absent.json", "--gap", "lots"], "gap: 'lots' is not a number"),
        (["solve", "absent.json", "--time-limit", "-1"], "time limit must be 0 or more"),
        (["solve", "absent.json", "-o", "no/such.json"], "cannot write no/such.json"),
        (["solve", "absent.json", "-o", "result.txt"], "must end in one of .json, .csv"),
        (["solve", SMALL_PATH, "--method", "tree-rounding"], "needs a simple forest"),
        (["solve", SMALL_PATH, "--start", SOLVER_FILES / "scip_relax.sol"], "start cannot be used"),
        (["solve", SMALL_PATH, "--start", DATA / "version-1/schedule.json"], "is a schedule"),
        (["solve", SAMPLES / "small.csv"], "--capacities FILE"),
        (["check", SMALL_PATH], "name the answer"),
        (["check", SMALL_PATH, SMALL_PATH, "--max-gap", "5"], "such as 0.01 for 1%"),
        (["generate", "dense", "-o", "a.json"], "there is no family 'dense'"),
        (["generate", "tight", "--k", "3", "-o", "a.json"], "--k does not apply to tight"),
        (["generate", "stable-set", "-o", "a.json"], "--graph FILE"),
        (["schedule", SAMPLES / "small.csv", "--capacity", "6"], "edge 2 ('a' - 'd')"),
    ],
)
def test_bad_usage_is_one_message_and_status_2(run, arguments, message):
    status, out, err = run(*arguments)
    assert (status, out) == (2, "")
    assert err.startswith("demandmatch: error: ") and message in err
    assert not list(Path().iterdir())


def test_an_input_is_never_overwritten(run):
    path = written(Path(), SMALL_PATH.read_text(), "mine.json")
    for command in ("solve", "export", "schedule"):
        assert "would overwrite an input" in run(command, path, "-o", "./mine.json").err
    assert path.read_text() == SMALL_PATH.read_text()


def test_a_failed_write_still_prints_the_answer(run, monkeypatch):
    def full_disk(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "replace", full_disk)
    status, out, err = run("solve", SMALL_PATH, "-o", "result.json")
    assert status == 2 and "profit       47" in out and "No space left" in err


def test_a_crash_is_never_taken_for_a_refutation(run, monkeypatch):
    monkeypatch.delenv("DEMANDMATCH_DEBUG", raising=False)
    monkeypatch.setattr("demandmatch.cli.check.check", lambda *_, **__: 1 / 0)
    status, _, err = run("check", SMALL_PATH, SMALL_PATH)
    assert status == 3 and "internal error" in err


def test_a_files_text_cannot_steer_the_terminal(run):
    answer = written(Path(), "solution status: \x1b[2J\nobjective value: 0\n")
    assert r"SCIP: \x1b[2J" in run("check", SMALL_PATH, answer).out


def test_help_lists_what_there_is(run):
    def listed(command):
        names = r"^  ([a-z][a-z-]+(?=  )|[a-z][a-z-]+(?:, [a-z-]+)+$)"
        lines = re.findall(names, run(command, "--help").out, re.MULTILINE)
        return {name for line in lines for name in line.split(", ")}

    assert listed("solve") == set(METHODS)
    assert listed("generate") == set(generate.NAMES)
    assert COLUMN_ROLES == NAMEABLE


@pytest.mark.parametrize("command", texts.COMMANDS)
def test_the_examples_in_the_help_parse(run, command):
    examples = re.findall(
        r"^  demandmatch (.*)", run(command, "-h").out.replace("\\\n", ""), re.MULTILINE
    )
    assert {parse_arguments(shlex.split(example)).command for example in examples} == {command}

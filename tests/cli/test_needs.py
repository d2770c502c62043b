"""Questions that people bring: each is one command on the file as it is, and a few lines."""

import json

import pandas as pd
import pytest

import demandmatch as dm
from tests.formats.instances.optima import best
from tests.samples import DATA

pytestmark = pytest.mark.filterwarnings("error::demandmatch.AssumptionWarning")

NEEDS = DATA / "needs"


def hours():
    return dm.from_frame(
        pd.read_csv(NEEDS / "hours.csv"),
        columns={"source": "job", "target": "machine", "target_demand": "hours"},
        demand=1,
        source_capacity=1,
        capacities=pd.read_csv(NEEDS / "hours-machines.csv"),
    )


def costs():
    matrix = pd.read_csv(NEEDS / "cost-matrix.csv", index_col=0)
    return dm.from_matrix(matrix, "cost", demand=1, capacity=1, source_min_load=1)


def scores():
    frame = pd.read_csv(NEEDS / "scores.csv", names=["source", "target", "profit"])
    return dm.from_frame(frame, demand=1, min_load=2, source_capacity=2, target_capacity=4)


def required():
    frame = pd.read_csv(NEEDS / "required.csv")
    return dm.from_frame(frame, capacity=5, columns={"required": "required"})


def traffic():
    matrix = pd.read_csv(NEEDS / "traffic-matrix.csv", index_col=0)
    return dm.from_matrix(matrix, "demand", capacity=7)


def items():
    return dm.from_frame(pd.read_csv(NEEDS / "items.csv"), knapsack=8)


def sacks():
    return dm.read(NEEDS / "five-equal-sacks.json", source_min_load="full")


QUESTIONS = {
    hours: (
        "hours.csv --source-column job --target-column machine --target-demand-column hours "
        "--demand 1 --source-capacity 1 --capacities hours-machines.csv",
        39,
    ),
    costs: ("cost-matrix.csv --matrix cost --demand 1 --capacity 1 --source-min-load 1", -115),
    scores: (
        "scores.csv --header source,target,profit --demand 1 --min-load 2 "
        "--source-capacity 2 --target-capacity 4",
        55,
    ),
    required: ("required.csv --capacity 5 --required-column required", 4),
    traffic: ("traffic-matrix.csv --matrix demand --capacity 7", 16),
    items: ("items.csv --knapsack 8", 110),
    sacks: ("five-equal-sacks.json --source-min-load full", None),
}


@pytest.mark.parametrize("question", QUESTIONS)
def test_the_command_and_python_state_one_problem_and_get_its_optimum(run, question):
    command, optimum = QUESTIONS[question]
    words = [NEEDS / word if "." in word else word for word in command.split()]
    instance = question()
    if optimum is not None:
        assert best(instance) == optimum
    status = "infeasible" if optimum is None else "optimal"
    outcome = run("solve", *words, "--json", "-o", "result.json")
    written = json.loads(outcome.out)
    assert (outcome.status, written["status"]) == (optimum is None, status)
    assert (written["profit"], written["digest"]) == (optimum, instance.digest)
    assert dm.check(instance, "result.json").verdict == status


def test_a_gap_of_one_is_explained(run):
    arguments = ("solve", NEEDS / "items.csv", "--knapsack", 8, "--gap")
    assert (
        run(*arguments, "1").err
        == "note: a gap of 1 means 100%; for one percent, write 1% or 0.01\n"
    )
    assert run(*arguments, "100%").err == run(*arguments, "1%").err == ""


def test_the_terminal_has_each_note_once(run):
    outcome = run("solve", DATA / "faults" / "unused-constraints.csv", "--capacity", 20)
    assert (outcome.out + outcome.err).count("'quantity', 'required' play no part") == 1


PAIRING = "--cost-column weight --demand 1 --capacity 1 --min-load 1"
LARGEST = "--demand 1 --capacity 1 --most-pairs"
RANKS = "--source-column student --target-column project --cost-column rank"


@pytest.mark.parametrize(
    ("name", "options", "said"),
    [
        ("pair-up-21.csv", PAIRING, ["infeasible"]),
        ("pair-up-clusters-108.csv", PAIRING, ["optimal", "cost 7414"]),
        ("nan-row.csv", f"--matrix cost {LARGEST}", ["optimal", "cost 0.35000000000000000"]),
        ("ranks-600.csv", f"{RANKS} {LARGEST}", ["optimal", " 579 ", "cost 1161"]),
        ("max-cardinality.txt", f"--header source,target,profit {LARGEST}", ["bound 10 "]),
    ],
)
def test_matchings_and_most_pairs_are_proved_in_the_users_numbers(run, name, options, said):
    solved = run("solve", NEEDS / name, *options.split(), "-o", "result.json")
    checked = run("check", NEEDS / name, "result.json", *options.split())
    assert (solved.status, checked.status) == ("infeasible" in said, 0)
    for outcome in (solved, checked):
        assert all(text in " ".join(outcome.out.split()) for text in said)
        assert "cheapest set is empty" not in outcome.err


def test_the_command_points_to_most_pairs_and_takes_no_gap_with_it(run):
    matrix = ("solve", NEEDS / "nan-row.csv", "--matrix", "cost", "--demand", 1, "--capacity", 1)
    assert "--most-pairs" in run(*matrix).err
    assert "--most-pairs" in run(*matrix, "--source-min-load", 1).out
    assert "leave the gap out" in run(*matrix, "--most-pairs", "--gap", "1%").err


def test_most_pairs_does_not_count_the_hidden_edges_of_a_model(run, tmp_path):
    (model := tmp_path / "m.lp").write_text("max\n x + y\nst\n c: x - y <= 0\nbinary\n x y\nend\n")
    assert "cannot count the variables" in run("solve", model, "--most-pairs").err

from importlib.metadata import version

import pytest

from benchmarks import compare, tables
from benchmarks.instances import load, named_set, published, title, with_limit
from benchmarks.plots import overview, plot
from benchmarks.runs import OURS, Run, execute, judge
from benchmarks.tables import report
from demandmatch.problems.families import random_family
from tests.oracles import make

KNAPSACK = make([10, None], [(0, 1, 11, 99), (0, 1, 6, 7), (0, 1, 5, 4), (0, 1, 5, 4)])
RUNS = [
    Run("a|b", "d", OURS, 30, "1000", seconds=1, trace=[(1, 990)], bound=1100),
    Run("a|b", "d", "CBC", 30, seconds=30, trace=[(30, 900)], bound=900, rejected=2),
    Run("a|b", "d", "HiGHS", 30, seconds=45, trace=[(2, 10), (9, 1000)], bound=1000),
    Run("a|b", "d", "SCIP", 30, failure="exit status -11: "),
]


def test_only_answers_that_pass_the_check_count():
    run = Run("knapsack", KNAPSACK.digest, "CBC", 1)
    for seconds, chosen in enumerate([[0], [0, 1], [1], [1, 2]]):
        judge(run, KNAPSACK, KNAPSACK.candidates, {"seconds": seconds, "chosen": chosen})
    assert (run.trace, run.rejected) == ([(0, 7), (3, 8)], 1)


@pytest.mark.parametrize("solver", ["CBC", "HiGHS", OURS])
def test_each_solver_solves_the_same_problem(solver):
    """Without its least load, its required edge or its unequal ends, the optimum would differ."""
    if solver == "HiGHS" and version("highspy").startswith("1.10."):
        pytest.skip("the benchmark's process for HiGHS crashes with this version")
    edges = [(0, 1, (6, 1), 7), (0, 1, (3, 1), -1), (0, 2, (2, 5), -2), (0, 2, (1, 5), -3)]
    wide = make([12, 2, 10], edges, min_load=[0, 0, 4], required=[1])
    run = execute(Run("wide", wide.digest, solver, 60), wide)
    assert (run.failure, run.profit, run.bound) == ("", 4, 4)
    assert run.seconds >= run.trace[-1][0] > 0


def test_the_table_shows_losses_false_bounds_and_failures():
    table = report(RUNS)
    assert (
        r"| a\|b | 990 | 900 | **1,000** | none | 1,100 | 1,000 | 10% | 1.00 | HiGHS, 45.00"
        in table
    )
    assert "| 1% | 0% | profit, bound, proof |" in table
    assert "We prove 0 optimal, and the peers together 1, of which we miss 1" in table
    assert "claimed a bound of 900, which is false" in table
    assert "2 of its answers were not feasible" in table
    assert r"SCIP on a\|b failed: exit status -11" in table


@pytest.mark.parametrize("draw", [plot, overview])
def test_the_plots_cope_with_a_solver_that_found_nothing(tmp_path, draw):
    draw(RUNS, tmp_path / "profit.png")
    assert (tmp_path / "profit.png").read_bytes().startswith(b"\x89PNG")


def test_a_second_call_resumes_and_a_missing_peer_is_skipped(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(compare, "is_installed", lambda solver, _: solver == "greedy")
    options = ["--solvers", "greedy", "SCIP", "--out", str(tmp_path)]
    results = tmp_path / "results.jsonl"
    compare.main(["tight:20", *options])
    first = results.read_text()
    results.write_text(first + '{"instance": "cut sh')
    compare.main(["tight:20", "path:5", *options])
    assert results.read_text().startswith(first)
    assert results.read_text().count("\n") == 2
    assert "SCIP is skipped: pyscipopt is not installed" in capsys.readouterr().err
    tables.main([str(tmp_path)])
    assert "| path:5 | **" in capsys.readouterr().out


def test_instances_by_name(tmp_path):
    edges, capacities = tmp_path / "x.edges.csv", tmp_path / "x.capacities.csv"
    edges.write_text("source,target,demand,profit\na,b,1,2\n")
    capacities.write_text("node,capacity\na,3\nb,4\n")
    assert load(str(edges)).capacity == load(f"{edges},{capacities}").capacity == (3, 4)
    assert title(f"{edges},{capacities}") == "x"
    assert load("loose:50:7") == random_family("loose", 50, 7)


def test_a_limit_and_a_published_profit_go_with_a_name(tmp_path):
    assert with_limit("tight:100@2.5") == ("tight:100", 2.5)
    (tmp_path / "gap").mkdir()
    (tmp_path / "gap" / "a.json").touch()
    (tmp_path / "MANIFEST.tsv").write_text("file\tpublished_optimum\nb\t1\ngap/a.json\t-7\n")
    assert published(str(tmp_path / "gap" / "a.json")) == "-7"


def test_the_standard_set(shared_data):
    titles = set(map(title, named_set("standard", shared_data)))
    assert {"tight:10000", "brain-volume", "midl"} <= titles

"""The awkward instances, and the files that seven real solvers wrote."""

from fractions import Fraction

import pytest

import demandmatch as dm
from tests.samples import DATA, SMALL, SOLVER_FILES, expected_rows, positions

CASES, WRONG = DATA / "cases", SOLVER_FILES / "wrong"


@pytest.mark.parametrize("row", expected_rows(CASES), ids=lambda row: row["file"])
def test_cases(tmp_path, row):
    if row["optimum"] == "error":
        named = "--bipartite" if row["file"] == "self-loop.json" else "nan is not a number"
        with pytest.raises(dm.InputError, match=rf"edge 0 \(.*{named}"):
            dm.read(CASES / row["file"])
        return
    instance = dm.read(CASES / row["file"])
    result = dm.solve(instance)
    for name in ("result.json", "rows.csv"):
        dm.save(result, tmp_path / name)
        report = dm.check(instance, tmp_path / name)
        assert (report.verdict, report.profit) == ("optimal", Fraction(row["optimum"]))


@pytest.mark.parametrize("row", expected_rows(SOLVER_FILES), ids=lambda row: row["file"])
def test_solver_files(row):
    path = SOLVER_FILES / row["file"]
    if row["verdict"] == "no_solution":
        with pytest.raises(dm.InputError, match="no solution"):
            dm.check(SMALL, path)
        return
    report = dm.check(SMALL, path)
    assert report.verdict == row["verdict"]
    assert row["solver"].startswith(report.claim.solver)
    if row["verdict"] == "fractional":
        relaxed = dm.check(SMALL, path, fractional=True)
        is_plain_lp = row["file"] != "cbcdev_relax.sol"
        assert relaxed.verdict == ("optimal" if is_plain_lp else "suboptimal")
        assert relaxed.upper_bound == Fraction(811, 15)
    else:
        assert (report.edges, report.profit) == (positions(row["edges"]), int(row["profit"]))
        assert report.upper_bound == 47


@pytest.mark.parametrize("row", expected_rows(WRONG), ids=lambda row: row["instance"])
def test_wrong_answers_that_solvers_called_optimal(row):
    instance, optimum = dm.read(WRONG / row["instance"]), int(row["true_optimum"])
    best = dm.check(instance, positions(row["an_optimal_set"]))
    assert (best.verdict, best.profit) == ("optimal", optimum)
    if not row["solution"]:
        return
    report = dm.check(instance, WRONG / row["solution"])
    assert report.verdict == row["kind"].replace("infeasible", "overloaded")
    assert (report.edges, report.profit) == (positions(row["edges"]), int(row["profit"]))
    if report.verdict == "suboptimal":
        assert (report.better.profit, report.better.difference) == (
            optimum,
            optimum - report.profit,
        )
    else:
        assert report.reasons[0].endswith("by 1")

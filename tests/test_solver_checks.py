"""`solve` has its own `Result` accepted by the proved checker, or says that it had no time to."""

import pytest

import demandmatch as dm
from demandmatch import solver
from demandmatch.checkers.bounds import certified_bound
from demandmatch.checkers.results import claims
from demandmatch.model.errors import Rejected
from tests.checkers.test_premises import PATH, counting


@pytest.mark.parametrize("method", ["auto", "greedy", "tree-rounding", "tree-fptas"])
def test_solve_returns_the_very_result_that_the_checker_accepted(method, monkeypatch):
    counting(monkeypatch, solver, "check_result", accepted := [])
    counting(monkeypatch, claims, "counted_bound", checks := [])
    monkeypatch.delattr(solver, "certified_bound")
    result = dm.solve(PATH, method)
    assert result.bound_checked and len(checks) == 1 and accepted[0][1] is result
    assert result.upper_bound == certified_bound(PATH, result.certificate)


def test_a_fault_in_making_the_result_is_caught(monkeypatch):
    monkeypatch.setattr(solver, "_status", lambda *_: "optimal")
    with pytest.raises(Rejected, match="the status is optimal, but the profit 5 is below"):
        dm.solve(PATH, "tree-rounding")


def test_the_status_line_says_if_there_was_no_time_to_check(monkeypatch):
    monkeypatch.setattr(solver, "_GRACE_SECONDS", -1e9)
    result = dm.solve(PATH, time_limit=60)
    assert (result.status, result.bound_checked) == ("optimal", False)
    (status,) = (line for line in str(result).splitlines() if line.startswith("status"))
    assert "optimal" in status and "not checked for lack of time" in status
    assert "optimal: not checked" in str(dm.assign(costs=[[1, 2], [3, 1]], time_limit=60))

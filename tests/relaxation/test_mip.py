import subprocess
import sys

import pytest
from hypothesis import given

from demandmatch.checkers.bounds import certified_bound
from demandmatch.checkers.feasibility import check_feasible, total_profit
from demandmatch.model.errors import MissingExtraError, UndecidedError
from demandmatch.problems.gaps import triangle_gap
from demandmatch.relaxation.mip import propose_with_certificate, solve_mip
from demandmatch.relaxation.mip_model import what_fits
from demandmatch.relaxation.mip_prices import lp_certificate
from demandmatch.strategies import hypergraph_instances, instances, wide_instances
from tests.cbc import mip_edges
from tests.oracles import brute_force, make

KNAPSACK = make([10, None], [(0, 1, 6, 7), (0, 1, 5, 4), (0, 1, 5, 4), (0, 1, 0, 1), (0, 1, 0, -1)])

# A stand-in for python-mip that takes every variable, and runs `action` on the given run.
STAND_IN = """
import os, time
MAXIMIZE = BINARY = None
class Term:
    x = 1.0
    __rmul__ = __le__ = lambda self, other: self
maximize = xsum = lambda terms: Term()
class Model:
    num_solutions, runs = {solutions}, 0
    def __init__(self, **options): pass
    def add_var(self, **options): return Term()
    def add_constr(self, row): pass
    def optimize(self, **options):
        self.runs += 1
        if self.runs == {run}:
            {action}
"""


@pytest.fixture
def misbehave(tmp_path, monkeypatch):
    def install(action="pass", run=1, solutions=1, source=STAND_IN):
        (tmp_path / "mip.py").write_text(source.format(action=action, run=run, solutions=solutions))
        monkeypatch.syspath_prepend(tmp_path)

    return install


@given(instances(max_number=10**5))
def test_the_model_agrees_with_brute_force(instance):
    edges = mip_edges(instance)
    check_feasible(instance, edges)
    assert total_profit(instance, edges) == brute_force(instance)


@given(wide_instances(max_number=10**4) | hypergraph_instances(max_number=10**4))
def test_so_it_does_with_least_loads_and_any_number_of_ends(instance):
    edges, optimum = mip_edges(instance), brute_force(instance)
    assert (edges is None) == (optimum is None)
    if edges is not None:
        check_feasible(instance, edges)
        assert total_profit(instance, edges) == optimum


@given(wide_instances() | hypergraph_instances())
def test_with_huge_numbers_its_set_is_feasible_and_its_certificate_true(instance):
    edges, certificate = mip_edges(instance), lp_certificate(instance)
    optimum = brute_force(instance)
    if edges is not None:
        check_feasible(instance, edges)
    if certificate is not None:
        bound = certified_bound(instance, certificate)
        assert optimum is None or bound >= optimum


@pytest.mark.parametrize("k", [10**7, 10**18, 10**900])
def test_a_least_load_that_floats_would_take_for_met(k):
    rows = [(0, 1, k + more, -(5 + more)) for more in (0, 1, 2, 3, 4)]
    edges = mip_edges(make([None, None], rows, min_load=[2 * k + 6, 0]))
    assert edges == (2, 4)


JOBS = [(0, 2, (1, 3), -4), (0, 3, (1, 2), -6), (1, 2, (1, 3), -1), (1, 3, (1, 2), -5)]


@pytest.mark.parametrize(
    ("machines", "edges", "bound"),
    [([3, 2], (1, 2), -7), ([3, 1], None, None), ([2, 3], None, None), ([5, 0], None, None)],
)
def test_the_lp_bounds_a_cost_or_proves_that_no_set_exists(machines, edges, bound):
    instance = make([1, 1, *machines], JOBS, min_load=[1, 1, 0, 0])
    assert mip_edges(instance) == edges
    assert certified_bound(instance, lp_certificate(instance)) == bound


def test_cbcs_word_that_no_set_exists_is_no_proof():
    odd = make([3, None], [(0, 1, 2, 1), (0, 1, 2, 1)], min_load=[3, 0])
    proposal = propose_with_certificate(odd, None, ())
    assert (proposal.found, certified_bound(odd, proposal.certificate)) == (False, 1)


@pytest.mark.parametrize("k", [10**7, 10**18, 10**900])
def test_near_ties_that_floats_cannot_tell_apart(k):
    rows = [(0, 1, k + more, (5 + more) * k) for more in (0, 1, 2, 3, 4)]
    instance = make([2 * k + 2, None], rows)
    assert mip_edges(instance) == (0, 2)


def test_what_fits_keeps_a_matching_whole_and_mends_any_other_set():
    assert what_fits(KNAPSACK, [2, 1, 3]) == (1, 2, 3)
    assert what_fits(KNAPSACK, [2, 1, 0]) == (0,)


def test_it_runs_apart_and_in_silence(capfd, monkeypatch):
    """The caller never imports python-mip, so it may have imported ortools."""
    for name in [name for name in sys.modules if name.partition(".")[0] == "mip"]:
        monkeypatch.delitem(sys.modules, name)
    assert solve_mip(KNAPSACK) == (1, 2, 3)
    assert "mip" not in sys.modules
    assert capfd.readouterr() == ("", "")


def test_an_overloaded_answer_is_mended_and_the_output_is_dropped(misbehave, capfd):
    misbehave("os.write(1, b'[0, 1, 2]\\n'); os.write(2, b'\\xff')")
    assert solve_mip(KNAPSACK) == (0, 3)
    assert capfd.readouterr() == ("", "")


def test_no_thread_is_reading_standard_input_while_the_solver_loads(misbehave):
    """That hangs on Windows."""
    misbehave(source="import os, stat; assert not stat.S_ISFIFO(os.fstat(0).st_mode)" + STAND_IN)
    assert solve_mip(KNAPSACK) == (0, 3)


def test_a_crash_is_a_clear_error(misbehave):
    misbehave("os.write(2, b'out of memory'); os._exit(139)")
    with pytest.raises(UndecidedError, match=r"status 139 \(out of memory\).*use the method auto"):
        solve_mip(KNAPSACK)


def test_a_crash_keeps_the_answer_before_it(misbehave):
    misbehave("os._exit(139)", run=2)
    assert solve_mip(KNAPSACK) == (0, 3)


def test_a_claim_that_nothing_is_feasible_is_not_believed(misbehave):
    misbehave(solutions=0)
    with pytest.raises(UndecidedError, match="CBC gave up"):
        solve_mip(KNAPSACK)


def test_a_solver_that_ignores_its_time_limit_is_stopped(misbehave):
    misbehave(source="import time; time.sleep(600)")
    assert solve_mip(KNAPSACK, time_limit=0.1) == ()


def test_ctrl_c_ends_the_worker(misbehave, monkeypatch):
    workers, wait = [], subprocess.Popen.wait

    def interrupted_once(worker, timeout=None):
        if worker not in workers:
            workers.append(worker)
            raise KeyboardInterrupt
        return wait(worker, timeout)

    misbehave("time.sleep(600)")
    monkeypatch.setattr(subprocess.Popen, "wait", interrupted_once)
    with pytest.raises(KeyboardInterrupt):
        solve_mip(KNAPSACK)
    assert wait(workers[0], 60) != 0


@pytest.mark.parametrize("solver", [solve_mip, mip_edges])
def test_a_missing_extra_says_how_to_get_it(solver, monkeypatch):
    monkeypatch.setitem(sys.modules, "mip", None)
    with pytest.raises(MissingExtraError, match=r"pip install 'demandmatch\[mip\]'"):
        solver(triangle_gap(2))


def test_a_broken_extra_says_why(misbehave):
    misbehave(source="raise ImportError('no cffi')")
    with pytest.raises(MissingExtraError, match=r"demandmatch\[mip\]' \(no cffi\)"):
        solve_mip(KNAPSACK)

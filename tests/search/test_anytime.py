"""Limits, starts, progress and Ctrl-C."""

import signal
import time
from itertools import pairwise

import pytest

import demandmatch as dm
from demandmatch.checkers.results import check_result
from demandmatch.compiling import observers as compiling
from demandmatch.model.solving import Options
from demandmatch.problems.families import random_family
from demandmatch.search import costs
from demandmatch.search.budget import Budget, Clock
from demandmatch.search.plan import batch
from demandmatch.search.plan.monitor import Monitor
from demandmatch.search.plan.rounds import Rounds


@pytest.fixture(scope="module")
def instance():
    return random_family("tight", 2000)


@pytest.fixture(scope="module")
def good(instance):
    return dm.solve(instance, gap=0.02)


def test_a_gap_ends_the_search_once_it_is_proved(instance, good):
    assert good.gap <= 0.02
    assert good.ended == "gap"
    assert 0.02 < dm.solve(instance, gap=0.3).gap <= 0.3


@pytest.mark.parametrize("method", ["auto", "exact"])
@pytest.mark.parametrize("family", ["tight", "switch", "tree"])
@pytest.mark.parametrize("time_limit", [0, 0.05])
def test_any_time_limit_gives_a_certified_answer(method, family, time_limit):
    instance = random_family(family, 2000)
    result = dm.solve(instance, method, time_limit=time_limit)
    check_result(instance, result)
    assert result.gap < 0.5
    assert result.ended == ("time" if result.gap else "proved")


@pytest.mark.parametrize("options", [{"time_limit": 0}, {"time_limit": 0.05}, {"gap": 0.3}])
def test_a_start_is_never_made_worse(instance, good, options):
    assert dm.solve(instance, start=good, **options).profit >= good.profit


def test_progress_only_improves_and_ends_at_the_result(instance, monkeypatch):
    monkeypatch.setattr("demandmatch.search.plan.monitor._SECONDS_BETWEEN_REPORTS", 0)
    seen = []
    result = dm.solve(instance, gap=0.015, progress=seen.append)
    assert len({report.profit for report in seen}) > 1
    for before, after in pairwise(seen):
        assert before.profit <= after.profit
        assert before.upper_bound >= after.upper_bound
    last = seen[-1]
    assert (last.done, last.profit, last.upper_bound) == (1, result.profit, result.upper_bound)


@pytest.mark.parametrize("family", ["tight", "tree"])
def test_ctrl_c_returns_the_best_so_far(family):
    instance, sent = random_family(family, 2000), []

    def press_once(_):
        if not sent:
            sent.append(True)
            signal.raise_signal(signal.SIGINT)

    result = dm.solve(instance, "exact", time_limit=600, progress=press_once)
    check_result(instance, result)
    assert result.interrupted
    assert result.ended == ("interrupt" if result.gap else "proved")
    assert result.profit > 0
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_a_first_ctrl_c_during_the_final_check_loses_nothing(instance, good, monkeypatch):
    def interrupted_once(*_):
        monkeypatch.undo()
        raise KeyboardInterrupt

    monkeypatch.setattr("demandmatch.search.methods.certified_bound", interrupted_once)
    assert dm.solve(instance, gap=0.02) == good


def test_an_error_in_the_callback_reaches_the_caller(instance):
    def fail(report):
        if report.gap < 0.1:
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        dm.solve(instance, time_limit=600, progress=fail)


def test_compiling_is_announced_once_and_stops_the_clock(instance):
    seen, budget = [], Budget(Clock(timed=True), 1)
    monitor = Monitor(instance, Options(progress=seen.append), budget)
    with compiling.observed_by(monitor):
        compiling.current_observer().on_compile(True)
        paused_at = budget.clock.now()
        compiling.current_observer().on_compile(True)
        compiling.current_observer().on_compile(False)
        assert budget.clock.now() == paused_at
        compiling.current_observer().on_compile(False)
    assert [report.note.split()[0] for report in seen] == ["compiling"]


def wait_for_the_compiler():
    while True:
        compiling.current_observer().on_wait()
        time.sleep(0.01)


def test_a_time_limit_ends_the_wait_for_a_cold_cache(instance, monkeypatch):
    seen = []
    monkeypatch.setattr(batch, "warm_up", wait_for_the_compiler)
    result = dm.solve(instance, time_limit=1, progress=seen.append)
    check_result(instance, result)
    assert (result.ended, result.gap < 0.3) == ("time", True)
    assert sum("demandmatch compile" in report.note for report in seen) == 1


def test_ctrl_c_during_the_compile_gives_a_rough_answer(instance, monkeypatch):
    def compile_until_stopped():
        signal.raise_signal(signal.SIGINT)
        wait_for_the_compiler()

    monkeypatch.setattr(batch, "warm_up", compile_until_stopped)
    result = dm.solve(instance)
    check_result(instance, result)
    assert result.interrupted
    assert result.gap < 0.3


def test_overtime_goes_only_to_a_search_that_is_getting_somewhere(instance, monkeypatch):
    monkeypatch.setattr(costs, "EFFORT", costs.Cost(0.02, 0.0))
    monkeypatch.setattr(costs, "OVERTIME_STEP", 0.1)
    monkeypatch.setattr(costs, "OVERTIME", 10)
    granted, earns = [], Rounds._earns_overtime
    monkeypatch.setattr(
        Rounds, "_earns_overtime", lambda r: granted.append(earns(r)) or granted[-1]
    )
    assert dm.solve(instance).ended == "effort"
    assert granted in ([True, False], [True, True, False])

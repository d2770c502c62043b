"""A solve inside another program: what it leaves behind, and how it does without kernels."""

import errno
import json
import os
import sys
import threading
import warnings
from pathlib import Path

import pytest

import demandmatch as dm
from demandmatch.checkers.results import check_result
from demandmatch.cli import main
from demandmatch.compiling import ahead, failures, machine
from demandmatch.compiling.jit import Kernel
from demandmatch.problems.families import random_family, random_knapsack
from demandmatch.search.plan.workers import quick_switching
from tests.compiling.toys import python

needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")
TIGHT = Path(__file__).parent / "tight12.json"

OWN_MODEL = """
import os, signal, sys, highspy, demandmatch as dm
from demandmatch.problems.families import random_family

def own_model(threads):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", threads)
    x = [highs.addBinary() for _ in range(15)]
    for row in range(3):
        highs.addConstr(sum((37 * i * (row + 2) % 99 + 1) * v for i, v in enumerate(x)) <= 300)
    highs.maximize(sum((53 * i % 97 + 1) * v for i, v in enumerate(x)))
    return highs.getModelStatus() == highspy.HighsModelStatus.kOptimal

def ours():
    runs, run = [], highspy.Highs.run
    highspy.Highs.run = lambda self: (runs.append(run(self)), runs[-1])[1]
    tight, switch = dm.read(sys.argv[1]), random_family("switch", 16)
    for instance, method in ((tight, "auto"), (switch, "configuration")):
        del runs[:]
        dm.solve(instance, method)
        assert runs and highspy.HighsStatus.kError not in runs, method
    highspy.Highs.run = run

ours()
if hasattr(os, "fork"):
    if not os.fork():
        signal.alarm(60)
        os._exit(not own_model(3))
    assert os.wait()[1] == 0
assert own_model(4)
ours()
assert own_model(4)
"""


def test_the_programs_own_highs_works_before_and_after_a_solve_and_in_a_fork():
    python(OWN_MODEL, str(TIGHT))


def test_a_search_leaves_no_thread_and_the_same_switch_interval():
    threads, interval = set(threading.enumerate()), sys.getswitchinterval()
    dm.solve(random_family("tight", 100), gap=0.01)
    for thread in set(threading.enumerate()) - threads:
        thread.join(10)
    assert set(threading.enumerate()) <= threads
    assert sys.getswitchinterval() == interval


def test_a_switch_interval_that_the_program_sets_during_a_search_stays():
    usual = sys.getswitchinterval()
    try:
        with quick_switching():
            sys.setswitchinterval(0.5)
        assert sys.getswitchinterval() == pytest.approx(0.5)
    finally:
        sys.setswitchinterval(usual)


@needs_fork
@pytest.mark.filterwarnings("ignore:.*multi-threaded.*:DeprecationWarning")
def test_a_child_that_is_forked_during_a_search_has_the_usual_switch_interval():
    usual = sys.getswitchinterval()
    with quick_switching():
        if not (child := os.fork()):
            os._exit(sys.getswitchinterval() != usual)
    assert os.waitpid(child, 0)[1] == 0


@pytest.fixture
def no_kernels(monkeypatch):
    """A new process on a system that lets no new code run."""

    def forbid():
        raise OSError(errno.EPERM, "cannot allocate executable memory")

    def forget():
        ahead.available.cache_clear()
        failures.warn_once.cache_clear()
        for name in ahead.modules():
            getattr(getattr(sys.modules.get(name), "warm_up", None), "cache_clear", bool)()

    nothing = property(lambda _: {}, lambda kernel, value: vars(kernel).update(loaded=value))
    monkeypatch.setattr(Kernel, "loaded", nothing, raising=False)
    monkeypatch.setattr(machine.binding, "check_jit_execution", forbid)
    monkeypatch.setattr(machine, "linker", machine.linker.__wrapped__)
    forget()
    yield
    forget()


def test_without_kernels_the_search_goes_on_and_says_why_once(no_kernels):
    graph, knapsack = random_family("tight", 70), random_knapsack("strongly-correlated", 300, 10**5)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        results = [dm.solve(graph, gap=0.03), dm.solve(graph, time_limit=0.3)]
        results.append(dm.knapsack(*knapsack, time_limit=1).result)
    (warning,) = caught
    assert "without its compiled kernels" in str(warning.message)
    assert "executable memory" in str(warning.message)
    for result in results:
        check_result(result.instance, result)
    assert results[0].gap < dm.solve(graph, "greedy").gap


@pytest.mark.filterwarnings("default")
def test_without_kernels_the_commands_say_why(no_kernels, tmp_path, capsys):
    dm.export(random_family("tight", 70), path := tmp_path / "tight.json")
    assert main(["solve", str(path), "--gap", "0.03", "--json"]) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["edges"]
    assert err.count("note: the search runs without its compiled kernels") == 1
    assert main(["compile"]) == 2
    assert "cannot compile or load the kernels: PermissionError" in capsys.readouterr().err


NO_EXECUTABLE_MEMORY = """
import ctypes, demandmatch as dm
from demandmatch.problems.families import random_family

PR_SET_MDWE, REFUSE_EXEC_GAIN = 65, 1
if ctypes.CDLL(None).prctl(PR_SET_MDWE, REFUSE_EXEC_GAIN, 0, 0, 0) == 0:
    print(dm.solve(random_family("tight", 70), gap=0.03).profit)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it is a setting of Linux")
def test_a_process_that_may_not_make_memory_executable_gets_an_answer():
    done = python(NO_EXECUTABLE_MEMORY)
    if not done.stdout:
        pytest.skip("this Linux cannot deny executable memory")
    assert int(done.stdout) > 0
    assert done.stderr.count("RuntimeWarning: the search runs without") == 1

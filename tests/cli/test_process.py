"""What only a real process, or a terminal, can show."""

import json
import os
import signal
import subprocess
import sys
from contextlib import contextmanager

import pytest

import demandmatch as dm
from demandmatch.cli.console import progress_bar, progress_line, uninterrupted
from demandmatch.problems.families import random_family
from tests.samples import DATA, SMALL_PATH, written

COMMAND = [sys.executable, "-m", "demandmatch"]


@pytest.mark.parametrize(
    "arguments",
    [["--help"], ["check", SMALL_PATH, DATA / "version-1" / "branches.json"]],
    ids=["help", "check"],
)
def test_no_solver_or_heavy_library_is_imported(arguments):
    command = [sys.executable, "-v", *COMMAND[1:], *arguments]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "import 'demandmatch.cli'" in imports
    for name in ("numpy", "numba", "networkx", "openpyxl", "demandmatch.solver"):
        assert f"import '{name}'" not in imports


def test_a_closed_pipe_keeps_the_exit_status_and_makes_no_noise(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    command = [*COMMAND, "check", SMALL_PATH, written(tmp_path, "[0, 1, 2]")]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (1, b"")


def test_a_label_that_the_terminal_cannot_show_is_escaped(tmp_path):
    edges = written(tmp_path, "source,target,demand\nZürich,b,1\n")
    command = [*COMMAND, "solve", edges, "--capacity=1", "--method=greedy"]
    done = subprocess.run(
        command, capture_output=True, env={**os.environ, "PYTHONIOENCODING": "ascii"}
    )
    assert done.returncode == 0 and rb"Z\xfcrich" in done.stdout


@pytest.fixture(params=["Ctrl-C", "SIGTERM", "SIGTERM twice at once", "SIGTERM in the background"])
def signals(request):
    """`timeout` sends its signal twice, and a shell has its background jobs ignore Ctrl-C."""
    handler = signal.SIG_IGN if "background" in request.param else signal.default_int_handler
    before = signal.signal(signal.SIGINT, handler), signal.getsignal(signal.SIGTERM)
    first = signal.SIGINT if request.param == "Ctrl-C" else signal.SIGTERM
    yield [first] * (1 + ("twice" in request.param))
    assert signal.signal(signal.SIGINT, before[0]) is handler
    assert signal.getsignal(signal.SIGTERM) is before[1]


def test_a_signal_prints_and_writes_the_certified_best_so_far(run, monkeypatch, tmp_path, signals):
    @contextmanager
    def impatient_user(*_):
        def watch(_):
            while signals:
                signal.raise_signal(signals.pop())

        yield watch

    monkeypatch.setattr("demandmatch.cli.solve.progress_bar", impatient_user)
    dm.export(random_family("tight", 200), tmp_path / "tight.json")
    status, out, err = run("solve", "tight.json", "--time-limit", 600, "-o", "best.json")
    assert status == 0 and "upper bound" in out and "interrupted" in err
    report = json.loads(run("check", "tight.json", "best.json", "--json").out)
    assert report["verdict"] == "feasible" and report["profit"] > 0


def test_ctrl_c_before_any_answer_writes_nothing(run, monkeypatch, tmp_path):
    monkeypatch.setattr("demandmatch.cli.files.read", lambda *_, **__: signal.raise_signal(2))
    assert run("solve", SMALL_PATH, "-o", "best.json").status == 130
    assert not list(tmp_path.iterdir())


def test_sigterm_is_as_ctrl_c_before_any_answer_too(run, monkeypatch):
    monkeypatch.setattr("demandmatch.cli.files.read", lambda *_, **__: signal.raise_signal(15))
    assert run("solve", SMALL_PATH).status == 130


def test_only_a_second_ctrl_c_stops_the_delivery():
    survived = False
    with pytest.raises(KeyboardInterrupt), uninterrupted():
        signal.raise_signal(signal.SIGINT)
        survived = True
        signal.raise_signal(signal.SIGINT)
    assert survived


@pytest.mark.parametrize("terminal", [False, True])
def test_the_bar_needs_a_terminal_and_a_note_does_not(capsys, monkeypatch, terminal):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    with progress_bar() as progress:
        progress(dm.Progress(0, 0, 0, 0, "compiling"))
        progress(dm.Progress(2, 0.5, 99, 100))
    bar = "[##########----------] 2.0 s  gap 1%  profit 99  bound 100"
    drawn = f"\r{bar}\r{' ' * len(bar)}\r" if terminal else ""
    assert capsys.readouterr() == ("", "note: compiling\n" + drawn)


def test_the_bar_speaks_of_costs_and_of_having_no_set():
    assert progress_line(dm.Progress(1, 0, -115, -100), costs=True).endswith("cost 115  bound 100")
    assert progress_line(dm.Progress(1, 0, None, 7)).endswith("no set yet  bound 7")

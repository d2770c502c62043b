"""Run one solver as a whole process, judge each of its answers exactly, and keep the record."""

import json
import math
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import demandmatch as dm
from benchmarks import peers
from benchmarks.processes import Measured, measure
from demandmatch.checkers.feasibility import check_feasible, loads, total_profit

OURS, GREEDY = "demandmatch", "greedy"
COMMAND = (sys.executable, "-m", "demandmatch")

_SETUP_SECONDS, _SETUP_SECONDS_AN_EDGE = 60, 2e-4
"""Beyond twice its limit, what a process may take to start, build its model and be checked."""


@dataclass
class Run:
    """One line of the results file. Profits and bounds count units of 1 / `scale`."""

    instance: str
    digest: str
    solver: str
    limit: float
    """0 for a run with no time limit."""
    published: str = ""
    """The best profit in print, in the instance's own units."""
    scale: int = 1
    version: str = ""
    seconds: float | None = None
    """Of the whole process; None if the solver never finished."""
    megabytes: float | None = None
    check_seconds: float | None = None
    """Of the whole process `demandmatch check`, on a result of ours."""
    trace: list[tuple[float, int]] = field(default_factory=list)
    """When each better answer that passed the check came, and its profit."""
    bound: int | None = None
    """Certified if the solver is ours, and otherwise only claimed."""
    rejected: int = 0
    failure: str = ""

    @property
    def key(self) -> tuple[str, str, float]:
        return self.digest, self.solver, self.limit

    @property
    def profit(self) -> int | None:
        return self.trace[-1][1] if self.trace else None


def kept_runs(folder: Path) -> dict[tuple[str, str, float], Run]:
    """The latest of each run in the results file. A last line that was cut short is ignored."""
    path = folder / "results.jsonl"
    lines = path.read_bytes().split(b"\n")[:-1] if path.exists() else []
    try:
        runs = [Run(**json.loads(line)) for line in lines]
    except (ValueError, TypeError):
        raise dm.InputError(f"{path} is not a results file; choose another folder") from None
    return {run.key: run for run in runs}


def keep(folder: Path, run: Run) -> None:
    with (folder / "results.jsonl").open("a+b") as file:
        file.seek(0)
        file.truncate(file.read().rfind(b"\n") + 1)
        file.write(json.dumps(asdict(run)).encode() + b"\n")


def is_installed(solver: str, python: str) -> bool:
    if solver not in peers.PEERS:
        return True
    probe = f"import importlib.metadata as m; m.version({peers.PEERS[solver][0]!r})"
    return subprocess.run([python, "-c", probe], capture_output=True, check=False).returncode == 0


def execute(planned: Run, instance: dm.Instance, python: str = sys.executable) -> Run:
    """The planned run, with what came of it."""
    run = replace(planned, scale=instance.profit_scale, trace=[])
    patience = 2 * run.limit + _SETUP_SECONDS + _SETUP_SECONDS_AN_EDGE * instance.edge_count
    with TemporaryDirectory() as folder:
        problem, output = Path(folder, "problem.json"), Path(folder, "output.json")
        if run.solver in peers.PEERS:
            _run_peer(run, instance, python, problem, output, patience)
        else:
            _run_ours(run, instance, problem, output, patience)
    return run


def _run_ours(
    run: Run, instance: dm.Instance, problem: Path, output: Path, patience: float
) -> None:
    dm.export(replace(instance, origin=None), problem)
    options = ["--method", GREEDY] * (run.solver == GREEDY)
    options += ["--time-limit", str(run.limit)] * bool(run.limit)
    solved = measure([*COMMAND, "solve", str(problem), *options, "-o", str(output)], patience)
    run.version, run.megabytes = dm.__version__, solved.megabytes
    if not output.exists():
        run.failure = _failure(solved)
        return
    checked = measure([*COMMAND, "check", str(problem), str(output)], patience)
    run.seconds, run.check_seconds = solved.seconds, checked.seconds
    result = dm.load(output)
    assert isinstance(result, dm.Result)
    if result.digest != instance.digest:
        run.failure = "it solved another instance"
        return
    if checked.status != 0 and result.status != "unknown":
        run.failure = f"its check gave {_failure(checked)}"
        return
    if result.upper_bound is not None:
        run.bound = math.floor(result.upper_bound * run.scale)
    if result.profit is not None:
        run.trace.append((solved.seconds, total_profit(instance, result.edges)))


def _run_peer(
    run: Run, instance: dm.Instance, python: str, problem: Path, output: Path, patience: float
) -> None:
    problem.write_text(json.dumps(program(instance)))
    output.touch()
    arguments = [run.solver, str(problem), str(run.limit), str(output)]
    solved = measure([python, "-P", peers.__file__, *arguments], patience)
    run.megabytes, run.failure = solved.megabytes, "" if solved.status == 0 else _failure(solved)
    run.seconds = None if run.failure else solved.seconds
    # What follows the last line break was cut short.
    for line in output.read_text().split("\n")[:-1]:
        judge(run, instance, instance.candidates, json.loads(line))


def program(instance: dm.Instance) -> dict[str, object]:
    """A variable for each candidate, and a row for each required edge and each node that binds."""
    edges, load = instance.candidates, loads(instance, instance.candidates)
    rows: dict[int, peers.Row] = {
        v: ([], [], instance.least_load(v), load[v] if b is None else min(b, load[v]))
        for v, b in enumerate(instance.capacity)
        if instance.least_load(v) or (b is not None and b < load[v])
    }
    for i, e in enumerate(edges):
        for v, demand in instance.incidences(e):
            if v in rows:
                rows[v][0].append(i)
                rows[v][1].append(demand)
    required = set(instance.required)
    forced = [([i], [1], 1, 1) for i, e in enumerate(edges) if e in required]
    return {"profit": [instance.profit[e] for e in edges], "rows": [*rows.values(), *forced]}


def _failure(done: Measured) -> str:
    if done.status is None:
        return f"stopped after {done.seconds:.0f} s"
    return f"exit status {done.status}: {done.last_words}"


def judge(run: Run, instance: dm.Instance, edges: Sequence[int], line: dict[str, Any]) -> None:
    """Add a line of a peer's output to `run`. Its variable i stands for `edges[i]`."""
    run.version = line.get("version", run.version)
    bound = line.get("bound")
    if bound is not None and abs(bound) < 1e20:  # That is infinity to SCIP and HiGHS.
        run.bound = math.floor(bound + 1e-4)
    if line.get("chosen") is None:
        return
    chosen = [edges[i] for i in line["chosen"]]
    try:
        check_feasible(instance, chosen)
    except dm.Rejected:
        run.rejected += 1
        return
    profit = total_profit(instance, chosen)
    if run.profit is None or profit > run.profit:
        run.trace.append((line["seconds"], profit))

"""Run one solver in a process of its own, and judge each of its answers exactly."""

import json
import math
import pickle
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import demandmatch as dm
from benchmarks import peers
from demandmatch.checkers.feasibility import check_feasible, loads, overloaded_nodes, total_profit

OURS, GREEDY = "demandmatch", "greedy"
CHECKOUT = Path(__file__).resolve().parents[1]

_SETUP_SECONDS, _SETUP_SECONDS_AN_EDGE = 60, 2e-4
"""Beyond twice its limit, what a process may take to start, build its model and be checked."""


@dataclass
class Run:
    """One line of the results file. Profits and bounds count units of 1 / `scale`."""

    instance: str
    digest: str
    solver: str
    limit: float
    scale: int = 1
    version: str = ""
    seconds: float | None = None
    """None if the solver never finished."""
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


def is_installed(solver: str, python: str) -> bool:
    if solver not in peers.PEERS:
        return True
    probe = f"import importlib.metadata as m; m.version({peers.PEERS[solver][0]!r})"
    return subprocess.run([python, "-c", probe], capture_output=True, check=False).returncode == 0


def execute(planned: Run, instance: dm.Instance, python: str = sys.executable) -> Run:
    """The planned run, with what came of it."""
    run = replace(planned, scale=instance.profit_scale, trace=[])
    with TemporaryDirectory() as folder:
        problem, output = Path(folder, "problem"), Path(folder, "output")
        output.touch()
        edges: Sequence[int]
        if run.solver in peers.PEERS:
            program, edges = ["-P", peers.__file__, run.solver], instance.candidates
            problem.write_text(json.dumps(_program(instance)))
        else:
            method = "auto" if run.solver == OURS else run.solver
            program, edges = ["-m", "benchmarks.ours", method], range(instance.edge_count)
            problem.write_bytes(pickle.dumps(replace(instance, origin=None)))
        patience = 2 * run.limit + _SETUP_SECONDS + _SETUP_SECONDS_AN_EDGE * instance.edge_count
        command = [python, *program, str(problem), str(run.limit), str(output)]
        run.failure = _failure(command, patience)
        # What follows the last line break was cut short.
        for line in output.read_text().split("\n")[:-1]:
            judge(run, instance, edges, json.loads(line))
    return run


def _program(instance: dm.Instance) -> dict[str, object]:
    """A variable for each candidate edge, and a row for each node that they can overload."""
    edges = instance.candidates
    at: dict[int, list[int]] = {v: [] for v in overloaded_nodes(instance, loads(instance, edges))}
    for i, e in enumerate(edges):
        for v in at.keys() & instance.ends(e):
            at[v].append(i)
    rows = [(at[v], [instance.demand[edges[i]] for i in at[v]], instance.capacity[v]) for v in at]
    return {"profit": [instance.profit[e] for e in edges], "rows": rows}


def _failure(command: list[str], patience: float) -> str:
    try:
        done = subprocess.run(
            command, cwd=CHECKOUT, capture_output=True, timeout=patience, check=False
        )
    except subprocess.TimeoutExpired:
        return f"stopped after {patience:.0f} s"
    last_words = done.stderr.decode(errors="replace").strip().rpartition("\n")[2][:200]
    return f"exit status {done.returncode}: {last_words}" if done.returncode else ""


def judge(run: Run, instance: dm.Instance, edges: Sequence[int], line: dict[str, Any]) -> None:
    """Add a line of a solver's output to `run`. Its variable i stands for `edges[i]`."""
    run.version = line.get("version", run.version)
    if line.get("final"):
        run.seconds, bound = line["seconds"], line["bound"]
        if isinstance(bound, int):
            run.bound = bound
        elif bound is not None and abs(bound) < 1e20:  # That is infinity to SCIP and HiGHS.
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

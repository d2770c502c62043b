"""Run demandmatch, greedy and the general solvers on the same instances, and compare them.

Each run has a process of its own, and each answer is checked in exact arithmetic. Finished runs are
kept in OUT/results.jsonl and not repeated. OUT also gets table.md and profit.png.
"""

import argparse
import json
import math
import shutil
import subprocess
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import asdict, replace
from importlib.util import find_spec
from pathlib import Path

import demandmatch as dm
from benchmarks.instances import load, standard_set, title
from benchmarks.peers import PEERS
from benchmarks.runs import CHECKOUT, GREEDY, OURS, Run, execute, is_installed
from benchmarks.tables import report

SOLVERS = (OURS, GREEDY, *PEERS)


def _seconds(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise argparse.ArgumentTypeError(f"{text} is not a positive number of seconds")
    return float(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.compare", description=__doc__)
    add = parser.add_argument
    add("instances", nargs="*", metavar="INSTANCE", help=load.__doc__)
    add("--standard", type=Path, metavar="DATA", help="add the standard set, from this folder")
    add("--limits", type=_seconds, nargs="+", default=[1.0, 10.0], metavar="S", help="ours (1 10)")
    add("--peer-limit", type=_seconds, default=30.0, metavar="S", help="each peer's (30)")
    add("--solvers", nargs="+", choices=SOLVERS, default=SOLVERS, help="(all that are installed)")
    add("--again", nargs="+", choices=SOLVERS, default=(), help="repeat these solvers' kept runs")
    add("--ortools-python", default=sys.executable, metavar="PYTHON", help="where CP-SAT runs")
    add("--jobs", type=int, default=1, help="runs at a time; they compete for the cores (1)")
    add("--out", type=Path, default=Path("benchmark-results"), help="(benchmark-results)")
    return parser


def _pythons(arguments: argparse.Namespace) -> dict[str, str]:
    """The interpreter of each solver that is asked for and installed."""
    ortools = shutil.which(arguments.ortools_python)
    if ortools is None:
        raise dm.InputError(f"--ortools-python: {arguments.ortools_python} is not a program")
    pythons = {}
    for solver in (solver for solver in SOLVERS if solver in arguments.solvers):
        python = str(Path(ortools).absolute()) if solver == "CP-SAT" else sys.executable
        if is_installed(solver, python):
            pythons[solver] = python
        else:
            print(f"{solver} is skipped: {PEERS[solver][0]} is not installed", file=sys.stderr)
    return pythons


def _kept_runs(path: Path) -> list[Run]:
    """The runs in the results file. A last line that was cut short is dropped from it."""
    content = path.read_bytes() if path.exists() else b""
    whole = content[: content.rfind(b"\n") + 1]
    try:
        runs = [Run(**json.loads(line)) for line in whole.splitlines()]
    except (ValueError, TypeError):
        raise dm.InputError(f"{path} is not a results file; choose another --out") from None
    with path.open("a") as file:
        file.truncate(len(whole))
    return runs


def compare(arguments: argparse.Namespace, names: Sequence[str]) -> list[Run]:
    """Every run that the arguments ask for, taken from the results file or added to it."""
    pythons = _pythons(arguments)
    if not pythons:
        raise dm.InputError("none of the solvers is installed")
    limits = {OURS: sorted(arguments.limits), GREEDY: [0.0]}
    instances, plan = {}, {}
    for name in names:
        instance = load(name)
        instances[instance.digest] = instance
        for solver in pythons:
            for limit in limits.get(solver, [arguments.peer_limit]):
                run = Run(title(name), instance.digest, solver, limit)
                plan[run.key] = run
    arguments.out.mkdir(parents=True, exist_ok=True)
    results = arguments.out / "results.jsonl"
    done = {run.key: run for run in _kept_runs(results) if run.solver not in arguments.again}
    todo = [run for run in plan.values() if run.key not in done]
    if any(run.solver == OURS for run in todo):
        warm_up = "from benchmarks.ours import warm_up; warm_up()"
        subprocess.run([sys.executable, "-c", warm_up], cwd=CHECKOUT, check=True)
    pool = ThreadPoolExecutor(arguments.jobs)
    try:
        futures = [pool.submit(execute, r, instances[r.digest], pythons[r.solver]) for r in todo]
        for count, future in enumerate(as_completed(futures), 1):
            run = future.result()
            done[run.key] = run
            with results.open("a") as file:
                print(json.dumps(asdict(run)), file=file)
            outcome = run.failure or run.profit
            print(f"{count}/{len(todo)} {run.instance}, {run.solver}: {outcome}", file=sys.stderr)
    finally:
        pool.shutdown(cancel_futures=True)
    return [replace(done[key], instance=run.instance) for key, run in plan.items()]


def main(argv: Sequence[str] | None = None) -> int:
    parser = _parser()
    arguments = parser.parse_args(argv)
    if not (arguments.instances or arguments.standard):
        parser.error("name some instances, or --standard DATA")
    if arguments.jobs < 1:
        parser.error("--jobs must be at least 1")
    try:
        standard = standard_set(arguments.standard) if arguments.standard else []
        runs = compare(arguments, [*standard, *arguments.instances])
    except (dm.InputError, OSError) as error:
        parser.exit(2, f"error: {error}\n")
    except KeyboardInterrupt:
        parser.exit(130, "interrupted: the same command goes on from here\n")
    table = report(runs)
    (arguments.out / "table.md").write_text(table, encoding="utf-8")
    print(table)
    if find_spec("matplotlib") is None:
        print("the plot is skipped: matplotlib is not installed", file=sys.stderr)
    else:
        from benchmarks.plots import plot

        plot(runs, arguments.out / "profit.png")
    return 0


if __name__ == "__main__":
    sys.exit(main())

"""Run demandmatch and the general solvers on the same instances, each as a whole process.

Every answer is checked in exact arithmetic. Finished runs are kept in OUT/results.jsonl and not
repeated, so the solvers can be run apart and a run can be resumed. `benchmarks.tables` shows them.
"""

import argparse
import math
import shutil
import subprocess
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, as_completed
from fractions import Fraction
from pathlib import Path

import demandmatch as dm
from benchmarks.instances import SETS, load, named_set, published, title, with_limit
from benchmarks.peers import PEERS
from benchmarks.runs import COMMAND, GREEDY, OURS, Run, execute, is_installed, keep, kept_runs
from benchmarks.tables import report

SOLVERS = (OURS, GREEDY, *PEERS)
USUAL_SOLVERS = (OURS, "HiGHS", "SCIP", "CP-SAT")


def _seconds(text: str) -> float:
    if not 0 <= float(text) < math.inf:
        raise argparse.ArgumentTypeError(f"{text} is not a number of seconds")
    return float(text)


def _pair(text: str) -> tuple[str, str]:
    name, _, profit = text.rpartition("=")
    Fraction(profit)
    return name, profit


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.compare", description=__doc__)
    add = parser.add_argument
    add("instances", nargs="*", metavar="INSTANCE[@SECONDS]", help=load.__doc__)
    add("--sets", nargs="+", choices=SETS, default=(), help="add these sets of instances")
    add("--data", type=Path, help="the folder of public instances, for the sets")
    add("--limits", type=_seconds, nargs="+", default=[10.0], metavar="S", help="0 is none (10)")
    add("--solvers", nargs="+", choices=SOLVERS, default=USUAL_SOLVERS, help="(not greedy or CBC)")
    add("--again", action="store_true", help="repeat the runs that are kept")
    add("--published", type=_pair, nargs="+", default=(), metavar="NAME=PROFIT", help="to compare")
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
    if not pythons:
        raise dm.InputError("none of the solvers is installed")
    return pythons


def _planned(
    arguments: argparse.Namespace, names: Sequence[str], solvers: Sequence[str]
) -> Iterator[tuple[Run, dm.Instance]]:
    """Only we run with no limit, and greedy never has one."""
    instances: dict[str, dm.Instance] = {}
    for name, own in map(with_limit, names):
        instance = instances[name] = instances.get(name) or load(name)
        in_print = dict(arguments.published).get(title(name)) or published(name)
        if in_print and instance.costs and ".mps" in name:
            in_print = str(-Fraction(in_print))  # A model's published figure is its cost.
        for solver in solvers:
            for limit in arguments.limits if own is None else [own]:
                if solver == GREEDY and not instance.beyond_paper:
                    yield Run(title(name), instance.digest, solver, 0.0, in_print), instance
                elif solver == OURS or (solver in PEERS and limit):
                    yield Run(title(name), instance.digest, solver, limit, in_print), instance


def compare(arguments: argparse.Namespace, names: Sequence[str]) -> list[Run]:
    """Every run that the arguments ask for, taken from the results file or added to it."""
    pythons = _pythons(arguments)
    plan = {run.key: (run, instance) for run, instance in _planned(arguments, names, [*pythons])}
    arguments.out.mkdir(parents=True, exist_ok=True)
    done = kept_runs(arguments.out)
    todo = [planned for key, planned in plan.items() if arguments.again or key not in done]
    if any(run.solver == OURS for run, _ in todo):
        subprocess.run([*COMMAND, "compile"], capture_output=True, check=True)
    pool = ThreadPoolExecutor(arguments.jobs)
    try:
        futures: list[Future[Run]] = [
            pool.submit(execute, run, instance, pythons[run.solver]) for run, instance in todo
        ]
        for count, future in enumerate(as_completed(futures), 1):
            run = future.result()
            done[run.key] = run
            keep(arguments.out, run)
            outcome = run.failure or f"{run.profit}, bound {run.bound}, {run.seconds:.2f} s"
            print(f"{count}/{len(todo)} {run.instance}, {run.solver}: {outcome}", file=sys.stderr)
    finally:
        pool.shutdown(cancel_futures=True)
    return [done[key] for key in plan]


def main(argv: Sequence[str] | None = None) -> int:
    parser = _parser()
    arguments = parser.parse_args(argv)
    if not (arguments.instances or arguments.sets):
        parser.error("name some instances, or --sets")
    if arguments.jobs < 1:
        parser.error("--jobs must be at least 1")
    try:
        names = [name for each in arguments.sets for name in named_set(each, arguments.data)]
        print(report(compare(arguments, [*names, *arguments.instances])))
    except (dm.InputError, OSError) as error:
        parser.exit(2, f"error: {error}\n")
    except KeyboardInterrupt:
        parser.exit(130, "interrupted: the same command goes on from here\n")
    return 0


if __name__ == "__main__":
    sys.exit(main())

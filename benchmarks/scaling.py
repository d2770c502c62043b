"""How time and memory grow with ten times the edges. Each measurement has a process of its own.

`auto` (with no time limit) and `check` run on a random family. The augmenting paths procedure and
the local-ratio rounding run on four shapes, from a point at which every edge is fractional.
"""

import argparse
import pickle
import random
import resource
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import demandmatch as dm
from benchmarks.tables import markdown
from demandmatch.checkers.feasibility import check_feasible
from demandmatch.checkers.results import check_result
from demandmatch.compiling.ahead import compile_all
from demandmatch.problems.families import FAMILIES, random_family
from demandmatch.rounding.local_ratio import fractional_local_ratio
from demandmatch.rounding.procedure import colour
from demandmatch.witnesses.fractional import Point

SHAPES: dict[str, Callable[[int, int], tuple[int, int]]] = {
    "path": lambda e, _: (e, e + 1),
    "caterpillar": lambda e, _: (e - e % 2, e + 1),
    "star": lambda e, _: (0, e + 1),
    "odd ring": lambda e, edges: (e, (e + 1) % edges),
}
"""The ends of edge `e`, given how many edges there are."""
TASKS = ("auto", "check", *SHAPES)


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    """The peak of the whole process, with the interpreter and the instance."""


def fractional_shape(shape: str, edges: int) -> tuple[dm.Instance, Point]:
    """An instance, and a point at which every edge is fractional and every inner node tight."""
    edges |= shape == "odd ring"
    draw = random.Random(0).randint
    point = {e: draw(500, 899) for e in range(edges)}
    rows = [(*SHAPES[shape](e, edges), draw(900, 1000), draw(900, 1000)) for e in point]
    load: dict[int, int] = {}
    for e, row in enumerate(rows):
        for v in row[:2]:
            load[v] = load.get(v, 0) + point[e]
    return dm.from_edges(rows, {v: max(1000, total) for v, total in load.items()}), point


def measure(task: str, family: str, edges: int, kept: Path) -> Cost:
    """`auto` leaves its result in `kept`, where `check` finds it."""
    if task in SHAPES:
        instance, point = fractional_shape(task, edges)
        began = time.perf_counter()
        chosen = fractional_local_ratio(instance, colour(instance, point, keep_cycles=True)).edges
        cost = _cost_since(began)
        check_feasible(instance, chosen)
        return cost
    instance = random_family(family, edges)
    if task == "check":
        result = pickle.loads(kept.read_bytes())
        began = time.perf_counter()
        check_result(instance, result)
        return _cost_since(began)
    compile_all()
    began = time.perf_counter()
    result = dm.solve(instance)
    cost = _cost_since(began)
    kept.write_bytes(pickle.dumps(replace(result, instance=None)))
    return cost


def _cost_since(began: float) -> Cost:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return Cost(time.perf_counter() - began, peak / (2**20 if sys.platform == "darwin" else 2**10))


def _row(task: str, small: Cost, large: Cost) -> list[str]:
    times = [f"{small.seconds:.2f}", f"{large.seconds:.2f}", f"{large.seconds / small.seconds:.1f}"]
    growth = large.megabytes / small.megabytes
    return [task, *times, f"{small.megabytes:.0f}", f"{large.megabytes:.0f}", f"{growth:.1f}"]


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.scaling", description=__doc__)
    parser.add_argument("--edges", type=int, default=100_000, help="the smaller size (100000)")
    parser.add_argument("--family", choices=FAMILIES, default="tight", help="(tight)")
    parser.add_argument("--tasks", nargs="+", choices=TASKS, default=TASKS, help="(all)")
    arguments = parser.parse_args(argv)
    if arguments.edges < 10:
        parser.error("--edges must be at least 10")
    tasks = [
        t for t in TASKS if t in arguments.tasks or (t == "auto" and "check" in arguments.tasks)
    ]
    sizes, rows = (arguments.edges, 10 * arguments.edges), []
    fresh = ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1)
    with TemporaryDirectory() as folder, fresh:
        if "auto" in tasks:
            fresh.submit(compile_all).result()  # The compiler's memory must not count.
        for task in tasks:
            print(f"measuring {task}", file=sys.stderr)
            runs = [
                fresh.submit(measure, task, arguments.family, m, Path(folder, str(m)))
                for m in sizes
            ]
            name = f"procedure, {task}" if task in SHAPES else f"{task}, {arguments.family}"
            rows.append(_row(name, *(run.result() for run in runs)))
    seconds, memory = ([f"{unit} at {m:,}" for m in sizes] for unit in ("Seconds", "MB"))
    print(markdown(["Task", *seconds, "Ratio", *memory, "Ratio"], rows))
    return 0


if __name__ == "__main__":
    sys.exit(main())

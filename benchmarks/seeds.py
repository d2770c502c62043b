"""The search on several seeds, by its median and its worst, beside another checkout's.

Each checkout solves in a process of its own that has loaded its kernels. Times include the check.
`cliques:1000` is that many disjoint K4s with random demands, `unit-cliques:1000` has demands of 1,
and `NAME*0.7` scales every capacity.
"""

import argparse
import json
import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import demandmatch as dm
from benchmarks.instances import load, title
from benchmarks.tables import markdown

_SOLVE = """
import json, sys, time
import demandmatch as dm
from demandmatch.compiling.ahead import compile_all

path, seeds, options = json.loads(sys.argv[1])
compile_all()
dm.solve(dm.read(path), time_limit=0.2)
for seed in range(seeds):
    instance, began, cpu = dm.read(path), time.perf_counter(), time.process_time()
    result = dm.solve(instance, seed=seed, **options)
    times = time.perf_counter() - began, time.process_time() - cpu
    print(json.dumps([100 * result.gap, *times]))
"""
_HEADS = "Instance", "Run", "Median gap %", "Worst gap %", "Median seconds", "Most", "Cores busy"


def _measured(checkout: Path, path: Path, seeds: int, options: dict[str, object]) -> list[str]:
    output = subprocess.run(
        [sys.executable, "-P", "-c", _SOLVE, json.dumps([str(path), seeds, options])],
        env=os.environ | {"PYTHONPATH": str(checkout / "src")},
        stdout=subprocess.PIPE,
        check=True,
    ).stdout
    gaps, seconds, cpu = zip(*map(json.loads, output.splitlines()), strict=True)
    figures = median(gaps), max(gaps), median(seconds), max(seconds)
    return [*(f"{figure:.3f}" for figure in figures), f"{sum(cpu) / sum(seconds):.1f}"]


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.seeds", description=__doc__)
    parser.add_argument("instances", nargs="+", help="families or files")
    parser.add_argument("--limit", type=float, help="seconds for each solve (none)")
    parser.add_argument("--seeds", type=int, default=8, help="(8)")
    parser.add_argument("--threads", type=int, nargs="+", help="a run with each of these numbers")
    parser.add_argument("--against", type=Path, metavar="CHECKOUT", help="another checkout")
    arguments = parser.parse_args(argv)
    if arguments.against and not (arguments.against / "src" / "demandmatch").is_dir():
        parser.error(f"{arguments.against} is no checkout of demandmatch")
    here, limit = Path(__file__).parents[1], {"time_limit": arguments.limit}
    runs = [(f"threads={n}", here, limit | {"threads": n}) for n in arguments.threads or ()]
    runs = runs or [("this checkout", here, limit)]
    if arguments.against:
        runs.append(("the other", arguments.against, limit))
    rows = []
    with TemporaryDirectory() as folder:
        for name in arguments.instances:
            dm.export(load(name), path := Path(folder, "instance.json"))
            for label, checkout, options in runs:
                cells = _measured(checkout, path, arguments.seeds, options)
                rows.append([title(name), label, *cells])
    print(markdown(_HEADS, rows))
    return 0


if __name__ == "__main__":
    sys.exit(main())

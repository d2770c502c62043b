"""One run of demandmatch: `python -m benchmarks.ours METHOD INSTANCE SECONDS OUTPUT`.

INSTANCE is a pickle, and OUTPUT is as in `peers`. The clock covers `dm.solve` alone.
"""

import json
import pickle
import sys
import time
from pathlib import Path

import demandmatch as dm
from demandmatch.checkers.results import check_result
from demandmatch.problems.families import random_family


def warm_up() -> None:
    """Compile the kernels, or load them from their cache."""
    for family in ("tight", "tree"):
        dm.solve(random_family(family, 2000, seed=99), time_limit=0.5)


def main(method: str, instance_path: str, seconds: str, output: str) -> None:
    instance = pickle.loads(Path(instance_path).read_bytes())
    solve = dm.solve
    if method == "auto":
        warm_up()
    began = time.perf_counter()
    result = solve(instance, method, time_limit=float(seconds) or None)
    spent = time.perf_counter() - began
    check_result(instance, result)
    bound = int(result.upper_bound * instance.profit_scale)
    line = {"seconds": spent, "chosen": result.edges, "bound": bound, "final": True}
    Path(output).write_text(json.dumps({**line, "version": dm.__version__}) + "\n")


if __name__ == "__main__":
    main(*sys.argv[1:])

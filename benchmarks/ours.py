"""One run of demandmatch: `python -m benchmarks.ours auto|greedy INSTANCE SECONDS OUTPUT`.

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
from demandmatch.rounding.greedy import greedy


def warm_up() -> None:
    """Compile the kernels, or load them from their cache."""
    for family in ("tight", "tree"):
        dm.solve(random_family(family, 2000, seed=99), time_limit=0.5)


def run_auto(instance: dm.Instance, limit: float) -> dict[str, object]:
    warm_up()
    began = time.perf_counter()
    result = dm.solve(instance, time_limit=limit)
    seconds = time.perf_counter() - began
    check_result(instance, result)
    bound = int(result.upper_bound * instance.profit_scale)
    return {"seconds": seconds, "chosen": result.edges, "bound": bound}


def run_greedy(instance: dm.Instance) -> dict[str, object]:
    """The bare rule: `dm.solve` would charge it for a certificate."""
    began = time.perf_counter()
    chosen = greedy(instance)
    return {"seconds": time.perf_counter() - began, "chosen": chosen, "bound": None}


def main(method: str, instance_path: str, seconds: str, output: str) -> None:
    instance = pickle.loads(Path(instance_path).read_bytes())
    line = run_greedy(instance) if method == "greedy" else run_auto(instance, float(seconds))
    Path(output).write_text(json.dumps({**line, "final": True, "version": dm.__version__}) + "\n")


if __name__ == "__main__":
    main(*sys.argv[1:])

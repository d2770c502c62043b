"""How long a newcomer's first `demandmatch solve` takes, with no kernel compiled, and the second.

Each first run has an empty cache of its own. With `--against`, another checkout takes turns with
this one, on the same instances and the same interpreter.
"""

import argparse
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import demandmatch as dm
from benchmarks.tables import markdown
from demandmatch.problems.families import random_family

HERE = Path(__file__).parents[1]


def seconds_of(checkout: Path, cache: str, *arguments: str) -> float:
    """The wall-clock time of one command."""
    environment = os.environ | {"PYTHONPATH": str(checkout / "src"), "DEMANDMATCH_CACHE_DIR": cache}
    began = time.perf_counter()
    command = [sys.executable, "-P", "-m", "demandmatch", *arguments]
    subprocess.run(command, env=environment, capture_output=True, check=True)
    return time.perf_counter() - began


def cold_and_warm(checkout: Path, instance: Path) -> tuple[float, float]:
    with TemporaryDirectory() as cache:
        cold = seconds_of(checkout, cache, "solve", str(instance))
        # No background process may take a core from the next measurement.
        seconds_of(checkout, cache, "compile")
        return cold, seconds_of(checkout, cache, "solve", str(instance))


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", type=Path, metavar="CHECKOUT")
    parser.add_argument("--family", default="tight", help="(tight)")
    parser.add_argument("--edges", type=int, default=120, help="(120)")
    parser.add_argument("--seeds", type=int, default=3, help="(3)")
    arguments = parser.parse_args(argv)
    checkouts = {"this checkout": HERE}
    if arguments.against:
        if not (arguments.against / "src" / "demandmatch").is_dir():
            parser.error(f"{arguments.against} has no src/demandmatch")
        checkouts["the other"] = arguments.against.resolve()
    runs: dict[str, list[tuple[float, float]]] = {name: [] for name in checkouts}
    with TemporaryDirectory() as folder:
        instance = Path(folder, "instance.json")
        for seed in range(arguments.seeds):
            dm.export(random_family(arguments.family, arguments.edges, seed), instance)
            for name, checkout in checkouts.items():
                runs[name].append(cold_and_warm(checkout, instance))
    rows, reference = [], statistics.median(cold for cold, _ in [*runs.values()][-1])
    for name, times in runs.items():
        cold, warm = zip(*times, strict=True)
        median = statistics.median(cold)
        figures = (median, max(cold), median / reference, statistics.median(warm))
        rows.append([name, *(f"{figure:.2f}" for figure in figures)])
    print(markdown(["", "First run, median (s)", "Worst (s)", "Ratio", "Warm run (s)"], rows))


if __name__ == "__main__":
    main()

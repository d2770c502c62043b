"""`dm.knapsack` on Pisinger's six classes, in a process that has loaded its kernels.

The capacity is half of the total weight. The time includes the check of the proof.
"""

import argparse
import sys
import time
from collections.abc import Sequence

import demandmatch as dm
from benchmarks.tables import markdown
from demandmatch.compiling.ahead import compile_all
from demandmatch.model.solving import relative_gap
from demandmatch.presentation.text import gap_text
from demandmatch.problems.families import KNAPSACKS, random_knapsack


def _row(kind: str, count: int, top: int, seeds: int) -> list[str]:
    seconds, gaps = [], []
    for seed in range(seeds):
        knapsack = random_knapsack(kind, count, top, seed)
        began = time.perf_counter()
        result = dm.knapsack(*knapsack).result
        seconds.append(time.perf_counter() - began)
        gaps.append(relative_gap(result.profit, result.upper_bound))
    times = [f"{value:.2f}" for value in (sum(seconds) / seeds, max(seconds))]
    return [kind, f"{top:,}", f"{gaps.count(0)} of {seeds}", gap_text(max(gaps)), *times]


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.knapsacks", description=__doc__)
    parser.add_argument("--items", type=int, default=10_000, help="(10000)")
    parser.add_argument("--ranges", type=int, nargs="+", default=[10**4, 10**7], help="(1e4, 1e7)")
    parser.add_argument("--seeds", type=int, default=3, help="(3)")
    arguments = parser.parse_args(argv)
    if min(arguments.items, arguments.seeds, *arguments.ranges) < 1:
        parser.error("the numbers must be at least 1")
    compile_all()
    dm.knapsack(*random_knapsack("uncorrelated", 1000, 1000))
    count, seeds = arguments.items, arguments.seeds
    rows = [_row(kind, count, top, seeds) for kind in KNAPSACKS for top in arguments.ranges]
    print(markdown(["Class", "Range", "Proved", "Widest gap", "Mean seconds", "Most"], rows))
    return 0


if __name__ == "__main__":
    sys.exit(main())

"""Assignments and matchings beside scipy, OR-Tools, networkx and another checkout.

Each tool gets the same inputs in a process of its own. Our times include reading the input and
checking the proof. A ratio is ours over the other's, taken seed by seed.
"""

import argparse
import json
import math
import shutil
import sys
import tempfile
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from statistics import median
from typing import NamedTuple

import numpy as np

from benchmarks import easy_runs
from benchmarks.processes import measure
from benchmarks.tables import markdown

_PATIENCE = 900
_CHECKOUT = "the other checkout"
_NAMES = {
    "whole": "{0:,} by {0:,}, whole costs",
    "float": "{0:,} by {0:,}, float costs",
    "file": "{0:,} by {0:,}, whole costs, the command on a CSV",
    "reviews": "{0:,} papers, 3 reviews each",
    "matching": "matching, {0:,} edges",
    "b-matching": "b-matching with b = 3, {0:,} edges",
}


class Job(NamedTuple):
    tool: str
    kind: str
    size: int


class Runs(NamedTuple):
    seconds: list[float]
    totals: list[float]
    proved: int
    megabytes: float


def comparisons(share: float) -> list[tuple[Job, Job]]:
    """Each of our jobs, with the one that it is compared to."""
    small, usual, large, edges = (round(share * size) for size in (100, 1000, 3000, 10_000))
    pairs = [(("whole", small), Job(_CHECKOUT, "whole", small))]
    for kind in ("whole", "float"):
        pairs.append(((kind, usual), Job("scipy", kind, usual)))
        pairs.append(((kind, large), Job("ours", kind, usual)))
    pairs.append((("file", usual), Job("ours", "whole", usual)))
    pairs.append((("reviews", usual), Job("OR-Tools", "reviews", usual)))
    for kind in easy_runs.CAPACITY:
        pairs += [
            ((kind, size), Job("networkx", "matching", edges)) for size in (edges, 10 * edges)
        ]
    return [(Job("ours", *own), other) for own, other in pairs]


def _run(job: Job, python: Sequence[str], seeds: int, folder: Path) -> Runs | None:
    """None if the tool fails, as it does where it is not installed."""
    path, rows, megabytes = folder / "runs.json", [], 0.0
    for seed in range(seeds if job.kind == "file" else 1):
        command = [*python, "-P", easy_runs.__file__, *map(str, (*job, seeds, path))]
        if job.kind == "file":
            costs = easy_runs.problem("whole", job.size, seed)
            np.savetxt(table := folder / "costs.csv", costs, fmt="%d", delimiter=",")
            command = [*python, "-m", "demandmatch", "solve", str(table), "-o", str(path)]
            command += ["--matrix=cost", "--demand=1", "--capacity=1", "--source-min-load=1"]
        measured = measure(command, _PATIENCE)
        if measured.status != 0:
            print(f"{job.tool} is skipped: {measured.last_words}", file=sys.stderr)
            return None
        found, megabytes = json.loads(path.read_text()), max(megabytes, measured.megabytes)
        rows += (
            [[measured.seconds, -found["profit"], found["status"]]] if job.kind == "file" else found
        )
    seconds, totals, statuses = map(list, zip(*rows, strict=True))
    return Runs(seconds, totals, statuses.count("optimal"), megabytes)


def _row(job: Job, runs: Runs, rival: Job, other: Runs | None) -> list[str]:
    name = _NAMES[job.kind].format(job.size)
    row = [name, f"{runs.proved} of {len(runs.seconds)}", f"{median(runs.seconds):.3g}"]
    row.append(f"{runs.megabytes:,.0f}")
    against = rival.tool
    if rival[1:] != job[1:]:
        against += f" on {_NAMES[rival.kind].format(rival.size)}"
    if other is None:
        return [*row, against, "", "", "", "", ""]
    ratios = [own / its for own, its in zip(runs.seconds, other.seconds, strict=True)]
    row += [against, f"{median(other.seconds):.3g}", f"{median(ratios):.3g}", f"{max(ratios):.3g}"]
    row.append(f"{runs.megabytes / other.megabytes:.3g}")
    if rival[1:] != ("whole" if job.kind == "file" else job.kind, job.size):
        return [*row, ""]
    return [*row, "yes" if all(map(math.isclose, runs.totals, other.totals)) else "NO"]


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.easy", description=__doc__)
    add = parser.add_argument
    add("--seeds", type=int, default=3, help="(3)")
    add("--share", type=float, default=1.0, help="of the usual sizes, for a quick trial (1)")
    add("--kinds", nargs="+", choices=_NAMES, default=list(_NAMES), help="(all)")
    add("--checkout", type=Path, metavar="FOLDER", help="another version of the repository")
    add("--ortools-python", default=sys.executable, metavar="PYTHON", help="where OR-Tools runs")
    arguments = parser.parse_args(argv)
    if arguments.seeds < 1 or arguments.share < 0.01:
        parser.error("there must be a seed, and a share of at least 0.01")
    if arguments.checkout and not (arguments.checkout / "src" / "demandmatch").is_dir():
        parser.error(f"--checkout: {arguments.checkout} has no src/demandmatch")
    if (ortools := shutil.which(arguments.ortools_python)) is None:
        parser.error(f"--ortools-python: {arguments.ortools_python} is not a program")
    with tempfile.TemporaryDirectory() as folder:

        @cache
        def run(job: Job) -> Runs | None:
            python = [ortools if job.tool == "OR-Tools" else sys.executable]
            if job.tool == _CHECKOUT:
                if arguments.checkout is None:
                    return None
                python = ["env", f"PYTHONPATH={arguments.checkout / 'src'}", *python]
                job = job._replace(tool="ours")
            return _run(job, python, arguments.seeds, Path(folder))

        rows = []
        for job, rival in comparisons(arguments.share):
            if job.kind in arguments.kinds:
                if (runs := run(job)) is None:
                    return 1
                rows.append(_row(job, runs, rival, run(rival)))
    heads = ["Problem", "Proved", "Seconds", "MB", "Against", "Its seconds", "Median ratio"]
    print(markdown([*heads, "Worst ratio", "Memory ratio", "Same totals"], rows))
    return int(any(row[-1] == "NO" for row in rows))


if __name__ == "__main__":
    sys.exit(main())

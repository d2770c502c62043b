"""How the time and memory to state four limits on a table grow with ten times the rows.

A row puts a virtual machine on one of ten hosts. Each machine gets one host, each host has its own
RAM and disk, and each link that a row lists carries a rate. For scale, pandas reads the same file
and totals the same groups once. Each measurement has a process of its own.
"""

import argparse
import resource
import sys
import time
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import demandmatch as dm
from benchmarks.tables import markdown

TASKS = ("pandas: read_csv and groupby", "read", "from_frame, pandas", "from_frame, polars")
CHOICES = 10


def write_tables(folder: Path, rows: int, seed: int) -> None:
    import pandas as pd

    draw, hosts = np.random.default_rng(seed).integers, max(CHOICES, rows // 100)
    host = draw(hosts, size=rows)
    table = {
        "vm": [f"v{row // CHOICES}" for row in range(rows)],
        "host": [f"h{h}" for h in host],
        "links": [f"rack{h // 20};spine{s}" for h, s in zip(host, draw(8, size=rows), strict=True)],
        "ram": draw(1, 33, size=rows),
        "disk": draw(100, 9000, size=rows) / 10,
        "rate": draw(1, 100, size=rows),
        "latency": draw(1, 1000, size=rows),
    }
    pd.DataFrame(table).to_csv(folder / "rows.csv", index=False)
    sizes = {"ram": draw(150, 300, size=hosts), "disk": draw(4000, 8000, size=hosts)}
    names = pd.Index([f"h{h}" for h in range(hosts)], name="host")
    pd.DataFrame(sizes, names).to_csv(folder / "hosts.csv")


def measure(task: str, folder: Path, rows: int) -> tuple[float, float]:
    """The seconds, and the peak of the whole process in MB."""
    path, columns = folder / "rows.csv", {"cost": "latency"}
    limits = [f'{r} per host <= "{folder}/hosts.csv"[{r}]' for r in ("ram", "disk")]
    limits += ["count per vm = 1", f"rate per each links <= {rows}"]
    library = None if task == "read" else __import__("polars" if "polars" in task else "pandas")
    began = time.perf_counter()
    if library is None:
        dm.read(path, columns=columns, limits=limits)
    elif task == TASKS[0]:
        frame = library.read_csv(path)
        frame.groupby("vm").size()
        frame.groupby("host")[["ram", "disk"]].sum()
        spread = frame.assign(links=frame["links"].str.split(";")).explode("links")
        spread.groupby("links")["rate"].sum()
    else:
        frame = library.read_csv(path)
        began = time.perf_counter()
        dm.from_frame(frame, columns=columns, limits=limits)
    seconds, peak = time.perf_counter() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds, peak / (2**20 if sys.platform == "darwin" else 2**10)


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.limits", description=__doc__)
    parser.add_argument("--rows", type=int, default=100_000, help="the smaller size (100000)")
    parser.add_argument("--seeds", type=int, default=3, help="the median of so many tables (3)")
    arguments = parser.parse_args(argv)
    sizes = (arguments.rows, 10 * arguments.rows)
    runs: dict[tuple[str, int], list[tuple[float, float]]] = {}
    fresh = ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1)
    with TemporaryDirectory() as folder, fresh:
        for rows in sizes:
            for seed in range(arguments.seeds):
                fresh.submit(write_tables, Path(folder), rows, seed).result()
                for task in TASKS:
                    cost = fresh.submit(measure, task, Path(folder), rows).result()
                    runs.setdefault((task, rows), []).append(cost)
    lines = []
    for task in TASKS:
        (t1, m1), (t2, m2) = (np.median(runs[task, rows], axis=0) for rows in sizes)
        lines.append([task, f"{t1:.2f}", f"{t2:.2f}", f"{t2 / t1:.1f}", f"{m1:.0f}", f"{m2:.0f}"])
    seconds, memory = ([f"{unit} at {rows:,}" for rows in sizes] for unit in ("Seconds", "MB"))
    print(markdown(["Task", *seconds, "Ratio", *memory], lines))
    return 0


if __name__ == "__main__":
    sys.exit(main())

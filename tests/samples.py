"""The sample files, and the one small instance that most of them are about."""

import csv
from pathlib import Path

import demandmatch as dm

DATA = Path(__file__).parent / "data"
SAMPLES = DATA / "samples"
SOLVER_FILES = DATA / "solver-files"
SMALL_PATH = SOLVER_FILES / "small.json"
SMALL = dm.read(SMALL_PATH)
BEST = (0, 2, 3, 6, 8)
"""The one optimal set of `SMALL`, worth 47. Its LP is worth 811/15."""


def written(folder, content, name="file"):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def expected_rows(folder):
    with (folder / "expected.tsv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def positions(text):
    return tuple(int(word) for word in text.split(",") if word)

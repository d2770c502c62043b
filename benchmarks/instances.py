"""The instances of a comparison, by name, and the sets of them that the docs report."""

import csv
import re
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from pathlib import Path
from random import Random

import demandmatch as dm
from demandmatch.formats.instances.dimacs import read_dimacs
from demandmatch.problems.families import random_family, random_knapsack
from demandmatch.problems.stable_set import reduce_stable_set

_FOUR = ("tight", "loose", "cardinality", "switch")
SETS: dict[str, tuple[str, ...]] = {
    "standard": (
        *(f"{family}:10000" for family in _FOUR),
        "tight:100000",
        "airports/usairport2010-count.json",
        "coflow/fb2010-matrix-count.json",
        "coflow/fb2010-flows-50k-count.json",
        "sndlib/*.json",
        "mkp/FK_3-random30_300*.json",
        "reviewers/midl.json",
    ),
    "families": tuple(f"{family}:{m}" for m in (100, 300, 1000, 10000) for family in _FOUR),
    "reseeded": tuple(f"{family}:{m}:1" for m in (100, 300, 1000, 10000) for family in _FOUR),
    "sacks": tuple(
        f"{kind}:{size}"
        for size in ("10x20", "10x40", "15x45", "30x60")
        for kind in ("uncorrelated", "weakly-correlated", "strongly-correlated", "subset-sum")
    ),
    "public": tuple(f"{folder}/*.json" for folder in ("airports", "coflow", "mkp", "sndlib"))
    + tuple(f"{folder}/*.json" for folder in ("jooken", "pisinger"))
    + ("reviewers/midl.json", "stable/*.dimacs"),
    "assignment": ("gap/*.json", "reviewers/midl-covered.json"),
    "models": tuple(
        f"models/{kind}-*.mps.gz" for kind in ("multidim", "choice", "paths", "hosts", "hyper")
    ),
    "miplib": tuple(
        f"models/miplib-{name}.mps.gz"
        for name in ("p0033", "lseu", "mod008", "stein27", "mod010", "air03", "p0201")
    ),
    "hypergraphs": ("hyper:300:1", "hyper:3000:1", "hyper:100000", "hyper:1000000@30"),
    "short": (
        "tight:10000@1",
        *(f"tight:100000@{seconds}" for seconds in (1, 2, 3)),
        *(f"tight:1000000@{seconds}" for seconds in (10, 20)),
    ),
}
"""Families, and patterns of files in the folder of public instances."""

_FAMILY = re.compile(r"([a-z]+):([0-9]+)(?::([0-9]+))?")
_SACKS = re.compile(r"([a-z-]+):([1-9][0-9]*)x([0-9]+)(?::([0-9]+))?")
_CLIQUES = re.compile(r"(unit-)?cliques:([0-9]+)")
_SCALED = re.compile(r"(.+)\*([0-9]+(?:\.[0-9]+)?)")
_LIMITED = re.compile(r"(.+)@([0-9]+(?:\.[0-9]+)?)")


def named_set(name: str, data: Path | None) -> list[str]:
    names = []
    for pattern in SETS[name]:
        if "/" not in pattern:
            names.append(pattern)
        elif data is None:
            raise dm.InputError(f"the set {name} needs the public instances: give --data")
        elif files := sorted(data.glob(pattern)):
            names += map(str, files)
        else:
            raise dm.InputError(f"{data} holds no {pattern}")
    return names


def with_limit(name: str) -> tuple[str, float | None]:
    """The name, and the limit of its own that `NAME@SECONDS` gives it."""
    found = None if Path(name).exists() else _LIMITED.fullmatch(name)
    return (found[1], float(found[2])) if found else (name, None)


def _multiple_knapsack(kind: str, sacks: int, jobs: int, seed: int) -> dm.Instance:
    """Items of a knapsack class. Each sack is within a fifth of an equal share of the capacity."""
    weights, values, capacity = random_knapsack(kind, jobs, 1000, seed)
    dice, share = Random(seed), capacity // sacks
    room = {f"sack {s}": dice.randint(share - share // 5, share + share // 5) for s in range(sacks)}
    rows = [(j, sack, weights[j], values[j]) for j in range(jobs) for sack in room]
    return dm.from_edges(rows, {**dict(enumerate(weights)), **room})


def _cliques(count: int, *, unit: bool) -> dm.Instance:
    """Disjoint K4s with random profits. Unless all are 1, a node holds about two demands."""
    dice, pairs = Random(0), list(combinations(range(4), 2))
    rows = [
        (4 * k + u, 4 * k + v, 1 if unit else dice.randint(10, 40), dice.randint(1, 100))
        for k in range(count)
        for u, v in pairs
    ]
    return dm.from_edges(rows, {v: 1 if unit else dice.randint(40, 60) for v in range(4 * count)})


def load(name: str) -> dm.Instance:
    """FAMILY:EDGES[:SEED], CLASS:SACKSxJOBS[:SEED], a file, or EDGES,CAPACITIES.

    X.edges.csv finds X.capacities.csv. A .dimacs graph stands for its stable set problem.
    cliques:COUNT and unit-cliques:COUNT are disjoint K4s, and NAME*0.7 scales every capacity.
    """
    if name.endswith(".dimacs"):
        return reduce_stable_set(read_dimacs(name)).instance
    if Path(name).exists():
        beside = Path(name).with_name(Path(name).name.split(".edges.")[0] + ".capacities.csv")
        return dm.read(name, capacities=beside if beside.exists() else None)
    if scaled := _SCALED.fullmatch(name):
        instance, factor = load(scaled[1]), Fraction(scaled[2])
        return replace(instance, capacity=tuple(b and int(b * factor) for b in instance.capacity))
    if cliques := _CLIQUES.fullmatch(name):
        return _cliques(int(cliques[2]), unit=bool(cliques[1]))
    if family := _FAMILY.fullmatch(name):
        return random_family(family[1], int(family[2]), int(family[3] or 0))
    if many := _SACKS.fullmatch(name):
        return _multiple_knapsack(many[1], int(many[2]), int(many[3]), int(many[4] or 0))
    edges, _, capacities = name.partition(",")
    return dm.read(edges, capacities=capacities or None)


def title(name: str) -> str:
    """The name without its folder and endings."""
    return re.sub(
        r"(\.edges)?\.(json|graphml|csv|tsv|xlsx|dimacs|lp|mps)(\.gz)?(,.*)?$",
        "",
        Path(name.split(",")[0]).name,
    )


def published(name: str) -> str:
    """The best profit in print, from a MANIFEST.tsv in a folder above the file; or nothing."""
    path = Path(name).absolute()
    # A graph's published figure is its independence number, which is no profit.
    for folder in path.parents if path.exists() and path.suffix != ".dimacs" else ():
        if (manifest := folder / "MANIFEST.tsv").exists():
            with manifest.open(encoding="utf-8", newline="") as file:
                for row in csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE):
                    if folder / row.get("file", "") == path:
                        return row.get("published_optimum") or ""
    return ""

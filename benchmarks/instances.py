"""The instances of a comparison, by name."""

import re
from pathlib import Path

import demandmatch as dm
from demandmatch.problems.families import random_family

STANDARD_FAMILIES = (
    "tight:10000",
    "loose:10000",
    "cardinality:10000",
    "switch:10000",
    "tight:100000",
)
STANDARD_FILES = (
    "airports/usairport2010-count.json",
    "coflow/fb2010-matrix-count.json",
    "coflow/fb2010-flows-50k-count.json",
    "sndlib/*.json",
    "mkp/FK_3-random30_300*.json",
    "reviewers/midl.json",
)

_FAMILY = re.compile(r"([a-z]+):([0-9]+)(?::([0-9]+))?")


def standard_set(data: Path) -> list[str]:
    """The generated families, and the public instances in the folder `data`."""
    names = list(STANDARD_FAMILIES)
    for pattern in STANDARD_FILES:
        files = sorted(data.glob(pattern))
        if not files:
            raise dm.InputError(f"{data} holds no {pattern}")
        names += map(str, files)
    return names


def load(name: str) -> dm.Instance:
    """FAMILY:EDGES[:SEED], a file, or EDGES,CAPACITIES. X.edges.csv finds X.capacities.csv."""
    if Path(name).exists():
        beside = Path(name).with_name(Path(name).name.split(".edges.")[0] + ".capacities.csv")
        return dm.read(name, capacities=beside if beside.exists() else None)
    if family := _FAMILY.fullmatch(name):
        return random_family(family[1], int(family[2]), int(family[3] or 0))
    edges, _, capacities = name.partition(",")
    return dm.read(edges, capacities=capacities or None)


def title(name: str) -> str:
    """The name without its folder and endings."""
    return re.sub(
        r"(\.edges)?\.(json|graphml|csv|tsv|xlsx)(\.gz)?(,.*)?$", "", Path(name.split(",")[0]).name
    )

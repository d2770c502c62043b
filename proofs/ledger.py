"""Holds README.md to the claims that the gate runs."""

import re
from collections.abc import Collection
from pathlib import Path

from proofs.claims import Claim

LEDGER = Path(__file__).with_name("README.md")
_ROW = re.compile(r"^\| `(\w+)` \|.*\| ([a-z ]+) \|[^|]+\| \[[^]]+\]\((\S+)\) \| (\d+) \|$", re.M)


def count_line(confirmed: int, claims: int, refuted: int, plants: int) -> str:
    return f"{confirmed} of {claims} claims confirmed, {refuted} of {plants} plants refuted"


def differences(ledger: str, claims: Collection[Claim]) -> list[str]:
    """Where the ledger's rows and its count of the whole run are not those of `claims`."""
    listed = _ROW.findall(ledger)
    run = [(c.name, c.strength.value, c.file, str(len(c.plants))) for c in claims]
    plants = sum(len(claim.plants) for claim in claims)
    total = count_line(len(claims), len(claims), plants, plants)
    return [
        *(
            f"the ledger needs one row for {', '.join(row)}"
            for row in run
            if listed.count(row) != 1
        ),
        *(f"the run has no claim {', '.join(row)}" for row in listed if row not in run),
        *([] if total in ledger.splitlines() else [f"the ledger lacks the line: {total}"]),
    ]

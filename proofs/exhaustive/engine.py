"""Runs a claim on every case of a finite family."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import TypeVar

from proofs.claims import Claim, Finding, Strength, Verdict, file_of

Case = TypeVar("Case")


def every(
    cases: Callable[[], Iterable[Case]], holds: Callable[[Case], bool], *, count: int | None = None
) -> Finding:
    """`count` is the size of the family, so that one that shrinks by mistake confirms nothing."""
    seen = 0
    for case in cases():
        if not holds(case):
            return Finding(Verdict.REFUTED, f"false on {case}")
        seen += 1
    if count not in (None, seen):
        return Finding(Verdict.UNSETTLED, f"the family has {seen:,} cases, not {count:,}")
    return Finding(Verdict.CONFIRMED, f"True in every case. (cases: {seen:,})")


def exhaustive(
    name: str,
    cases: Callable[[], Iterable[Case]],
    count: int,
    holds: Callable[[Case], bool],
    *planted: Callable[[Case], bool],
) -> Claim:
    check = partial(every, cases, holds, count=count)
    plants = tuple(partial(every, cases, plant) for plant in planted)
    return Claim(name, Strength.EXHAUSTIVE, file_of(holds), check, plants)

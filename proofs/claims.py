"""What the gate runs: claims that must be confirmed, each with plants that must be refuted."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum


class Strength(Enum):
    """How far a confirmed claim reaches, in the ledger's words."""

    ALL_SIZES = "all sizes"
    ALL_NUMBERS = "all numbers"
    EXHAUSTIVE = "exhaustive"


class Verdict(Enum):
    CONFIRMED = "confirmed"
    REFUTED = "refuted"
    UNSETTLED = "unsettled"


@dataclass(frozen=True)
class Finding:
    verdict: Verdict
    detail: str
    """The tool's own words, the counterexample, or the number of cases."""


@dataclass(frozen=True)
class Claim:
    name: str
    strength: Strength
    file: str
    check: Callable[[], Finding]
    plants: tuple[Callable[[], Finding], ...]
    """False claims on the same harness or hypotheses, which show that `check` is able to fail."""


def file_of(function: Callable[..., object]) -> str:
    """The path of a function's module below proofs/."""
    return function.__module__.removeprefix("proofs.").replace(".", "/") + ".py"

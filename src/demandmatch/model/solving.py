"""What passes between `solve` and a method: the options, reports of progress and the proposal."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal, TypeAlias

from demandmatch.model.certificates import Certificate
from demandmatch.model.numbers import Exact

Status: TypeAlias = Literal["optimal", "feasible", "infeasible", "unknown"]
Ending: TypeAlias = Literal["proved", "gap", "time", "effort", "interrupt"]
"""Why a search ended: it had a proof, met the gap, used its time or effort, or was interrupted."""

MaybeNone: TypeAlias = Any
"""None only where no set was found, which takes a least load or a required edge. As in typeshed,
`Exact | MaybeNone` spares the callers who have neither from testing for it."""


def relative_gap(profit: Exact, upper_bound: Exact) -> Fraction:
    """Their difference over the larger of their absolute values, and 0 when both are 0."""
    size = max(profit, -profit, upper_bound, -upper_bound)
    return Fraction(upper_bound - profit) / size if size else Fraction(0)


@dataclass(frozen=True)
class Progress:
    """The state of a running search, in the user's units. Only the final `Result` is checked."""

    seconds: float
    done: float
    """The share of the time limit, or of the planned effort, that is spent: from 0 to 1."""
    profit: Exact | MaybeNone
    upper_bound: Exact
    note: str = ""
    """Something to tell the user once, such as that the kernels are being compiled."""
    compiling: str = ""
    """The name of the kernel that the search is waiting for, if there is one."""

    @property
    def gap(self) -> float:
        if self.profit is None:
            return math.inf
        return float(relative_gap(self.profit, self.upper_bound))


@dataclass(frozen=True)
class Options:
    """The validated arguments of `solve`."""

    time_limit: float | None = None
    gap: Exact = 0
    epsilon: Exact = Fraction(1, 100)
    seed: int = 0
    start: tuple[int, ...] = ()
    progress: Callable[[Progress], object] | None = None


@dataclass(frozen=True)
class Proposal:
    """A method's answer before it is checked."""

    edges: tuple[int, ...]
    certificate: Certificate
    bound: int | None = None
    """The certificate's value where exact integer kernels have totalled it, on large input."""
    interrupted: bool = False
    found: bool = True
    """False if there is no feasible set to propose; `edges` is then empty."""
    ended: Ending | None = None
    algorithm: str = ""

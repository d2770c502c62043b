"""What a method is asked, what it proposes, and what `solve` returns once that is checked."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from demandmatch.model.certificates import Certificate
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact


def relative_gap(profit: Exact, upper_bound: Exact) -> Fraction:
    """(upper_bound - profit) / upper_bound, and 0 when the bound is 0."""
    return Fraction(upper_bound - profit) / upper_bound if upper_bound else Fraction(0)


@dataclass(frozen=True)
class Progress:
    """The state of a running search, in the user's units. Only the final `Result` is checked."""

    seconds: float
    done: float
    """The share of the time limit, or of the planned effort, that is spent: from 0 to 1."""
    profit: Exact
    upper_bound: Exact
    note: str = ""
    """Something to tell the user once, such as that the kernels are being compiled."""

    @property
    def gap(self) -> float:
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


@dataclass(frozen=True)
class Result:
    """A feasible set of edges with a certified upper bound. Numbers are in the user's units."""

    method: str
    edges: tuple[int, ...] = field(repr=False)
    """Positions in the input's edge order, from 0, ascending."""
    profit: Exact
    upper_bound: Exact
    status: Literal["optimal", "feasible"]
    guarantee: Exact | None
    """The method's factor on this instance, given only if profit x guarantee >= upper_bound."""
    promise: str = field(repr=False)
    """What the theorem adds that this one result cannot show."""
    certificate: Certificate = field(repr=False)
    digest: str = field(repr=False)
    instance: Instance | None = field(default=None, compare=False, repr=False)
    """The instance that was solved; None in a result that was read from a file."""

    @property
    def gap(self) -> float:
        """(upper_bound - profit) / upper_bound, and 0 when both are 0."""
        return float(relative_gap(self.profit, self.upper_bound))

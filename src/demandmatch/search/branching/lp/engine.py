"""What the branching asks of an LP solver. All numbers are on `BinaryProgram`'s float scales."""

from enum import Enum, auto
from typing import Protocol

import numpy as np

from demandmatch.search.branching.program import BinaryProgram, Domains, RowLimits
from demandmatch.search.network import Flags, Floats, Ints

NO_CUTOFF = -1e250


class LpStatus(Enum):
    SOLVED = auto()
    CUT_OFF = auto()
    INFEASIBLE = auto()
    UNFINISHED = auto()


class LpEngine(Protocol):
    """The variables are the columns, and then the sums of the lines."""

    @property
    def seconds(self) -> float:
        """The nominal seconds spent so far."""

    def load(self, program: BinaryProgram, kept: Ints) -> None:
        """Go on with a program whose first lines are these of the last. The others were slack."""

    def restrict(self, domains: Domains, limits: RowLimits) -> None: ...

    def solve(self, cutoff: float) -> LpStatus:
        """Work for some milliseconds at most. The duals are of use whatever the outcome."""

    def strong_branch(self, variables: Ints, limits: Floats, cutoff: float) -> Floats:
        """For the first few variables, the LP's value at most and at least at their limits."""

    @property
    def objective(self) -> float: ...

    @property
    def values(self) -> Floats: ...

    @property
    def duals(self) -> Floats: ...

    @property
    def ray(self) -> Floats: ...

    @property
    def slack(self) -> Flags:
        """The lines whose sums are basic."""


def perturbed_profits(program: BinaryProgram) -> Floats:
    """Each worth plus a trifle that breaks ties. All trifles together are far below one unit."""
    scaled_profit = program.float_profits()
    size = min(1e-6, max(1e-12, program.float_amount(1) / (50 * len(scaled_profit) + 1)))
    return scaled_profit + size * np.random.default_rng(0).uniform(0.1, 1, len(scaled_profit))

"""The interface between the branch and cut and a warm-started floating-point LP solver.

An engine maximises a `BinaryProgram`'s objective over its LP relaxation, and keeps its basis as
bounds change and cuts come and go. All numbers are scaled as the program's `float_` methods give
them. Its answers are only advice: the caller turns duals and rays into exact proofs.
"""

from enum import Enum, auto
from typing import Protocol

import numpy as np

from demandmatch.model.arrays import Flags, Floats, Ints
from demandmatch.search.branching.program import BinaryProgram, Domains, RowLimits

NO_CUTOFF = -1e250


class LpStatus(Enum):
    """How a call of `solve` ended. `CUT_OFF` means that the LP's value is below the cutoff."""

    SOLVED = auto()
    CUT_OFF = auto()
    INFEASIBLE = auto()
    UNFINISHED = auto()


class LpEngine(Protocol):
    """An LP solver. Its *variables* are the columns, followed by the activity of each row."""

    @property
    def seconds(self) -> float:
        """The deterministic time spent so far."""

    def load(self, program: BinaryProgram, kept: Ints) -> None:
        """Switch to a program whose first rows are the `kept` ones of the last, and keep the basis.

        The rows that are dropped must be slack.
        """

    def restrict(self, domains: Domains, limits: RowLimits) -> None:
        """Set the bounds of the columns and rows to those of a subproblem."""

    def solve(self, cutoff: float) -> LpStatus:
        """Make a bounded number of pivots. The duals give a valid bound whatever the status."""

    def strong_branch(self, variables: Ints, limits: Floats, cutoff: float) -> Floats:
        """Return estimates of the LP's value in the two children of each variable, in order.

        `variables[k]` is at most `limits[k, 0]` in the down child, and at least `limits[k, 1]` in
        the up child. The engine may stop before the last variable. Its solution stays as it was.
        """

    @property
    def objective(self) -> float: ...

    @property
    def values(self) -> Floats: ...

    @property
    def duals(self) -> Floats: ...

    @property
    def ray(self) -> Floats:
        """After `INFEASIBLE`, a Farkas ray: a multiplier for each row."""

    @property
    def slack(self) -> Flags:
        """For each row, whether its activity is basic."""


def perturbed_profits(program: BinaryProgram) -> Floats:
    """Return the objective with a fixed random perturbation, against dual degeneracy.

    The perturbations together are far below one unit of profit, where floats allow.
    """
    scaled_profit = program.float_profits()
    size = min(1e-6, max(1e-12, program.float_amount(1) / (50 * len(scaled_profit) + 1)))
    return scaled_profit + size * np.random.default_rng(0).uniform(0.1, 1, len(scaled_profit))

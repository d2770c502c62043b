"""Reliability branching (Achterberg, Koch and Martin): which variable to branch on.

A *variable* is a column, or the activity of a row of ones, which counts a node's chosen edges. Its
pseudocost is the mean loss of LP value per unit moved, down and up, in earlier branchings.
Candidates with too few observations get strong branching: a few dual simplex pivots on each child.
The candidate with the greatest product of its two losses wins.

Each loss gets a bonus for the variable's size. Where profit equals demand most branches cost the LP
nothing, and the large edges are then the ones to decide. The choice affects only the size of the
tree, never correctness.
"""

from typing import NamedTuple

import numpy as np

from demandmatch.model.arrays import Flags, Floats
from demandmatch.search.branching import settings
from demandmatch.search.branching.lp.engine import NO_CUTOFF, LpEngine
from demandmatch.search.branching.settings import INTEGRALITY

_LEAST_MOVE = 0.01
_PRIORITY_SIZE = 0.02
"""The weight of the size bonus for priority variables, whose losses are a good guide by themselves.
"""


class BranchCandidate(NamedTuple):
    """A branch: `variable <= most` in the down child, and `variable >= most + 1` in the
    up child."""

    variable: int
    most: int
    losses: Floats
    """The expected loss of LP value in the down child and in the up child."""
    moves: Floats
    """How far the variable must move in each."""


class ReliabilityBranching:
    """The pseudocosts of one tree.

    Only `eligible` variables are branched on, and fractional `priority` variables before any other.
    `sizes` are from 0 to 1.
    """

    def __init__(self, eligible: Flags, priority: Flags, sizes: Floats) -> None:
        self._priority, self._sizes = priority, np.where(priority, _PRIORITY_SIZE * sizes, sizes)
        self._eligible = np.flatnonzero(eligible)
        self._pseudocost_sum, self._observations = np.zeros((2, len(eligible), 2))
        self._overall_sum, self._overall_observations = np.full(2, 1e-9), np.full(2, 1e-3)

    def update_pseudocost(self, variable: int, side: int, move: float, loss: float) -> None:
        """Record that moving a variable so far, down (side 0) or up (1), lost so much LP value."""
        pseudocost = max(0.0, loss) / max(move, _LEAST_MOVE)
        self._pseudocost_sum[variable, side] += pseudocost
        self._observations[variable, side] += 1
        self._overall_sum[side] += pseudocost
        self._overall_observations[side] += 1

    def choose(self, engine: LpEngine, cutoff: float) -> BranchCandidate | None:
        """Return the best branch at the engine's solution, or None if that is integral."""
        values = engine.values[self._eligible]
        fractional = np.abs(values - np.rint(values)) > INTEGRALITY
        if (priority := fractional & self._priority[self._eligible]).any():
            fractional = priority
        variables, values = self._eligible[fractional], values[fractional]
        if not len(variables):
            return None
        limits = np.floor(values)[:, None] + (0.0, 1.0)
        moves, seen = np.abs(limits - values[:, None]), self._observations[variables]
        average = self._overall_sum / self._overall_observations
        losses = moves * (self._pseudocost_sum[variables] + 0.01 * average) / (seen + 0.01)
        objective = engine.objective
        gap = max(0.0, objective - cutoff) if cutoff > NO_CUTOFF else 1 + 100 * float(average.max())
        bonus = (1e-12 + settings.SIZE_BONUS * gap) * (1e-3 + self._sizes[variables, None])
        order = np.argsort(-(losses + bonus).prod(axis=1), kind="stable")
        unreliable = order[seen[order].min(axis=1) < settings.RELIABLE][
            : settings.STRONG_BRANCH_CANDIDATES
        ]
        if len(unreliable):
            found = engine.strong_branch(variables[unreliable], limits[unreliable], cutoff)
            tried = unreliable[: len(found)]
            losses[tried] = np.clip(objective - found, 0, gap)
            rates = losses[tried] / np.maximum(_LEAST_MOVE, moves[tried])
            self._pseudocost_sum[variables[tried]] += rates
            self._observations[variables[tried]] += 1
            self._overall_sum += rates.sum(axis=0)
            self._overall_observations += len(tried)
            # Strong branching stops at a candidate with a child that is pruned at once: take it.
            if len(found) and found[-1].min() < cutoff:
                order = tried[-1:]
        best = order[(np.minimum(losses, gap) + bonus)[order].prod(axis=1).argmax()]
        return BranchCandidate(
            int(variables[best]), int(limits[best, 0]), losses[best], moves[best]
        )

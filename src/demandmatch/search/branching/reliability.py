"""What to branch on: reliability branching, on edges and on counts of a node's edges."""

from typing import NamedTuple

import numpy as np

from demandmatch.search.branching import settings
from demandmatch.search.branching.lp.engine import NO_CUTOFF, LpEngine
from demandmatch.search.branching.settings import INTEGRALITY
from demandmatch.search.network import Flags, Floats

_LEAST_MOVE = 0.01
_PRIORITY_SIZE = 0.02
"""What these branches cost the LP is a good guide, so their sizes only break ties."""


class BranchCandidate(NamedTuple):
    """One case has the variable at most `most`, and the other has it higher."""

    variable: int
    most: int
    losses: Floats
    """What the LP is expected to lose in the lower case and in the higher."""
    moves: Floats
    """How far the variable must move in each."""


class ReliabilityBranching:
    def __init__(self, eligible: Flags, priority: Flags, sizes: Floats) -> None:
        """The `priority` variables go first. `sizes` says what each stands for, from 0 to 1."""
        self._priority, self._sizes = priority, np.where(priority, _PRIORITY_SIZE * sizes, sizes)
        self._eligible = np.flatnonzero(eligible)
        self._pseudocost_sum, self._observations = np.zeros((2, len(eligible), 2))
        self._overall_sum, self._overall_observations = np.full(2, 1e-9), np.full(2, 1e-3)

    def update_pseudocost(self, variable: int, side: int, move: float, loss: float) -> None:
        pseudocost = max(0.0, loss) / max(move, _LEAST_MOVE)
        self._pseudocost_sum[variable, side] += pseudocost
        self._observations[variable, side] += 1
        self._overall_sum[side] += pseudocost
        self._overall_observations[side] += 1

    def choose(self, engine: LpEngine, cutoff: float) -> BranchCandidate | None:
        """None if the LP's point is whole."""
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
        # Where many branches cost the LP nothing, the large edges are the ones to decide.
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
            if len(found) and found[-1].min() < cutoff:
                order = tried[-1:]
        best = order[(np.minimum(losses, gap) + bonus)[order].prod(axis=1).argmax()]
        return BranchCandidate(
            int(variables[best]), int(limits[best, 0]), losses[best], moves[best]
        )

"""The incumbent of a network, and the choice of which primal heuristic to run next.

Which heuristic suits an instance cannot be told in advance, so they are raced, as in successive
halving. The first in the list gives a quick incumbent. Then all the others get a short trial,
several to a job, and the best three get a longer run. From there on the choice is random, in favour
of those whose last runs were best, except that a run longer than any before goes to the leader. A
job that would take much of the time left skips the race and goes to the leader too.

Every run's solution is combined with the incumbent by partition crossover. So the incumbent never
gets worse, and a run that is worse in all can still improve it somewhere.
"""

from collections.abc import Sequence
from math import ceil
from typing import NamedTuple, TypeAlias

import numpy as np

from demandmatch.search import costs
from demandmatch.search.budget import Budget
from demandmatch.search.network import Flags, Floats, Presolved
from demandmatch.search.primal.context import SearchContext
from demandmatch.search.primal.heuristics import Heuristic, attempt, heuristics_for

Score: TypeAlias = tuple[float, float]
"""The key (-violation, profit), so that feasibility comes first."""

_PENDING: Score = (-np.inf, 0)
"""The score of a heuristic whose first run is under way. It ranks above the untried ones."""
_UNTRIED: Score = (-np.inf, -1)
_FINALISTS = 3
_LONGER = 4
"""A finalist's run is so many trials long. So is a trial with least loads, which take longer."""
_EXPLORING = 1 / 3
"""A job that takes more than this share of the time left is too precious for trials."""
_IMPROVING = 0.2
"""The share of the longest job that goes to a heuristic from the incumbent, if one does well."""
_RUN_OFF = 1 / 8
"""The share of a long job that each of two rivals gets, before the rest goes to the winner."""


class HeuristicRun(NamedTuple):
    """One run of a heuristic."""

    heuristic: Heuristic
    seed: int
    seconds: float


class Portfolio:
    """A network's incumbent, and the score of each heuristic's last run.

    No array is changed in place, so runs may go side by side, each on a shallow copy.
    """

    def __init__(self, presolved: Presolved, multiplier: Floats, seed: int) -> None:
        self._presolved = presolved
        self._context = SearchContext.of(presolved.net, multiplier)
        self._heuristics = heuristics_for(presolved.net)
        self._has_least_loads = bool(presolved.net.least.any())
        self._trial = costs.SHORTEST_TRIAL(presolved.net.size)
        self._trial *= _LONGER if self._has_least_loads else 1
        self._finalists: list[Heuristic] | None = None
        """Those that still await their longer run. None until all trials are in."""
        self._longest = 0.0
        self._rng = np.random.default_rng(seed)
        self._scores: dict[Heuristic, Score] = {}
        self._best: Flags | None = None

    @property
    def best(self) -> Flags:
        """The incumbent. It overloads no node, and misses least loads only until it can
        meet them."""
        if self._best is None:
            self._best = self._context.greedy
        return self._best

    def offer(self, chosen: Flags) -> None:
        """Combine a solution that overloads no node with the incumbent, wherever it is no worse."""
        if self._best is None:
            self._best = chosen
            return
        merged = self._context.crossover(self._best, chosen)
        if self._score(merged) >= self._score(self._best):
            self._best = merged

    def offer_unchecked(self, edges: Flags) -> None:
        """Do the same for a solution that may not fit the network's rounded numbers."""
        self.offer(self._context.greedy_fill_by(self._context.reduced_profit, edges))

    def next_runs(
        self, seconds: float, time_left: float, *, may_end_early: bool = False
    ) -> list[HeuristicRun]:
        """Return the runs for a job of at most so many seconds.

        Unless it `may_end_early`, the time that the runs leave over is lost.
        """
        ranked = sorted(self._heuristics, key=lambda h: self._scores.get(h, _UNTRIED), reverse=True)
        longest_yet = seconds > 1.8 * self._longest
        may_explore = not longest_yet or self._trial <= seconds <= _EXPLORING * time_left
        waiting, length = self._in_the_race(ranked)
        if self._scores and waiting and may_explore:
            chosen = waiting[: max(1, ceil(seconds / length))]
            seconds = min(seconds / len(chosen), _LONGER * length)
            shares = dict.fromkeys(chosen, 1.0)
            if self._finalists:
                del self._finalists[: len(chosen)]
        elif longest_yet or not self._scores:
            fresh = [heuristic for heuristic in ranked if not heuristic.from_incumbent]
            shares = {fresh[0]: 1.0}
            improvers = [h for h in ranked[:_FINALISTS] if h.from_incumbent and h in self._scores]
            if may_end_early and self._finalists is not None and seconds > 12 * self._longest:
                # Trials are too short to stake so long a run on, so the best two have a run-off.
                shares, seconds = dict.fromkeys(fresh[:2], 1.0), _RUN_OFF * seconds
            elif improvers:
                # No later job may come to improve on what this run finds.
                shares = {fresh[0]: 1 - _IMPROVING, improvers[0]: _IMPROVING}
        else:
            odds = self._odds(ranked)
            shares = {ranked[self._rng.choice(len(ranked), p=odds / odds.sum())]: 1.0}
        self._longest = max(self._longest, seconds)
        for heuristic in shares:
            self._scores.setdefault(heuristic, _PENDING)
        return [
            HeuristicRun(heuristic, int(self._rng.integers(2**62)), share * seconds)
            for heuristic, share in shares.items()
        ]

    def _in_the_race(self, ranked: list[Heuristic]) -> tuple[list[Heuristic], float]:
        """Return the heuristics that await a run in the present stage, and its least length."""
        if untried := [each for each in self._heuristics if each not in self._scores]:
            return untried, self._trial
        if self._finalists is None and _PENDING not in self._scores.values():
            self._finalists = ranked[:_FINALISTS]
        return self._finalists or [], _LONGER * self._trial

    def _odds(self, ranked: Sequence[Heuristic]) -> Floats:
        """Return weights that fall with the rank, and faster for a fresh start that ends far
        behind.
        """
        odds: Floats = 1 / np.arange(1, len(ranked) + 1) ** 1.5
        top, scores = self._scores[ranked[0]], [self._scores[heuristic] for heuristic in ranked]
        behind = [top[1] - profit for met, profit in scores if met == top[0]]
        near = 2 * behind[_FINALISTS - 1] if len(behind) > _FINALISTS else 0
        if near and not self._has_least_loads:
            odds[: len(behind)] *= [
                1 if heuristic.from_incumbent else near / max(near, each)
                for heuristic, each in zip(ranked, behind, strict=False)
            ]
        return odds

    def attempt(self, heuristic: Heuristic, seed: int, budget: Budget) -> Flags:
        """Return the solution of one run. It changes nothing in the portfolio."""
        return attempt(self._context, heuristic, self._best, seed, budget)

    def learn(self, heuristic: Heuristic, chosen: Flags) -> None:
        """Score a heuristic by the solution of its run, and offer that solution."""
        score = self._score(chosen)
        if heuristic.from_incumbent and score <= (best := self._score(self.best)):
            # It only returned the incumbent, so rank it just below the median, and not first.
            met, profit = sorted(self._scores.values())[len(self._scores) // 2]
            score = (met, profit - 1) if score == best else max(score, (met, profit - 1))
        self._scores[heuristic] = score
        self.offer(chosen)

    def _score(self, chosen: Flags) -> Score:
        return -float(self._context.violations(chosen).sum()), self._presolved.profit_of(chosen)

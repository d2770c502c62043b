"""The best set so far, and the choice of the next way to attempt a better one.

Which way suits an instance cannot be told in advance, so the ways that do well are tried more.
"""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from demandmatch.search.budget import Budget
from demandmatch.search.network import Flags, Floats, Presolved
from demandmatch.search.primal.context import SearchContext
from demandmatch.search.primal.heuristics import Heuristic, attempt, heuristics_for

Score: TypeAlias = tuple[float, float]
"""Less the sum of the shortfalls, and then the profit."""

_PENDING: Score = (-np.inf, 0)
_UNTRIED: Score = (-np.inf, -1)
_TRIAL = 0.25
"""The share of a round that a way gets the first time: most ways are of no use on a given graph."""
_CONTENDERS = 3


class Portfolio:
    """No array is changed in place, so attempts may run side by side, each on a shallow copy."""

    def __init__(self, presolved: Presolved, multiplier: Floats, seed: int) -> None:
        self._presolved = presolved
        self._context = SearchContext.of(presolved.net, multiplier)
        self._heuristics = heuristics_for(presolved.net)
        self._judges_soon = not presolved.net.least.any()
        """With least loads, one short attempt says little about a way."""
        self._rng = np.random.default_rng(seed)
        self._scores: dict[Heuristic, Score] = {}
        self._best: Flags | None = None

    @property
    def best(self) -> Flags:
        """It overloads no node. It misses least loads only while no feasible set is known."""
        if self._best is None:
            self._best = self._context.greedy
        return self._best

    def offer(self, chosen: Flags) -> None:
        """Merge in another set, wherever it is no worse."""
        if self._best is None:
            self._best = chosen
            return
        merged = self._context.crossover(self._best, chosen)
        if self._score(merged) >= self._score(self._best):
            self._best = merged

    def offer_unchecked(self, edges: Flags) -> None:
        """The same for a set that may not fit the network's rounded numbers."""
        self.offer(self._context.greedy_fill_by(self._context.reduced_profit, edges))

    def next_heuristic(self, *, longest_yet: bool) -> tuple[Heuristic, int, float]:
        """A way, a seed and a share of the round. The leading way gets the longest round so far.

        Otherwise each way is tried briefly, and then mostly those whose last attempts were best.
        """
        ranked = sorted(
            self._heuristics,
            key=lambda heuristic: self._scores.get(heuristic, _UNTRIED),
            reverse=True,
        )
        untried = [heuristic for heuristic in self._heuristics if heuristic not in self._scores]
        share = 1.0
        if longest_yet:
            heuristic = next(heuristic for heuristic in ranked if not heuristic.from_incumbent)
        elif untried:
            heuristic, share = untried[0], _TRIAL if self._judges_soon else 1.0
        else:
            odds = self._odds(ranked)
            heuristic = ranked[self._rng.choice(len(ranked), p=odds / odds.sum())]
        self._scores.setdefault(heuristic, _PENDING)
        return heuristic, int(self._rng.integers(2**62)), share

    def _odds(self, ranked: Sequence[Heuristic]) -> Floats:
        """They fall with the rank, and faster for a way that starts afresh and ends far behind."""
        odds: Floats = 1 / np.arange(1, len(ranked) + 1) ** 1.5
        top, scores = self._scores[ranked[0]], [self._scores[heuristic] for heuristic in ranked]
        behind = [top[1] - profit for met, profit in scores if met == top[0]]
        near = 2 * behind[_CONTENDERS - 1] if len(behind) > _CONTENDERS else 0
        if near and self._judges_soon:
            odds[: len(behind)] *= [
                1 if heuristic.from_incumbent else near / max(near, each)
                for heuristic, each in zip(ranked, behind, strict=False)
            ]
        return odds

    def attempt(self, heuristic: Heuristic, seed: int, budget: Budget) -> Flags:
        return attempt(self._context, heuristic, self._best, seed, budget)

    def learn(self, heuristic: Heuristic, chosen: Flags) -> None:
        """Take in the outcome of an attempt."""
        score = self._score(chosen)
        if heuristic.from_incumbent and score <= (best := self._score(self.best)):
            # Handing the best set back is no merit, and the next start may suit it better.
            met, profit = sorted(self._scores.values())[len(self._scores) // 2]
            score = (met, profit - 1) if score == best else max(score, (met, profit - 1))
        self._scores[heuristic] = score
        self.offer(chosen)

    def _score(self, chosen: Flags) -> Score:
        return -float(self._context.violations(chosen).sum()), self._presolved.profit_of(chosen)

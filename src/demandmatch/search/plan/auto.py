"""The methods `auto` and `exact`: the instance in pieces, each with the search that it needs.

Pieces of a kind that has an exact algorithm get that. Tiny ones get a glance by branch and cut.
All that are still open share the rounds.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

import numpy as np

from demandmatch.compiling.observers import observed_by
from demandmatch.model.certificates import Cases
from demandmatch.model.solving import Options, Proposal
from demandmatch.packing.packer import SMALL_EDGES
from demandmatch.packing.stars import solve_star
from demandmatch.search import costs
from demandmatch.search.bounds.rough import Rates, price_proof
from demandmatch.search.budget import Budget, Clock
from demandmatch.search.claims import Claim
from demandmatch.search.columns import Columns
from demandmatch.search.decomposition import Component, decompose
from demandmatch.search.forests import QUICK_NODES, solve_forest
from demandmatch.search.plan.answer import answer
from demandmatch.search.plan.pieces import Piece
from demandmatch.search.plan.watch import Aborted, Watch

Recurrence = Callable[[list[int], int | None, Callable[[], bool]], Proposal | None]


def search(columns: Columns, options: Options, *, exact: bool) -> Claim:
    """The best answer within the limits. `exact` branches, pay or not, and for longer."""
    return _Run(columns, options, exact=exact).claim()


class _Run:
    def __init__(self, columns: Columns, options: Options, *, exact: bool) -> None:
        self._columns, self._instance = columns, columns.instance
        self._options, self._exact = options, exact
        self._timed = options.time_limit is not None
        self._size = len(columns.candidates)
        seconds = options.time_limit
        if seconds is None:
            seconds = costs.EFFORT(self._size) + costs.EFFORT_FOR_EXACT * exact
        self._budget = Budget(Clock(timed=self._timed), seconds)
        self._budget.reserve(min(0.02 * seconds, 0.2) + costs.FINISH(self._size))
        self._watch = Watch(self._instance, options, self._budget)
        self._pieces: list[Piece] = []
        self._start = np.zeros(self._instance.edge_count, np.bool_)
        self._start[np.array(options.start, np.int64)] = True

    def claim(self) -> Claim:
        watch = self._watch
        with watch.catching_ctrl_c(), observed_by(watch):
            with suppress(Aborted):
                self._search()
                if watch.refutation is not None:
                    self._narrow(watch.refutation)
            return answer(self._columns, self._pieces, watch)

    def _narrow(self, refutation: Cases) -> None:
        """A proof that names few nodes tells the user what to change."""
        from demandmatch.search.branching.conflicts import narrowed_refutation

        watch, budget = self._watch, self._budget
        watch.clock.stopped = watch.interrupted

        def stop() -> bool:
            return watch.clock.stopped or (self._timed and not budget.left)

        watch.refute(narrowed_refutation(self._instance, refutation, costs.NARROWING, stop))

    def _piece(self, component: Component) -> Piece:
        piece = Piece(self._columns, component, self._watch)
        if self._options.start:
            piece.offer_set(piece.edges[self._start[piece.edges]])
        self._pieces.append(piece)
        return piece

    def _allowance(self, share: float, nominal: float) -> Budget:
        """A share of the time that is left or, with no time limit, so many nominal seconds more."""
        return self._budget.part(share) if self._timed else self._budget.lane(nominal)

    def _search(self) -> None:
        if self._instance.min_load or self._instance.required:
            from demandmatch.search.branching.presolve import evident_refutation

            if (proof := evident_refutation(self._instance)) is not None:
                self._watch.refute(proof)
                return
        parts = decompose(self._columns)
        pieces = [self._piece(component) for component in parts.components]
        forest = self._piece(Component(parts.forest, True)) if len(parts.forest) else None
        if len(parts.loose):
            self._take_loose(self._piece(Component(parts.loose, False)))
        star: Recurrence = partial(solve_star, self._instance)
        trees = [(piece, star) for piece in pieces if piece.component.star]
        trees += [(forest, self._forest)] if forest else []
        for piece, recurrence in trees:
            self._solve_tree(piece, recurrence, thorough=False)
        self._solve_flows([piece for piece in pieces if piece.component.uniform and piece.is_open])
        for piece, recurrence in trees:
            self._solve_tree(piece, recurrence, thorough=True)
        # Nothing is better than the recurrence at the last thousandth of a hard knapsack.
        settled = {p for p, _ in trees if p.best_bound and 1000 * (p.profit or 0) > 999 * p.bound}
        if self._timed or self._exact:
            settled.clear()
        rest = [piece for piece in self._pieces if piece.is_open and piece not in settled]
        if rest and self._budget.left:
            self._solve_the_rest(sorted(rest, key=lambda piece: len(piece.edges)))

    def _take_loose(self, piece: Piece) -> None:
        """Edges that meet no other: no node needs a price."""
        columns, edges = self._columns, piece.edges
        piece.offer_set(edges[(columns.profit[edges] > 0) | columns.required[edges]])
        piece.offer_bound(
            "prices", price_proof(columns, edges, Rates(np.zeros(len(columns.least))))
        )

    def _forest(self, edges: list[int], steps: int | None, stop: Callable[[], bool]) -> Proposal:
        return Proposal(*solve_forest(self._instance, edges, steps, stop))

    def _solve_tree(self, piece: Piece, recurrence: Recurrence, *, thorough: bool) -> None:
        """A quick pass settles most trees. A thorough one has the steps that the time allows."""
        size, watch = len(piece.edges), self._watch
        # Checking a hard knapsack's proof may take a quarter of the time again.
        budget = self._allowance(0.75 * max(0.2, size / self._size), costs.HARD_KNAPSACKS)
        # A large recurrence that is cut short is of no use, so it does not begin without the time.
        needed = costs.RECURRENCE(max(0, size - QUICK_NODES)) * self._timed
        if piece.component.star:
            needed /= 10
        if not piece.is_open or budget.left < needed or (piece.best_bound and not budget.left):
            return
        steps = (
            None if size <= SMALL_EDGES else costs.QUICK_STEPS + costs.QUICK_STEPS_AN_EDGE * size
        )
        if thorough and (self._timed or self._exact):
            steps = int(budget.left / costs.KERNEL_STEP)
        elif thorough:
            steps = int(costs.HARD_KNAPSACKS / 3 / costs.KERNEL_STEP * size / self._size)

        def should_stop() -> bool:
            watch.report()
            return not budget.left

        if found := recurrence(piece.edges.tolist(), steps, should_stop):
            piece.offer_answer("recurrence", found, budget.spent / 4)
            watch.review()

    def _solve_flows(self, pieces: Sequence[Piece]) -> None:
        if not pieces:
            return
        from demandmatch.flows.counts import Remainder
        from demandmatch.flows.optimum import solve_flow

        budget, remainder = self._allowance(0.7, costs.EFFORT_FOR_EXACT), Remainder(self._instance)
        for piece in pieces:
            seconds = costs.flow(len(piece.edges))
            if seconds < budget.left and (found := solve_flow(remainder, piece.edges.tolist())):
                budget.charge(1e9 * seconds)
                piece.offer_answer("flow", found)
                self._watch.review()

    def _solve_the_rest(self, pieces: Sequence[Piece]) -> None:
        from demandmatch.search.plan.provers import Provers
        from demandmatch.search.plan.rounds import Rounds

        watch, budget = self._watch, self._budget
        if not self._timed:
            budget.seconds += min(costs.EFFORT_FOR_EXACT, costs.EFFORT_A_PIECE * len(pieces))
        provers = Provers(self._instance, pieces, watch)
        if len(pieces[-1].edges) <= costs.TINY_PIECE:
            provers.prove(pieces, budget.part(1, costs.GLANCE))()
            watch.review()
        pieces = [piece for piece in pieces if piece.is_open]
        size = sum(len(piece.edges) for piece in pieces)
        # Until the kernels are there, the time for an answer without them is kept back.
        rough = costs.ROUGH_ANSWER(size) * self._timed
        if not pieces or budget.left <= rough + costs.NETWORK(size):
            return
        seed = self._options.seed
        rounds = Rounds(self._columns, pieces, provers, watch, budget, seed, exact=self._exact)
        with budget.reserving(rough):
            rounds.prepare()
        rounds.run()

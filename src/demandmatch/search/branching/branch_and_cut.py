"""Lower the bound of one piece until it meets the best set, and keep the proof."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from demandmatch.model.certificates import Cases, capacity_row
from demandmatch.model.instance import Instance
from demandmatch.search import costs
from demandmatch.search.branching import settings
from demandmatch.search.branching.certificate import GlobalFixing, Subproblem, write_certificate
from demandmatch.search.branching.incumbent import Incumbent
from demandmatch.search.branching.presolve import initial_program, reduced_program
from demandmatch.search.branching.program import IN
from demandmatch.search.branching.relaxation import CuttingPlaneLp
from demandmatch.search.branching.root import Root
from demandmatch.search.branching.rows import Inequality, next_serial
from demandmatch.search.branching.surrogate import distribute, surrogate_relaxation
from demandmatch.search.branching.tree import SearchTree


class _ProvedBound(NamedTuple):
    bound: int | None
    """None if no set beats the record."""
    fixings: Sequence[GlobalFixing]
    root: Subproblem | Inequality
    terms: int


class BranchAndCut:
    """The branch and cut of some candidate edges, which may be paused and asked at any moment.

    The edges must include every candidate at each of their nodes that binds or has a least load,
    and `presolve.evident_refutation` must have found nothing.
    """

    def __init__(self, instance: Instance, edges: Sequence[int]) -> None:
        self._instance, self._incumbent = instance, Incumbent(instance)
        self._compiled = len(edges) > settings.PLAIN_EDGES
        program, taken = initial_program(instance, edges)
        if all(row.at_least is None for row in program.rows):
            self._incumbent.offer(taken)
        self._root = Root(CuttingPlaneLp(program, taken, self._incumbent, self._compiled))
        self._tree = SearchTree(self._root)
        self._fixings: Sequence[GlobalFixing] = ()
        self._earlier = _ProvedBound(self._tree.bound, (), self._root.subproblem, 0)
        """The best proof that is no longer worked on."""
        self._earlier_seconds, self._earlier_terms = 0.0, 0
        self._has_run_cut_loop = False
        self._steps = self._run(edges)

    @property
    def solution(self) -> tuple[int, ...] | None:
        return self._incumbent.edges

    @property
    def profit(self) -> int | None:
        return self._incumbent.profit

    @property
    def bound(self) -> int | None:
        """None if the piece has no feasible set."""
        known = [value for value in (self._best_proved().bound, self.profit) if value is not None]
        return max(known, default=None)

    @property
    def closed(self) -> bool:
        return self.bound == self.profit

    @property
    def starting(self) -> bool:
        """Whether it has yet to solve its first LP."""
        return not self._has_run_cut_loop and not self._root.rounds

    @property
    def check_seconds(self) -> float:
        """About how long it takes to write the certificate and check it."""
        return costs.CHECKER_TERM * self._best_proved().terms

    def offer(self, chosen: Iterable[int]) -> None:
        """Take note of a feasible set of the piece."""
        self._incumbent.offer(chosen)

    def advance(self, seconds: float, stop: Callable[[], bool] = lambda: False) -> float:
        """Work for about so many nominal seconds. Returns those spent: 0 if it can do no more."""
        began = self._seconds
        while self._seconds - began < seconds and not self.closed and not stop():
            if self._terms > settings.MOST_TERMS or next(self._steps, True):
                break
        return self._seconds - began

    def certificate(self) -> Cases:
        """The proof of `bound`."""
        proved, first_free_row = self._best_proved(), capacity_row(len(self._instance.ranked_nodes))
        return write_certificate(first_free_row, proved.fixings, proved.root, self.bound)

    @property
    def _seconds(self) -> float:
        return self._earlier_seconds + self._root.lp.seconds

    @property
    def _terms(self) -> int:
        return self._earlier_terms + self._root.lp.terms

    def _best_proved(self) -> _ProvedBound:
        earlier, bound = self._earlier, self._tree.bound
        if earlier.bound is None or (bound is not None and earlier.bound <= bound):
            return earlier
        return _ProvedBound(bound, self._fixings, self._root.subproblem, self._terms)

    def _run(self, edges: Sequence[int]) -> Iterator[None]:
        yield from self._try_surrogate(edges)
        while True:
            self._restart()
            yield
            yield from self._root.cut_loop()
            self._has_run_cut_loop = True
            yield
            if self._root.is_mostly_free:
                yield from self._branch()

    def _try_surrogate(self, edges: Sequence[int]) -> Iterator[None]:
        if (surrogate := surrogate_relaxation(self._instance, edges)) is not None:
            terms = 10 * (surrogate.steps + len(edges))
            self._earlier = _ProvedBound(surrogate.at_most.limit, (), surrogate.at_most, terms)
            self._earlier_seconds += costs.CHECKER_TERM * terms
            for chosen, steps in distribute(self._instance, surrogate):
                self._incumbent.offer(chosen)
                self._earlier_seconds += 5 * costs.CHECKER_TERM * steps
                yield

    def _branch(self) -> Iterator[None]:
        """Grow the tree until it is done, or a fresh start promises more."""
        profit = self.profit
        for _ in self._tree.grow():
            yield
            if not self._compiled and self._tree.size > settings.PLAIN_SUBPROBLEMS:
                self._compiled = True
                return
            if profit != self.profit and not self._root.is_mostly_free:
                return
            profit = self.profit

    def _restart(self) -> None:
        """Go on with the columns that the root leaves open."""
        root, old = self._root, self._root.lp
        self._earlier = self._best_proved()
        subproblem, domains = root.decisions()
        if subproblem.bound is None:
            self._earlier = _ProvedBound(None, self._fixings, subproblem, self._terms)
            return
        self._fixings = [
            *self._fixings,
            *(GlobalFixing(*made, next_serial()) for made in subproblem.fixings),
        ]
        taken = old.taken + old.program.columns.edges[domains == IN].tolist()
        program = reduced_program(old.program, domains, root.useful_cuts)
        self._earlier_seconds = self._seconds
        self._earlier_terms += sum(proof.terms for proof, _ in subproblem.fixings)
        self._earlier_terms += 30 * len(program.column)
        self._root = Root(CuttingPlaneLp(program, taken, self._incumbent, self._compiled))
        self._tree = SearchTree(self._root)


def warm_up() -> None:
    """Call each of the branching's kernels."""
    from demandmatch.search.branching.cuts import knapsack
    from demandmatch.search.branching.lp import compiled

    triangle = Instance((0, 1, 2), (4, 4, 4), (0, 1, 2), (1, 2, 0), (2, 3, 3), (2, 3, 4))
    program, _ = initial_program(triangle, range(3))
    knapsack.warm(program)
    compiled.warm(program)

"""The driver of the branch and cut: presolve, root cuts, tree search and restarts.

It maximises the profit on one component of an instance. After trying the surrogate relaxation, it
repeats three steps:

1. Remove the fixed columns and presolve the rest into a smaller program.
2. Run the cutting-plane loop at the root, with reduced-cost fixing.
3. Search the tree. Restart from step 1 once a better incumbent lets the root fix many columns.

The work is a generator that pauses every few milliseconds. At every pause the incumbent is
feasible, and `certificate()` proves `bound`. The bound never rises, since the best proof from
before a restart is kept until the new tree beats it.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from demandmatch.compiling.ahead import available
from demandmatch.model.certificates import Cases, capacity_row
from demandmatch.model.instance import Instance
from demandmatch.search import costs
from demandmatch.search.branching import settings
from demandmatch.search.branching.certificate import GlobalFixing, Subproblem, write_certificate
from demandmatch.search.branching.incumbent import Incumbent
from demandmatch.search.branching.presolve import initial_program, reduced_program
from demandmatch.search.branching.program import IN
from demandmatch.search.branching.relaxation import CuttingPlaneLp
from demandmatch.search.branching.root import TreeRoot
from demandmatch.search.branching.rows import Inequality, next_serial
from demandmatch.search.branching.surrogate import distribute, surrogate_relaxation
from demandmatch.search.branching.tree import SearchTree


class _ProvedBound(NamedTuple):
    """A dual bound with all that is needed to write its certificate, and the certificate's size."""

    bound: int | None
    """None if no solution beats the incumbent."""
    fixings: Sequence[GlobalFixing]
    root: Subproblem | Inequality
    terms: int


class BranchAndCut:
    """An anytime branch and cut on some of an instance's candidate edges.

    The edges must be whole components: with one edge at a node that can be overloaded or has a
    least load, they include all of that node's candidates. `one_node_refutation` must have found
    nothing.
    """

    def __init__(self, instance: Instance, edges: Sequence[int]) -> None:
        self._instance, self._incumbent = instance, Incumbent(instance)
        self._compiled = len(edges) > settings.PLAIN_EDGES
        program, taken = initial_program(instance, edges)
        if all(row.at_least is None for row in program.rows):
            self._incumbent.offer(taken)
        self._root = TreeRoot(CuttingPlaneLp(program, taken, self._incumbent, self._compiled))
        self._tree = SearchTree(self._root)
        self._fixings: Sequence[GlobalFixing] = ()
        self._earlier = _ProvedBound(self._tree.bound, (), self._root.subproblem, 0)
        """The best bound that was proved before the present tree was begun."""
        self._earlier_seconds, self._earlier_terms = 0.0, 0
        self._has_run_cut_loop = False
        self._steps = self._run(edges)

    @property
    def solution(self) -> tuple[int, ...] | None:
        """The incumbent's edges, or None while no feasible solution is known."""
        return self._incumbent.edges

    @property
    def profit(self) -> int | None:
        """The incumbent's profit, or None while no feasible solution is known."""
        return self._incumbent.profit

    @property
    def bound(self) -> int | None:
        """The proved upper bound on the profit, or None if infeasibility is proved."""
        known = [value for value in (self._best_proved().bound, self.profit) if value is not None]
        return max(known, default=None)

    @property
    def closed(self) -> bool:
        """Whether optimality or infeasibility is proved."""
        return self.bound == self.profit

    @property
    def starting(self) -> bool:
        """Whether it has yet to solve its first LP."""
        return not self._has_run_cut_loop and not self._root.rounds

    @property
    def check_seconds(self) -> float:
        """The deterministic time that writing and checking the certificate would take."""
        return costs.CHECKER_TERM * self._best_proved().terms

    def offer(self, chosen: Iterable[int]) -> None:
        """Make this feasible solution the incumbent if it is better."""
        self._incumbent.offer(chosen)

    def advance(self, seconds: float, stop: Callable[[], bool] = lambda: False) -> float:
        """Search for about so many seconds of deterministic time, and return those spent.

        It returns 0 once it is closed, or its proof is as long as the checker should be given.
        """
        began = self._seconds
        while self._seconds - began < seconds and not self.closed and not stop():
            if self._terms > settings.MOST_TERMS or next(self._steps, True):
                break
        return self._seconds - began

    def certificate(self) -> Cases:
        """Return the proof of `bound`."""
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
        """On a multiple knapsack, take the surrogate bound and the solutions that it suggests."""
        if (surrogate := surrogate_relaxation(self._instance, edges)) is not None:
            terms = 10 * (surrogate.steps + len(edges))
            self._earlier = _ProvedBound(surrogate.at_most.limit, (), surrogate.at_most, terms)
            self._earlier_seconds += costs.CHECKER_TERM * terms
            for chosen, steps in distribute(self._instance, surrogate):
                self._incumbent.offer(chosen)
                self._earlier_seconds += 5 * costs.CHECKER_TERM * steps
                yield

    def _branch(self) -> Iterator[None]:
        """Grow the tree until it is exhausted, or until a restart promises more."""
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
        """Make the root's fixings global, and start a new root on the columns that are
        still free."""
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
        compiled = self._compiled and available(warm_up)
        self._root = TreeRoot(CuttingPlaneLp(program, taken, self._incumbent, compiled))
        self._tree = SearchTree(self._root)


def warm_up() -> None:
    """Compile or load the kernels of the simplex method and of cut separation."""
    from demandmatch.search.branching.cuts import knapsack
    from demandmatch.search.branching.lp import compiled

    triangle = Instance((0, 1, 2), (4, 4, 4), (0, 1, 2), (1, 2, 0), (2, 3, 3), (2, 3, 4))
    program, _ = initial_program(triangle, range(3))
    knapsack.warm(program)
    compiled.warm(program)

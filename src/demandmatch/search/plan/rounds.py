"""The main loop: workers run jobs of growing length until the gap or the budget is gone.

The primal worker always runs primal heuristics. The dual worker lowers the upper bound, by dual
descent on the Lagrangian decomposition or by branch and cut, for as long as that narrows the gap,
and otherwise runs heuristics too. Jobs grow geometrically, so there is an answer early and most of
the time goes to long jobs.

Under a time limit a worker takes its next job as soon as it is free. Each core beyond two adds a
primal worker, and on one core the two take turns. In deterministic time there are always two
workers. They keep in step and their updates are applied in a fixed order, so the result depends
neither on the number of threads nor on their timing.
"""

from collections.abc import Sequence
from concurrent.futures import Future, wait
from dataclasses import dataclass
from functools import partial
from math import inf
from threading import Semaphore
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from demandmatch.model.arrays import InstanceArrays
from demandmatch.model.threads import thread_count
from demandmatch.search import costs
from demandmatch.search.budget import Budget
from demandmatch.search.network import Presolved, presolve
from demandmatch.search.plan.answer import solve_greedily
from demandmatch.search.plan.components import ComponentState
from demandmatch.search.plan.monitor import Monitor
from demandmatch.search.plan.provers import Provers
from demandmatch.search.plan.workers import Job, Update, await_jobs, begin, quick_switching

if TYPE_CHECKING:
    from demandmatch.search.plan.batch import Batch

_GROWTH = 4
_PRIMAL, _DUAL = range(2)


class _Running(NamedTuple):
    outcome: Future[Update]
    budget: Budget


@dataclass
class _Backoff:
    """Exponential backoff: when a kind of job is `due` again, after so many failures in a row."""

    failures: int = 0
    due: float = 0.0

    def note(self, now: float, seconds: float, paid: bool, rest: float = 0.0) -> None:
        """A job ended. It now waits (1 + rest) * 2**failures - 1 times as long as it took."""
        self.failures = 0 if paid else self.failures + 1
        self.due = now + seconds * ((1 + rest) * 2**self.failures - 1)


class Rounds:
    """The search of some open components, given from the smallest. `exact` always branches."""

    def __init__(
        self,
        arrays: InstanceArrays,
        components: Sequence[ComponentState],
        provers: Provers,
        monitor: Monitor,
        budget: Budget,
        seed: int,
        *,
        exact: bool,
    ) -> None:
        self._arrays, self._components, self._provers = arrays, components, provers
        self._monitor, self._budget, self._seed, self._exact = monitor, budget, seed, exact
        self._size = sum(component.structure.size for component in components)
        self._batches: list[Batch] = []
        self._attempted: dict[Batch, float] = {}
        threads, timed = thread_count(), budget.clock.timed
        workers = max(2, min(threads, costs.useful_workers(self._size))) if timed else 2
        self._cores, self._takes_turns = Semaphore(threads), timed and threads == 1
        self._lengths = [costs.FIRST_ROUND(self._size)] * workers
        self._had = [0.0] * workers
        """The seconds that each worker has had so far."""
        self._descents, self._proofs_due = _Backoff(), 0.0
        self._improved_at = 0.0
        self._gaps: list[tuple[float, int]] = []
        """When each job ended, and the gap that it left."""
        self._overtime = 0.0

    @quick_switching()
    def prepare(self) -> None:
        """Build the networks while another thread loads the kernels."""
        monitor, budget = self._monitor, self._budget
        least = min(costs.AFTER_LOADING, budget.left / 2)
        loading = begin(_load_kernels) if thread_count() > 1 else None
        groups = [
            [c for c in self._components if c.structure.packing == kind] for kind in (True, False)
        ]
        networks = [(group, self._presolved(group)) for group in groups if group]
        loading = loading or begin(_load_kernels)
        while not wait([loading], 0.05).done and not monitor.interrupted:
            monitor.report()
        if monitor.interrupted:
            return
        make_batch = loading.result()
        if budget.clock.timed and budget.left < least:
            budget.seconds = budget.spent + budget.reserved + least
        if make_batch is None:
            solve_greedily(self._components, self._arrays)
            return
        for group, presolved in networks:
            if len(presolved.edges):
                self._batches.append(make_batch(self._arrays, group, presolved, self._seed, budget))

    def _presolved(self, components: Sequence[ComponentState]) -> Presolved:
        edges = np.concatenate([component.edges for component in components])
        return presolve(self._arrays.instance, edges, self._arrays)

    def run(self) -> None:
        """Search until the budget or the gap is gone."""
        running: dict[int, _Running] = {}
        timed = self._budget.clock.timed
        with quick_switching():
            try:
                self._take_stock()
                while self._start_jobs(running) or (
                    self._earns_overtime() and self._start_jobs(running)
                ):
                    await_jobs(
                        [job.outcome for job in running.values()], self._monitor, every=not timed
                    )
                    ended = [
                        running.pop(worker)
                        for worker in sorted(running)
                        if running[worker].outcome.done()
                    ]
                    self._budget.settle(*(job.budget for job in ended))
                    self._budget.charge(1e9 * costs.UPDATE(self._size))
                    profit = self._monitor.profit
                    for job in ended:
                        job.outcome.result()()
                    if self._monitor.profit != profit:
                        self._improved_at = self._budget.spent
                    self._take_stock()
            except BaseException:
                self._budget.clock.stopped = True
                wait([job.outcome for job in running.values()])
                raise
        for batch in self._batches:
            batch.finish()

    def _take_stock(self) -> None:
        monitor = self._monitor
        self._components = [component for component in self._components if component.is_open]
        self._gaps.append((self._budget.spent, monitor.bound - monitor.profit))
        if not self._components:
            monitor.clock.stopped = True
        monitor.review()

    def _start_jobs(self, running: dict[int, _Running]) -> bool:
        """Give each free worker a job, and say whether any is at work."""
        if self._time_left > 0.002:
            self._batches = [new for batch in self._batches if (new := self._without_closed(batch))]
            for worker in self._workers_in_turn():
                if worker not in running and not (self._takes_turns and running):
                    running.update(self._started(worker))
        return bool(running)

    @property
    def _time_left(self) -> float:
        return max(0.0, self._budget.left - 2 * costs.UPDATE(self._size))

    def _next_length(self, worker: int) -> float:
        """The worker's next job takes all the time that is left, if too little would follow it."""
        left, length = self._time_left, self._lengths[worker]
        return left if left < 2.5 * length else length

    def _workers_in_turn(self) -> list[int]:
        """On one thread, the worker that will have had less time after its next job goes first."""
        workers = list(range(len(self._lengths)))
        if self._takes_turns:
            workers.sort(key=lambda worker: self._had[worker] + self._next_length(worker))
        return workers

    def _started(self, worker: int) -> dict[int, _Running]:
        """Start the worker's next job, if there is one for it."""
        seconds, job = self._next_length(worker), None
        if worker == _DUAL:
            if self._takes_turns and self._batches:
                seconds = min(seconds, max(0.01, self._time_left / 2))
            job = self._bounding_job(seconds)
            if job is None and self._takes_turns:
                return {}
        if job is None:
            seconds = min(seconds, self._longest_attempt(worker))
            job = self._attempt(seconds)
        longest = max(costs.LONGEST_ROUND(self._size), self._budget.spent / 14)
        self._lengths[worker] = min(_GROWTH * self._lengths[worker], longest)
        if job is None:
            return {}
        own = self._budget.for_worker(seconds)
        return {worker: _Running(begin(partial(self._on_a_core, worker, job, own)), own)}

    def _on_a_core(self, worker: int, job: Job, budget: Budget) -> Update:
        with self._cores:
            update = job(budget)
        self._had[worker] += budget.spent
        return update

    def _longest_attempt(self, worker: int) -> float:
        """The longest heuristic job for this worker.

        It is short if the branch and cut needs the worker back, or if the gap is so small that one
        better solution may end the search.
        """
        first = costs.FIRST_ROUND(self._size)
        if worker == _DUAL and self._worth_proving():
            return first + costs.LONGEST_PROVER_TURN
        if self._only_tiny_components:
            return first
        closing = self._gaps[-1][1] < costs.NEARLY_CLOSED * abs(self._monitor.bound)
        return max(first, self._budget.spent / 8) if closing else inf

    def _without_closed(self, batch: "Batch") -> "Batch | None":
        """The batch without its closed components, once they are most of it."""
        components = [component for component in batch.components if component.is_open]
        size = sum(component.structure.size for component in components)
        if 2 * size > batch.size or (size and self._budget.left < 5 * costs.FIRST_ROUND(size)):
            return batch
        self._size -= batch.size - size
        if not size or not len((presolved := self._presolved(components)).edges):
            return None
        self._descents = _Backoff()
        return type(batch)(self._arrays, components, presolved, self._seed, self._budget)

    def _attempt(self, seconds: float) -> Job | None:
        """A run of a primal heuristic, in the batch that has had the least time for its size."""
        if not self._batches:
            return None
        batch = min(self._batches, key=lambda batch: self._attempted.get(batch, 0) / batch.size)
        self._attempted[batch] = self._attempted.get(batch, 0) + seconds
        return batch.attempt(seconds, self._time_left)

    @property
    def _only_tiny_components(self) -> bool:
        """Whether several are open and all are tiny, so that branch and cut will close them."""
        return len(self._components) > 1 and len(self._components[-1].edges) <= costs.TINY_COMPONENT

    @property
    def _stale(self) -> bool:
        """Whether the incumbents have long stopped improving."""
        return self._budget.spent > 2 * self._improved_at + costs.LONGEST_ROUND(self._size)

    @property
    def _untried(self) -> bool:
        """Whether the branch and cut has yet to have its first turn, which is nearly free."""
        return not self._proofs_due and self._budget.left > 20 * costs.NEW_PROVER(self._size)

    def _worth_proving(self) -> list[ComponentState]:
        """The components on which branch and cut is likely to do more than dual descent."""
        promising = self._exact or all(batch.knapsacks_add_little() for batch in self._batches)
        every = promising or self._stale or self._untried
        return [
            component
            for component in self._provers.waiting(self._budget)
            if every
            or len(component.edges) <= costs.BRANCHING_PAYS
            or not component.structure.packing
            or component.is_led_by("cases")
        ]

    def _bounding_job(self, seconds: float) -> Job | None:
        """The dual worker's next job, or None if neither kind is due."""
        now, waiting = self._budget.spent, self._worth_proving()
        batch = next((batch for batch in self._batches if batch.has_decomposition), None)
        eager = self._untried or self._only_tiny_components
        if eager and waiting and (batch is None or self._descents.due):
            return partial(self._prove, waiting)
        if batch and now >= self._descents.due and seconds > 1.5 * costs.SPLIT_TOTAL(batch.size):
            return partial(self._descend, batch, bool(waiting))
        if waiting and (self._stale or self._exact or now >= self._proofs_due or not self._batches):
            return partial(self._prove, waiting)
        return None

    def _descend(self, batch: "Batch", rivalled: bool, budget: Budget) -> Update:
        """Dual descent. If a branch and cut is waiting, it is short and must gain more."""
        if rivalled:
            budget = budget.part(1, 2 * costs.FIRST_ROUND(batch.size) + self._budget.spent / 20)
        update, seconds = batch.descend(budget), budget.spent

        def judged() -> None:
            monitor, bound = self._monitor, self._monitor.bound
            update()
            paid = (10 if rivalled else 100) * (bound - monitor.bound) > bound - monitor.profit
            self._descents.note(self._budget.spent, seconds, paid, rest=4 * rivalled)

        return judged

    def _prove(self, components: Sequence[ComponentState], budget: Budget) -> Update:
        if budget.clock.timed:
            # Short enough for it to hear of better solutions soon.
            budget = budget.part(1, costs.LONGEST_PROVER_TURN)
        update, seconds = self._provers.prove(components, budget), budget.spent

        def judged() -> None:
            update()
            # Cuts take a while to lower the bound. So after a turn without progress the branch and
            # cut waits only as long as that turn took, and only if heuristics are still improving.
            idle = self._provers.paid or self._budget.spent > 1.25 * self._improved_at
            self._proofs_due = self._budget.spent + (0 if idle else seconds)

        return judged

    def _earns_overtime(self) -> bool:
        """Without a time limit, a step more is added while it is likely to improve or prove."""
        budget = self._budget
        if budget.clock.timed or budget.clock.stopped or self._overtime >= costs.OVERTIME:
            return False
        since = budget.spent - costs.OVERTIME_STEP
        before = next((gap for at, gap in reversed(self._gaps) if at <= since), self._gaps[0][1])
        if not (
            self._monitor.without_solution
            or len(self._components[0].edges) <= costs.SMALL_COMPONENT
            or 5 * self._gaps[-1][1] < 4 * before
            or (self._improved_at > since and self._size <= costs.BRANCHING_PAYS / 3)
        ):
            return False
        self._overtime += costs.OVERTIME_STEP
        budget.seconds = budget.spent + budget.reserved + costs.OVERTIME_STEP
        return True


def _load_kernels() -> "type[Batch] | None":
    """None where there are no kernels, which leaves all the work to branch and cut."""
    from demandmatch.compiling.ahead import available
    from demandmatch.search.plan.batch import Batch, warm_up

    return Batch if available(warm_up, then="demandmatch.search.branching") else None

"""Running jobs in worker threads, while the user's own thread reports progress and hears Ctrl-C.

A job changes nothing that another job reads. It returns an *update*, a function that the scheduling
thread calls to take its findings in. So no locks are needed, and the order of the updates is the
scheduler's choice.
"""

import os
import sys
import threading
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import ALL_COMPLETED, FIRST_COMPLETED, Future, wait
from contextlib import contextmanager
from contextvars import copy_context
from typing import Any, TypeAlias, TypeVar

from demandmatch.search.budget import Budget
from demandmatch.search.plan.monitor import Monitor

Update: TypeAlias = Callable[[], None]
Job: TypeAlias = Callable[[Budget], Update]
"""Works within a budget, and returns its update."""

Outcome = TypeVar("Outcome")

_SWITCH_SECONDS = 2e-4


def begin(work: Callable[[], Outcome]) -> Future[Outcome]:
    """The future outcome of `work`, which starts at once in a thread of its own."""
    future: Future[Outcome] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=copy_context().run, args=(run,), name="demandmatch").start()
    return future


def await_jobs(running: Collection[Future[Any]], monitor: Monitor, *, every: bool) -> None:
    """Wait for `every` job or else for the first, and report progress meanwhile."""
    while True:
        done, waiting = wait(running, 0.05, ALL_COMPLETED if every else FIRST_COMPLETED)
        if not waiting or (done and not every):
            return
        monitor.report()


def in_worker(work: Callable[[], Outcome], monitor: Monitor) -> Outcome:
    """What `work` returns in a worker thread, where HiGHS needs no new thread for each LP."""
    future = begin(work)
    try:
        await_jobs([future], monitor, every=True)
    except BaseException:
        monitor.clock.stopped = True
        wait([future])
        raise
    return future.result()


class _Switching:
    """Shortens the GIL's switch interval while any search runs, and then restores it.

    Otherwise a worker that runs Python keeps the others from their next kernel for 5 ms.
    """

    def __init__(self) -> None:
        self._lock, self._searches = threading.Lock(), 0
        self._usual = self._ours = 0.0
        if sys.platform != "win32":
            os.register_at_fork(after_in_child=self._forget_searches)

    @contextmanager
    def __call__(self) -> Iterator[None]:
        with self._lock:
            if not self._searches:
                self._usual = sys.getswitchinterval()
                sys.setswitchinterval(min(self._usual, _SWITCH_SECONDS))
                self._ours = sys.getswitchinterval()
            self._searches += 1
        try:
            yield
        finally:
            with self._lock:
                self._searches = max(0, self._searches - 1)
                if not self._searches:
                    self._restore()

    def _restore(self) -> None:
        """An interval that the program has set meanwhile stays."""
        if sys.getswitchinterval() == self._ours:
            # Python truncates to whole microseconds, and would lose one to rounding.
            sys.setswitchinterval(self._usual + 1e-7)

    def _forget_searches(self) -> None:
        if self._searches:
            self._restore()
        self._lock, self._searches = threading.Lock(), 0


quick_switching = _Switching()

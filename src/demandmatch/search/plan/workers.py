"""Running jobs in worker threads, while the user's own thread reports progress and hears Ctrl-C.

A job changes nothing that another job reads. It returns an *update*, a function that the scheduling
thread calls to take its findings in. So no locks are needed, and the order of the updates is the
scheduler's choice.
"""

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


class _Switching:
    """Shortens Python's thread switch interval for as long as any search runs.

    Otherwise a worker that runs Python keeps the other from its next kernel for 5 ms.
    """

    def __init__(self) -> None:
        self._lock, self._searches, self._usual = threading.Lock(), 0, 0.0

    @contextmanager
    def __call__(self) -> Iterator[None]:
        with self._lock:
            if not self._searches:
                self._usual = sys.getswitchinterval()
                sys.setswitchinterval(min(self._usual, _SWITCH_SECONDS))
            self._searches += 1
        try:
            yield
        finally:
            with self._lock:
                self._searches -= 1
                if not self._searches:
                    sys.setswitchinterval(self._usual)


quick_switching = _Switching()

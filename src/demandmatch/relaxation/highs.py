"""Runs HiGHS without disturbing the program's own use of it.

HiGHS gives a thread a task scheduler at that thread's first solve, and keeps it while the thread
lives. A later model that asks for another number of threads then fails, and in a forked child it
waits for workers that are gone. So our solves are serial, and never run in a thread of the user's.
"""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

import highspy

_OWN_THREADS = "demandmatch"
"""How the name of each thread that this library starts begins."""

Outcome = TypeVar("Outcome")


def new_highs(**options: float | str) -> Any:
    """A silent, serial `highspy.Highs`. Whatever may solve is called through `in_own_thread`."""
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        highs.setOptionValue(name, value)
    return highs


def in_own_thread(solve: Callable[[], Outcome]) -> Outcome:
    """What `solve` returns, in this thread if it is ours, and otherwise in a new one."""
    if threading.current_thread().name.startswith(_OWN_THREADS):
        return solve()
    with ThreadPoolExecutor(1, _OWN_THREADS) as thread:
        return thread.submit(solve).result()

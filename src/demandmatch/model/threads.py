"""How many threads a solve may keep busy: the user's `threads`, or else the process's cores.

The limit is a context variable, so it reaches the search's workers, the kernels' compiler and any
solve within a solve, and two solves side by side each keep their own.
"""

import math
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from numbers import Integral
from pathlib import Path

from demandmatch.model.errors import InputError
from demandmatch.model.numbers import shown

_limit: ContextVar[int | None] = ContextVar("threads", default=None)
_CGROUP = Path("/sys/fs/cgroup")
_QUOTA_FILES = ("cpu.max",), ("cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us")
"""Where versions 2 and 1 of Linux's control groups keep a container's quota and its period."""


def check_threads(threads: object) -> None:
    """Raise `InputError` unless this is None or a number of threads."""
    if threads is not None and (
        isinstance(threads, bool) or not isinstance(threads, Integral) or int(threads) < 1
    ):
        raise InputError(f"threads must be a whole number, 1 or more, not {shown(threads)}")


@contextmanager
def thread_limit(threads: int | None) -> Iterator[None]:
    """Make `thread_count` return this within the block. None leaves it as it is."""
    check_threads(threads)
    token = _limit.set(_limit.get() if threads is None else int(threads))
    try:
        yield
    finally:
        _limit.reset(token)


def thread_count() -> int:
    """Return the limit that is in force, or else the number of cores that this process may use."""
    if (limit := _limit.get()) is not None:
        return limit
    allowed = getattr(os, "sched_getaffinity", None)
    cores = len(allowed(0)) if allowed else os.cpu_count() or 1
    for names in _QUOTA_FILES:
        # Without a quota the files are missing, or say "max" or -1.
        with suppress(OSError, ValueError):
            words = b" ".join((_CGROUP / name).read_bytes() for name in names).split()
            quota, period = map(int, words)
            if min(quota, period) > 0:
                return min(cores, math.ceil(quota / period))
    return cores

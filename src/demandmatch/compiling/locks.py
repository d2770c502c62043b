"""Locks on files, by which processes agree on who compiles what.

They are the operating system's record locks. So a lock ends with its process, however that ends,
and a forked child does not inherit it. They only save work: where a file cannot be locked, each
process is told that it has the lock, and at worst a kernel is compiled twice.
"""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

_claims: dict[tuple[int, Path], object] = {}
"""The threads of a process share its record locks, so they settle their claims here."""


@contextmanager
def claimed(path: Path, *, only_look: bool = False) -> Iterator[bool]:
    """Whether nobody else holds this lock. If so it is held within, unless `only_look`."""
    entry, token = (os.getpid(), path), object()
    if _claims.setdefault(entry, token) is not token:
        yield False
        return
    with ExitStack() as stack:
        stack.callback(_claims.pop, entry)
        free = True
        with suppress(OSError):
            descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o600)
            stack.callback(os.close, descriptor)
            free = _lock(descriptor, only_look)
        yield free


def is_held(path: Path) -> bool:
    """Whether some process or thread holds this lock."""
    with claimed(path, only_look=True) as free:
        return not free


def _lock(descriptor: int, only_look: bool) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            os.lockf(descriptor, os.F_TEST if only_look else os.F_TLOCK, 0)
    except OSError as error:
        return error.errno not in (errno.EACCES, errno.EAGAIN)
    return True

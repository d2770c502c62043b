"""Gets a kernel's machine code: from a file, from another process that compiles it, or from numba.

A process compiles a kernel only while it holds that kernel's lock file, so processes that start
together on a cold cache share the work. Within a process, one thread at a time uses numba and LLVM,
and a fork waits for it, so that no child inherits a lock of theirs that nobody will release.
"""

import hashlib
import logging  # noqa: F401  numba logs, so a fork must take our lock before that of `logging`.
import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from demandmatch.compiling import ahead, folders, locks, store
from demandmatch.compiling.calls import Code, KernelSource, Kinds
from demandmatch.compiling.failures import as_kernel_error, warn_once
from demandmatch.compiling.fingerprints import fingerprint
from demandmatch.compiling.observers import current_observer

_SECONDS_BETWEEN_LOOKS = 0.02
_PATIENT_LOOKS = 25
"""Another thread that holds the lock for no longer than this is only loading a kernel."""
_LONGEST_WAIT_SECONDS = 180
"""A process that takes longer over a kernel has been suspended, and is no longer waited for."""

lock = threading.RLock()
"""Held by the thread that compiles or loads."""
loaded: dict[str, bytes] = {}
"""The object files that this process has loaded, by their symbols."""

if sys.platform != "win32":
    os.register_at_fork(
        before=lock.acquire, after_in_parent=lock.release, after_in_child=lock.release
    )


def code_of(kernel: KernelSource, kinds: Kinds) -> Code:
    """The kernel's code for arrays of these kinds. Raises `KernelError` if none can be had."""
    with _turn(), as_kernel_error():
        from demandmatch.compiling import machine

        machine.linker()  # Where no code may run, none is worth compiling.
        layout = (sys.implementation.cache_tag, object.__basicsize__)
        facts = (fingerprint(kernel), kinds, layout, machine.target())
    symbol = f"{kernel.function.__name__}-{hashlib.sha256(repr(facts).encode()).hexdigest()[:32]}"
    if (content := store.read(symbol)) is None:
        observer = current_observer()
        try:
            observer.on_missing(kernel.function.__name__)
            content = _missing(kernel, kinds, symbol)
        finally:
            observer.on_missing("")
    with _turn(), as_kernel_error():
        loaded[symbol] = content
        return machine.loaded(content, symbol)


@contextmanager
def _turn() -> Iterator[None]:
    """Hold `lock`. The observer may give up the wait for it."""
    looks = count()
    while not lock.acquire(timeout=_SECONDS_BETWEEN_LOOKS):
        if next(looks) >= _PATIENT_LOOKS:
            current_observer().on_wait()
    try:
        yield
    finally:
        lock.release()


def _missing(kernel: KernelSource, kinds: Kinds, symbol: str) -> bytes:
    """The object file, once some process has compiled it."""
    observer, folder = current_observer(), _folder()
    if folder is None:
        return _compiled(kernel, kinds, symbol)
    # NUMBA_DISABLE_JIT is for debugging the user's own code, so the background ignores it.
    elsewhere = observer.has_deadline or os.environ.get("NUMBA_DISABLE_JIT", "0") != "0"
    if elsewhere:
        ahead.background.begin_all(folder)
    else:
        ahead.background.begin_expected(folder)
    claim, give_up = folder / f"{symbol}.kernel-lock", time.monotonic() + _LONGEST_WAIT_SECONDS
    while time.monotonic() < give_up:
        if not (elsewhere and ahead.background.is_at_work(folder)):
            with locks.claimed(claim) as ours:
                if ours:
                    content = store.read(symbol) or _kept(folder, kernel, kinds, symbol)
                    with suppress(OSError):
                        claim.unlink()
                    return content
        if found := store.read(symbol):
            return found
        observer.on_wait()
        time.sleep(_SECONDS_BETWEEN_LOOKS)
    return _kept(folder, kernel, kinds, symbol)


def _folder() -> Path | None:
    """Where a new kernel goes. The user is told if that is not where they would expect."""
    folder, usual = folders.writable(), folders.usual()
    if folder != usual[0]:
        place = f"are kept in {folder}" if folder else "are compiled again in every run"
        warn_once(
            f"{folders.fault(usual[0])}, so the search kernels {place}; "
            f"{folders.VARIABLE} can name another folder"
        )
    return folder


def _kept(folder: Path, kernel: KernelSource, kinds: Kinds, symbol: str) -> bytes:
    content = _compiled(kernel, kinds, symbol)
    if not store.write(folder, symbol, content):
        warn_once(f"{folder} has no room for the search kernels, so later runs compile them again")
    return content


def _compiled(kernel: KernelSource, kinds: Kinds, symbol: str) -> bytes:
    observer = current_observer()
    with _turn():
        try:
            observer.on_compile(True)
            with as_kernel_error():
                from demandmatch.compiling.compiler import object_file

                return object_file(kernel, kinds, symbol)
        finally:
            observer.on_compile(False)

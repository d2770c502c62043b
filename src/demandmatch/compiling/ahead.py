"""Compiles kernels before they are called, in background processes on the other cores.

The code of a kernel depends on the arrays that it is called with, so it is compiled by calling it.
A module that calls kernels from Python defines `warm_up()`, which calls each of them once on tiny
input, and is found by that name. Such a module is the unit of parallel work: a process holds the
module's lock while it runs its `warm_up`, and the others pass on to the next module.
"""

import atexit
import gc
import hashlib
import importlib
import os
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path

from demandmatch.compiling import folders, locks
from demandmatch.compiling.failures import without_failing
from demandmatch.model.threads import thread_count

_PACKAGE = Path(__file__).parents[1]
_MOST_PROCESSES = 4
"""Each holds a copy of numba and LLVM."""

_expected: ContextVar[tuple[str | None, str | None]] = ContextVar("expected", default=(None, None))
"""The module whose kernels are being loaded, and the package whose kernels will be needed next."""


@cache
def modules() -> list[str]:
    """The names of the modules that define `warm_up`."""
    return [
        ".".join(path.relative_to(_PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")
        for path in sorted(_PACKAGE.rglob("*.py"))
        if b"\ndef warm_up(" in path.read_bytes()
    ]


def compile_all() -> None:
    """Load every kernel into this process. Those that are not cached are compiled, in parallel."""
    with _expecting(None, _PACKAGE.name):
        if folder := folders.writable():
            _warm_up_unclaimed(folder, modules())
        for name in modules():
            importlib.import_module(name).warm_up()


@cache
def available(warm_up: Callable[[], object], then: str | None = None) -> bool:
    """Load the kernels that `warm_up` calls. If that cannot be done, warn and return False.

    If they have to be compiled, spare cores meanwhile compile those of the package `then`.
    """
    with without_failing(), _expecting(warm_up.__module__, then):
        warm_up()
        return True
    return False


@contextmanager
def _expecting(now: str | None, then: str | None) -> Iterator[None]:
    token = _expected.set((now, then))
    try:
        yield
    finally:
        _expected.reset(token)


def _in(package: str | None) -> list[str]:
    return [name for name in modules() if package and name.startswith(package)]


def run_in_background(folder: str, *names: str) -> None:
    """The whole life of a background process."""
    gc.disable()
    _warm_up_unclaimed(Path(folder), names)


def _warm_up_unclaimed(folder: Path, names: Sequence[str]) -> None:
    for name in names:
        with locks.claimed(_lock_of(folder, name)) as ours:
            if ours:
                importlib.import_module(name).warm_up()


def _lock_of(folder: Path, name: str) -> Path:
    """Other installs, and runs for other processors, may share the folder but not the kernels."""
    settings = sorted(item for item in _environment(folder).items() if item[0].startswith("NUMBA_"))
    install = repr((_PACKAGE, sys.executable, settings))
    return folder / f"{name}_{hashlib.sha256(install.encode()).hexdigest()[:16]}.kernel-lock"


def _environment(folder: Path) -> dict[str, str]:
    path = os.pathsep.join(map(os.path.abspath, sys.path))
    return os.environ | {
        "PYTHONPATH": path,
        folders.VARIABLE: str(folder),
        "NUMBA_DISABLE_JIT": "0",
    }


def _cores() -> int:
    return min(_MOST_PROCESSES, thread_count())


class Background:
    """The processes that this one has started. They outlive it, so that the next run is warm."""

    def __init__(self) -> None:
        self._children: list[subprocess.Popen[bytes]] = []
        self._begun: set[tuple[Path, str]] = set()
        atexit.register(self._let_go)

    def begin_expected(self, folder: Path) -> None:
        """Put the spare cores to work on the kernels that will be needed next."""
        _, then = _expected.get()
        self._begin(folder, _in(then)[::-1], _cores() - 1)

    def begin_all(self, folder: Path) -> None:
        """Put every core to work on every kernel, in the order in which they are needed."""
        now, then = _expected.get()
        self._begin(folder, [*dict.fromkeys((*_in(now), *_in(then), *modules()))], _cores())

    def is_at_work(self, folder: Path) -> bool:
        """Whether a process, ours or another's, is still going through the modules."""
        return any(child.poll() is None for child in self._children) or any(
            locks.is_held(_lock_of(folder, name)) for name in modules()
        )

    def _begin(self, folder: Path, names: list[str], most: int) -> None:
        names = [name for name in names if (folder, name) not in self._begun]
        if most < 1 or getattr(sys, "frozen", False) or not sys.executable:
            return
        self._begun.update((folder, name) for name in names)
        free = sum(not locks.is_held(_lock_of(folder, name)) for name in names)
        script = f"import sys, {__name__} as ahead; ahead.run_in_background(*sys.argv[1:])"
        python = [sys.executable, *["-O"] * sys.flags.optimize, "-P"]
        with suppress(OSError):
            for _ in range(min(most, free)):
                child = subprocess.Popen(
                    [*python, "-c", script, str(folder), *names],
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                    cwd=folder,
                    env=_environment(folder),
                    start_new_session=True,
                )
                self._children.append(child)

    def _let_go(self) -> None:
        """Python would warn of each child that is still running."""
        for child in self._children:
            child.returncode = 0


background = Background()

"""`demandmatch compile`: fill the cache of kernels, so that no search has to wait for one."""

from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

from demandmatch.cli.console import ExitStatus, note, progress_bar, show
from demandmatch.compiling import ahead, cache, folders, store
from demandmatch.compiling.failures import KernelError
from demandmatch.compiling.observers import Unobserved, observed_by
from demandmatch.model.errors import InputError
from demandmatch.model.solving import Progress


class _Display(Unobserved):
    def __init__(self, report: Callable[[Progress], None]) -> None:
        self._report, self._has_announced = report, False

    def on_missing(self, name: str) -> None:
        if not self._has_announced:
            self._has_announced = True
            note("compiling the kernels that are not yet cached, which takes up to a minute")
        self._report(Progress(0, 0, None, 0, compiling=name))


def run(_: Namespace) -> int:
    """Compile every kernel into the cache, and return the exit status."""
    try:
        with progress_bar() as report, observed_by(_Display(report)):
            ahead.compile_all()
    except KernelError as error:
        raise KernelError(f"cannot compile or load the kernels: {error}") from error
    if not cache.loaded:
        raise KernelError("cannot find the kernels ahead of time in an install without its source")
    filled = [str(folder) for folder in folders.usual() if _fill(folder)]
    if not filled:
        faults = (folders.fault(each) or f"{each} has no room" for each in folders.usual())
        raise InputError(
            f"cannot keep the compiled kernels: {' and '.join(faults)}; "
            f"set {folders.VARIABLE} to a folder that only you can write"
        )
    show(f"the kernels are compiled, in {' and '.join(filled)}")
    return ExitStatus.SUCCESS


def _fill(folder: Path) -> bool:
    """Whether the folder has every kernel, once it has been given those that it lacks."""
    usable = not folders.fault(folder)
    return all(
        store.read_from(folder, symbol) or (usable and store.write(folder, symbol, content))
        for symbol, content in cache.loaded.items()
    )

"""Where kernels cannot be compiled or loaded, the caller goes on without them, and warns once."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from demandmatch.model.errors import DemandMatchError


class KernelError(DemandMatchError):
    """A kernel's machine code can be neither loaded nor compiled. The message is the reason."""


@contextmanager
def as_kernel_error() -> Iterator[None]:
    """numba, LLVM and the operating system each have errors of their own."""
    try:
        yield
    except Exception as error:
        raise KernelError(f"{type(error).__name__}: {error}") from error


@contextmanager
def without_failing() -> Iterator[None]:
    """A `KernelError` ends the block with a warning."""
    try:
        yield
    except KernelError as error:
        reason = str(error).partition("\n")[0]
        warn_once(f"the search runs without its compiled kernels, so it may find less: {reason}")


@cache
def warn_once(message: str) -> None:
    """Issue a `RuntimeWarning`, unless this process has issued the same one."""
    warnings.warn(message, RuntimeWarning, stacklevel=2)

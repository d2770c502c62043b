"""How the cache of kernels tells a running search that it has to wait, and lets it give up."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Protocol


class Observer(Protocol):
    """Hears of each wait for a kernel. A method may raise, which abandons the kernel's call."""

    @property
    def has_deadline(self) -> bool:
        """If so, other processes compile, since a compile in this one cannot be cut short."""

    def on_missing(self, name: str) -> None:
        """Called with the name of a kernel that is not cached, and with "" when that wait ends."""

    def on_wait(self) -> None:
        """Called many times a second while another process or thread compiles."""

    def on_compile(self, beginning: bool) -> None:
        """Called as a compile in this thread begins and ends."""


class Unobserved:
    """The observer that waits for as long as it takes."""

    has_deadline = False

    def on_missing(self, name: str) -> None:
        pass

    def on_wait(self) -> None:
        pass

    def on_compile(self, beginning: bool) -> None:
        pass


_observer: ContextVar[Observer | None] = ContextVar("observer", default=None)


@contextmanager
def observed_by(observer: Observer) -> Iterator[None]:
    """Within, this observer hears of the kernels that this context calls."""
    token = _observer.set(observer)
    try:
        yield
    finally:
        _observer.reset(token)


def current_observer() -> Observer:
    return _observer.get() or Unobserved()

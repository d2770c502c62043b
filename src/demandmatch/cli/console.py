"""Results to standard output; notes, errors and progress to standard error."""

import os
import re
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from decimal import Decimal
from enum import IntEnum
from types import FrameType
from typing import TYPE_CHECKING, TextIO

from demandmatch.model.errors import InputError

if TYPE_CHECKING:
    from demandmatch.model.numbers import Exact
    from demandmatch.model.solving import Progress

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_BAR_WIDTH = 20
_QUIET_SECONDS = 0.3
"""A search that ends sooner shows no bar."""
_ONE_REQUEST_SECONDS = 1.0


class ExitStatus(IntEnum):
    """The exit statuses that all commands share."""

    SUCCESS = 0
    REFUTED = 1
    UNUSABLE = 2
    UNDECIDED = 3
    INTERRUPTED = 130


def show(text: str) -> None:
    """Print a line to standard output."""
    show_pieces([text, "\n"])


def show_pieces(pieces: Iterable[str]) -> None:
    """Write to standard output. A reader that has left, as `head` does, is no failure."""
    try:
        _write(sys.stdout, map(_printable, pieces))
    except BrokenPipeError:
        pass
    except OSError as error:
        raise InputError(f"cannot write to standard output: {error.strerror}") from None


def note(text: str) -> None:
    """Print a note to standard error."""
    _tell(f"note: {_printable(text)}\n")


def complain(text: str) -> None:
    """Print an error message to standard error."""
    _tell(f"demandmatch: {_printable(text)}\n")


def _tell(text: str) -> None:
    with suppress(OSError):
        _write(sys.stderr, [text])


def _printable(text: str) -> str:
    """A file's own text must not be able to steer the terminal."""
    return _CONTROL.sub(lambda found: repr(found[0])[1:-1], text)


def _write(stream: TextIO | None, pieces: Iterable[str]) -> None:
    if stream is None:
        return
    encoding = stream.encoding or "utf-8"
    try:
        for piece in pieces:
            stream.write(piece.encode(encoding, "backslashreplace").decode(encoding))
        stream.flush()
    except OSError:
        # Python flushes once more on exit, and would report the failure with a traceback.
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        raise


@contextmanager
def progress_bar(costs: bool = False) -> "Iterator[Callable[[Progress], None]]":
    """A callback for a search: its notes are always shown, and its progress on a terminal."""
    terminal = sys.stderr is not None and sys.stderr.isatty()
    drawn, kernels = "", dict[str, int]()

    def draw(line: str) -> None:
        nonlocal drawn
        if line or drawn:
            _tell(f"\r{line:<{len(drawn)}}" + ("" if line else "\r"))
        drawn = line

    def report(progress: "Progress") -> None:
        if progress.note:
            draw("")
            note(progress.note)
        if terminal and (name := progress.compiling):
            number = kernels.setdefault(name, len(kernels) + 1)
            draw(f"compiling kernel {number}: {name}"[: _terminal_width() - 1])
        elif terminal and not progress.note and progress.seconds >= _QUIET_SECONDS:
            draw(progress_line(progress, costs)[: _terminal_width() - 1])

    try:
        yield report
    finally:
        draw("")


def progress_line(progress: "Progress", costs: bool = False) -> str:
    """A bar with the seconds, gap, profit and bound of a running search."""
    from demandmatch.model.solving import relative_gap
    from demandmatch.presentation.text import gap_text, objective_words

    worth, _, sign = objective_words(costs)
    filled = round(_BAR_WIDTH * min(1.0, max(0.0, progress.done)))
    found = "no set yet"
    if progress.profit is not None:
        gap = gap_text(relative_gap(progress.profit, progress.upper_bound))
        found = f"gap {gap}  {worth} {_about(sign * progress.profit)}"
    return (
        f"[{'#' * filled:-<{_BAR_WIDTH}}] {progress.seconds:.1f} s  {found}  "
        f"bound {_about(sign * progress.upper_bound)}"
    )


def _about(number: "Exact") -> str:
    return f"{Decimal(number.numerator) / number.denominator:.10g}"


def _terminal_width() -> int:
    with suppress(OSError, ValueError):
        return os.get_terminal_size(sys.stderr.fileno()).columns or 80
    return 80


@contextmanager
def sigterm_as_ctrl_c() -> Iterator[None]:
    """A scheduler or `timeout` ends a search as Ctrl-C would, and so still gets its answer."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    first: float | None = None

    def on_sigterm(_: int, frame: FrameType | None) -> None:
        nonlocal first
        # `timeout` signals the command and then its whole group: that is one request, not two.
        if first is not None and time.monotonic() - first < _ONE_REQUEST_SECONDS:
            return
        first = time.monotonic()
        handler = signal.getsignal(signal.SIGINT)
        (handler if callable(handler) else signal.default_int_handler)(signal.SIGINT, frame)

    before = signal.signal(signal.SIGTERM, on_sigterm)
    try:
        with _ctrl_c_handled():
            yield
    finally:
        signal.signal(signal.SIGTERM, before)


@contextmanager
def _ctrl_c_handled() -> Iterator[None]:
    """A shell has its background jobs ignore Ctrl-C, and a search then sets up no handler for it.

    So the usual one is put back, and the signal is blocked: a real Ctrl-C still does nothing.
    """
    if sys.platform == "win32" or signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:
        yield
        return
    blocked = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.pthread_sigmask(signal.SIG_SETMASK, blocked)


@contextmanager
def uninterrupted() -> Iterator[None]:
    """For the moments between having an answer and having delivered it: Ctrl-C must not lose it."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGINT, lambda *_: signal.signal(signal.SIGINT, before))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)

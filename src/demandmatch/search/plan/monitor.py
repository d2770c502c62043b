"""The running totals of a search, and its dealings with the user: progress, `gap` and Ctrl-C.

The totals are the sums of all components' incumbent profits and upper bounds. Every reason to end
early sets the one flag `clock.stopped`, which empties every budget, so all jobs return soon after.
The monitor is also the observer that hears when a kernel has to be compiled.
"""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from demandmatch.model.certificates import Cases
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import unscaled
from demandmatch.model.solving import Options, Progress, relative_gap
from demandmatch.search import costs
from demandmatch.search.budget import Budget

_SECONDS_BETWEEN_REPORTS = 0.05
_COMPILING = "compiling the search kernels, which takes up to a minute; later runs reuse them"
_AWAITED = (
    "the search kernels are being compiled in the background, so this run may find less than "
    "later ones; `demandmatch compile` does that ahead of time"
)


class Aborted(Exception):
    """The time ran out, or Ctrl-C came, while a kernel was being compiled."""


class Monitor:
    """Totals the components' profits and bounds, and stops the clock once the gap is small."""

    def __init__(self, instance: Instance, options: Options, budget: Budget) -> None:
        self._scale = instance.profit_scale
        self._options = options
        self._budget = budget
        self._thread = threading.current_thread()
        self._reported_at = -_SECONDS_BETWEEN_REPORTS
        self._done = 0.0
        self._note, self._has_announced = "", False
        self._missing_kernel = ""
        self.clock = budget.clock
        self.profit = 0
        self.bound = 0
        self.without_solution = 0
        """How many components have no feasible solution yet."""
        self.check_seconds = 0.0
        self.refutation: Cases | None = None
        self.interrupted = False

    def reserve_for_proof(self, checking: float, writing: float) -> None:
        """Set time aside to write a proof and, within reason, to check it."""
        if self.clock.timed:
            most = costs.MOST_FOR_CHECKING * self._budget.seconds

            def affordable(seconds: float) -> float:
                return min(seconds, most) if seconds < 2 * most else 0.0

            before, after = self.check_seconds, self.check_seconds + checking
            self._budget.reserve(writing + affordable(after) - affordable(before))
        self.check_seconds += checking

    def refute(self, proof: Cases) -> None:
        """End the search with a proof that there is no solution."""
        self.refutation, self.clock.stopped = proof, True

    def meets_gap(self, profit: int, bound: int) -> bool:
        """Whether the user asked for a gap, and these totals are within it."""
        return bool(self._options.gap) and relative_gap(profit, bound) <= self._options.gap

    def review(self) -> None:
        """Stop the search if the totals meet the user's gap, and report them."""
        if not self.without_solution and self.meets_gap(self.profit, self.bound):
            self.clock.stopped = True
        self.report()

    @property
    def has_deadline(self) -> bool:
        """Whether there is a time limit."""
        return self.clock.timed

    def on_missing(self, name: str) -> None:
        self._missing_kernel = name

    def on_wait(self) -> None:
        """Called while another process compiles. Raises `Aborted` if the wait must end."""
        self._announce(_AWAITED if self.has_deadline else _COMPILING)
        if self.clock.stopped or (self.has_deadline and not self._budget.left):
            raise Aborted

    def on_compile(self, beginning: bool) -> None:
        """A compile in this process cannot be cut short, so it does not count against the limit."""
        if not beginning:
            self.clock.resume()
            return
        self.clock.pause()
        self._announce(_COMPILING)
        if self.clock.stopped:
            raise Aborted

    def _announce(self, note: str) -> None:
        if not self._has_announced:
            self._note, self._has_announced = note, True
        self.report()

    def report(self, *, last: bool = False) -> None:
        """Call the user's `progress` if it is due, and only in the user's own thread."""
        if self._options.progress is None or threading.current_thread() is not self._thread:
            return
        now, note = self.clock.now(), self._note
        kernel = self._missing_kernel
        if not (note or last or kernel or now - self._reported_at >= _SECONDS_BETWEEN_REPORTS):
            return
        if note:
            self._note = ""
        self._reported_at = now
        self._done = 1.0 if last else max(self._done, self._budget.done)
        profit = None if self.without_solution else unscaled(self.profit, self._scale)
        bound = unscaled(self.bound, self._scale)
        try:
            self._options.progress(Progress(now, self._done, profit, bound, note, kernel))
        except KeyboardInterrupt:
            self._interrupt()

    def _interrupt(self) -> None:
        self.interrupted = self.clock.stopped = True

    @contextmanager
    def catching_ctrl_c(self) -> Iterator[None]:
        """The first Ctrl-C ends the search with what it has. A second one raises as usual."""
        ours = (
            threading.current_thread() is threading.main_thread()
            and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        )

        def on_signal(*_: object) -> None:
            signal.signal(signal.SIGINT, signal.default_int_handler)
            self._interrupt()

        if ours:
            signal.signal(signal.SIGINT, on_signal)
        try:
            yield
        finally:
            if ours:
                signal.signal(signal.SIGINT, signal.default_int_handler)

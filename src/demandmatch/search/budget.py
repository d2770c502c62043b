"""What a search may spend: seconds on the clock or, with no time limit, deterministic time.

Deterministic time is counted work, which each job charges to its budget. Its unit is about a second
of a desktop core, so that one plan serves both kinds. A run that is measured in it depends on its
seed alone, and not on how loaded the machine is.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass


class Clock:
    """The time since a solve began, less its pauses, and the flag that ends it early."""

    def __init__(self, *, timed: bool) -> None:
        self.timed = timed
        self.stopped = False
        self._origin = time.monotonic()
        self._paused_at: float | None = None
        self._pauses = 0

    def now(self) -> float:
        """The seconds since the clock was made, less its pauses."""
        paused_at = self._paused_at
        return (time.monotonic() if paused_at is None else paused_at) - self._origin

    def pause(self) -> None:
        """Stop counting time until `resume`. Pauses may nest."""
        self._pauses += 1
        if self._paused_at is None:
            self._paused_at = time.monotonic()

    def resume(self) -> None:
        """End the latest pause."""
        self._pauses -= 1
        if self._paused_at is not None and not self._pauses:
            self._origin += time.monotonic() - self._paused_at
            self._paused_at = None


class _WorkClock(Clock):
    """A clock for counted work within a timed solve. It stops when the `guard` is spent."""

    def __init__(self, guard: "Budget") -> None:
        self._guard = guard
        super().__init__(timed=False)

    @property
    def stopped(self) -> bool:
        return self._stopped or not self._guard.left

    @stopped.setter
    def stopped(self, value: bool) -> None:
        self._stopped = value


@dataclass
class Budget:
    """An allowance that starts when it is made. What it is charged, its parent is charged too."""

    clock: Clock
    seconds: float
    parent: "Budget | None" = None

    def __post_init__(self) -> None:
        self._began = self.clock.now()
        self._work = 0.0
        self.reserved = 0.0

    def charge(self, nanoseconds: float) -> None:
        """Count work that was done. It matters only if the clock is not `timed`."""
        self._work += nanoseconds * 1e-9
        if self.parent is not None:
            self.parent.charge(nanoseconds)

    def reserve(self, seconds: float) -> None:
        """Set time aside for work that must follow the search, such as checking its proof."""
        self.reserved += seconds
        if self.parent is not None:
            self.parent.reserve(seconds)

    @contextmanager
    def reserving(self, seconds: float) -> Iterator[None]:
        """Set time aside for as long as the block lasts."""
        self.reserve(seconds)
        try:
            yield
        finally:
            self.reserve(-seconds)

    @property
    def spent(self) -> float:
        """The seconds used so far, on the clock or in deterministic time."""
        return self.clock.now() - self._began if self.clock.timed else self._work

    @property
    def left(self) -> float:
        """The seconds that are neither spent nor reserved; 0 once the clock is stopped."""
        return 0.0 if self.clock.stopped else max(0.0, self.seconds - self.reserved - self.spent)

    @property
    def done(self) -> float:
        """The share that is spent, from 0 to 1."""
        return 1 - self.left / self.seconds if self.seconds > 0 else 1.0

    def part(self, share: float, at_most: float = float("inf")) -> "Budget":
        """A child budget with a share of what is left, and at most so many seconds."""
        return Budget(self.clock, max(0.0, min(at_most, share * self.left)), self)

    def counted(self, seconds: float) -> "Budget":
        """An allowance of so much deterministic time, which also ends when this budget does."""
        return Budget(_WorkClock(self), seconds)

    def for_worker(self, seconds: float) -> "Budget":
        """An allowance for one of several jobs that run side by side, to be `settle`d after."""
        return Budget(self.clock, seconds)

    def settle(self, *workers: "Budget") -> None:
        """Charge for jobs that ran side by side: the work of the longest."""
        self.charge(1e9 * max(worker._work for worker in workers))

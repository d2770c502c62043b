"""The limit on the work that a certificate may demand of its checker.

A short file can ask for a very long check: a hard knapsack, one long row used many times, or
numbers of thousands of digits. The checker counts its steps here, and gives up past a limit that
grows linearly with the instance. The count is the same on every machine.
"""

from functools import cached_property
from time import monotonic

from demandmatch.model.errors import UndecidedError
from demandmatch.model.instance import Instance

BASE_STEPS = 20_000_000
STEPS_PER_EDGE = 100
MAX_STATES = 500_000
"""The most partial packings that one knapsack may hold at a time."""
TERMS_PER_STEP = 10
WORD_BITS = 256
"""A number may be this much longer than the instance's own before it costs more."""

_SMALL = 1 << WORD_BITS
_STEPS_PER_GLANCE = 2000


def row_steps(terms: int) -> int:
    """What a row of small numbers costs each time that it is stated or aggregated."""
    return -(-terms // TERMS_PER_STEP) or 1


class Work:
    """A count of steps. It can stop a check, and has no other effect on one.

    A step is one edge of a scope, one end of such an edge in a hypergraph, one partial packing of a
    knapsack, or ten terms of a row. Where a method takes a `size`, that is as large as the numbers
    involved: long ones count many times. `deadline` is a reading of `time.monotonic`.
    """

    def __init__(self, instance: Instance | int, deadline: float | None = None) -> None:
        """Without an instance, give the number of edges."""
        self._instance = None if isinstance(instance, int) else instance
        if not isinstance(instance, int):
            instance = len(instance.profit) + len(instance.end_node)
        self.limit = BASE_STEPS + STEPS_PER_EDGE * instance
        self.deadline = deadline
        self.spent = 0
        self._glance = 0

    def spend(self, steps: int) -> None:
        """Count steps, and raise `UndecidedError` past the limit or the deadline."""
        self.spent += steps
        if self.spent > self.limit:
            raise UndecidedError(
                f"the certificate demands more than the limit of {self.limit:,} steps to check"
            )
        if self.spent >= self._glance:
            self._glance = self.spent + _STEPS_PER_GLANCE
            if self.deadline is not None and monotonic() >= self.deadline:
                raise UndecidedError("the time limit ended before the certificate was checked")

    def hold(self, states: int, size: int = 0) -> None:
        """Count the partial packings that a knapsack has at one time."""
        weight = 1 if size < _SMALL else self._weight(size)
        if states * weight > MAX_STATES:
            long = f" (numbers as long as these count {weight:,} times)" if weight > 1 else ""
            raise UndecidedError(
                f"the certificate demands more than the limit of {MAX_STATES:,} partial packings "
                f"in one knapsack{long}"
            )
        self.spend(states * weight)

    def add_row(self, terms: int, size: int) -> None:
        """Count one use of a row."""
        self.spend(row_steps(terms))
        if size >= _SMALL:
            self.store(terms, size)

    def store(self, count: int, size: int) -> None:
        """Count numbers that are computed and kept. Short ones are free."""
        if size >= _SMALL:
            self.spend(count * (self._weight(size) - 1))

    def scan(self, count: int, size: int) -> None:
        """Count numbers that are computed and dropped. They take no memory, so they cost less."""
        if size >= _SMALL:
            self.spend(count * (self._words(size) // 8))

    def _weight(self, size: int) -> int:
        # Memory grows with the length, and the time of a product with its square.
        words = self._words(size)
        return 1 + 2 * words + words * words // 16

    def _words(self, size: int) -> int:
        return max(0, size.bit_length() - self._own_bits - 1) // WORD_BITS

    @cached_property
    def _own_bits(self) -> int:
        """The length of a demand times a profit. The readers limit it, and no proof avoids it."""
        if self._instance is None:
            return 0
        instance = self._instance
        demands = instance.end_demand if instance.end_start else instance.demand
        amounts = (*demands, *instance.target_demand, *instance.min_load)
        heaviest = max((*amounts, *filter(None, instance.capacity)), default=0)
        return (heaviest * max(map(abs, instance.profit), default=0)).bit_length()

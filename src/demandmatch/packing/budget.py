"""A budget of work for knapsack searches, and the choice between the plain and the compiled one.

Work is counted in steps, each one state of the dynamic programme in `core.py`. That search exists
in plain Python, for numbers of any size, and as a kernel on 64-bit integers. Loading the kernel
takes time, so short searches stay plain.

Both make the same steps, and the charge depends only on whether the kernel *could* run. So the
answer does not depend on which of them did.
"""

import sys
from collections.abc import Callable, Sequence
from dataclasses import replace

from demandmatch.packing.core import Knapsack, Packing, SearchLimits, search_core

PLAIN_COST = 40
"""A step in plain Python, or in the checker, counts as so many compiled steps."""
STEPS_BEFORE_COMPILING = 1_000_000
"""So many plain steps are taken rather than risk a wait for the compiler."""
KERNEL_BITS = 62
MAX_LONG_STEPS = 1_000_000
"""The most steps of one exact search on numbers that are too long for the kernels."""


def excess_bits(knapsack: Knapsack) -> tuple[int, int]:
    """Return by how many bits the weights, and the values, are too long for the kernels."""
    weight, value = max(knapsack.capacity, sum(knapsack.weights)), sum(map(abs, knapsack.values))
    return max(0, weight.bit_length() - KERNEL_BITS), max(0, value.bit_length() - KERNEL_BITS)


def coarse(knapsack: Knapsack) -> Knapsack:
    """Return the knapsack scaled down to suit the kernels. Its packings fit the original too."""
    weight_shift, value_shift = (bits and bits + 1 for bits in excess_bits(knapsack))
    weights = [-(-weight >> weight_shift) for weight in knapsack.weights]
    values = [value >> value_shift for value in knapsack.values]
    return Knapsack(weights, values, knapsack.capacity >> weight_shift)


def _kernels_are_loaded() -> bool:
    module = sys.modules.get("demandmatch.packing.kernels.beam")
    return getattr(module, "is_loaded", bool)()


class StepBudget:
    """The compiled steps that are `left` for all searches together."""

    def __init__(self, steps: int, should_stop: Callable[[], bool], *, may_compile: bool) -> None:
        self.left, self.should_stop, self.may_compile = steps, should_stop, may_compile
        self.reserve = 0
        """The steps that are kept for later work."""
        self._plain_steps = 0

    def suits_kernels(self, knapsack: Knapsack) -> bool:
        """Return whether the compiled search may be used on this knapsack."""
        return self.may_compile and not any(excess_bits(knapsack))

    def affords(self, knapsack: Knapsack | None = None) -> int:
        """Return the steps available for this knapsack or, given none, for plain Python."""
        compiled = knapsack is not None and self.suits_kernels(knapsack)
        return max(0, self.left - self.reserve) // (1 if compiled else PLAIN_COST)

    def spend_plainly(self, steps: int) -> None:
        """Charge steps that were made in plain Python."""
        self.left -= PLAIN_COST * steps

    def search(
        self, weights: Sequence[int], values: Sequence[int], capacity: int, limits: SearchLimits
    ) -> Packing:
        """Run the core search, plain or compiled, and charge its steps."""
        suits = self.suits_kernels(Knapsack(weights, values, capacity))
        long = self._plain_steps + limits.max_steps > STEPS_BEFORE_COMPILING
        if suits and (long or _kernels_are_loaded()):
            from demandmatch.compiling.ahead import available
            from demandmatch.packing.kernels.beam import search_compiled, warm_up

            if not available(warm_up):
                self.may_compile = False
                fewer = replace(limits, max_steps=limits.max_steps // PLAIN_COST)
                return self.search(weights, values, capacity, fewer)
            self._plain_steps = STEPS_BEFORE_COMPILING
            found = search_compiled(weights, values, capacity, limits)
        else:
            found = search_core(weights, values, capacity, limits)
            self._plain_steps += found.steps
        self.left -= found.steps * (1 if suits else PLAIN_COST)
        return found

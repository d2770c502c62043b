"""The knapsacks of one forest, within one budget: plain at first, compiled where that pays."""

from collections.abc import Callable, Sequence

from demandmatch.checkers.work import MAX_STATES
from demandmatch.trees.core import Effort, Packing, never, routine_steps, search_core
from demandmatch.trees.knapsack import better_of, easy_steps, pack
from demandmatch.trees.split import Limit

PLAIN_COST = 40
"""A step in plain Python, or in the checker, counts as so many compiled steps."""
STEPS_BEFORE_COMPILING = 1_000_000
"""Loading the kernels takes about as long as this many plain steps."""
MAX_PROOF_STEPS = 6_000_000
FIRST_WIDTH, MAX_WIDTH = 64, MAX_STATES // 4
KERNEL_RANGE = 2**62
HUB_ITEMS = 1000


class Packer:
    """Packs and bounds knapsacks. Only what goes beyond `routine_steps` draws on the budget."""

    def __init__(
        self, items: int, max_steps: int, should_stop: Callable[[], bool], *, may_compile: bool
    ) -> None:
        self._items = items
        self._should_stop = should_stop
        self._may_compile = may_compile
        self._plain_steps = 0
        self._steps_left = max_steps
        self._proof_steps_left = min(MAX_PROOF_STEPS, max_steps // (2 * PLAIN_COST))

    def choose(self, weights: Sequence[int], values: Sequence[int], capacity: int) -> Sequence[int]:
        """The best packing within reach: by the exact search, then by ever wider beams."""
        found = self._routine(weights, values, capacity, 0)
        if found.value == found.limit or self._should_stop():
            return found.chosen
        reserve = self._steps_left - self._portion(self._steps_left, weights)
        cost = 1 if self._suits_kernels(weights, values, capacity) else PLAIN_COST

        def affordable() -> int:
            return 0 if self._should_stop() else (self._steps_left - reserve) // cost

        brief = min(affordable(), 4 * easy_steps(len(weights)))
        found = better_of(found, self._pack(weights, values, capacity, brief, found.value))
        width = FIRST_WIDTH
        while width and found.value < found.limit and affordable() > 0:
            steps = min(affordable(), 2 * (width + 1) * len(weights) + 1)
            effort = Effort(steps, found.value, self._should_stop, width)
            beam = self._search(weights, values, capacity, effort)
            found = better_of(found, beam)
            wider = min(8 * width, MAX_WIDTH, width * affordable() // beam.steps)
            width = wider if wider >= 2 * width else 0
        return found.chosen

    def prove(
        self, weights: Sequence[int], values: Sequence[int], capacity: int, attained: int
    ) -> Limit:
        """The lowest limit that is worth the checker's time."""
        proof = self._routine(weights, values, capacity, attained)
        allowed = self._portion(self._proof_steps_left, weights)
        for max_steps in sorted({min(allowed, 4 * easy_steps(len(weights))), allowed}):
            if proof.limit <= attained or not max_steps or self._should_stop():
                break
            longer = self._pack(weights, values, capacity, max_steps, attained)
            self._proof_steps_left -= longer.steps
            # A search that was cut short seldom gains much, but is as slow to check as it was long.
            if 2 * (longer.limit - attained) <= proof.limit - attained:
                proof = longer
        return proof.limit, proof.toll

    def _routine(
        self, weights: Sequence[int], values: Sequence[int], capacity: int, floor: int
    ) -> Packing:
        # Only a hub takes long enough to need interrupting, and a few items must come out exact.
        stop = self._should_stop if len(weights) > HUB_ITEMS else never
        effort = Effort(routine_steps(len(weights)), floor, stop)
        return search_core(weights, values, capacity, effort)

    def _portion(self, steps: int, weights: Sequence[int]) -> int:
        """How many of the steps that are left may go to one knapsack: all of them, in a star."""
        return max(0, steps // 4, steps * len(weights) // self._items)

    def _pack(
        self, weights: Sequence[int], values: Sequence[int], capacity: int, steps: int, floor: int
    ) -> Packing:
        stop, search = self._should_stop, self._search
        return pack(weights, values, capacity, steps, floor=floor, should_stop=stop, search=search)

    def _suits_kernels(self, weights: Sequence[int], values: Sequence[int], capacity: int) -> bool:
        largest = max(capacity, sum(weights), sum(map(abs, values)))
        return self._may_compile and largest < KERNEL_RANGE

    def _search(
        self, weights: Sequence[int], values: Sequence[int], capacity: int, effort: Effort
    ) -> Packing:
        """The same search by either engine, so which of them runs has no effect on the answer."""
        suits = self._suits_kernels(weights, values, capacity)
        if suits and self._plain_steps + effort.max_steps > STEPS_BEFORE_COMPILING:
            from demandmatch.search.kernels.beam import search_compiled

            self._plain_steps = STEPS_BEFORE_COMPILING
            found = search_compiled(weights, values, capacity, effort)
        else:
            found = search_core(weights, values, capacity, effort)
            self._plain_steps += found.steps
        self._steps_left -= found.steps * (1 if suits else PLAIN_COST)
        return found

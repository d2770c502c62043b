"""The knapsacks of one forest, within one budget."""

from collections.abc import Callable, Sequence

from demandmatch.packing.budget import MAX_LONG_STEPS, PLAIN_COST, StepBudget
from demandmatch.packing.cardinality import easy_steps, pack
from demandmatch.packing.core import (
    Knapsack,
    Packing,
    SearchLimits,
    never,
    routine_steps,
    search_core,
)
from demandmatch.packing.hubs import Hub, HubBound
from demandmatch.packing.portfolio import KnapsackPortfolio
from demandmatch.packing.subproblems import halves_gap

SMALL_EDGES = 150
"""So many items are solved without a compiler, unless the caller allows more steps."""
SMALL_STEPS, DEFAULT_STEPS = 16_000_000, 300_000_000
MAX_PROOF_STEPS = 6_000_000
HUB_ITEMS = 1000
LARGE_GAP = 1000
"""A limit that is one part in so many above the packing is worth trying with simplified values."""


class KnapsackSolver:
    """Packs and bounds knapsacks. Only what goes beyond `routine_steps` draws on the budget.

    `max_steps` counts compiled steps, about a hundred million a second. None is the usual effort.
    """

    def __init__(self, items: int, max_steps: int | None, should_stop: Callable[[], bool]) -> None:
        if max_steps is None:
            max_steps = SMALL_STEPS if items <= SMALL_EDGES else DEFAULT_STEPS
        may_compile = items > SMALL_EDGES or max_steps > SMALL_STEPS
        self._items = items
        self.budget = StepBudget(max_steps, should_stop, may_compile=may_compile)
        self.proof_steps = min(MAX_PROOF_STEPS, max_steps // (2 * PLAIN_COST))
        """What is left for the checker to spend."""

    def choose(self, weights: Sequence[int], values: Sequence[int], capacity: int) -> Sequence[int]:
        """The best packing within reach."""
        knapsack, budget = Knapsack(weights, values, capacity), self.budget
        found = self.routine(knapsack, 0)
        if found.value == found.bound or budget.should_stop():
            return found.chosen
        budget.reserve = budget.left - self._portion(budget.left, knapsack)
        portfolio = KnapsackPortfolio(knapsack, budget, found.chosen)
        portfolio.find()
        return portfolio.best.chosen

    def prove(self, hub: Hub) -> HubBound:
        """The lowest limit that is worth the checker's time."""
        knapsack = Knapsack(hub.weights, hub.values, hub.capacity)
        proved = HubBound(hub.values, self.routine(knapsack, hub.attained).bound)
        if proved.bound <= hub.attained:
            return proved
        allowed = self._portion(self.proof_steps, knapsack)
        brief = min(allowed, 4 * easy_steps(len(hub.weights)))
        proved = self.simplified(self._lowered(proved, hub, hub.values, brief), hub, allowed // 2)
        return self._lowered(proved, hub, hub.values, self._portion(self.proof_steps, knapsack))

    def simplified(self, proved: HubBound, hub: Hub, max_steps: int) -> HubBound:
        """Where the gap is wide, a lower limit from values that are quicker to search."""
        if (gap := proved.bound - hub.attained) * LARGE_GAP <= hub.attained:
            return proved
        return self._lowered(proved, hub, hub.simplified(gap // 32), max_steps)

    def routine(self, knapsack: Knapsack, cutoff: int) -> Packing:
        # Only a hub takes long enough to need interrupting, and a few items must come out exact.
        count = len(knapsack.weights)
        stop = self.budget.should_stop if count > HUB_ITEMS else never
        return search_core(*knapsack, SearchLimits(routine_steps(count), cutoff, stop))

    def _lowered(
        self, proved: HubBound, hub: Hub, values: Sequence[int], max_steps: int
    ) -> HubBound:
        stop, search = self.budget.should_stop, self.budget.search
        if proved.bound <= hub.attained or max_steps <= 0 or stop():
            return proved
        knapsack, ceded = Knapsack(hub.weights, values, hub.capacity), sum(hub.ceded(values))
        if not self.budget.suits_kernels(knapsack):
            max_steps = min(max_steps, MAX_LONG_STEPS)
        cutoff = max(0, hub.attained - ceded)
        longer = pack(*knapsack, max_steps, cutoff=cutoff, should_stop=stop, search=search)
        self.proof_steps -= longer.steps
        if not halves_gap(longer.bound + ceded, proved.bound, hub.attained):
            return proved
        return HubBound(values, longer.bound + ceded, longer.multiplier)

    def _portion(self, steps: int, knapsack: Knapsack) -> int:
        """How many of the steps that are left may go to one knapsack: all of them, in a star."""
        return max(0, steps // 4, steps * len(knapsack.weights) // self._items)

"""Solving and bounding the many knapsacks of one forest within one budget of work.

The dynamic programme on a tree asks twice about each node's knapsack: `choose` finds a good
packing, and `prove` an upper bound for the certificate. Each first runs a core search of linear
length, which is free and settles nearly all knapsacks. The rest get a share of the common budget,
for the portfolio of methods or for a longer proof.

Proofs have a budget of their own, since the checker must repeat their steps in plain Python. When a
budget runs out, packings are still feasible and bounds still valid, only further apart.
"""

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
"""So many items are solved without the compiler, unless the caller allows more steps."""
SMALL_STEPS, DEFAULT_STEPS = 16_000_000, 300_000_000
"""The default budgets, up to `SMALL_EDGES` items and beyond."""
MAX_PROOF_STEPS = 6_000_000
HUB_ITEMS = 1000
"""With more items than this, even the routine search can be interrupted."""
LARGE_GAP = 1000
"""Simplified values are tried if the bound is more than one part in so many above the packing."""


class KnapsackSolver:
    """The budgets for knapsacks that have `items` items in all.

    `max_steps` counts compiled steps, about a hundred million a second. None gives a default.
    """

    def __init__(self, items: int, max_steps: int | None, should_stop: Callable[[], bool]) -> None:
        if max_steps is None:
            max_steps = SMALL_STEPS if items <= SMALL_EDGES else DEFAULT_STEPS
        may_compile = items > SMALL_EDGES or max_steps > SMALL_STEPS
        self._items = items
        self.budget = StepBudget(max_steps, should_stop, may_compile=may_compile)
        self.proof_steps = min(MAX_PROOF_STEPS, max_steps // (2 * PLAIN_COST))
        """The steps that further proofs may cost the checker."""

    def choose(self, weights: Sequence[int], values: Sequence[int], capacity: int) -> Sequence[int]:
        """Return the items of the best packing that the budget allows it to find."""
        knapsack, budget = Knapsack(weights, values, capacity), self.budget
        found = self.routine(knapsack, 0)
        if found.value == found.bound or budget.should_stop():
            return found.chosen
        budget.reserve = budget.left - self._portion(budget.left, knapsack)
        portfolio = KnapsackPortfolio(knapsack, budget, found.chosen)
        portfolio.find()
        return portfolio.best.chosen

    def prove(self, hub: Hub) -> HubBound:
        """Return the lowest bound on the hub's knapsack that is worth the checker's time."""
        knapsack = Knapsack(hub.weights, hub.values, hub.capacity)
        proved = HubBound(hub.values, self.routine(knapsack, hub.attained).bound)
        if proved.bound <= hub.attained:
            return proved
        allowed = self._portion(self.proof_steps, knapsack)
        brief = min(allowed, 4 * easy_steps(len(hub.weights)))
        proved = self.simplified(self._lowered(proved, hub, hub.values, brief), hub, allowed // 2)
        return self._lowered(proved, hub, hub.values, self._portion(self.proof_steps, knapsack))

    def simplified(self, proved: HubBound, hub: Hub, max_steps: int) -> HubBound:
        """Return `proved`, or a tighter bound from simplified values where the gap is large."""
        if (gap := proved.bound - hub.attained) * LARGE_GAP <= hub.attained:
            return proved
        return self._lowered(proved, hub, hub.simplified(gap // 32), max_steps)

    def routine(self, knapsack: Knapsack, cutoff: int) -> Packing:
        """Return the result of a core search of `routine_steps`, which is not charged."""
        # Only a hub takes long enough to need interrupting, and a few items must come out exact.
        count = len(knapsack.weights)
        stop = self.budget.should_stop if count > HUB_ITEMS else never
        return search_core(*knapsack, SearchLimits(routine_steps(count), cutoff, stop))

    def _lowered(
        self, proved: HubBound, hub: Hub, values: Sequence[int], max_steps: int
    ) -> HubBound:
        """Return the bound of a search on these values if it halves the gap, and else `proved`."""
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
        """Return the share of these steps for one knapsack: by its items, but at least a
        quarter."""
        return max(0, steps // 4, steps * len(knapsack.weights) // self._items)

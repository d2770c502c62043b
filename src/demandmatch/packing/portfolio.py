"""A portfolio of methods for one hard 0/1 knapsack, tried from the cheapest to the dearest.

No one method suits every class of knapsack. Like Martello, Pisinger and Toth's Combo, this starts
with dynamic programming on a small core and escalates only while a gap remains:

1. A short core search, with reduced-cost fixing.
2. Branching on the number of items, with that constraint relaxed in a Lagrangian way.
3. A longer core search, if fixing has removed most items.
4. Meeting in the middle, to fill the capacity where values follow weights.
5. The same portfolio on bundles of identical items.
6. Longer core searches, larger meetings in the middle, and beam search.

An item's *distance* is the magnitude of its reduced profit in the LP, and a *core* is the items of
least distance. Whenever the work stops, `best` is a feasible packing and `root.proof` proves an
upper bound. Only steps 1 to 3 and the core searches can lower that bound.
"""

import random
from collections.abc import Sequence

from demandmatch.checkers.work import MAX_STATES
from demandmatch.packing.budget import MAX_LONG_STEPS, StepBudget, coarse
from demandmatch.packing.core import Knapsack, SearchLimits
from demandmatch.packing.exchanges import (
    balanced_core,
    best_exchange,
    core_and_one_more,
    meet_in_the_middle,
)
from demandmatch.packing.patterns import bundles_of, in_units
from demandmatch.packing.subproblems import BestPacking, KnapsackSubproblem, halves_gap

QUICK_STEPS, BRIEF_STEPS, MEDIUM_STEPS = 4_000, 20_000, 600_000
"""The most states of the dynamic programme in one core search, from the first to the longest."""
FIRST_CORE, LARGE_CORE = 16, 96
"""The size of the first core of a search: the larger if a good value is known already."""
MAX_PAIRED = 14
"""The largest core for `core_and_one_more`."""
CORE_HALF, FILLING_HALVES, LARGE_HALVES = 12, (10, 12, 14, 16), (16, 18)
"""The items in each half of a meeting in the middle, in steps 3, 4 and 6."""
FIRST_WIDTH, MAX_WIDTH = 64, MAX_STATES // 4
"""The narrowest and the widest beam."""


class KnapsackPortfolio:
    """The state of the search on one knapsack, which begins from the packing `start`."""

    def __init__(self, knapsack: Knapsack, budget: StepBudget, start: Sequence[int]) -> None:
        self._knapsack, self._budget = knapsack, budget
        self.best = BestPacking(knapsack, start)
        self.root = KnapsackSubproblem(knapsack, range(len(knapsack.weights)))
        self._greedy, self._distances = self.root.packing.whole, self.root.distances()
        self._tried: dict[tuple[KnapsackSubproblem, int], int] = {}
        """The most steps that each subproblem has had, by the value that it had to beat."""
        # The better of these two is worth half of the LP bound, however soon the work stops.
        self.best.offer(self._greedy)
        if (break_item := self.root.packing.break_item) is not None:
            self.best.offer([break_item])

    def find(self) -> None:
        """Try each method in turn, until the best packing is proved optimal or the budget
        is spent."""
        for move in (
            self._quick_search,
            self._branch,
            self._search_reduced,
            self._fill,
            self._bundle,
            self._search_all,
            lambda: self._meet(LARGE_HALVES, centred=False),
            self._beam,
        ):
            if not self._is_over():
                move()

    def close(self, max_steps: int) -> None:
        """Lower the bound by searching all free items of each open subproblem, within
        `max_steps`."""
        subproblems = self._open_subproblems(self.root)
        for done, subproblem in enumerate(subproblems):
            steps = max_steps // (len(subproblems) - done)
            if not self._budget.suits_kernels(subproblem.residual):
                steps = min(steps, MAX_LONG_STEPS)
            self._search(subproblem, steps, len(subproblem.items))
            max_steps -= subproblem.proof.work

    def _is_over(self) -> bool:
        return self.root.proof.bound <= self.best.value or self._budget.should_stop()

    def _open_subproblems(self, subproblem: KnapsackSubproblem) -> list[KnapsackSubproblem]:
        """Return those to search, by falling bound. Children count only if they halve the gap."""
        known, bound = self.best.value, subproblem.proof.bound
        if bound <= known:
            return []
        if not subproblem.children or not halves_gap(bound, subproblem.own.bound, known):
            return [subproblem]
        return _highest_first(
            [each for child in subproblem.children for each in self._open_subproblems(child)]
        )

    def _search(self, subproblem: KnapsackSubproblem, steps: int, core_size: int) -> None:
        if steps > self._tried.get((subproblem, self.best.value), 0) and not self._is_over():
            limits = SearchLimits(steps, should_stop=self._budget.should_stop)
            subproblem.search(self.best, self._budget.search, limits, core_size)
            self._tried[subproblem, self.best.value] = steps

    def _search_within(self, subproblem: KnapsackSubproblem, steps: int, core_size: int) -> None:
        self._search(subproblem, min(steps, self._budget.affords(subproblem.residual)), core_size)

    def _quick_search(self) -> None:
        self._search_within(self.root, QUICK_STEPS, FIRST_CORE)
        if self._is_over():
            return
        if self.root.fix_items(self.best.value):
            self._search_within(self.root, BRIEF_STEPS, FIRST_CORE)
        else:
            self.best.offer(best_exchange(self._knapsack, self.best.chosen))

    def _branch(self) -> None:
        """Branch on the number of units, if the weights have one, and on the number of items."""
        root, known, stop = self.root, self.best.value, self._budget.should_stop
        root.fix_items(known)
        if units := in_units(root.residual.weights):
            root.branch(units, known, stop)
        ones = [min(1, multiple) for multiple in units] if units else [1] * len(root.items)
        for subproblem in root.leaves():
            if subproblem.own.bound > known:
                subproblem.branch(ones, known, stop)
        for subproblem in _highest_first(root.leaves()):
            self._search_within(subproblem, BRIEF_STEPS, FIRST_CORE)

    def _search_reduced(self) -> None:
        """Search at length if most items are fixed, from the value of a meeting in the middle."""
        subproblems = self._open_subproblems(self.root)
        if not all(subproblem.fix_items(self.best.value) for subproblem in subproblems):
            return
        # A child's Lagrangian bound can stay high on a packing that breaks its constraint.
        if self.root not in subproblems and self.root.fix_items(self.best.value):
            subproblems.append(self.root)
        for subproblem in subproblems:
            if self._affords_meeting(CORE_HALF):
                distances = subproblem.distances()
                by_distance = sorted(range(len(distances)), key=distances.__getitem__)
                start = subproblem.packing.whole
                core = balanced_core(by_distance, start, 2 * CORE_HALF)
                chosen, steps = meet_in_the_middle(subproblem.residual, start, core)
                self._take(subproblem.with_fixed_items(chosen), steps)
            self._search_within(subproblem, MEDIUM_STEPS, LARGE_CORE)

    def _search_all(self) -> None:
        for subproblem in dict.fromkeys([*self._open_subproblems(self.root), self.root]):
            self._search_within(subproblem, MEDIUM_STEPS, FIRST_CORE)

    def _fill(self) -> None:
        """Try to fill the capacity exactly: where few items can be fixed, values follow weights."""
        size = min(MAX_PAIRED, 2 + len(self._distances).bit_length())
        core = balanced_core(self._by_distance(0), self._greedy, size)
        for chosen, steps in core_and_one_more(self._knapsack, self._greedy, core):
            self._take(chosen, steps)
            if self._is_over() or self._budget.affords() < 2 * steps:
                return
        self._meet(FILLING_HALVES, centred=True)

    def _meet(self, halves: Sequence[int], *, centred: bool) -> None:
        """Meet in the middle on ever larger cores, for as long as few states are dominated.

        If `centred`, a swap outside the core first leaves it the room of a typical subset.
        """
        for half in halves:
            if not self._affords_meeting(half):
                return
            start = self.best.chosen
            core = balanced_core(self._by_distance(half), start, 2 * half)
            if centred:
                start = best_exchange(self._knapsack, start, core)
            chosen, steps = meet_in_the_middle(self._knapsack, start, core)
            self._take(chosen, steps)
            if steps < 1 << half or len(core) == len(self._distances):
                return

    def _affords_meeting(self, half: int) -> bool:
        return 8 << half <= self._budget.affords() and not self._is_over()

    def _take(self, chosen: Sequence[int], plain_steps: int) -> None:
        self._budget.spend_plainly(plain_steps)
        self.best.offer(chosen)

    def _by_distance(self, seed: int) -> list[int]:
        """Return all items by rising distance, with ties shuffled."""
        items = list(range(len(self._distances)))
        random.Random(seed).shuffle(items)
        return sorted(items, key=self._distances.__getitem__)

    def _bundle(self) -> None:
        """Solve on bundles of identical items, since a core of copies has too few distinct sums."""
        knapsack = self._knapsack
        if 2 * len(bundles := bundles_of(knapsack)) <= len(knapsack.weights):
            weights, values = map(knapsack.weight_of, bundles), map(knapsack.value_of, bundles)
            bundled = Knapsack([*weights], [*values], knapsack.capacity)
            fewer = KnapsackPortfolio(bundled, self._budget, ())
            fewer.find()
            self.best.offer([i for bundle in fewer.best.chosen for i in bundles[bundle]])

    def _beam(self) -> None:
        """Run beam searches of growing width, each with the last one's value as its cutoff."""
        budget, root, best = self._budget, self.root, self.best
        root.fix_items(best.value)
        rounded = budget.may_compile and not budget.suits_kernels(root.residual)
        residual = coarse(root.residual) if rounded else root.residual
        # The digits that are dropped may decide between near ties, so an exact search follows.
        kept = budget.affords(residual) // 4 if rounded else 0
        cutoff, width = 0 if rounded else max(0, best.value - root.base), FIRST_WIDTH
        while width and (left := budget.affords(residual) - kept) > 0 and not self._is_over():
            whole = 2 * (width + 1) * len(residual.weights) + 1  # the steps to pass all items
            limits = SearchLimits(min(whole, left), cutoff, budget.should_stop, width)
            beam = budget.search(*residual, limits)
            best.offer(root.with_fixed_items(beam.chosen))
            cutoff = max(cutoff, beam.value)
            wider = min(8 * width, MAX_WIDTH, width * (left - beam.steps) // beam.steps)
            width = wider if wider >= 2 * width and beam.bound > cutoff else 0
        if rounded:
            self._search_within(root, MAX_LONG_STEPS, len(root.items))


def _highest_first(subproblems: list[KnapsackSubproblem]) -> list[KnapsackSubproblem]:
    return sorted(subproblems, key=lambda subproblem: -subproblem.own.bound)

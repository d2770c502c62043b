"""A knapsack's limit by cases: fix most items by their bounds, and branch on the number of items.

The steps are those of a `Cases` certificate in which items are the edges, row 0 is the goal, row 1
the capacity, and the rules that lead to a case follow.
"""

from collections.abc import Callable, Iterable, Sequence
from heapq import nsmallest
from math import floor
from typing import NamedTuple

from demandmatch.model.certificates import GOAL_ROW, Blend, Fix, Pack, Row
from demandmatch.packing.cardinality import CardinalityConstraint, best_multiplier
from demandmatch.packing.core import CoreSearch, Knapsack, SearchLimits
from demandmatch.packing.dantzig import dantzig_solution

CAPACITY_ROW, FIRST_BRANCH_ROW = 1, 2


def halves_gap(bound: int, before: int, known: int) -> bool:
    """Whether a lower limit is worth its proof, which is as slow to check as it was to find."""
    return 2 * (bound - known) <= before - known


class BestPacking:
    """The most valuable packing so far."""

    def __init__(self, knapsack: Knapsack, chosen: Sequence[int] = ()) -> None:
        self.knapsack, self.chosen, self.value = knapsack, chosen, knapsack.value_of(chosen)

    def offer(self, chosen: Sequence[int]) -> None:
        value = self.knapsack.value_of(chosen)
        if value > self.value and self.knapsack.weight_of(chosen) <= self.knapsack.capacity:
            self.chosen, self.value = chosen, value


class BoundProof(NamedTuple):
    """Steps that show that no packing in a case is worth more than `bound`."""

    bound: int
    steps: tuple[Row | Blend | Fix | Pack, ...]
    work: int = 0
    """The partial packings that the checker will need."""


class KnapsackSubproblem:
    """The packings that keep some rules. Each rule's toll is already in the open items' values."""

    def __init__(
        self,
        residual: Knapsack,
        items: Sequence[int],
        taken: Sequence[int] = (),
        base: int = 0,
        multipliers: tuple[int, ...] = (),
        room_row: int = CAPACITY_ROW,
    ) -> None:
        self.residual, self.items = residual, items
        self.taken, self.base = taken, base
        """What the case holds for certain, and that value with the tolls that are repaid."""
        self.multipliers, self._room_row = multipliers, room_row
        self.children: tuple[KnapsackSubproblem, ...] = ()
        self._opening: tuple[Fix | Row, ...] = ()
        self._fixed: list[int] = []
        self._cutoff = 0
        """The items are fixed only for packings that are worth more than this."""
        self.packing = dantzig_solution(residual)
        self._efficiency, self._reduced_profits = (
            self.packing.efficiency(residual),
            self.packing.reduced_profits(residual),
        )
        self._lp_bound = base + self.packing.total(residual.weights, residual.values)
        self.own = BoundProof(floor(self._lp_bound), (self._lp_dual(),))
        """The lowest limit that is proved without the sides."""

    @property
    def proof(self) -> BoundProof:
        """The lower of the case's own limit and that of its sides."""
        if self.children:
            first, second = (child.proof for child in self.children)
            if (bound := max(first.bound, second.bound, self._cutoff)) < self.own.bound:
                steps = (*self._opening, *first.steps, *second.steps)
                return BoundProof(bound, steps, first.work + second.work)
        return self.own

    def leaves(self) -> list["KnapsackSubproblem"]:
        return [leaf for child in self.children for leaf in child.leaves()] or [self]

    def distances(self) -> list[int]:
        """How far each open item's value is from the price of its room. The least are in doubt."""
        return list(map(abs, self._reduced_profits))

    def fix_items(self, to_beat: int) -> bool:
        """Fix each item that a packing worth more than `to_beat` must take, or must leave.

        Says whether most of the items that were open at first are now fixed.
        """
        slack = max(0, int((self._lp_bound - to_beat - 1) * self._efficiency[1]))
        reduced_profits, items = self._reduced_profits, self.items
        kept = [i for i, amount in enumerate(reduced_profits) if -slack <= amount <= slack]
        if len(kept) < len(items):
            taken = [i for i, amount in enumerate(reduced_profits) if amount > slack]
            self._fixed += [
                e for e, x in zip(items, reduced_profits, strict=True) if abs(x) > slack
            ]
            self._cutoff = max(self._cutoff, to_beat)
            self.taken = [*self.taken, *(items[i] for i in taken)]
            self.base += self.residual.value_of(taken)
            self.residual = self.residual.among(kept, taken)
            self.items, self._reduced_profits = (
                [items[i] for i in kept],
                [reduced_profits[i] for i in kept],
            )
            self.packing = self.packing.among(kept)
        return len(self._fixed) > len(self.items)

    def search(
        self, best: BestPacking, search: CoreSearch, limits: SearchLimits, size: int
    ) -> None:
        """Solve `size` doubtful items and ever more, until the value found fixes all the others."""
        left = limits.max_steps
        while self.own.bound > best.value and left > 0 and not limits.should_stop():
            self.fix_items(best.value)
            core, taken = self._core(size)
            base = self.base + self.residual.value_of(taken)
            to_beat = max(0, best.value - base)
            part = self.residual.among(core, taken)
            found = search(*part, SearchLimits(left, to_beat, limits.should_stop))
            best.offer(self.with_fixed_items([*taken, *(core[i] for i in found.chosen)]))
            if len(core) == len(self.items):
                self._close(max(base + found.bound, self._cutoff), found.steps, best.value)
                return
            if found.bound > max(found.value, to_beat):
                break
            size, left = 2 * size, left - found.steps

    def branch(
        self, coefficients: Sequence[int], to_beat: int, should_stop: Callable[[], bool]
    ) -> None:
        """Two sides, on neither of which the open items' grades have their fractional total."""
        total = self.packing.total(self.residual.weights, coefficients)
        if total.denominator == 1:
            return
        constraint = CardinalityConstraint(coefficients, floor(total))
        self._opening = (
            *self._fixing(),
            Row(tuple(self.items), tuple(coefficients), constraint.rhs),
        )
        self.children = (
            self._dualised(constraint.opposite(), to_beat, should_stop),
            self._replacing_capacity(constraint)
            or self._dualised(constraint, to_beat, should_stop),
        )

    def with_fixed_items(self, places: Iterable[int]) -> list[int]:
        """The whole packing that has these of the open items."""
        return [*self.taken, *map(self.items.__getitem__, places)]

    def _dualised(
        self, constraint: CardinalityConstraint, to_beat: int, should_stop: Callable[[], bool]
    ) -> "KnapsackSubproblem":
        multiplier = best_multiplier(
            self.residual, self.packing, constraint, to_beat - self.base, should_stop
        )
        residual, base = (
            constraint.penalised(self.residual, multiplier),
            self.base + multiplier * constraint.rhs,
        )
        return KnapsackSubproblem(
            residual, self.items, self.taken, base, (*self.multipliers, multiplier), self._room_row
        )

    def _replacing_capacity(self, constraint: CardinalityConstraint) -> "KnapsackSubproblem | None":
        """With the rule in the place of the capacity, if the capacity would then hardly matter."""
        residual, row = (
            Knapsack(constraint.coefficients, self.residual.values, constraint.rhs),
            FIRST_BRANCH_ROW + len(self.multipliers),
        )
        if (
            dantzig_solution(residual).total(residual.weights, self.residual.weights)
            > self.residual.capacity
        ):
            return None
        return KnapsackSubproblem(
            residual, self.items, self.taken, self.base, (*self.multipliers, 0), row
        )

    def _core(self, size: int) -> tuple[Sequence[int], list[int]]:
        """About so many doubtful items, and those of the others that the fractional packing has."""
        places = range(len(self.items))
        if 2 * len(places) <= 3 * size:
            return places, []
        core = set(nsmallest(size, places, key=self.distances().__getitem__))
        return sorted(core), [i for i in self.packing.whole if i not in core]

    def _close(self, bound: int, work: int, known: int) -> None:
        if halves_gap(bound, self.own.bound, known):
            pack = Pack(Blend((self._room_row,), (1,)), self._blend(1, 0))
            self.own = BoundProof(bound, (*self._fixing(), pack), work)

    def _fixing(self) -> tuple[Fix, ...]:
        return (Fix(self._lp_dual(), tuple(self._fixed)),) if self._fixed else ()

    def _lp_dual(self) -> Blend:
        """The blend in which an item's coefficient is minus its surplus."""
        value, weight = self._efficiency
        return self._blend(weight, value)

    def _blend(self, goal: int, capacity: int) -> Blend:
        """So many times the goal with the tolls in it, and so many times the capacity."""
        terms = [(GOAL_ROW, goal), (self._room_row, capacity)]
        terms += [
            (row, goal * multiplier)
            for row, multiplier in enumerate(self.multipliers, FIRST_BRANCH_ROW)
        ]
        return Blend(*zip(*(term for term in terms if term[1]), strict=True))

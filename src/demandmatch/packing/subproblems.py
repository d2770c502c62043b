"""Branch and bound for one knapsack: reduced-cost fixing, and branching on cardinality.

A subproblem starts with its LP bound. Items whose reduced profit exceeds the gap are fixed, and the
rest are searched on a growing core. If the LP takes k items and a fraction, the subproblem can
branch into "at least k + 1 items" and "at most k". Each child relaxes its constraint with a
Lagrangian multiplier, so it is again a plain knapsack, with changed values.

Every subproblem holds a proof of its bound at all times, as steps of a `Cases` certificate. There
the items are the edges, row 0 supposes a value above the bound, row 1 is the capacity, and the
branching constraints follow. `Row` branches, `Fix` fixes by reduced costs, `Blend` closes a branch
by LP duality, and `Pack` closes it by dynamic programming.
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
    """Return whether `bound` halves the gap between `before` and the `known` value.

    A bound is as slow to check as it was to find, so a smaller gain is not worth its proof.
    """
    return 2 * (bound - known) <= before - known


class BestPacking:
    """The incumbent: the most valuable packing so far."""

    def __init__(self, knapsack: Knapsack, chosen: Sequence[int] = ()) -> None:
        self.knapsack, self.chosen, self.value = knapsack, chosen, knapsack.value_of(chosen)

    def offer(self, chosen: Sequence[int]) -> None:
        """Keep these items if they fit and are worth more."""
        value = self.knapsack.value_of(chosen)
        if value > self.value and self.knapsack.weight_of(chosen) <= self.knapsack.capacity:
            self.chosen, self.value = chosen, value


class BoundProof(NamedTuple):
    """Certificate steps that show that no packing of a subproblem is worth more than `bound`."""

    bound: int
    steps: tuple[Row | Blend | Fix | Pack, ...]
    work: int = 0
    """The states of the dynamic programme that the checker will need."""


class KnapsackSubproblem:
    """The packings that satisfy the branching constraints so far.

    `residual` is the knapsack of the free `items`, whose values already pay the constraints'
    `multipliers`. `room_row` is the certificate's row that serves as its capacity.
    """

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
        """The items fixed at 1, and their value plus the constant of the Lagrangian relaxation."""
        self.multipliers, self._room_row = multipliers, room_row
        self.children: tuple[KnapsackSubproblem, ...] = ()
        self._opening: tuple[Fix | Row, ...] = ()
        """The certificate's steps before those of the children: the fixing, and the branch."""
        self._fixed: list[int] = []
        self._cutoff = 0
        """The items are fixed only for packings that are worth more than this."""
        self.packing = dantzig_solution(residual)
        """The LP's solution, which is fractional."""
        self._efficiency = self.packing.efficiency(residual)
        self._reduced_profits = self.packing.reduced_profits(residual)
        self._lp_bound = base + self.packing.total(residual.weights, residual.values)
        self.own = BoundProof(floor(self._lp_bound), (self._lp_dual(),))
        """The lowest bound that is proved without the children."""

    @property
    def proof(self) -> BoundProof:
        """The proof of the lower of its own bound and that of its children."""
        if self.children:
            first, second = (child.proof for child in self.children)
            if (bound := max(first.bound, second.bound, self._cutoff)) < self.own.bound:
                steps = (*self._opening, *first.steps, *second.steps)
                return BoundProof(bound, steps, first.work + second.work)
        return self.own

    def leaves(self) -> list["KnapsackSubproblem"]:
        """Return the subproblems at the leaves of its subtree."""
        return [leaf for child in self.children for leaf in child.leaves()] or [self]

    def distances(self) -> list[int]:
        """Return the magnitude of each free item's reduced profit. The least form the core."""
        return list(map(abs, self._reduced_profits))

    def fix_items(self, to_beat: int) -> bool:
        """Fix each item that any packing worth more than `to_beat` must take, or must leave.

        It returns whether most of the subproblem's items are now fixed.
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
            self.items = [items[i] for i in kept]
            self._reduced_profits = [reduced_profits[i] for i in kept]
            self.packing = self.packing.among(kept)
        return len(self._fixed) > len(self.items)

    def search(
        self, best: BestPacking, search: CoreSearch, limits: SearchLimits, size: int
    ) -> None:
        """Solve a core of `size` items, and double it until it holds all that are still free.

        It improves `best`, and lowers the bound only by a search of all free items.
        """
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
        """Branch on `coefficients . x` over the free items, if the LP makes that fractional."""
        total = self.packing.total(self.residual.weights, coefficients)
        if total.denominator == 1:
            return
        constraint = CardinalityConstraint(coefficients, floor(total))
        row = Row(tuple(self.items), tuple(coefficients), constraint.rhs)
        self._opening = (*self._fixing(), row)
        self.children = (
            self._dualised(constraint.opposite(), to_beat, should_stop),
            self._replacing_capacity(constraint)
            or self._dualised(constraint, to_beat, should_stop),
        )

    def with_fixed_items(self, places: Iterable[int]) -> list[int]:
        """Return the packing of the free items at these indices and of those fixed at 1."""
        return [*self.taken, *map(self.items.__getitem__, places)]

    def _dualised(
        self, constraint: CardinalityConstraint, to_beat: int, should_stop: Callable[[], bool]
    ) -> "KnapsackSubproblem":
        """Return the child with this constraint, relaxed with a good multiplier."""
        multiplier = best_multiplier(
            self.residual, self.packing, constraint, to_beat - self.base, should_stop
        )
        residual = constraint.penalised(self.residual, multiplier)
        base = self.base + multiplier * constraint.rhs
        return KnapsackSubproblem(
            residual, self.items, self.taken, base, (*self.multipliers, multiplier), self._room_row
        )

    def _replacing_capacity(self, constraint: CardinalityConstraint) -> "KnapsackSubproblem | None":
        """Return the child with the constraint as its capacity, if its LP solution fits anyway."""
        residual = Knapsack(constraint.coefficients, self.residual.values, constraint.rhs)
        row = FIRST_BRANCH_ROW + len(self.multipliers)
        weight = dantzig_solution(residual).total(residual.weights, self.residual.weights)
        if weight > self.residual.capacity:
            return None
        return KnapsackSubproblem(
            residual, self.items, self.taken, self.base, (*self.multipliers, 0), row
        )

    def _core(self, size: int) -> tuple[Sequence[int], list[int]]:
        """Return a core of about `size` items, and the other items that the LP takes whole."""
        places = range(len(self.items))
        if 2 * len(places) <= 3 * size:
            return places, []
        core = set(nsmallest(size, places, key=self.distances().__getitem__))
        return sorted(core), [i for i in self.packing.whole if i not in core]

    def _close(self, bound: int, work: int, known: int) -> None:
        """Adopt the bound of a search of all free items, if it is worth its proof."""
        if halves_gap(bound, self.own.bound, known):
            pack = Pack(Blend((self._room_row,), (1,)), self._aggregation(1, 0))
            self.own = BoundProof(bound, (*self._fixing(), pack), work)

    def _fixing(self) -> tuple[Fix, ...]:
        return (Fix(self._lp_dual(), tuple(self._fixed)),) if self._fixed else ()

    def _lp_dual(self) -> Blend:
        """Return the combination of rows in which an item's coefficient is minus its reduced
        profit.
        """
        value, weight = self._efficiency
        return self._aggregation(weight, value)

    def _aggregation(self, goal: int, capacity: int) -> Blend:
        """Return `goal` times the Lagrangian objective's row, plus `capacity` times the
        capacity's."""
        terms = [(GOAL_ROW, goal), (self._room_row, capacity)]
        terms += [
            (row, goal * multiplier)
            for row, multiplier in enumerate(self.multipliers, FIRST_BRANCH_ROW)
        ]
        return Blend(*zip(*(term for term in terms if term[1]), strict=True))

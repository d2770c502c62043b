"""A 0/1 program in exact integers, with safe dual bounds and domain propagation.

The program is: maximise c . x subject to low <= A x <= high, with x binary. The LP engines see it
in floats, with each row and the objective divided by a power of two.

Weak duality holds for any multipliers y, optimal or not. With the reduced profits d = c - y A,
every solution has c . x = y . A x + d . x, and each term is bounded by a row's limit or a column's
domain. So the LP's duals are rounded to integers and that bound is computed exactly, as in Neumaier
and Shcherbina's safe bounds. Inaccurate duals give a weaker bound, never a wrong one. With c = 0
the same sum checks a Farkas ray.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from demandmatch.model.arrays import SAFE_BITS, Flags, Floats, Ints, Whole, whole
from demandmatch.search.branching.rows import Inequality, LpRow, ProfitScale

Domains: TypeAlias = NDArray[np.int8]
"""For each column: fixed at 0 (`OUT`), fixed at 1 (`IN`), or `FREE`."""
OUT, IN, FREE = 0, 1, -1

SAFE = 2**SAFE_BITS
"""Sums below this are made in 64 bits, and others in Python's integers."""
_SPARE_BITS = 4
"""Rounding the multipliers costs a bound at most 1 / 2**(this + 1) of a unit of profit."""
_RAY_BITS = 30
"""The precision to which a Farkas ray is rounded."""


def _exponents(numbers: Whole) -> Ints:
    """The floor of each positive number's logarithm to base 2, or one more."""
    if numbers.dtype == object:
        return np.array([number.bit_length() - 1 for number in numbers], np.int64)
    return np.frexp(numbers)[1].astype(np.int64) - 1


def _over_power_of_two(numbers: Whole, exponents: Ints) -> Floats:
    """Return each number divided by 2 to its exponent, as a float."""
    if numbers.dtype == object:
        pairs = zip(numbers.tolist(), exponents.tolist(), strict=True)
        return np.array([number / (1 << exponent) for number, exponent in pairs], np.float64)
    scaled: Floats = np.ldexp(numbers, -exponents.astype(np.int32))
    return scaled


@dataclass(frozen=True)
class ProgramColumns:
    """The edge behind each column, and the objective.

    `goal` is the objective cutoff as an inequality: the scaled profit is high enough to beat the
    bound that the certificate will claim.
    """

    edges: Ints
    profit: Whole
    scaled_profit: Whole
    scale: ProfitScale
    goal: Inequality


class RowLimits(NamedTuple):
    """The lower and upper limits of the rows in one subproblem. Branching may have
    tightened them."""

    low: Whole
    high: Whole


@dataclass(slots=True)
class DualProof:
    """A Farkas combination of the objective cutoff, `goal`, and of the rows at `indices`.

    The goal's multiplier is `weight`. A positive one of the `multipliers` takes its row's upper
    limit, and a negative one the lower. A weight of 0 makes it a proof of infeasibility.
    """

    rows: Sequence[LpRow]
    indices: Ints
    multipliers: Whole
    goal: Inequality
    weight: int
    terms: int
    """How many terms the checker adds up for it."""


class DualBound(NamedTuple):
    """A dual bound on a subproblem, with each column's reduced profit, all times `proof.weight`.

    Every solution has `proof.weight * scaled profit <= total`. Setting a free column against the
    sign of its reduced profit lowers that bound by the reduced profit's magnitude.
    """

    proof: DualProof
    total: int
    reduced_profit: Whole


class BinaryProgram:
    """Maximise the scaled profit of 0/1 columns subject to rows, which are also held in CSR form.

    The rows come in three groups. The first `node_rows` are the nodes' load constraints.
    Cardinality rows follow, up to `model_rows`. All of those have positive coefficients and stay
    for the life of the program. The rest are cuts, which come and go.
    """

    def __init__(
        self, columns: ProgramColumns, rows: Sequence[LpRow], node_rows: int, model_rows: int
    ) -> None:
        self.columns, self.rows = columns, rows
        self.node_rows, self.model_rows = node_rows, model_rows
        none = [np.zeros(0, np.int64)]
        self.lengths = np.array([len(row.columns) for row in rows], np.int64)
        self.start = np.concatenate(([0], np.cumsum(self.lengths)))
        self.column = np.concatenate(none + [row.columns for row in rows])
        self.entry = whole(np.concatenate(none + [row.coefficients for row in rows]))
        self._least = self._by_row(np.minimum(self.entry, 0))
        self._most = self._by_row(np.maximum(self.entry, 0))
        self._span = self._most - self._least
        kind = self.entry.dtype
        self.limits = RowLimits(
            np.array([row.low for row in rows], kind),
            np.array([row.high for row in rows], kind),
        )
        self._reach = self._span + np.abs(self.limits.low) + np.abs(self.limits.high)
        self.largest = np.maximum.reduceat(np.abs(self.entry), self.start[:-1])
        self.exponent = _exponents(self.largest)
        """The LP sees each row divided by 2 to this power; the objective has `profit_exponent`."""
        magnitudes = np.abs(columns.scaled_profit)
        self.profit_exponent = max(1, int(magnitudes.max(initial=0))).bit_length() - 1
        self._profit_span = int(magnitudes.sum())
        self._small = object not in (kind, columns.scaled_profit.dtype)

    def _by_row(self, entries: Whole) -> Whole:
        return np.add.reduceat(entries, self.start[:-1])

    def float_entries(self) -> Floats:
        """Return the matrix entries as the LP sees them."""
        return _over_power_of_two(self.entry, np.repeat(self.exponent, self.lengths))

    def float_limits(self, limits: RowLimits) -> tuple[Floats, Floats]:
        """Return the rows' lower and upper limits as the LP sees them."""
        low, high = (_over_power_of_two(limit, self.exponent) for limit in limits)
        return low, high

    def float_profits(self) -> Floats:
        """Return the objective as the LP sees it."""
        scaled_profit = self.columns.scaled_profit
        return _over_power_of_two(scaled_profit, np.full(len(scaled_profit), self.profit_exponent))

    def sizes(self) -> Floats:
        """Return a size from 0 to 1 for each column and then each model row, to guide branching.

        A column's size is the sum of its coefficients in node rows. A row's is the mean over its
        columns.
        """
        end, sizes = self.start[self.node_rows], np.zeros(len(self.columns.edges))
        top = np.full(end, self.exponent[: self.node_rows].max(initial=0) + 1)
        np.add.at(sizes, self.column[:end], _over_power_of_two(self.entry[:end], top))
        sizes /= max(1e-300, sizes.max(initial=0))
        means = self._by_row(sizes[self.column]) / self.lengths
        return np.concatenate((sizes, means[: self.model_rows]))

    def job_rows(self) -> Flags:
        """Flag each model row that allows one of three or more columns, all of the same profit.

        Such a row stands for a job that earns the same wherever it is placed.
        """
        starts, profit = self.start[:-1], self.columns.scaled_profit[self.column]
        alike = np.minimum.reduceat(profit, starts) == np.maximum.reduceat(profit, starts)
        single: Flags = alike & (self.largest == 1) & (self.limits.high == 1) & (self.lengths > 2)
        return single[: self.model_rows]

    def float_amount(self, scaled_profit: int) -> float:
        """Return an objective value as the LP sees it, clamped so that it cannot overflow
        a float."""
        reach = 2 * self._profit_span + 2
        return max(-reach, min(reach, scaled_profit)) / (1 << self.profit_exponent)

    def is_feasible(self, chosen: Flags) -> bool:
        """Return whether choosing these columns satisfies every node row, exactly."""
        load = self._by_row(self.entry * chosen[self.column])[: self.node_rows]
        low, high = (limit[: self.node_rows] for limit in self.limits)
        return bool(((low <= load) & (load <= high)).all())

    def bound(self, duals: Floats, domains: Domains, limits: RowLimits) -> DualBound:
        """Return the exact bound that these floating-point duals prove, once rounded to
        integers."""
        indices = self._useful(duals, limits)
        bits = int(self._span[indices].sum()).bit_length() + _SPARE_BITS if len(indices) else 0
        shifts = self.profit_exponent + bits - self.exponent[indices]
        multipliers = self._rounded(duals[indices], shifts)
        return self._weak_duality(indices, multipliers, 1 << bits, domains, limits)

    def refutation(self, ray: Floats, domains: Domains, limits: RowLimits) -> DualBound:
        """Return the exact evaluation of a Farkas ray. A negative total proves infeasibility."""
        ray = ray / max(1e-300, np.abs(ray).max(initial=0))
        indices = self._useful(ray, limits)
        shifts = _RAY_BITS + self.exponent[indices].max(initial=0) - self.exponent[indices]
        return self._weak_duality(indices, self._rounded(ray[indices], shifts), 0, domains, limits)

    def _useful(self, duals: Floats, limits: RowLimits) -> Ints:
        """Return the rows whose duals are neither negligible nor absurd, nor on a
        redundant side."""
        above = (duals > 1e-13) & (limits.high < self._most)
        below = (duals < -1e-13) & (limits.low > self._least)
        return np.flatnonzero((above | below) & (np.abs(duals) < 1e30))

    @staticmethod
    def _rounded(values: Floats, shifts: Ints) -> Whole:
        """Each value times 2 to its shift, rounded."""
        if shifts.max(initial=0) < 200:
            scaled = np.rint(np.ldexp(values, np.maximum(shifts, -2000).astype(np.int32)))
            if np.abs(scaled).max(initial=0) < SAFE:
                return scaled.astype(np.int64)
        pairs = zip(np.ldexp(values, 100).tolist(), shifts.tolist(), strict=True)
        return np.array([(int(v) << max(0, s)) >> (100 - min(0, s)) for v, s in pairs], object)

    def _weak_duality(
        self, indices: Ints, multipliers: Whole, weight: int, domains: Domains, limits: RowLimits
    ) -> DualBound:
        """Return the bound of these integer multipliers, in 64 bits where that cannot overflow."""
        small = (
            self._small
            and multipliers.dtype != object
            and weight * (1 + self._profit_span) < SAFE
            and float(np.abs(multipliers) @ self._reach[indices].astype(np.float64)) < SAFE
        )
        kind = np.int64 if small else object
        y = np.zeros(len(self.rows), kind)
        y[indices] = multipliers.astype(kind)
        reduced = self.columns.scaled_profit.astype(kind) * weight
        np.subtract.at(reduced, self.column, np.repeat(y, self.lengths) * self.entry)
        total = int(y @ np.where(y > 0, limits.high, limits.low).astype(kind))
        total += int(reduced[np.where(domains == FREE, reduced > 0, domains == IN)].sum())
        terms = int(self.lengths[indices].sum()) + 2 * len(domains) + 10 * len(indices)
        proof = DualProof(self.rows, indices, multipliers, self.columns.goal, weight, terms)
        return DualBound(proof, total, reduced)

    def _one_row_proof(self, r: int, *signs: int) -> DualProof:
        """Return the proof that uses only row r: its upper limit for the sign 1, its
        lower for -1."""
        indices, terms = np.array([r] * len(signs)), 30 + 2 * int(self.lengths[r])
        return DualProof(self.rows, indices, np.array(signs), self.columns.goal, 0, terms)

    def propagate(
        self, domains: Domains, limits: RowLimits, fixings: list[tuple[DualProof, Ints]]
    ) -> DualProof | None:
        """Fix columns by the activity bounds of the model rows, until nothing changes.

        It updates `domains` and appends to `fixings`. It returns the proof that some row cannot be
        satisfied, or None if there is no such row.
        """
        starts, end = self.start[: self.model_rows], self.start[self.model_rows]
        column, entry = self.column[:end], self.entry[:end]
        if (empty := limits.low > limits.high).any():
            return self._one_row_proof(int(empty.argmax()), 1, -1)
        while self.model_rows:
            at = domains[column]
            free = entry * (at == FREE)
            load = np.add.reduceat(entry * (at == IN), starts)
            room = limits.high[: self.model_rows] - load
            spare = load + np.add.reduceat(free, starts) - limits.low[: self.model_rows]
            forcing = np.flatnonzero(
                np.maximum.reduceat(free, starts) > np.minimum(room, spare)
            ).tolist()
            if not forcing:
                break
            for r in forcing:
                if room[r] < 0 or spare[r] < 0:
                    return self._one_row_proof(r, 1 if room[r] < 0 else -1)
            for r in forcing:
                row = self.rows[r]
                sign, slack = (1, room[r]) if room[r] < spare[r] else (-1, spare[r])
                heavy = row.columns[entry[starts[r] : self.start[r + 1]] > slack]
                if len(forced := heavy[domains[heavy] == FREE]):
                    domains[forced] = OUT if sign > 0 else IN
                    fixings.append((self._one_row_proof(r, sign), self.columns.edges[forced]))
        return None

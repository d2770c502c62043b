"""The open edges and their inequalities as exact arrays, and what multipliers prove about them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from demandmatch.search.arrays import SAFE_BITS, whole
from demandmatch.search.branching.facts import Fact, Goal, Line
from demandmatch.search.network import Flags, Floats, Ints, Whole

State: TypeAlias = NDArray[np.int8]
"""For each column: `OUT`, `IN` or `OPEN`."""
OUT, IN, OPEN = 0, 1, -1

SAFE = 2**SAFE_BITS
"""Sums below this are made in 64 bits, and others in Python's integers."""
_SPARE_BITS = 4
"""Rounding the multipliers costs a bound at most 1 / 2**(this + 1) of a unit of profit."""
_RAY_BITS = 30


def _exponents(numbers: Whole) -> Ints:
    """The floor of each positive number's logarithm to base 2, or one more."""
    if numbers.dtype == object:
        return np.array([number.bit_length() - 1 for number in numbers], np.int64)
    return np.frexp(numbers)[1].astype(np.int64) - 1


def _shrunk(numbers: Whole, exponents: Ints) -> Floats:
    """Each number over its power of two."""
    if numbers.dtype == object:
        pairs = zip(numbers.tolist(), exponents.tolist(), strict=True)
        return np.array([number / (1 << exponent) for number, exponent in pairs], np.float64)
    shrunk: Floats = np.ldexp(numbers, -exponents.astype(np.int32))
    return shrunk


@dataclass(frozen=True)
class Columns:
    """The edges that are open at the root."""

    edges: Ints
    profit: Whole
    worth: Whole
    scale: Goal
    goal: Fact


class Limits(NamedTuple):
    """The limits of the lines in one case."""

    low: Whole
    high: Whole


@dataclass(slots=True)
class Argument:
    """`weight` times the goal, plus lines times multipliers; negative ones take the floors."""

    lines: Sequence[Line]
    rows: Ints
    multipliers: Whole
    goal: Fact
    weight: int
    terms: int
    """How many terms the checker adds up for it."""


class Verdict(NamedTuple):
    """Every set of the case has `argument.weight * worth <= total`, less each gain it forgoes."""

    argument: Argument
    total: int
    gain: Whole


class Program:
    """The lines are the `nodes` own, then counts of their edges, and after those `fixed`, cuts.

    Fixed lines have positive coefficients.
    """

    def __init__(self, columns: Columns, lines: Sequence[Line], nodes: int, fixed: int) -> None:
        self.columns, self.lines, self.nodes, self.fixed = columns, lines, nodes, fixed
        none = [np.zeros(0, np.int64)]
        self.lengths = np.array([len(line.columns) for line in lines], np.int64)
        self.start = np.concatenate(([0], np.cumsum(self.lengths)))
        self.column = np.concatenate(none + [line.columns for line in lines])
        self.entry = whole(np.concatenate(none + [line.coefficients for line in lines]))
        self._least = self._by_row(np.minimum(self.entry, 0))
        self._most = self._by_row(np.maximum(self.entry, 0))
        self._span = self._most - self._least
        kind = self.entry.dtype
        self.limits = Limits(
            np.array([line.low for line in lines], kind),
            np.array([line.high for line in lines], kind),
        )
        self._reach = self._span + np.abs(self.limits.low) + np.abs(self.limits.high)
        self.largest = np.maximum.reduceat(np.abs(self.entry), self.start[:-1])
        self.exponent = _exponents(self.largest)
        """The LP sees each line over 2 to this power, and the worths over 2 to the next."""
        self.worth_exponent = max(1, int(np.abs(columns.worth).max(initial=0))).bit_length() - 1
        self._worth_span = int(np.abs(columns.worth).sum())
        self._small = object not in (kind, columns.worth.dtype)

    def _by_row(self, entries: Whole) -> Whole:
        return np.add.reduceat(entries, self.start[:-1])

    def float_entries(self) -> Floats:
        return _shrunk(self.entry, np.repeat(self.exponent, self.lengths))

    def float_limits(self, limits: Limits) -> tuple[Floats, Floats]:
        return _shrunk(limits.low, self.exponent), _shrunk(limits.high, self.exponent)

    def float_worth(self) -> Floats:
        worth = self.columns.worth
        return _shrunk(worth, np.full(len(worth), self.worth_exponent))

    def sizes(self) -> Floats:
        """Each column's greatest coefficient at a node, and each fixed line's mean of those.

        They are on a scale from 0 to 1.
        """
        end, sizes = self.start[self.nodes], np.zeros(len(self.columns.edges))
        top = np.full(end, self.exponent[: self.nodes].max(initial=0) + 1)
        np.maximum.at(sizes, self.column[:end], _shrunk(self.entry[:end], top))
        means = self._by_row(sizes[self.column]) / self.lengths
        return np.concatenate((sizes, means[: self.fixed]))

    def jobs(self) -> Flags:
        """The fixed lines that take at most one of several edges, all worth the same."""
        starts, worth = self.start[:-1], self.columns.worth[self.column]
        alike = np.minimum.reduceat(worth, starts) == np.maximum.reduceat(worth, starts)
        single: Flags = alike & (self.largest == 1) & (self.limits.high == 1) & (self.lengths > 2)
        return single[: self.fixed]

    def float_amount(self, worth: int) -> float:
        """A worth as the LP sees it. One that is out of all reach is cut down first."""
        reach = 2 * self._worth_span + 2
        return max(-reach, min(reach, worth)) / (1 << self.worth_exponent)

    def admits(self, chosen: Flags) -> bool:
        """Whether this set of columns keeps the limits of every node."""
        load = self._by_row(self.entry * chosen[self.column])[: self.nodes]
        low, high = (limit[: self.nodes] for limit in self.limits)
        return bool(((low <= load) & (load <= high)).all())

    def bound(self, duals: Floats, state: State, limits: Limits) -> Verdict:
        """What these dual values prove about the worth, once they are rounded to integers."""
        rows = self._useful(duals, limits)
        bits = int(self._span[rows].sum()).bit_length() + _SPARE_BITS if len(rows) else 0
        shifts = self.worth_exponent + bits - self.exponent[rows]
        return self.verdict(rows, self._whole(duals[rows], shifts), 1 << bits, state, limits)

    def refutation(self, ray: Floats, state: State, limits: Limits) -> Verdict:
        """The same for a ray, with no goal. A negative total shows that the case has no set."""
        ray = ray / max(1e-300, np.abs(ray).max(initial=0))
        rows = self._useful(ray, limits)
        shifts = _RAY_BITS + self.exponent[rows].max(initial=0) - self.exponent[rows]
        return self.verdict(rows, self._whole(ray[rows], shifts), 0, state, limits)

    def _useful(self, duals: Floats, limits: Limits) -> Ints:
        above = (duals > 1e-13) & (limits.high < self._most)
        below = (duals < -1e-13) & (limits.low > self._least)
        return np.flatnonzero((above | below) & (np.abs(duals) < 1e30))

    @staticmethod
    def _whole(values: Floats, shifts: Ints) -> Whole:
        """Each value times 2 to its shift, rounded."""
        if shifts.max(initial=0) < 200:
            scaled = np.rint(np.ldexp(values, np.maximum(shifts, -2000).astype(np.int32)))
            if np.abs(scaled).max(initial=0) < SAFE:
                return scaled.astype(np.int64)
        pairs = zip(np.ldexp(values, 100).tolist(), shifts.tolist(), strict=True)
        return np.array([(int(v) << max(0, s)) >> (100 - min(0, s)) for v, s in pairs], object)

    def verdict(
        self, rows: Ints, multipliers: Whole, weight: int, state: State, limits: Limits
    ) -> Verdict:
        """Weak duality, in exact arithmetic."""
        small = (
            self._small
            and multipliers.dtype != object
            and weight * (1 + self._worth_span) < SAFE
            and float(np.abs(multipliers) @ self._reach[rows].astype(np.float64)) < SAFE
        )
        kind = np.int64 if small else object
        spread = np.zeros(len(self.lines), kind)
        spread[rows] = multipliers.astype(kind)
        gain = self.columns.worth.astype(kind) * weight
        np.subtract.at(gain, self.column, np.repeat(spread, self.lengths) * self.entry)
        total = int(spread @ np.where(spread > 0, limits.high, limits.low).astype(kind))
        total += int(gain[np.where(state == OPEN, gain > 0, state == IN)].sum())
        terms = int(self.lengths[rows].sum()) + 2 * len(state) + 10 * len(rows)
        argument = Argument(self.lines, rows, multipliers, self.columns.goal, weight, terms)
        return Verdict(argument, total, gain)

    def _single(self, row: int, *signs: int) -> Argument:
        """The argument of one line's ceiling, or with a negative sign its floor."""
        rows, terms = np.array([row] * len(signs)), 30 + 2 * int(self.lengths[row])
        return Argument(self.lines, rows, np.array(signs), self.columns.goal, 0, terms)

    def propagate(
        self, state: State, limits: Limits, fixings: list[tuple[Argument, Ints]]
    ) -> Argument | None:
        """Decide each column that one fixed line forces. Returns a line that cannot be met."""
        starts, end = self.start[: self.fixed], self.start[self.fixed]
        column, entry = self.column[:end], self.entry[:end]
        if (crossed := limits.low > limits.high).any():
            return self._single(int(crossed.argmax()), 1, -1)
        while self.fixed:
            at = state[column]
            undecided = entry * (at == OPEN)
            load = np.add.reduceat(entry * (at == IN), starts)
            room = limits.high[: self.fixed] - load
            spare = load + np.add.reduceat(undecided, starts) - limits.low[: self.fixed]
            pressed = np.flatnonzero(
                np.maximum.reduceat(undecided, starts) > np.minimum(room, spare)
            ).tolist()
            if not pressed:
                break
            for row in pressed:
                if room[row] < 0 or spare[row] < 0:
                    return self._single(row, 1 if room[row] < 0 else -1)
            for row in pressed:
                line = self.lines[row]
                sign, slack = (1, room[row]) if room[row] < spare[row] else (-1, spare[row])
                heavy = line.columns[entry[starts[row] : self.start[row + 1]] > slack]
                if len(forced := heavy[state[heavy] == OPEN]):
                    state[forced] = OUT if sign > 0 else IN
                    fixings.append((self._single(row, sign), self.columns.edges[forced]))
        return None

"""The Lagrangian bound of given node multipliers, with its certificate. It needs no kernels.

Relax each node's constraint with a multiplier y: y > 0 on its capacity, y < 0 on its least load. An
edge is a 0/1 column and its *ends* are that column's entries, each a node with a demand. Its
*reduced profit* is its profit less y times its demand, over all its ends. By weak duality no
feasible solution earns more than the sum of y times the node's limit, plus the reduced profits that
are positive or of required edges. That holds for any y, so floats may suggest the multipliers; they
are then rounded to fractions over a power of two, and the bound is totalled in integers.

This is the array version of `relaxation/priced.py`. A `Whole` array holds exact integers: int64, or
Python's own where those could overflow.
"""

from collections.abc import Callable
from math import log2
from typing import NamedTuple, TypeAlias

import numpy as np

from demandmatch.model.arrays import Ends, Floats, InstanceArrays, Ints, Whole
from demandmatch.model.certificates import Branches, Cases, Leaf, Prices
from demandmatch.relaxation.priced import aggregation
from demandmatch.search import costs

Proof: TypeAlias = Leaf | Branches | Cases
"""Any certificate of one component's bound: by duality alone, or by a search tree."""


class ComponentBound(NamedTuple):
    """An upper bound on one component. Most are soon bettered, so the proof is written lazily."""

    value: int
    """The bound. For a Lagrangian decomposition of rounded numbers it is only a close estimate."""
    written: Callable[[], tuple[Proof, int]]
    """Returns the certificate, and exactly the bound that it proves."""
    check_seconds: float
    """About how long the checker takes over the certificate."""
    write_seconds: float = 0.0
    """About how long `written` takes."""


class ScaledMultipliers(NamedTuple):
    """A multiplier for each node, for demands and profits that are shifted right to fit floats."""

    values: Floats
    demand_shift: int = 0
    profit_shift: int = 0

    def relative_reduced_profit(self, arrays: InstanceArrays, edges: Ints) -> Floats:
        """Each edge's reduced profit, as a share of its profit."""
        ends, profit = arrays.ends(edges), _floats(arrays.profit[edges], self.profit_shift)
        paid = ends.sum(_floats(ends.demand, self.demand_shift) * self.values[ends.node])
        share: Floats = (profit - paid) / np.maximum(np.abs(profit), 1.0)
        return share


def _floats(numbers: Whole, shift: int) -> Floats:
    return (numbers >> shift).astype(np.float64)


def rounded_down(total: int, denominator: int, grid: int) -> int:
    """`total / denominator`, rounded down to a multiple of `grid`, the gcd of the profits."""
    grid = grid or 1
    return total // (denominator * grid) * grid


def first_multipliers(
    ends: Ends, weight: Floats, profit: Floats, capacity: Floats, least: Whole
) -> Floats:
    """A first guess at the multipliers, for an iterative method. `weight` is each end's demand.

    Each profit is divided evenly among the edge's ends, and a node that can be overloaded gets its
    mean profit per unit of demand. A node with a least load whose edges all lose gets the best of
    their ratios, which is negative.
    """
    share = np.maximum(profit, 0) / (2 if ends.paired else np.maximum(np.diff(ends.start), 1))
    # `spread` repeats an edge's number at each of its ends. These are each node's totals.
    earned, demanded = (np.bincount(ends.node, x, len(least)) for x in (ends.spread(share), weight))
    multiplier: Floats = earned / np.maximum(demanded, 1.0) * (demanded > capacity)
    if not least.any():
        return multiplier
    best = np.full(len(least), -np.inf)
    np.maximum.at(best, ends.node, ends.spread(profit) / weight)
    return np.where((least > 0) & (demanded > 0) & (best < 0), best, multiplier)


def quick_multipliers(arrays: InstanceArrays, edges: Ints, steps: int = 4) -> ScaledMultipliers:
    """Multipliers for these edges, from a few steps of a multiplicative subgradient method.

    A step raises a node's multiplier if the edges of positive reduced profit would overload it, and
    otherwise lowers it. A node's whole capacity never costs more than all its edges earn.
    """
    ends, exact = arrays.ends(edges), arrays.profit[edges]
    shifts = [max(0, int(np.abs(x).max(initial=0)).bit_length() - 60) for x in (ends.demand, exact)]
    weight, profit = np.maximum(_floats(ends.demand, shifts[0]), 1.0), _floats(exact, shifts[1])
    capacity = np.maximum(_floats(np.minimum(arrays.capacity, ends.demand.sum()), shifts[0]), 1.0)

    def at_nodes(of_ends: Floats) -> Floats:
        return np.bincount(ends.node, of_ends, len(capacity)).astype(np.float64)

    first = first_multipliers(ends, weight, profit, capacity, arrays.least)
    multiplier = np.maximum(first, 0)
    for step in range(steps):
        # The loads of the Lagrangian solution, which takes each edge of positive reduced profit.
        attracted = at_nodes(
            weight * ends.spread(profit > ends.sum(weight * multiplier[ends.node]))
        )
        rate = 0.35 * steps ** (-step / (steps - 1))
        multiplier *= 1 + np.clip(attracted / capacity - 1, -1, 1) * rate
    multiplier = np.minimum(multiplier, at_nodes(ends.spread(np.maximum(profit, 0))) / capacity)
    return ScaledMultipliers(np.where(first < 0, first, multiplier), *shifts)


def weak_duality_bound(
    arrays: InstanceArrays, edges: Ints, multipliers: ScaledMultipliers | None = None
) -> ComponentBound:
    """The Lagrangian bound on some whole components, at these multipliers or else at quick ones.

    If multipliers of 0 give a lower bound, those are used.
    """
    multipliers = multipliers or quick_multipliers(arrays, edges)
    ends, profit, required = arrays.ends(edges), arrays.profit[edges], arrays.required[edges]
    load, values = arrays.loads(ends), multipliers.values
    # A multiplier on a redundant limit is set to 0.
    usable = np.where(values > 0, load > arrays.capacity, (arrays.least > 0) & (load > 0))
    numerators, bits = _numerators(multipliers._replace(values=values * usable), ends, load, profit)
    profit = profit.astype(numerators.dtype)

    def total(y: Whole) -> int:
        reduced = profit * (1 << bits) - ends.sum(ends.demand * y[ends.node])
        limit = np.where(y < 0, arrays.least, arrays.capacity)
        return int((y * limit).sum()) + int(reduced[(reduced > 0) | required].sum())

    lowest, y = min(((total(y), y) for y in (numerators, 0 * numerators)), key=lambda pair: pair[0])
    # A `Prices` certificate can state neither a required edge nor a negative multiplier.
    packing = not required.any() and not (y < 0).any()
    bound = rounded_down(lowest, 1 << bits, int(np.gcd.reduce(np.abs(profit))) if packing else 1)

    def written() -> tuple[Proof, int]:
        if packing:
            return Prices(1 << bits, tuple(y[ends.in_order()].tolist())), bound
        step = aggregation(arrays.instance, dict(enumerate(y.tolist())), 1 << bits)
        return Cases(bound, (step,)), bound

    return ComponentBound(bound, written, costs.CHECK(len(ends.node) / 2) / 2)


def _numerators(
    multipliers: ScaledMultipliers, ends: Ends, load: Whole, profit: Whole
) -> tuple[Whole, int]:
    """The multipliers over 2 ** bits, and bits. They are int64 where no sum can overflow that."""
    values, demand_shift, profit_shift = multipliers
    huge = object in (load.dtype, profit.dtype)
    if not values.any():
        return np.zeros(len(load), object if huge else np.int64), 0
    if not (huge or demand_shift or profit_shift):
        # `size` bounds every sum. A rounding error is multiplied by a demand, so the fractions need
        # at least as many bits as the largest demand has.
        size = float(np.abs(profit).sum() + 2 * (np.abs(values) * load).sum())
        needed = int(ends.demand.max()).bit_length()
        if (bits := min(60 - int(log2(size + 1)), needed + 30)) >= needed:
            return (values * 2.0**bits).astype(np.int64), bits
    scaled = [int(y) << profit_shift for y in (values * 2.0**80).tolist()]
    return np.array(scaled, object), demand_shift + 80

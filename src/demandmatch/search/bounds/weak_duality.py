"""Bounds from node prices, with no compiler: rough prices, and the proof that any prices give."""

from collections.abc import Callable
from math import log2
from typing import NamedTuple, TypeAlias

import numpy as np

from demandmatch.model.certificates import (
    GOAL_ROW,
    Blend,
    Branches,
    Cases,
    Leaf,
    Prices,
    capacity_row,
    least_row,
)
from demandmatch.search import costs
from demandmatch.search.arrays import Ends, Floats, InstanceArrays, Ints, Whole
from demandmatch.search.parts import on_grid

Proof: TypeAlias = Leaf | Branches | Cases

_ADJUSTMENTS = 4


class ComponentBound(NamedTuple):
    """A bound on one piece. Most are soon bettered, so the proof is written only when asked for."""

    value: int
    """Exact, but for the split of a rounded network: there it is a close estimate."""
    written: Callable[[], tuple[Proof, int]]
    """The proof, and exactly what it proves."""
    check_seconds: float
    write_seconds: float = 0.0


class ScaledMultipliers(NamedTuple):
    """Each node's price, with demands and profits shifted right to fit floats."""

    multiplier: Floats
    demand_shift: int = 0
    profit_shift: int = 0

    def merit(self, arrays: InstanceArrays, edges: Ints) -> Floats:
        """Each edge's surplus as a share of its profit."""
        node, demand = arrays.ends(edges)
        float_profit = _floats(arrays.profit[edges], self.profit_shift)
        paid = (_floats(demand, self.demand_shift) * self.multiplier[node]).sum(axis=0)
        merit: Floats = (float_profit - paid) / np.maximum(np.abs(float_profit), 1.0)
        return merit


def _floats(numbers: Whole, shift: int) -> Floats:
    return (numbers >> shift).astype(np.float64)


def quick_multipliers(arrays: InstanceArrays, edges: Ints) -> ScaledMultipliers:
    """Half of each node's mean rate, raised where that attracts too much and lowered elsewhere.

    A node's whole capacity never costs more than all its edges are worth. A node with a least load
    whose edges all lose pays what the best of them loses.
    """
    (node, demand), profit = arrays.ends(edges), arrays.profit[edges]
    shifts = [max(0, int(np.abs(x).max()).bit_length() - 60) for x in (demand, profit)]
    weight, float_profit = np.maximum(_floats(demand, shifts[0]), 1.0), _floats(profit, shifts[1])
    capacity = np.maximum(_floats(np.minimum(arrays.capacity, demand.sum()), shifts[0]), 1.0)

    def at_nodes(amounts: Floats) -> Floats:
        both = np.broadcast_to(amounts, node.shape).ravel()
        return np.bincount(node.ravel(), both, len(capacity)).astype(np.float64)

    on_offer, asked = at_nodes(np.maximum(float_profit, 0)), at_nodes(weight)
    multiplier = on_offer / np.maximum(asked, 1.0) / 2 * (asked > capacity)
    for step in range(_ADJUSTMENTS):
        attracted = at_nodes(weight * (float_profit > (weight * multiplier[node]).sum(axis=0)))
        multiplier *= 1 + np.clip(attracted / capacity - 1, -1, 1) * 0.3 / (step + 1)
    multiplier = np.minimum(multiplier, on_offer / capacity)
    if arrays.instance.min_load:
        best = np.full(len(multiplier), -np.inf)
        np.maximum.at(best, node.ravel(), (float_profit / weight).ravel())
        multiplier = np.where((arrays.least > 0) & (asked > 0) & (best < 0), best, multiplier)
    return ScaledMultipliers(multiplier, *shifts)


def weak_duality_bound(
    arrays: InstanceArrays, edges: Ints, multipliers: ScaledMultipliers
) -> ComponentBound:
    """Weak duality on some pieces. A price below 0 is a bonus for meeting a least load."""
    ends, profit, required = arrays.ends(edges), arrays.profit[edges], arrays.required[edges]
    load = arrays.loads(ends)
    usable = np.where(
        multipliers.multiplier > 0, load > arrays.capacity, (arrays.least > 0) & (load > 0)
    )
    multiplier, bits = _whole_multipliers(
        multipliers._replace(multiplier=multipliers.multiplier * usable), ends, load, profit
    )
    profit = profit.astype(multiplier.dtype)

    def total(multiplier: Whole) -> int:
        reduced_profit = profit * (1 << bits) - (ends.demand * multiplier[ends.node]).sum(axis=0)
        limit = np.where(multiplier < 0, arrays.least, arrays.capacity)
        return int((multiplier * limit).sum()) + int(
            reduced_profit[(reduced_profit > 0) | required].sum()
        )

    lowest, multiplier = min(
        ((total(y), y) for y in (multiplier, 0 * multiplier)), key=lambda pair: pair[0]
    )
    plain = not required.any() and not (multiplier < 0).any()
    grid = int(np.gcd.reduce(np.abs(profit))) if plain else 1
    bound = on_grid(lowest, 1 << bits, [grid])

    def written() -> tuple[Proof, int]:
        if plain:
            return Prices(1 << bits, tuple(multiplier[ends.in_order()].tolist())), bound
        rows, weights = [GOAL_ROW], [1 << bits]
        for rank, y in enumerate(multiplier[list(arrays.instance.ranked_nodes)].tolist()):
            if y:
                rows.append(capacity_row(rank) if y > 0 else least_row(rank))
                weights.append(abs(y))
        return Cases(bound, (Blend(tuple(rows), tuple(weights)),)), bound

    return ComponentBound(bound, written, costs.CHECK(len(edges)) / 2)


def _whole_multipliers(
    multipliers: ScaledMultipliers, ends: Ends, load: Whole, profit: Whole
) -> tuple[Whole, int]:
    """The prices over 2 ** bits: as int64 where no sum of `price_proof` can overflow that."""
    if not multipliers.multiplier.any():
        return np.zeros(len(load), object if object in (load.dtype, profit.dtype) else np.int64), 0
    if object not in (load.dtype, profit.dtype) and not (
        multipliers.demand_shift or multipliers.profit_shift
    ):
        size = float(np.abs(profit).sum() + 2 * (np.abs(multipliers.multiplier) * load).sum())
        needed = int(ends.demand.max()).bit_length()
        if (bits := min(60 - int(log2(size + 1)), needed + 30)) >= needed:
            return (multipliers.multiplier * 2.0**bits).astype(np.int64), bits
    scaled = [
        int(y) << multipliers.profit_shift for y in (multipliers.multiplier * 2.0**80).tolist()
    ]
    return np.array(scaled, object), multipliers.demand_shift + 80

"""Lemma 3.1 as an algorithm: from any fractional demand matching to an extreme point."""

from collections.abc import Callable
from fractions import Fraction
from math import lcm

from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact, unscaled
from demandmatch.relaxation.circuits import Weights, circuits, gain_sign
from demandmatch.relaxation.preconditions import require_point
from demandmatch.witnesses.fractional import Point


def extreme_point(instance: Instance, point: Point) -> Point:
    """An extreme point that is worth at least as much as the feasible `point` (Lemma 3.1).

    While the fractional edges and the slack nodes hold a circuit, move along it in the direction
    that loses nothing, until an edge is empty or tight or a node is tight. Those stay so, which
    makes at most m + n moves.

    >>> from demandmatch.arguments.building import from_edges
    >>> twins = from_edges([("a", "b", 2, 1), ("a", "b", 2, 3)], {"a": 2, "b": 2})
    >>> extreme_point(twins, {0: 1, 1: 1})
    {1: 2}
    """
    require_point(instance, point, "extreme_point")
    return _settled(instance, point, lambda circuit: gain_sign(instance, circuit) or 1)


def extreme_optimum(instance: Instance, point: Point) -> Point:
    """`extreme_point` for a point known to be optimal, where no circuit gains or loses."""
    return _settled(instance, point, lambda _: 1)


def _settled(instance: Instance, point: Point, direction: Callable[[Weights], int]) -> Point:
    # Counting in a small unit keeps nearly all amounts in integers, which are far quicker.
    unit = 16 * lcm(*{x.denominator for x in point.values()})
    amount = _free_columns(instance, point, unit)
    full = {c: unit * instance.demand[c] for c in amount if c >= 0}
    for circuit in circuits(instance, amount, lambda c: 0 != amount[c] != full.get(c)):
        sign = direction(circuit)
        # Weights are 1 or 2 in size, so this is twice the step.
        twice = min(
            (amount[c] if sign * w < 0 else full[c] - amount[c]) * (2 // abs(w))
            for c, w in circuit.items()
            if c >= 0 or sign * w < 0
        )
        step = sign * (Fraction(twice, 2) if twice % 2 else twice // 2)
        for c, w in circuit.items():
            amount[c] += w * step
    moved = {e: unscaled(amount[e], unit) for e in full}
    return {e: x for e, x in {**point, **moved}.items() if x}


def _free_columns(instance: Instance, point: Point, unit: int) -> dict[int, Exact]:
    """The fractional edges and the positive slacks at their ends, with their amounts in units."""
    amount: dict[int, Exact] = {}
    load = [0] * instance.node_count
    for e, x in point.items():
        units = x.numerator * (unit // x.denominator)
        load[instance.source[e]] += units
        load[instance.target[e]] += units
        if 0 < units < unit * instance.demand[e]:
            amount[e] = units
    never_reached = unit * (sum(instance.demand[e] for e in point) + 1)
    for v in instance.nodes_of(amount):
        capacity = instance.capacity[v]
        slack = (never_reached if capacity is None else unit * capacity) - load[v]
        if slack:
            amount[~v] = slack
    return amount

"""The linear programming relaxation of Section 3, solved exactly."""

from fractions import Fraction
from math import gcd

from demandmatch.arguments.preconditions import require_plain
from demandmatch.checkers.bounds import certified_bound
from demandmatch.model.certificates import Prices
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact
from demandmatch.relaxation.basis import Costs, TreeBasis
from demandmatch.relaxation.cover import Cover, double_cover
from demandmatch.relaxation.extreme import extreme_optimum
from demandmatch.relaxation.forest import forest_basis
from demandmatch.relaxation.simplex import optimise, settles_within
from demandmatch.relaxation.sums import sign_of_sum
from demandmatch.witnesses.fractional import Point, Relaxation

_ENGINE_FROM_ARCS = 1000
"""Below this the exact method alone is done before numpy has been imported."""
_SWEEPS_FOR_A_RING = 8
"""A ring needs more only if most of it is fractional, and the engine is quick on those."""


def solve_lp(instance: Instance) -> Relaxation:
    """An optimal extreme point, with prices that prove its value rounded down to the profits' grid.

    The point is exactly feasible, extreme and optimal at any size of number, and its amounts are
    whole or halves. A compiled engine guesses the basis (on a forest, a recurrence does), and an
    exact simplex method finishes.

    >>> from demandmatch.arguments.building import from_edges
    >>> solve_lp(from_edges([("a", "b", 2, 5), ("a", "c", 2, 4)], {"a": 3, "b": 2, "c": 2})).point
    {0: 2, 1: 1}
    """
    require_plain(instance, "solve_lp")
    basis = _guess(double_cover(instance))
    optimise(basis)
    point = _point(instance, basis)
    return Relaxation(point, _tight_prices(instance, basis, point))


def _guess(cover: Cover) -> TreeBasis:
    costs = Costs(cover)
    if (basis := forest_basis(cover, costs)) and settles_within(basis, _SWEEPS_FOR_A_RING):
        return basis
    basis = TreeBasis.of_slack_arcs(cover, costs)
    if len(cover.tail) < _ENGINE_FROM_ARCS:
        return basis
    from demandmatch.relaxation.engine import improved

    return improved(basis)


def _point(instance: Instance, basis: TreeBasis) -> Point:
    """The flow as x. The mean of two copies is optimal, but may not be extreme."""
    cover, flow = basis.cover, basis.flow
    point: dict[int, Exact] = {e: instance.demand[e] for e in instance.contested_edges}
    if cover.copies == 1:
        point.update(zip(cover.edges, flow, strict=False))
        return {e: x for e, x in point.items() if x}
    for e, one, other in zip(cover.edges, flow, flow[len(cover.edges) :], strict=False):
        both = one + other
        point[e] = Fraction(both, 2) if both % 2 else both // 2
    return extreme_optimum(instance, point)


def _tight_prices(instance: Instance, basis: TreeBasis, point: Point) -> Prices:
    """Prices rounded ever more finely, until the bound that they prove is within the LP's value.

    The next profit on the grid lies strictly above that value, so this ends.
    """
    demand, profit = instance.demand, instance.profit
    whole = sum(profit[e] for e in instance.free_edges)
    whole += sum(profit[e] for e, x in point.items() if x == demand[e])
    parts = [
        (profit[e] * x.numerator, demand[e] * x.denominator)
        for e, x in point.items()
        if x != demand[e]
    ]
    scale = 1 << sum(basis.cover.width).bit_length() + 8
    if not basis.costs.tolerance:
        scale = min(scale, basis.costs.scale)
    extra_bits = 8
    while True:
        prices = _prices(instance, basis, scale)
        if sign_of_sum([(whole - certified_bound(instance, prices), 1), *parts]) >= 0:
            return prices
        scale <<= extra_bits
        extra_bits *= 2


def _prices(instance: Instance, basis: TreeBasis, scale: int) -> Prices:
    """A node's price is the mean of its copies' potentials, that of a right copy negated."""
    cover = basis.cover
    price = [0] * instance.node_count
    for v, supply, potential in zip(
        cover.owner, cover.supply, basis.potentials(scale), strict=True
    ):
        if supply:
            price[v] += max(0, potential if supply > 0 else -potential)
    common = gcd(cover.copies * scale, *price)
    nodes = instance.nodes_of(instance.candidates)
    return Prices(cover.copies * scale // common, tuple(price[v] // common for v in nodes))

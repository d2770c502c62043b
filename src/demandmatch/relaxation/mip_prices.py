"""A certificate for any instance from the LP's dual values in CBC. Floats only suggest them."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from demandmatch.model.certificates import Cases
from demandmatch.model.instance import Instance
from demandmatch.relaxation.mip_model import NodeRow, binding_limits, hopeless_prices, imported_mip
from demandmatch.relaxation.priced import priced_cases

_PRECISION = 2**40


def lp_certificate(instance: Instance) -> Cases | None:
    """The bound of the LP relaxation, or a proof that even that has no solution."""
    if hopeless := hopeless_prices(instance):
        return priced_cases(instance, hopeless, 0)
    if not (limits := binding_limits(instance)):
        return priced_cases(instance, {}, 1)
    # Each row and the objective are scaled to numbers of at most 1, which any float can hold.
    sizes = [max(limit.amount, *limit.demands.values()) for limit in limits]
    top = max(abs(instance.profit[e]) for e in instance.candidates) or 1
    weight = _PRECISION * max(sizes)
    for with_profits in (True, False):
        duals = _duals(instance, limits, sizes, top if with_profits else None)
        if duals is not None:
            prices = dict.fromkeys((limit.node for limit in limits), 0)
            for limit, size, dual in zip(limits, sizes, duals, strict=True):
                price = round(Fraction(abs(dual)) * top * weight / size)
                prices[limit.node] += -price if limit.at_least else price
            return priced_cases(instance, prices, weight if with_profits else 0)
    return None


def _duals(
    instance: Instance, limits: Sequence[NodeRow], sizes: Sequence[int], top: int | None
) -> list[float] | None:
    """Without the size of the profits, the LP breaks its limits by as little as it can."""
    mip = imported_mip()
    model = mip.Model(sense=mip.MAXIMIZE, solver_name="CBC")
    model.verbose = 0
    required = set(instance.required)
    x = {e: model.add_var(lb=int(e in required), ub=1) for e in instance.candidates}
    excess: list[Any] = [model.add_var() if top is None else 0 for _ in limits]
    gains = (
        (-over for over in excess) if top is None else (instance.profit[e] / top * x[e] for e in x)
    )
    model.objective = mip.maximize(mip.xsum(gains))
    rows = []
    for limit, size, over in zip(limits, sizes, excess, strict=True):
        load = mip.xsum(demand / size * x[e] for e, demand in limit.demands.items())
        amount = limit.amount / size
        rows.append(
            model.add_constr(load + over >= amount if limit.at_least else load - over <= amount)
        )
    if model.optimize(relax=True) != mip.OptimizationStatus.OPTIMAL:
        return None
    return [row.pi or 0.0 for row in rows]

"""A Lagrangian bound for the methods that find a solution but no bound of their own.

Its certificate is *prices*: a dual multiplier for each node. Any multipliers give a valid bound.
"""

from demandmatch.model.certificates import Certificate
from demandmatch.model.instance import Instance
from demandmatch.relaxation.lp import solve_lp
from demandmatch.rounding.methods import expected_seconds

LP_UP_TO_EDGES = 100_000
"""Beyond this the LP takes many times as long as the greedy pass that it would certify."""


def affordable_prices(instance: Instance, time_limit: float | None = None) -> Certificate:
    """The LP's optimal prices or, where the LP would take too long, a subgradient method's."""
    hurried = time_limit is not None and time_limit < 2 * expected_seconds(instance)
    if hurried or instance.beyond_paper or len(instance.contested_edges) > LP_UP_TO_EDGES:
        return quick_prices(instance)
    return solve_lp(instance).prices


def quick_prices(instance: Instance) -> Certificate:
    """Prices whose bound is as a rule within a percent of the LP's."""
    from demandmatch.model.arrays import InstanceArrays
    from demandmatch.search.bounds.weak_duality import quick_multipliers, weak_duality_bound

    arrays = InstanceArrays(instance)
    multipliers = quick_multipliers(arrays, arrays.candidates, steps=30)
    return weak_duality_bound(arrays, arrays.candidates, multipliers).written()[0]

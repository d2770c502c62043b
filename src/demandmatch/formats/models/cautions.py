"""Warns of numbers and forms in an exported model that other solvers are known to get wrong."""

from demandmatch.formats.models.naming import ModelNaming
from demandmatch.formats.models.writing import model_rows
from demandmatch.model.instance import Instance

SAFE_DEMAND = 10**5
SAFE_CAPACITY = 10**6 - 1
SAFE_PROFIT = 10**9
_REFUSED_FROM = 10**15
_DROPPED_BELOW = 10**9
"""One over the size of a coefficient that HiGHS takes for 0."""
_INFINITE_FROM = 10**20


def cautions(instance: Instance, *, unread_sense: bool) -> list[str]:
    """A warning for each known trouble. `unread_sense` is for an MPS file that maximizes."""
    graph = instance.is_graph
    demands = (*instance.demand, *instance.target_demand) if graph else instance.end_demand
    limit = max((row.limit for row in model_rows(instance) if row.node is not None), default=0)
    demand, profit = max(demands, default=0), max(map(abs, instance.profit), default=0)
    scale, found = instance.demand_scale, []
    beyond = {
        "demands": max(scale, demand) > SAFE_DEMAND,
        "capacities": limit > SAFE_CAPACITY,
        "profits": max(instance.profit_scale, profit) > SAFE_PROFIT,
    }
    if any(beyond.values()):
        found.append(
            f"the {' and '.join(what for what in beyond if beyond[what])} have more digits than "
            "floating-point solvers handle safely: their tolerances can pass an overloaded or "
            "suboptimal set as optimal. Run `demandmatch check` on the answer"
        )
    if demand >= _REFUSED_FROM * scale:
        found.append("HiGHS refuses a model with a demand of 1e15 or more; use larger units")
    if any(0 < amount * _DROPPED_BELOW <= scale for amount in demands):
        found.append("HiGHS takes a demand of 1e-9 or less for 0; use smaller units")
    if limit >= _INFINITE_FROM * scale or profit >= _INFINITE_FROM * instance.profit_scale:
        found.append("many solvers take a number of 1e20 or more for infinite; use larger units")
    if isinstance(instance.naming, ModelNaming):
        found.append("the variables are renamed y<i>; check an answer against the new file")
    if unread_sense:
        found.append(
            "GLPK, CBC 2.10 and PuLP do not read from an MPS file that it maximizes: they refuse "
            "it, or choose nothing. For them, export with --minimize (minimize=True)"
        )
    return found

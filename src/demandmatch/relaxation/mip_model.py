"""The integer program on python-mip and CBC, in this process. `mip.solve_mip` is the safe way in.

CBC works in floats with tolerances, and misjudges rows whose numbers pass about 1e5. So a larger
row is rounded to that size, in the direction that loses no feasible set. If the answer then breaks
a limit, a cover inequality cuts it off, and CBC runs again.
"""

import math
import time
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from demandmatch.checkers.feasibility import (
    loads,
    overloaded_nodes,
    total_profit,
    underloaded_nodes,
)
from demandmatch.model.errors import MissingExtraError
from demandmatch.model.instance import Instance

MISSING = "the method mip needs python-mip: pip install 'demandmatch[mip]'"

_LARGEST_LIMIT = 10**5
_LARGEST_PROFIT = 2**40
_MOST_RUNS = 25


class NodeRow(NamedTuple):
    """A node's capacity or least load, with the demand there of each candidate that has one."""

    node: int
    amount: int
    at_least: bool
    demands: dict[int, int]


def imported_mip() -> Any:
    """The module of python-mip, or `MissingExtraError` if it cannot be loaded."""
    try:
        import mip
    except ImportError as error:
        raise MissingExtraError(f"{MISSING} ({error})") from None
    return mip


def binding_limits(instance: Instance) -> list[NodeRow]:
    """The limits that some set of candidates would break."""
    over = overloaded_nodes(instance, loads(instance, instance.candidates))
    limits = [NodeRow(v, instance.capacity[v] or 0, False, {}) for v in over]
    limits += [NodeRow(v, least, True, {}) for v, least in enumerate(instance.min_load) if least]
    at: dict[int, dict[int, int]] = {limit.node: {} for limit in limits}
    for e in instance.candidates:
        for v, demand in instance.incidences(e):
            if v in at and demand:
                at[v][e] = demand
    return [limit._replace(demands=at[limit.node]) for limit in limits]


def hopeless_prices(instance: Instance) -> dict[int, int]:
    """A price at one node whose own limit no set can meet, if there is such a node."""
    for v in overloaded_nodes(instance, loads(instance, instance.required)):
        return {v: 1}
    for v in underloaded_nodes(instance, loads(instance, instance.candidates)):
        return {v: -1}
    return {}


def best_of(instance: Instance, found: Sequence[Sequence[int]]) -> tuple[int, ...] | None:
    """The most profitable of these feasible sets; for want of any, the empty one if it is one."""
    if not found:
        return None if instance.min_load or instance.required else ()
    return tuple(max(found, key=lambda edges: total_profit(instance, edges)))


def answers(instance: Instance, deadline: float = math.inf) -> Iterator[tuple[int, ...]]:
    """What is feasible of each run's answer, until one is whole or `time.time()` is past."""
    mip = imported_mip()
    if hopeless_prices(instance):
        return
    if not (limits := binding_limits(instance)):
        yield instance.candidates
        return
    model, x = _model(mip, instance, limits)
    for _ in range(_MOST_RUNS):
        # CBC looks at the clock only now and then, so it is told to stop a little early.
        if (seconds := 0.9 * (deadline - time.time())) <= 0:
            return
        model.optimize(max_seconds=seconds)
        if not model.num_solutions:
            return
        chosen = {e for e, variable in x.items() if variable.x > 0.5}
        kept = what_fits(instance, [*instance.required, *chosen])
        if not underloaded_nodes(instance, loads(instance, kept)):
            yield kept
        cuts = [cut for limit in limits if (cut := _cut(mip, x, limit, chosen)) is not None]
        if not cuts:
            return
        for cut in cuts:
            model.add_constr(cut)


def _model(mip: Any, instance: Instance, limits: Sequence[NodeRow]) -> tuple[Any, dict[int, Any]]:
    """The program and each edge's variable."""
    model = mip.Model(sense=mip.MAXIMIZE, solver_name="CBC")
    model.verbose = 0
    model.max_mip_gap = 0
    x = {e: model.add_var(var_type=mip.BINARY) for e in instance.candidates}
    for e in instance.required:
        x[e].lb = 1
    profit_unit = max(abs(instance.profit[e]) for e in x) // _LARGEST_PROFIT + 1
    model.objective = mip.maximize(mip.xsum(instance.profit[e] / profit_unit * x[e] for e in x))
    for _, amount, at_least, demands in limits:
        unit = -(-amount // _LARGEST_LIMIT)
        if at_least:
            terms = [-(-min(demand, amount) // unit) * x[e] for e, demand in demands.items()]
            model.add_constr(mip.xsum(terms) >= -(-amount // unit))
        elif terms := [demand // unit * x[e] for e, demand in demands.items() if demand >= unit]:
            model.add_constr(mip.xsum(terms) <= amount // unit)
    return model, x


def _cut(mip: Any, x: Mapping[int, Any], limit: NodeRow, chosen: set[int]) -> Any:
    """An inequality that every feasible set meets and `chosen` does not; None within the limit.

    A least load is a capacity for the edges that are left out.
    """
    demands = limit.demands
    if not limit.at_least:
        edges, most = _cover(demands, limit.amount, chosen & demands.keys())
        return mip.xsum(x[e] for e in edges) <= most if edges else None
    edges, most = _cover(demands, sum(demands.values()) - limit.amount, demands.keys() - chosen)
    return mip.xsum(x[e] for e in edges) >= len(edges) - most if edges else None


def _cover(demands: Mapping[int, int], room: int, packed: set[int]) -> tuple[list[int], int]:
    """Edges, and the most of them that fit: fewer than `packed` has. No edges if `packed` fits.

    They are the fewest packed edges that overflow the room, and all others at least as large.
    """
    cover: list[int] = []
    for e in sorted(packed, key=lambda e: (-demands[e], e)):
        if room >= 0:
            cover.append(e)
            room -= demands[e]
    if room >= 0:
        return [], 0
    as_large = (e for e in demands if demands[e] >= demands[cover[0]])
    return sorted({*cover, *as_large}), len(cover) - 1


def what_fits(instance: Instance, edges: Sequence[int]) -> tuple[int, ...]:
    """As many of `edges` as overload no node: the required ones first, then the most profitable."""
    room, required = list(instance.capacity), set(instance.required)
    kept = []
    for e in sorted(set(edges), key=lambda e: (e not in required, -instance.profit[e], e)):
        if instance.fitting([e], room):
            kept.append(e)
            for v, demand in instance.incidences(e):
                if (left := room[v]) is not None:
                    room[v] = left - demand
    return tuple(sorted(kept))

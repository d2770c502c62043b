"""The integer program on python-mip and CBC, in this process. `mip.solve_mip` is the safe way in.

CBC works in floats with tolerances, and misjudges rows whose numbers pass about 1e5. So a larger
row is rounded down to that size, which loses no demand matching. If the answer then overloads a
node, a cover inequality cuts it off, and CBC runs again.
"""

import math
import time
from collections.abc import Iterator, Sequence
from typing import Any

from demandmatch.checkers.feasibility import loads, overloaded_nodes, total_profit
from demandmatch.model.errors import MissingExtraError
from demandmatch.model.instance import Instance

MISSING = "the method mip needs python-mip: pip install 'demandmatch[mip]'"

_LARGEST_CAPACITY = 10**5
_LARGEST_PROFIT = 2**40
_MOST_RUNS = 25


def mip_edges(instance: Instance) -> tuple[int, ...]:
    """A demand matching that CBC holds to be optimal. Only its feasibility is checked.

    CBC may print, may crash, and cannot share a process with ortools.
    """
    return max(answers(instance), key=lambda edges: total_profit(instance, edges), default=())


def answers(instance: Instance, deadline: float = math.inf) -> Iterator[tuple[int, ...]]:
    """What fits of each run's answer, until all of one fits or `time.time()` passes `deadline`."""
    try:
        import mip
    except ImportError as error:
        raise MissingExtraError(f"{MISSING} ({error})") from None
    load = loads(instance, instance.contested_edges)
    at: dict[int, list[int]] = {v: [] for v in overloaded_nodes(instance, load)}
    if not at:
        yield instance.candidates
        return
    for e in instance.contested_edges:
        for v in at.keys() & instance.ends(e):
            at[v].append(e)
    model, x = _model(mip, instance, at)
    for _ in range(_MOST_RUNS):
        # CBC looks at the clock only now and then, so it is told to stop a little early.
        if (seconds := 0.9 * (deadline - time.time())) <= 0:
            return
        model.optimize(max_seconds=seconds)
        if not model.num_solutions:
            return
        chosen = {e for e, variable in x.items() if variable.x > 0.5}
        yield what_fits(instance, [*instance.free_edges, *chosen])
        overloaded = overloaded_nodes(instance, loads(instance, chosen))
        if not overloaded:
            return
        for v in overloaded:
            edges, most = _cover(instance, v, at[v], chosen)
            model.add_constr(mip.xsum(x[e] for e in edges) <= most)


def _model(mip: Any, instance: Instance, at: dict[int, list[int]]) -> tuple[Any, dict[int, Any]]:
    """The program and each edge's variable. `at` has the edges of each node that can overload."""
    model = mip.Model(sense=mip.MAXIMIZE, solver_name="CBC")
    model.verbose = 0
    model.max_mip_gap = 0
    x = {e: model.add_var(var_type=mip.BINARY) for e in instance.contested_edges}
    profit_unit = max(instance.profit[e] for e in x) // _LARGEST_PROFIT + 1
    model.objective = mip.maximize(mip.xsum(instance.profit[e] / profit_unit * x[e] for e in x))
    for v, edges in at.items():
        capacity = instance.capacity[v]
        assert capacity is not None
        unit = -(-capacity // _LARGEST_CAPACITY)
        terms = [demand * x[e] for e in edges if (demand := instance.demand[e] // unit)]
        if terms:
            model.add_constr(mip.xsum(terms) <= capacity // unit)
    return model, x


def _cover(
    instance: Instance, node: int, edges: Sequence[int], chosen: set[int]
) -> tuple[list[int], int]:
    """Edges at an overloaded node, and the most of them that fit: fewer than `chosen` has.

    They are the fewest chosen edges that overload it, and all others at least as large as those.
    """
    demand, room = instance.demand, instance.capacity[node]
    assert room is not None
    cover: list[int] = []
    for e in sorted(chosen.intersection(edges), key=demand.__getitem__, reverse=True):
        if room >= 0:
            cover.append(e)
            room -= demand[e]
    return sorted({*cover, *(e for e in edges if demand[e] >= demand[cover[0]])}), len(cover) - 1


def what_fits(instance: Instance, edges: Sequence[int]) -> tuple[int, ...]:
    """A demand matching within `edges`, the most profitable first: all of them if they are one."""
    room = list(instance.capacity)
    kept = []
    for e in sorted(set(edges), key=lambda e: (-instance.profit[e], e)):
        if instance.fitting([e], room):
            kept.append(e)
            for v in instance.ends(e):
                if (left := room[v]) is not None:
                    room[v] = left - instance.demand[e]
    return tuple(sorted(kept))

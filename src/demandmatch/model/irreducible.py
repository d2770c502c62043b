"""Takes the needless limits out of an infeasible subsystem, by the deletion filter.

Each limit in turn is left out, and stays out if an exhaustive search in exact integers shows that
the rest still cannot be met. So the subsystem stays infeasible. If the budget of steps lasts, it
ends irreducible: without any one of its limits, some set meets the others.
"""

from collections.abc import Sequence
from typing import Literal, TypeAlias

from demandmatch.model.instance import Instance

Member: TypeAlias = tuple[Literal["capacity", "required", "least"], int]
"""A limit: the capacity or the least load of a node, or a required edge."""

_STEPS = 300_000
"""For all searches together, a step being one node of one partial solution."""
_MOST_LIMITS = 100


def irreducible(
    instance: Instance, limits: Sequence[Member], serving: Sequence[int]
) -> list[Member]:
    """Those of these clashing limits that are needed. `serving` has the least loads' edges."""
    kept, steps = list(limits), _STEPS if len(limits) <= _MOST_LIMITS else 0
    for limit in limits:
        rest = [other for other in kept if other != limit] if steps > 0 else kept
        feasible, steps = _search(instance, rest, serving, steps)
        if not feasible and steps > 0:
            kept = rest
    return kept


def _search(
    instance: Instance, limits: Sequence[Member], serving: Sequence[int], steps: int
) -> tuple[bool, int]:
    """Whether some set meets these limits, and the steps left. With none left, it is unknown."""
    nodes = sorted({v for kind, v in limits if kind != "required"})
    if (steps := steps - len(serving) * (len(nodes) + 1)) <= 0:
        return False, 0
    counted = set(limits)
    least = [instance.least_load(v) if ("least", v) in counted else 0 for v in nodes]
    most = [instance.capacity[v] if ("capacity", v) in counted else None for v in nodes]

    def plus(load: Sequence[int], edge: int) -> tuple[int, ...]:
        demand = dict(instance.incidences(edge))
        return tuple(x + demand.get(v, 0) for v, x in zip(nodes, load, strict=True))

    start = nothing = (0,) * len(nodes)
    for edge in (e for kind, e in limits if kind == "required"):
        start = plus(start, edge)
    edges = [e for e in serving if ("required", e) not in counted]
    within_reach = [nothing]  # What the last 0, 1, 2, ... edges could add.
    for edge in reversed(edges):
        within_reach.append(plus(within_reach[-1], edge))
    waiting, seen = [(0, start)], set[tuple[int, tuple[int, ...]]]()
    while waiting and (steps := steps - len(nodes) - 1) > 0:
        decided, load = state = waiting.pop()
        rows = list(zip(load, within_reach[len(edges) - decided], least, most, strict=True))
        if state in seen or any(
            x + more < a or (b is not None and x > b) for x, more, a, b in rows
        ):
            continue
        if all(x >= a for x, _, a, _ in rows):
            return True, steps
        seen.add(state)
        waiting += [(decided + 1, load), (decided + 1, plus(load, edges[decided]))]
    return False, steps

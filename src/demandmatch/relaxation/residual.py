"""Alternating walks as paths in a directed graph, and a search for a closed one that gains.

A walk at node `v` is in state `rising(v)` if its next edge must be positive, and in `falling(v)` if
that must be negative. Walks begin and end in the state `OUTSIDE`: with a negative edge anywhere,
and with a positive edge at a slack node.
"""

from collections import deque
from collections.abc import Callable
from typing import TypeAlias

from demandmatch.checkers.fractional import point_loads
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact
from demandmatch.witnesses.fractional import Point

OUTSIDE = -1

Step: TypeAlias = tuple[int, int]
"""A column as in `circuits`, and 1 if the step raises it or -1 if it lowers it."""
Arcs: TypeAlias = dict[int, list[tuple[int, Step, Exact]]]
"""For each state its arcs: the next state, the step, and the step's gain."""


def rising(node: int) -> int:
    """The state of a walk at `node` whose next edge must be positive."""
    return 2 * node


def falling(node: int) -> int:
    """The state of a walk at `node` whose next edge must be negative."""
    return 2 * node + 1


def residual_arcs(
    instance: Instance, point: Point, edges: list[int], gain: Callable[[int, int], Exact]
) -> Arcs:
    """The steps that `point` allows. `gain` takes an edge's signed profit and its demand."""
    arcs: Arcs = {OUTSIDE: []}
    load = point_loads(instance, point)
    for v in instance.nodes_of(edges):
        arcs[OUTSIDE].append((falling(v), (~v, 1), 0))
        arcs[rising(v)], arcs[falling(v)] = [(OUTSIDE, (~v, 1), 0)], []
        if load[v] != instance.capacity[v]:
            arcs[OUTSIDE].append((rising(v), (~v, -1), 0))
            arcs[falling(v)].append((OUTSIDE, (~v, -1), 0))
    for e in edges:
        x, demand, (u, v) = point.get(e, 0), instance.demand[e], instance.ends(e)
        for sign, limit, before, after in ((1, demand, rising, falling), (-1, 0, falling, rising)):
            if x != limit:
                step, worth = (e, sign), gain(sign * instance.profit[e], demand)
                arcs[before(u)].append((after(v), step, worth))
                arcs[before(v)].append((after(u), step, worth))
    return arcs


def best_walks(arcs: Arcs) -> dict[int, Exact] | list[Step]:
    """The most that a walk to each state can gain, or else the steps of a cycle that gains.

    Bellman-Ford, in O(nm) steps. When a state improves, the walks through it are dropped at once
    (Tarjan's subtree disassembly), which spares most of that work and reveals a cycle as it closes.
    """
    best: dict[int, Exact] = {OUTSIDE: 0}
    came_by: dict[int, tuple[int, Step]] = {}
    children: dict[int, set[int]] = {state: set() for state in arcs}
    queue, waiting = deque([OUTSIDE]), {OUTSIDE}
    while queue:
        here = queue.popleft()
        if here not in waiting:
            continue
        waiting.remove(here)
        for there, step, gain in arcs[here]:
            total = best[here] + gain
            if there in best and total <= best[there]:
                continue
            outdated = [there]
            for state in outdated:
                outdated += children[state]
                children[state].clear()
            if here in outdated:
                return [step, *_steps_back(came_by, here, there)]
            waiting.difference_update(outdated[1:])
            if there in came_by:
                children[came_by[there][0]].discard(there)
            best[there], came_by[there] = total, (here, step)
            children[here].add(there)
            if there not in waiting:
                waiting.add(there)
                queue.append(there)
    return best


def _steps_back(came_by: dict[int, tuple[int, Step]], state: int, origin: int) -> list[Step]:
    steps = []
    while state != origin:
        state, step = came_by[state]
        steps.append(step)
    return steps

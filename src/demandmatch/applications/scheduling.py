"""The switch problem of the paper's introduction: all edges, in as few time slots as possible."""

import time
from collections.abc import Iterator

from demandmatch.applications.slots.colouring import colour_in_groups
from demandmatch.applications.slots.contention import Contention, contention
from demandmatch.applications.slots.ejection import EjectionSearch
from demandmatch.applications.slots.first_fit import first_fit_decreasing
from demandmatch.arguments.options import options_from
from demandmatch.checkers.schedule import check_slots, require_no_least_loads, slot_bound
from demandmatch.model.errors import InputError, PreconditionError
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Number
from demandmatch.results.schedule import Schedule

STEPS_PER_EDGE, MAX_STEPS = 2_000, 10_000_000
"""The effort of the search without a time limit. It makes about two million steps a second."""
TIMED_STEPS_PER_EDGE = 40_000
"""Even with time to spare a search gives up after this, since the bound may be out of reach."""


def schedule(instance: Instance, *, time_limit: Number | None = None, seed: int = 0) -> Schedule:
    """Every edge in one of few slots, each a demand matching, with a proved lower bound.

    Profits play no part. It never uses more slots than first-fit decreasing. On a bipartite graph
    with equal demands it is optimal. Both hold under any `time_limit`, which ends only the search
    for a still shorter schedule, as Ctrl-C does. Without one the same `seed` gives the same result.

    Raises `PreconditionError` if an edge's demand is above the capacity of one of its ends, or a
    node has a least load. An edge may have any number of ends, each with its own demand.
    Every edge is as good as required.

    >>> from demandmatch.arguments.building import from_edges
    >>> flows = [("a", "x", 6, 1), ("a", "y", 6, 1), ("b", "y", 5, 1)]
    >>> plan = schedule(from_edges(flows, dict.fromkeys("abxy", 10)))
    >>> plan.slots, plan.lower_bound, plan.status
    ([[0, 2], [1]], 2, 'optimal')
    """
    began = time.monotonic()
    if not isinstance(instance, Instance):
        raise InputError(
            f"schedule needs an Instance, not a {type(instance).__name__}: "
            "make one with read, from_networkx or from_edges"
        )
    options = options_from(time_limit, seed=seed)
    require_no_least_loads(instance)
    _require_fit(instance)
    digest, bound, nodes = instance.digest, slot_bound(instance), contention(instance)
    # The checking at the end takes about as long as the work so far.
    reserve = time.monotonic() - began
    deadline = None if options.time_limit is None else began + options.time_limit - reserve
    best, interrupted = first_fit_decreasing(instance, nodes), False
    try:
        for shorter in _shorter_schedules(instance, nodes, best, bound, deadline, options.seed):
            best = shorter
    except KeyboardInterrupt:
        interrupted = True
    slots = _slots(best)
    check_slots(instance, slots)
    return Schedule(slots, bound, digest, instance, interrupted)


def _require_fit(instance: Instance) -> None:
    edges, text = range(instance.edge_count), instance.demand_text
    fitting = instance.fitting(edges, instance.capacity)
    if len(fitting) < len(edges):
        e = min(set(edges).difference(fitting))
        room, node = min(
            (b, v)
            for v, demand in instance.incidences(e)
            if (b := instance.capacity[v]) is not None and b < demand
        )
        count = len(edges) - len(fitting)
        raise PreconditionError(
            f"{instance.edge_name(e)} fits no slot: its demand {text(instance.demand_at(e, node))} "
            f"is above the capacity {text(room)} of {instance.node_name(node)}"
            + (
                f"; {count:,} {instance.naming.edge_noun}s are too large in all"
                if count > 1
                else ""
            )
        )


def _shorter_schedules(
    instance: Instance,
    nodes: Contention,
    slot_of: list[int],
    bound: int,
    deadline: float | None,
    seed: int,
) -> Iterator[list[int]]:
    """Schedules with ever fewer slots, until the bound is met or the effort is spent."""
    if (count := len(set(slot_of))) == bound:
        return
    if coloured := colour_in_groups(instance, nodes, count):
        yield (slot_of := coloured)
    if len(set(slot_of)) == bound or (deadline is not None and time.monotonic() >= deadline):
        return
    search = EjectionSearch(instance, nodes, slot_of, seed)

    def should_stop() -> bool:
        if deadline is None:
            return search.steps > min(MAX_STEPS, STEPS_PER_EDGE * len(slot_of))
        return search.steps > TIMED_STEPS_PER_EDGE * len(slot_of) or time.monotonic() >= deadline

    for _ in range(len(set(slot_of)) - bound):
        if not search.drop_slot(should_stop):
            return
        yield list(search.slot_of)


def _slots(slot_of: list[int]) -> list[list[int]]:
    """The edges of each slot that has any, in the order of their first edges."""
    slots: dict[int, list[int]] = {}
    for e, slot in enumerate(slot_of):
        slots.setdefault(slot, []).append(e)
    return list(slots.values())

"""Checks of a schedule: that its slots are demand matchings, and that its lower bound holds.

The slots divide the edges at one node into bins of that node's capacity. So a lower bound for any
node's bin-packing problem is one for the schedule.
"""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate

from demandmatch.checkers.feasibility import check_positions
from demandmatch.checkers.guards import require_types
from demandmatch.checkers.results import check_instance
from demandmatch.checkers.results.feasibility import ends_of
from demandmatch.model.errors import Overloaded, PreconditionError, Rejected
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import shown
from demandmatch.results.schedule import Schedule

MOST_PARTS = 12
"""Demands are rounded to halves of a bin, to thirds, and so on up to this many parts."""


def check_schedule(instance: Instance, schedule: Schedule) -> None:
    """Accept a schedule whose every claim holds for this instance."""
    check_instance(instance)
    require_types(schedule, Schedule, "schedule")
    if schedule.digest != instance.digest:
        raise Rejected("the schedule belongs to another instance: the digests differ")
    check_slots(instance, schedule.slots)
    proved = slot_bound(instance)
    if schedule.lower_bound > proved:
        raise Rejected(
            f"the stated lower bound is {shown(schedule.lower_bound)}, "
            f"but the nodes' bin-packing bounds prove only {proved}"
        )


def require_no_least_loads(instance: Instance) -> None:
    """Refuse least loads: it is unclear whether one would hold in each slot or over all."""
    for node, least in enumerate(instance.min_load):
        written = instance.naming.bound_name(instance, node, upper=False) if least else None
        if written is not None:
            raise PreconditionError(
                f"a schedule cannot have lower bounds, such as "
                f"{written or 'a row with both signs implies'}. "
                f"Every {instance.naming.edge_noun} gets a slot: keep only the upper bounds"
            )
        if least:
            raise PreconditionError(
                f"a schedule cannot have least loads, but {instance.node_name(node)} has one of "
                f"{instance.demand_text(least)}. Every edge gets a slot: leave the least loads out"
            )


def check_slots(instance: Instance, slots: Sequence[Sequence[int]]) -> None:
    """Accept demand matchings that hold each edge exactly once."""
    require_no_least_loads(instance)
    slots = [list(edges) for edges in slots]
    placed = [e for edges in slots for e in edges]
    check_positions(instance, placed)
    if len(placed) < instance.edge_count:
        missing = set(range(instance.edge_count)).difference(placed)
        others = f" (nor are {len(missing) - 1:,} more)" if len(missing) > 1 else ""
        raise Rejected(f"{instance.edge_name(min(missing))} is in no slot{others}")
    for slot, edges in enumerate(slots):
        load: dict[int, int] = {}
        for e in edges:
            for node, demand in ends_of(instance, e):
                load[node] = load.get(node, 0) + demand
        for node, amount in load.items():
            capacity, text = instance.capacity[node], instance.demand_text
            if capacity is not None and amount > capacity:
                raise Overloaded(
                    f"in slot {slot}, {instance.node_name(node)} carries {text(amount)}, "
                    f"over its capacity of {text(capacity)} by {text(amount - capacity)}"
                )


def slot_bound(instance: Instance) -> int:
    """A number of slots that every schedule needs: the most bins that any one node does."""
    demands: list[list[int]] = [[] for _ in instance.capacity]
    columns = [(instance.end_node, instance.end_demand)]
    if instance.is_graph:
        columns = [(instance.source, instance.demand), (instance.target, instance.demand_at_target)]
    for ends, amounts in columns:
        for node, demand in zip(ends, amounts, strict=True):
            if demand:
                demands[node].append(demand)
    bound = min(1, instance.edge_count)
    for sizes, capacity in zip(demands, instance.capacity, strict=True):
        # A node never needs more bins than it has edges, nor more than twice its load fills.
        if capacity and len(sizes) > bound and 2 * sum(sizes) > bound * capacity:
            bound = max(bound, bin_bound(sizes, capacity))
    return bound


def bin_bound(sizes: Sequence[int], capacity: int) -> int:
    """A lower bound on the bins needed for positive sizes, none of them above the capacity.

    >>> bin_bound([7, 7, 4, 4, 4], 10), bin_bound([4] * 5, 10)
    (4, 3)
    """
    ascending = sorted(sizes)
    return max(
        _by_volume(ascending, capacity),
        _by_count(ascending, capacity),
        _by_parts(Counter(sizes), capacity),
    )


def _by_volume(ascending: list[int], capacity: int) -> int:
    """Martello and Toth's L2, for each `least` of at most half a bin.

    Leave out the sizes below `least`. One above capacity - least then has a bin to itself, and the
    others need their volume.
    """
    total = [0, *accumulate(ascending)]
    bound = 0
    for least in set(ascending[: bisect_right(ascending, capacity // 2)]):
        first, last = bisect_left(ascending, least), bisect_right(ascending, capacity - least)
        bound = max(bound, len(ascending) - last + _ceiling(total[last] - total[first], capacity))
    return bound


def _by_count(ascending: list[int], capacity: int) -> int:
    """Of the sizes from some place on, no bin holds more than fit when taken smallest first."""
    total = [0, *accumulate(ascending)]
    bound = 0
    for first in range(len(ascending)):
        most = bisect_right(total, total[first] + capacity) - 1 - first
        bound = max(bound, _ceiling(len(ascending) - first, max(1, most)))
    return bound


def _by_parts(count: Counter[int], capacity: int) -> int:
    """Fekete and Schepers' rounding, for each number of `parts` of a bin.

    A size of exactly j parts weighs j / parts, and one between j and j + 1 parts weighs
    j / (parts - 1). If a bin holds any of the second kind, its j total parts - 1 at most. So no bin
    weighs more than 1.
    """
    bound = 0
    for parts in range(2, MOST_PARTS + 1):
        weight = 0
        for size, copies in count.items():
            whole, rest = divmod(size * parts, capacity)
            weight += copies * whole * (parts if rest else parts - 1)
        bound = max(bound, _ceiling(weight, parts * (parts - 1)))
    return bound


def _ceiling(amount: int, unit: int) -> int:
    return -(-amount // unit)

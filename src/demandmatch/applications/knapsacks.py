"""`knapsack`, `subset_sum` and `multiple_knapsack`: special cases, asked in their own terms.

An item is an edge from a node that holds just that item to the knapsack's node. `solve` does the
rest, and the answer is put back into the caller's names.

Each takes its numbers as sequences, whose positions then name the items, or as mappings.
A Series is a sequence here, but is paired with another by its index.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from demandmatch.applications.amounts import Numbers, by_name, check_amounts, limit
from demandmatch.applications.pairings import named_pairs
from demandmatch.applications.placement import Placement
from demandmatch.applications.resources import FOR_ITEMS, FOR_JOBS, one_resource
from demandmatch.arguments.aligning import plain_values
from demandmatch.arguments.building import build
from demandmatch.arguments.input_log import InputLog, warn
from demandmatch.model.description import Wording, counted, load_range
from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact, Number, exact, shown, unscaled
from demandmatch.model.origin import Sided
from demandmatch.results.result import Result
from demandmatch.solver import solve


@dataclass(frozen=True)
class Selection:
    """The answer of `knapsack` and `subset_sum`."""

    items: list[Any]
    """Their names or positions, in the order given."""
    value: Exact
    weight: Exact
    result: Result = field(repr=False)


@dataclass(frozen=True)
class Assignment:
    """The answer of `multiple_knapsack`."""

    machine_of: dict[Any, Any]
    """Each placed job's machine."""
    unplaced: list[Any]
    value: Exact
    loads: dict[Any, Exact]
    """The total size on each machine."""
    result: Result = field(repr=False)


@one_resource(FOR_ITEMS, weights=1, capacity=0)
def knapsack(
    weights: Numbers,
    values: Numbers,
    capacity: Number,
    *,
    time_limit: Number | None = None,
    seed: int = 0,
    threads: int | None = None,
) -> Selection:
    """The most valuable items whose weights total at most `capacity`: demand matching on a star.

    `result.status` says whether they are proved the best. The options are those of `solve`.

    >>> knapsack({"tent": 5, "stove": 4, "rope": 3}, {"tent": 7, "stove": 5, "rope": 4}, 8)
    Selection(items=['tent', 'rope'], value=11, weight=8)
    """
    items = _Items.of("item", "weight", weights, values)
    return _select(items, limit(capacity, "capacity"), time_limit, seed, threads)


def subset_sum(
    numbers: Numbers,
    target: Number,
    *,
    time_limit: Number | None = None,
    seed: int = 0,
    threads: int | None = None,
) -> Selection:
    """The numbers, none negative, whose sum comes closest to `target` without passing it.

    No subset reaches the target if `result.upper_bound` is below it.

    >>> subset_sum([8, 6, 7, 5], 11)
    Selection(items=[1, 3], value=11, weight=11)
    """
    names, (amounts,) = _by_name(InputLog(), {"numbers": numbers})
    check_amounts(amounts, "number", "item", names, signed=False)
    return _select(
        _Items(names, amounts, amounts), limit(target, "target"), time_limit, seed, threads
    )


@one_resource(FOR_JOBS, sizes=1, capacities=1)
def multiple_knapsack(
    sizes: Numbers,
    values: Numbers,
    capacities: Numbers,
    allowed: Mapping[Any, Iterable[Any]] | None = None,
    *,
    time_limit: Number | None = None,
    seed: int = 0,
    threads: int | None = None,
) -> Assignment:
    """Jobs of the greatest total value, each on one machine, within the machines' capacities.

    `allowed` gives the machines that a job may use; a job that it leaves out may use any. A job is
    a node whose capacity is its size, with an edge to each of its machines.

    >>> plan = multiple_knapsack([4, 3, 3], [5, 4, 4], {"old": 4, "new": 6}, {0: ["new"]})
    >>> plan.machine_of[0], plan.value, len(plan.unplaced)
    ('new', 9, 1)
    """
    jobs = _Items.of("job", "size", sizes, values)
    machines, (rooms,) = _by_name(InputLog(), {"capacities": capacities})
    room = {
        machine: limit(capacity, f"capacity of machine {shown(machine)}")
        for machine, capacity in zip(machines, rooms, strict=True)
    }
    options = _options(jobs, machines, {} if allowed is None else allowed)
    plan = Placement.of(
        solve(jobs.placed(room, options), time_limit=time_limit, seed=seed, threads=threads)
    )
    return Assignment(plan.machine_of, plan.unplaced, plan.total, plan.loads, plan.result)


@dataclass(frozen=True)
class _Items:
    names: Sequence[Hashable]
    sizes: Sequence[Number]
    values: Sequence[Number]
    notes: tuple[str, ...] = ()

    @classmethod
    def of(cls, noun: str, what: str, sizes: Numbers, values: Numbers) -> "_Items":
        log = InputLog()
        names, (size, value) = _by_name(log, {f"{what}s": sizes, "values": values})
        check_amounts(size, what, noun, names, signed=False)
        check_amounts(value, "value", noun, names, signed=True)
        notes = log.close()
        warn(notes)
        return cls(names, size, value, notes)

    def placed(self, room: dict[Hashable, Number], options: list[tuple[int, int]]) -> Instance:
        """An edge for each option: the positions of an item and of a place that it may go."""
        labels = [Sided("source", name) for name in self.names]
        labels += [Sided("target", name) for name in room]
        instance = build(
            labels,
            [*self.sizes, *room.values()],
            [item for item, _ in options],
            [len(self.names) + place for _, place in options],
            [self.sizes[item] for item, _ in options],
            [self.values[item] for item, _ in options],
            node_place=lambda v: shown(labels[v].label),
            edge_place=lambda e: shown(self.names[options[e][0]]),
        )
        wording = Wording("job", "machine", "size", "value", matrix=True)
        room_for = load_range((), instance.capacity[len(self.names) :], instance.demand_scale)
        limits = f"each job at most once, each machine's size {room_for or 'unlimited'}"
        return replace(instance, notes=self.notes, wording=replace(wording, limits=limits))


def _by_name(log: InputLog, columns: Mapping[str, Any]) -> tuple[list[Hashable], list[list[Any]]]:
    """`by_name`, where only a mapping gives names: otherwise they are the positions."""
    if any(isinstance(column, Mapping) for column in columns.values()):
        return by_name(log, columns)
    series = {what: c for what, c in columns.items() if getattr(c, "ndim", 0) == 1}
    indexes = [c.index for c in series.values() if hasattr(c, "index")]
    # An index with repeats can pair nothing, and need not if it is the only one.
    if indexes and indexes[0].has_duplicates and all(map(indexes[0].equals, indexes)):
        columns = {**columns, **{what: plain_values(c) for what, c in series.items()}}
    names, paired = by_name(log, columns)
    return list(range(len(names))), paired


def _select(
    items: _Items, capacity: Number, time_limit: Number | None, seed: int, threads: int | None
) -> Selection:
    instance = items.placed({"knapsack": capacity}, [(i, 0) for i in range(len(items.names))])
    room = load_range((), instance.capacity[-1:], instance.demand_scale) or "unlimited"
    subject = counted(len(items.names), "item", items.names)
    wording = Wording(worth="value", subject=subject, limits=f"weight {room}")
    result = solve(
        replace(instance, wording=wording), time_limit=time_limit, seed=seed, threads=threads
    )
    total = unscaled(sum(instance.demand[e] for e in result.edges), instance.demand_scale)
    return Selection([items.names[e] for e in result.edges], result.profit, total, result)


def _options(
    jobs: _Items, machines: list[Hashable], allowed: Mapping[Any, Iterable[Any]]
) -> list[tuple[int, int]]:
    """The allowed pairs of positions, in the machines' order even where `allowed` has sets."""
    if not hasattr(allowed, "items") or hasattr(allowed, "columns"):
        raise InputError(f"allowed must map jobs to their machines, not be {shown(allowed)}")
    pairs = named_pairs(allowed, "allowed", jobs.names, machines)
    options = []
    for j, (job, size) in enumerate(zip(jobs.names, jobs.sizes, strict=True)):
        free = job not in allowed
        places = [(j, m) for m, machine in enumerate(machines) if free or (job, machine) in pairs]
        # A job of no size would fit its own node any number of times, and one machine is enough.
        options += places if exact(size, "size") else places[:1]
    return options

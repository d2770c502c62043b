"""The knapsack problems that demand matching includes, in their own terms.

Each takes its numbers as sequences, whose positions then name the items, or as mappings from names.
"""

from collections.abc import Hashable, Iterable, Mapping, Set
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from demandmatch.checkers.feasibility import loads
from demandmatch.model.building import build
from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact, Number, exact, is_infinite, shown, unscaled
from demandmatch.model.origin import Sided
from demandmatch.model.result import Result
from demandmatch.problems.amounts import check_amounts
from demandmatch.solver import solve

Numbers: TypeAlias = Mapping[Any, Number] | Iterable[Number]
_Named: TypeAlias = dict[Hashable, Number]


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
    """For each job that is placed."""
    unplaced: list[Any]
    value: Exact
    loads: dict[Any, Exact]
    """The total size on each machine."""
    result: Result = field(repr=False)


def knapsack(
    weights: Numbers,
    values: Numbers,
    capacity: Number,
    *,
    time_limit: Number | None = None,
    seed: int = 0,
) -> Selection:
    """The most valuable items whose weights total at most `capacity`: demand matching on a star.

    `result.status` says whether they are proved the best. The options are those of `solve`.

    >>> knapsack({"tent": 5, "stove": 4, "rope": 3}, {"tent": 7, "stove": 5, "rope": 4}, 8)
    Selection(items=['tent', 'rope'], value=11, weight=8)
    """
    weight, value = _items(weights, values, "item", "weight")
    return _select(weight, value, _limit(capacity, "capacity"), time_limit, seed)


def subset_sum(
    numbers: Numbers, target: Number, *, time_limit: Number | None = None, seed: int = 0
) -> Selection:
    """The numbers, none negative, whose sum comes closest to `target` without passing it.

    No subset reaches the target if `result.upper_bound` is below it.

    >>> subset_sum([8, 6, 7, 5], 11)
    Selection(items=[1, 3], value=11, weight=11)
    """
    named = _named(numbers, "item", "number", signed=False)
    return _select(named, named, _limit(target, "target"), time_limit, seed)


def multiple_knapsack(
    sizes: Numbers,
    values: Numbers,
    capacities: Numbers,
    allowed: Mapping[Any, Iterable[Any]] | None = None,
    *,
    time_limit: Number | None = None,
    seed: int = 0,
) -> Assignment:
    """Jobs of the greatest total value, each on one machine, within the machines' capacities.

    `allowed` gives the machines that a job may use; a job that it leaves out may use any. A job is
    a node whose capacity is its size, with an edge to each of its machines.

    >>> plan = multiple_knapsack([4, 3, 3], [5, 4, 4], {"old": 4, "new": 6}, {0: ["new"]})
    >>> plan.machine_of[0], plan.value, len(plan.unplaced)
    ('new', 9, 1)
    """
    size, value = _items(sizes, values, "job", "size")
    room = {
        machine: _limit(capacity, f"capacity of machine {shown(machine)}")
        for machine, capacity in _by_name(capacities, "capacity", "machine").items()
    }
    options = _options(size, room, {} if allowed is None else allowed)
    instance = _placements(size, value, room, options)
    result = solve(instance, time_limit=time_limit, seed=seed)
    machine_of = dict(options[e] for e in result.edges)
    load = loads(instance, result.edges)[len(size) :]
    return Assignment(
        machine_of=machine_of,
        unplaced=[job for job in size if job not in machine_of],
        value=result.profit,
        loads={m: unscaled(x, instance.demand_scale) for m, x in zip(room, load, strict=True)},
        result=result,
    )


def _select(
    weight: _Named, value: _Named, capacity: Number, time_limit: Number | None, seed: int
) -> Selection:
    options: list[tuple[Hashable, Hashable]] = [(item, "knapsack") for item in weight]
    instance = _placements(weight, value, {"knapsack": capacity}, options)
    result = solve(instance, time_limit=time_limit, seed=seed)
    total = unscaled(sum(instance.demand[e] for e in result.edges), instance.demand_scale)
    return Selection([options[e][0] for e in result.edges], result.profit, total, result)


def _placements(
    size: _Named, value: _Named, room: _Named, options: list[tuple[Hashable, Hashable]]
) -> Instance:
    """An edge for each (job, machine) option. A job and a machine may have the same name."""
    job_node = {job: v for v, job in enumerate(size)}
    machine_node = {machine: v for v, machine in enumerate(room, len(size))}
    labels = [Sided("source", job) for job in size] + [Sided("target", name) for name in room]
    return build(
        labels,
        [*size.values(), *room.values()],
        [job_node[job] for job, _ in options],
        [machine_node[machine] for _, machine in options],
        [size[job] for job, _ in options],
        [value[job] for job, _ in options],
        node_place=lambda v: shown(labels[v].label),
        edge_place=lambda e: shown(options[e][0]),
    )


def _options(
    size: _Named, room: _Named, allowed: Mapping[Any, Iterable[Any]]
) -> list[tuple[Hashable, Hashable]]:
    if not isinstance(allowed, Mapping):
        raise InputError(f"allowed must map jobs to their machines, not be {shown(allowed)}")
    for job in allowed:
        if job not in size:
            raise InputError(f"allowed names job {shown(job)}, which has no size")
    rank = {machine: i for i, machine in enumerate(room)}
    options: list[tuple[Hashable, Hashable]] = []
    for job, amount in size.items():
        machines = _machines(job, allowed[job], rank) if job in allowed else list(room)
        # A job of no size would fit its own node any number of times, and one machine is enough.
        options += [(job, m) for m in (machines if exact(amount, "size") else machines[:1])]
    return options


def _machines(job: Hashable, given: object, rank: dict[Hashable, int]) -> list[Hashable]:
    """Each once and in the order of the capacities, so that a set gives a repeatable result."""
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        raise InputError(f"job {shown(job)}: allowed must list machines, not be {shown(given)}")
    machines = list(given)
    for machine in machines:
        if not isinstance(machine, Hashable) or machine not in rank:
            raise InputError(f"job {shown(job)}: machine {shown(machine)} has no capacity")
    return sorted(set(machines), key=rank.__getitem__)


def _items(sizes: Numbers, values: Numbers, noun: str, what: str) -> tuple[_Named, _Named]:
    size = _named(sizes, noun, what, signed=False)
    value = _named(values, noun, "value", signed=True)
    for names, others, has, lacks in ((size, value, what, "value"), (value, size, "value", what)):
        for name in names:
            if name not in others:
                raise InputError(f"{noun} {shown(name)} has a {has} but no {lacks}")
    return size, value


def _named(numbers: Numbers, noun: str, what: str, *, signed: bool) -> _Named:
    named = _by_name(numbers, what, noun)
    check_amounts(named.values(), what, lambda i: f"{noun} {shown([*named][i])}", signed=signed)
    return named


def _by_name(numbers: Numbers, what: str, noun: str) -> _Named:
    if isinstance(numbers, Mapping):
        return dict(numbers)
    if isinstance(numbers, str | bytes | Set) or not isinstance(numbers, Iterable):
        raise InputError(
            f"expected a sequence or a mapping with each {noun}'s {what}, found {shown(numbers)}"
        )
    return dict(enumerate(numbers))


def _limit(number: Number, what: str) -> Number:
    if not is_infinite(number) and exact(number, what) < 0:
        raise InputError(f"{what} must be 0 or more, not {shown(number)}")
    return number

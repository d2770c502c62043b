"""Jobs to machines at least cost or greatest value: the generalized assignment problem."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

from demandmatch.applications.amounts import Numbers, check_amounts, limit
from demandmatch.applications.pairings import (
    JOBS,
    MACHINES,
    PairTable,
    along,
    named_pairs,
    pair_table,
)
from demandmatch.applications.placement import Placement
from demandmatch.arguments.account import Account, warn
from demandmatch.arguments.building import build
from demandmatch.model.description import Wording
from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Number, exact, is_infinite, shown
from demandmatch.model.origin import Sided
from demandmatch.solver import solve


def assign(
    *,
    costs: Any = None,
    values: Any = None,
    sizes: Any = None,
    capacity: Number | Numbers | None = None,
    min_load: Number | Numbers = 0,
    min_per_job: Number | Numbers = 1,
    max_per_job: Number | Numbers | None = None,
    forbidden: Any = (),
    time_limit: Number | None = None,
    gap: Number | None = None,
    seed: int = 0,
) -> Placement:
    """Jobs on machines, at the least total of `costs` or the greatest total of `values`.

    Those two and `sizes` each give a number for each job, or for each job and machine: as a matrix
    or frame with a row for each job, as `{job: {machine: x}}` or as `{(job, machine): x}`. A pair
    with no cost or value is forbidden, like those in `forbidden`. `sizes` may also be one number.

    A machine's load, the total size of its jobs, stays from `min_load` to `capacity`. Without
    `sizes`, each job has size 1 and the capacity is 1 unless given. A job goes on at least
    `min_per_job` different machines, and on at most `max_per_job`: by default that many, or 1 if
    that is 0. Each limit is one number, or one for each machine or job. Whatever has an index or
    keys is matched by them. The other options are those of `solve`.

    >>> plan = assign(costs={"ann": {"wash": 4, "dry": 1}, "bo": {"wash": 3, "dry": 2}})
    >>> plan.machine_of, plan.total, plan.status
    ({'ann': 'dry', 'bo': 'wash'}, 4, 'optimal')
    """
    if (costs is None) == (values is None):
        raise InputError("give either costs= or values=")
    if sizes is not None and capacity is None:
        raise InputError("sizes= needs capacity=, which may be inf")
    main = "values" if costs is None else "costs"
    amounts = {main: values if costs is None else costs, "sizes": 1 if sizes is None else sizes}
    by_job = {"min_per_job": min_per_job, "max_per_job": max_per_job}
    by_machine = {"capacity": 1 if capacity is None else capacity, "min_load": min_load}
    instance = _instance(amounts, by_job, by_machine, forbidden)
    warn(instance.notes)
    return Placement.of(solve(instance, time_limit=time_limit, gap=gap, seed=seed))


def _instance(
    amounts: dict[str, Any], by_job: dict[str, Any], by_machine: dict[str, Any], forbidden: Any
) -> Instance:
    """A node for each job and then each machine. A pair takes 1 of its job, and its size."""
    account, main = Account(), next(iter(amounts))
    read = {what: pair_table(given, what) for what, given in amounts.items()}
    tables = {what: table for what, table in read.items() if table is not None}
    flat = {what: given for what, given in amounts.items() if what not in tables}
    jobs, of_job = along(account, JOBS, tables, flat | by_job)
    machines, of_machine = along(account, MACHINES, tables, by_machine)
    cells = {what: _placed(tables[what], of_job[what], of_machine[what]) for what in tables}
    banned = named_pairs(forbidden, "forbidden", jobs, machines)

    def amount(what: str, j: int, m: int) -> object:
        return cells[what].get((j, m), tables[what].absent) if what in tables else of_job[what][j]

    never = math.inf if main == "costs" else -math.inf
    pairs = [
        (j, m)
        for j, m in sorted(cells[main] if main in tables else _all_pairs(jobs, machines))
        if (jobs[j], machines[m]) not in banned
        and not (isinstance(worth := amount(main, j, m), float) and worth == never)
    ]
    names = [(jobs[j], machines[m]) for j, m in pairs]
    worths, sizes = ([amount(what, j, m) for j, m in pairs] for what in amounts)
    check_amounts(worths, main[:-1], "pair", names, signed=True)
    for name, size in zip(names, sizes, strict=True):
        if size is None:
            raise InputError(f"pair {shown(name)} has a {main[:-1]} but no size")
    check_amounts(sizes, "size", "pair", names, signed=False)
    ranges = _ranges("job", jobs, of_job, *by_job)
    ranges += _ranges("machine", machines, of_machine, *reversed(by_machine))
    labels = [Sided("source", job) for job in jobs] + [Sided("target", name) for name in machines]
    instance = build(
        labels,
        [most for _, most in ranges],
        [j for j, _ in pairs],
        [len(jobs) + m for _, m in pairs],
        [1] * len(pairs),
        worths,
        node_place=lambda v: shown(labels[v].label),
        edge_place=lambda e: f"pair {shown(names[e])}",
        target_demand=sizes,
        min_load=[least for least, _ in ranges],
        costs=main == "costs",
    )
    wording = Wording("job", "machine", "size", main[:-1], matrix=True)
    return replace(instance, notes=account.close(), wording=wording)


def _all_pairs(jobs: Sequence[Hashable], machines: Sequence[Hashable]) -> list[tuple[int, int]]:
    return [(j, m) for j in range(len(jobs)) for m in range(len(machines))]


def _placed(
    table: PairTable, jobs: Sequence[Hashable], machines: Sequence[Hashable]
) -> dict[tuple[int, int], object]:
    """The cells by position, given the table's own keys in the order of the jobs and machines."""
    row, column = ({key: i for i, key in enumerate(keys)} for keys in (jobs, machines))
    return {(row[job], column[machine]): x for (job, machine), x in table.cells.items()}


def _ranges(
    noun: str, names: Sequence[Hashable], columns: dict[str, list[Any]], lower: str, upper: str
) -> list[tuple[Number, Number]]:
    ranges, whole = [], noun == "job"
    for name, least, most in zip(names, columns[lower], columns[upper], strict=True):
        whose = f"of {noun} {shown(name)}"
        floor = exact(limit(least, f"{lower} {whose}", whole=whole, finite=True), lower)
        most = max(1, floor) if whole and most is None else most
        limit(most, f"{upper} {whose}", whole=whole)
        if not is_infinite(most) and exact(most, upper) < floor:
            raise InputError(f"{lower} {shown(least)} {whose} is above its {upper} {shown(most)}")
        ranges.append((least, most))
    return ranges

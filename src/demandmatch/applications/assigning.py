"""`assign`: jobs on machines at least cost or greatest value (generalized assignment).

Each job and each machine is a node, and each allowed pair an edge that takes 1 of its job and its
size of its machine. With one size a machine this is a minimum-cost flow, which `solve` recognises.
"""

import math
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from demandmatch.applications.amounts import Numbers, check_amounts, limit
from demandmatch.applications.pairings import (
    JOBS,
    MACHINES,
    along,
    forbidden_pairs,
    pair_table,
)
from demandmatch.applications.placement import Placement
from demandmatch.applications.resources import FOR_JOBS, one_resource
from demandmatch.arguments.aligning import plain_values
from demandmatch.arguments.building import build
from demandmatch.arguments.input_log import InputLog, warn
from demandmatch.arguments.most_pairs import empty_is_cheapest, with_most_pairs
from demandmatch.arguments.scaling import Column
from demandmatch.formats.files.overrides import Labels, Names, Overrides
from demandmatch.formats.files.source import Hints, collector_paused
from demandmatch.formats.instances.nodes import report_doubtful_labels
from demandmatch.formats.matrices.matrix import as_array
from demandmatch.model.arrays import Flags, Ints
from demandmatch.model.description import Wording
from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Number, exact, is_infinite, shown
from demandmatch.model.origin import Rendered, Sided
from demandmatch.solver import solve


@one_resource(FOR_JOBS, sizes=2, capacity=1)
def assign(
    *,
    costs: Any = None,
    values: Any = None,
    sizes: Any = None,
    capacity: Number | Numbers | None = None,
    min_load: Number | Numbers = 0,
    min_per_job: Number | Numbers | None = None,
    max_per_job: Number | Numbers | None = None,
    forbidden: Any = (),
    most_pairs: bool = False,
    labels: Labels | None = None,
    skip: Names = None,
    keep: Names = None,
    time_limit: Number | None = None,
    gap: Number | None = None,
    seed: int = 0,
    threads: int | None = None,
) -> Placement:
    """Jobs on machines, at the least total of `costs` or the greatest total of `values`.

    Those two and `sizes` each give a number for each job, or for each job and machine: as a matrix
    or frame with a row for each job, as `{job: {machine: x}}` or as `{(job, machine): x}`. A pair
    with no cost or value is forbidden, like those in `forbidden`. `sizes` may also be one number.

    A machine's load, the total size of its jobs, stays from `min_load` to `capacity`. Without
    `sizes`, each job has size 1 and the capacity is 1 unless given. A job goes on at least
    `min_per_job` different machines, by default 1, and on at most `max_per_job`: by default that
    many, or 1 if that is 0. Each limit is one number, or one for each machine or job. Whatever has
    an index or keys is matched by them.

    With `most_pairs`, jobs are optional unless `min_per_job` is given, and the answer is the best
    of the placements with the most pairs. `labels`, `skip` and `keep` settle a matrix's layout, as
    in `read`. The other options are those of `solve`.

    >>> plan = assign(costs={"ann": {"wash": 4, "dry": 1}, "bo": {"wash": 3, "dry": 2}})
    >>> plan.machine_of, plan.total, plan.status
    ({'ann': 'dry', 'bo': 'wash'}, 4, 'optimal')
    """
    if (costs is None) == (values is None):
        raise InputError("give either costs= or values=")
    if sizes is not None and capacity is None:
        raise InputError("sizes= needs capacity=, which may be inf")
    if not isinstance(most_pairs, bool):
        raise InputError(f"most_pairs is True or False, not {shown(most_pairs)}")
    if most_pairs and gap:
        raise InputError("gap= could stop short of the most pairs; use time_limit= with most_pairs")
    main = "values" if costs is None else "costs"
    amounts = {main: values if costs is None else costs, "sizes": 1 if sizes is None else sizes}
    fewest = int(not most_pairs) if min_per_job is None else min_per_job
    by_job = {"min_per_job": fewest, "max_per_job": max_per_job}
    by_machine = {"capacity": 1 if capacity is None else capacity, "min_load": min_load}
    log = InputLog()
    hints = Hints(log=log, overrides=Overrides(log, labels, skip, keep))
    with collector_paused():
        instance = _instance(hints, amounts, by_job, by_machine, forbidden, most_pairs)
    warn(instance.notes)
    return Placement.of(solve(instance, time_limit=time_limit, gap=gap, seed=seed, threads=threads))


def _instance(
    hints: Hints,
    amounts: dict[str, Any],
    by_job: dict[str, Any],
    by_machine: dict[str, Any],
    forbidden: Any,
    most_pairs: bool,
) -> Instance:
    """A node for each job and then each machine, and an edge for each allowed pair, job by job."""
    log, main = hints.log, next(iter(amounts))
    read = {what: pair_table(given, what, hints) for what, given in amounts.items()}
    tables = {what: table for what, table in read.items() if table is not None}
    flat = {what: given for what, given in amounts.items() if what not in tables}
    jobs, of_job = along(log, JOBS, tables, flat | by_job)
    machines, of_machine = along(log, MACHINES, tables, by_machine)
    cells = {what: tables[what].placed(of_job[what], of_machine[what]) for what in tables}
    if main in cells:
        pairs, worths = cells[main]
    else:
        worths = np.repeat(as_array(of_job[main]), len(machines))
        pairs = np.arange(len(worths))
    barred = _equal_to(worths, math.inf if main == "costs" else -math.inf)
    if len(named := forbidden_pairs(forbidden, jobs, machines)):
        barred |= np.isin(pairs, named)
    if barred.any():
        pairs, worths = pairs[~barred], worths[~barred]
    job, machine = np.divmod(pairs, max(1, len(machines)))
    names = Rendered(len(pairs), lambda e: (jobs[job[e]], machines[machine[e]]))
    if "sizes" in cells:
        sizes = _looked_up(*cells["sizes"], pairs, tables["sizes"].absent)
    else:
        sizes = as_array(of_job["sizes"])[job]
    for e in np.flatnonzero(_equal_to(sizes, None))[:1]:
        raise InputError(f"pair {shown(names[e])} has a {main[:-1]} but no size")
    ranges = _ranges("job", jobs, of_job, *by_job)
    ranges += _ranges("machine", machines, of_machine, *reversed(by_machine))
    labels = [Sided("source", name) for name in jobs] + [Sided("target", name) for name in machines]
    try:
        instance = build(
            labels,
            [most for _, most in ranges],
            job,
            len(jobs) + machine,
            np.ones(len(pairs), np.int8),
            _column(worths),
            node_place=lambda v: shown(labels[v].label),
            edge_place=lambda e: f"pair {shown(names[e])}",
            target_demand=_column(sizes),
            min_load=[least for least, _ in ranges],
            costs=main == "costs",
        )
    except InputError:
        # The same fault again, in the words of `assign`.
        check_amounts(_column(worths), main[:-1], "pair", names, signed=True)
        check_amounts(_column(sizes), "size", "pair", names, signed=False)
        raise
    report_doubtful_labels(log, main, labels, ())
    if not most_pairs and empty_is_cheapest(instance):
        log.assume(
            "no job must be placed, so the cheapest placement is empty; "
            "for as many pairs as possible at the least cost, give most_pairs=True"
        )
    wording = Wording("job", "machine", "size", main[:-1], matrix=True)
    instance = replace(instance, notes=log.close(), wording=wording)
    return with_most_pairs(instance) if most_pairs else instance


def _equal_to(values: NDArray[Any], mark: float | None) -> Flags:
    if values.dtype != object:
        return np.zeros(len(values), np.bool_) if mark is None else values == mark
    return np.array([isinstance(x, float | None) and x == mark for x in values], np.bool_)


def _looked_up(keys: Ints, values: NDArray[Any], wanted: Ints, absent: object) -> NDArray[Any]:
    """The value under each wanted key. The keys ascend."""
    at = np.searchsorted(keys, wanted)
    present = np.append(keys, -1)[at] == wanted
    if present.all():
        return values[at]
    found = np.full(len(wanted), absent, object)
    found[present] = plain_values(values[at[present]])
    return found


def _column(values: NDArray[Any]) -> Column:
    return values.tolist() if values.dtype == object else values


def _ranges(
    noun: str, names: Sequence[Hashable], columns: dict[str, list[Any]], lower: str, upper: str
) -> list[tuple[Number, Number]]:
    """Each job's or machine's lower and upper limit, once they are known to be usable."""
    ranges, whole = [], noun == "job"
    # One number for all is the same object throughout, and is tested once.
    tested: dict[tuple[int, int], tuple[Number, Number]] = {}
    for name, least, most in zip(names, columns[lower], columns[upper], strict=True):
        if (key := (id(least), id(most))) not in tested:
            whose = f"of {noun} {shown(name)}"
            lowest = exact(limit(least, f"{lower} {whose}", whole=whole, finite=True), lower)
            most = max(1, lowest) if whole and most is None else most
            limit(most, f"{upper} {whose}", whole=whole)
            if not is_infinite(most) and exact(most, upper) < lowest:
                raise InputError(
                    f"{lower} {shown(least)} {whose} is above its {upper} {shown(most)}"
                )
            tested[key] = least, most
        ranges.append(tested[key])
    return ranges

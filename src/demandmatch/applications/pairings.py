"""Numbers by job and machine, in each form that `assign` takes them, as arrays of pairs.

Each argument may name the jobs and machines in its own order. They are matched by name here, so
that afterwards a job or a machine is just a position.
"""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from operator import itemgetter
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from demandmatch.applications.amounts import by_name
from demandmatch.arguments.aligning import indexed, is_single
from demandmatch.arguments.input_log import InputLog
from demandmatch.formats.files.source import Hints
from demandmatch.formats.matrices.matrix import as_array
from demandmatch.formats.matrices.objects import read_matrix
from demandmatch.formats.tables.frames import without_nan
from demandmatch.model.arrays import Flags, Ints
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import listed, shown

Pair: TypeAlias = tuple[Hashable, Hashable]
JOBS, MACHINES = 0, 1
NOUNS = ("job", "machine")


@dataclass(frozen=True)
class PairTable:
    """The cells that are not empty, as three parallel arrays."""

    row: Ints
    column: Ints
    values: NDArray[Any]
    axes: tuple[list[Hashable] | range, list[Hashable] | range]
    """The names of the rows and of the columns, or their positions where they have no labels."""
    is_listing: bool = False
    """Whether it has only the pairs that it lists, and so need not name every job and machine."""
    absent: object = None
    """What a cell holds that is not there."""

    def placed(self, jobs: list[Hashable], machines: list[Hashable]) -> tuple[Ints, NDArray[Any]]:
        """The cells' pair numbers, ascending, and their values in that order.

        The table's own names are given in the order of all jobs and of all machines. Job j on
        machine m has the number `j * len(machines) + m`.
        """
        row, column = (
            _positions(own, names) for own, names in zip(self.axes, (jobs, machines), strict=True)
        )
        pairs = (row * len(machines))[self.row]
        pairs += column[self.column]
        if (pairs[1:] > pairs[:-1]).all():
            return pairs, self.values
        order = np.argsort(pairs)
        return pairs[order], self.values[order]


def _positions(some: Iterable[Hashable], names: Sequence[Hashable]) -> Ints:
    position = {name: i for i, name in enumerate(names)}
    return np.fromiter(map(position.__getitem__, some), np.int64)


def pair_table(given: Any, what: str, hints: Hints) -> PairTable | None:
    """The numbers by job and machine; None if there is only one, or one for each job."""
    if is_single(given):
        return None
    if isinstance(given, Iterator):
        raise InputError(f"{what}: expected a list, a mapping or a frame, found {shown(given)}")
    if len(getattr(given, "shape", "1")) == 1:
        keys, values = indexed(given, what)
        if keys is not None:
            return _listing(keys, values, what)
        if all(map(is_single, values)) and values:
            return None
        if not values:
            return _listing([], [], what)
        given = values
    matrix = read_matrix(given, what, hints)
    jobs, machines = (
        range(count) if labels is None else labels
        for labels, count in zip(matrix.labels, matrix.grid.shape, strict=True)
    )
    return PairTable(*matrix.filled(), (jobs, machines), absent=0 if matrix.grid.sparse else None)


def _listing(keys: list[Hashable], values: list[Any], what: str) -> PairTable | None:
    """The table in `{(job, machine): x}` or `{job: {machine: x}}`; None for `{job: x}`."""
    pairs: list[Any] = keys
    if all(map(is_single, values)):
        if not all(isinstance(key, tuple) and len(key) == 2 for key in keys):
            return None
        jobs = [job for job, _ in pairs]
    else:
        jobs, rows, pairs, values = keys, values, [], []
        for job, row in zip(jobs, rows, strict=True):
            machines, cells = indexed(row, f"{what} of job {shown(job)}")
            pairs += [(job, machine) for machine in machines or range(len(cells))]
            values += cells
    axes = list(dict.fromkeys(jobs)), list(dict.fromkeys(machine for _, machine in pairs))
    values = without_nan(values)
    filled = [pair for pair, x in zip(pairs, values, strict=True) if x is not None]
    row, column = (
        _positions(map(itemgetter(axis), filled), axes[axis]) for axis in (JOBS, MACHINES)
    )
    numbers = as_array([x for x in values if x is not None])
    return PairTable(row, column, numbers, axes, is_listing=True)


def along(
    log: InputLog, axis: int, tables: Mapping[str, PairTable], columns: Mapping[str, Any]
) -> tuple[list[Hashable], dict[str, list[Any]]]:
    """The names on one axis, and in their order each column's values and each table's own keys.

    The first table is the main one. A column may be one number for all.
    """
    noun, main = NOUNS[axis], next(iter(tables), "")
    many = {what: given for what, given in columns.items() if not is_single(given)}
    keyed: dict[str, object] = {}
    for what, table in tables.items():
        own = table.axes[axis]
        if what == main and table.is_listing:
            own = [*own, *_unpaired(log, own, many, noun, what)]
        if what == main or not table.is_listing:
            keyed[what] = own if isinstance(own, range) else dict(zip(own, own, strict=True))
    if not keyed and not many:
        raise InputError(f"nothing names the {noun}s: give each one's {next(iter(columns))}")
    places = {f"the {noun} axis of {what}": own for what, own in keyed.items()}
    names, paired = by_name(log, places | many)
    found = dict(zip([*keyed, *many], paired, strict=True))
    for what, table in tables.items():
        if what not in found:
            if strange := set(table.axes[axis]).difference(names):
                ordered = (name for name in table.axes[axis] if name in strange)
                raise InputError(f"{what} has the {noun} {listed(ordered, 5)}, but {main} has not")
            found[what] = names
    return names, {what: [given] * len(names) for what, given in columns.items()} | found


def _unpaired(
    log: InputLog, known: Iterable[Hashable], columns: Mapping[str, Any], noun: str, main: str
) -> list[Hashable]:
    """The names that are in no pair, with a warning: they may be meant so, or be misspelt."""
    seen, extra = set(known), []
    for what, column in columns.items():
        if new := [name for name in indexed(column, what)[0] or () if name not in seen]:
            log.assume(f"{what} has the {noun} {listed(new, 5)}, for which {main} has no pair")
            seen.update(new)
            extra += new
    return extra


def forbidden_pairs(given: Any, jobs: list[Hashable], machines: list[Hashable]) -> Ints:
    """The numbers, as in `PairTable.placed`, of some named pairs or of a matrix's flagged cells."""
    if (flags := _flags(given, jobs, machines)) is not None:
        return np.flatnonzero(flags)
    pairs = named_pairs(given, "forbidden", jobs, machines)
    row, column = (map(itemgetter(axis), pairs) for axis in (JOBS, MACHINES))
    return _positions(row, jobs) * len(machines) + _positions(column, machines)


def _flags(given: Any, jobs: list[Hashable], machines: list[Hashable]) -> Flags | None:
    """A matrix of truth values, or of 0 and 1, with a row for each job; None for anything else."""
    if isinstance(given, list):
        if not all(type(row) is list and len(row) == len(machines) for row in given):
            return None
        if not all(type(cell) in (bool, int) for row in given for cell in row):
            return None
    elif not isinstance(given, np.ndarray):
        return None
    cells = np.asarray(given)
    if cells.shape != (len(jobs), len(machines)) or cells.dtype.kind not in "biuf":
        return None
    if not np.isin(cells, (0, 1)).all():
        return None
    if cells.dtype.kind != "b" and len(machines) == 2 and {0, 1} & {*jobs} & {*machines}:
        raise InputError(
            "forbidden could be a matrix of flags or a list of (job, machine) pairs; give flags "
            "as True and False, as with .astype(bool), or pairs as a list of tuples"
        )
    return cells.astype(np.bool_)


def named_pairs(
    given: Any, what: str, jobs: Iterable[Hashable], machines: Iterable[Hashable]
) -> set[Pair]:
    """The pairs in a list of them, or in a mapping from jobs to machines. All must be known."""
    pairs: list[Any] = []
    if is_single(given) or hasattr(given, "columns"):
        raise InputError(f"{what} must hold pairs, or map jobs to machines, not be {shown(given)}")
    known = set(jobs), set(machines)
    if hasattr(given, "items"):
        keys, lists = indexed(given, what)
        for job, some in zip(keys or (), lists, strict=True):
            if job not in known[JOBS]:
                raise InputError(f"{what} names the job {shown(job)}, but there is none")
            if is_single(some) or hasattr(some, "items"):
                raise InputError(f"job {shown(job)}: {what} must list machines, not {shown(some)}")
            pairs += [(job, machine) for machine in some]
    else:
        pairs = given.tolist() if hasattr(given, "tolist") else list(given)
    for pair in pairs:
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise InputError(f"{what}: expected (job, machine), found {shown(pair)}")
        for name, names, noun in zip(pair, known, NOUNS, strict=True):
            # A matrix of flags would otherwise pass for pairs of 0 and 1.
            if isinstance(name, bool) or not isinstance(name, Hashable) or name not in names:
                raise InputError(f"{what} names the {noun} {shown(name)}, but there is none")
    return set(map(tuple, pairs))

"""Numbers by job and machine, in each form that `assign` takes them."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from demandmatch.applications.amounts import by_name
from demandmatch.arguments.account import Account
from demandmatch.arguments.aligning import indexed, is_single, plain_values
from demandmatch.formats.files.source import Hints
from demandmatch.formats.matrices.objects import read_matrix
from demandmatch.formats.tables.frames import without_nan
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import listed, shown

Pair: TypeAlias = tuple[Hashable, Hashable]
JOBS, MACHINES = 0, 1
NOUNS = ("job", "machine")


@dataclass(frozen=True)
class PairTable:
    """Cells under the table's own keys, which are positions on an axis that has no labels."""

    cells: dict[Pair, object]
    axes: tuple[list[Hashable] | range, list[Hashable] | range]
    is_listing: bool = False
    """Whether it has only the pairs that it lists, and so need not name every job and machine."""
    absent: object = None
    """What a cell holds that is not there."""


def pair_table(given: Any, what: str) -> PairTable | None:
    """None if there is only one number, or one for each job."""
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
            return PairTable({}, ([], []), is_listing=True)
        given = values
    matrix = read_matrix(given, what, Hints())
    jobs, machines = (
        range(count) if labels is None else _distinct(labels, what, noun)
        for labels, count, noun in zip(matrix.labels, matrix.grid.shape, NOUNS, strict=True)
    )
    cells: dict[Pair, object] = {
        (jobs[i], machines[j]): x
        for i, j, x in zip(
            *map(plain_values, (matrix.row, matrix.column, matrix.values)), strict=True
        )
    }
    return PairTable(cells, (jobs, machines), absent=0 if matrix.grid.sparse else None)


def _listing(keys: list[Hashable], values: list[Any], what: str) -> PairTable | None:
    """From `{(job, machine): x}` or `{job: {machine: x}}`."""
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
    filled = {pair: x for pair, x in zip(pairs, without_nan(values), strict=True) if x is not None}
    axes = list(dict.fromkeys(jobs)), list(dict.fromkeys(machine for _, machine in pairs))
    return PairTable(filled, axes, is_listing=True)


def _distinct(labels: list[Hashable], what: str, noun: str) -> list[Hashable]:
    if len(set(labels)) < len(labels):
        repeated = next(label for label in labels if labels.count(label) > 1)
        raise InputError(
            f"{what} has the {noun} {shown(repeated)} more than once. If it has a row for each "
            "pair, pass a mapping from (job, machine), as from set_index([job, machine])[column]"
        )
    return labels


def along(
    account: Account, axis: int, tables: Mapping[str, PairTable], columns: Mapping[str, Any]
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
            own = [*own, *_unpaired(account, own, many, noun, what)]
        if what == main or not table.is_listing:
            keyed[what] = own if isinstance(own, range) else dict(zip(own, own, strict=True))
    if not keyed and not many:
        raise InputError(f"nothing names the {noun}s: give each one's {next(iter(columns))}")
    places = {f"the {noun} axis of {what}": own for what, own in keyed.items()}
    names, paired = by_name(account, places | many)
    found = dict(zip([*keyed, *many], paired, strict=True))
    for what, table in tables.items():
        if what not in found:
            if strange := set(table.axes[axis]).difference(names):
                ordered = (name for name in table.axes[axis] if name in strange)
                raise InputError(f"{what} has the {noun} {listed(ordered, 5)}, but {main} has not")
            found[what] = names
    return names, {what: [given] * len(names) for what, given in columns.items()} | found


def _unpaired(
    account: Account, known: Iterable[Hashable], columns: Mapping[str, Any], noun: str, main: str
) -> list[Hashable]:
    """Names that are in no pair. They may be meant so, or be misspelt."""
    seen, extra = set(known), []
    for what, column in columns.items():
        if new := [name for name in indexed(column, what)[0] or () if name not in seen]:
            account.assume(f"{what} has the {noun} {listed(new, 5)}, for which {main} has no pair")
            seen.update(new)
            extra += new
    return extra


def named_pairs(
    given: Any, what: str, jobs: Iterable[Hashable], machines: Iterable[Hashable]
) -> set[Pair]:
    """`(job, machine)` pairs, or a mapping from jobs to lists of machines; all must be known."""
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

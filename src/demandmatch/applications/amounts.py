"""The numbers given to the applications: paired by name, and refused in the caller's own words."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from demandmatch.arguments.aligning import indexed, paired_columns
from demandmatch.arguments.input_log import InputLog
from demandmatch.arguments.scaling import Column, scaled_column
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import Number, exact, is_infinite, shown

Numbers: TypeAlias = Mapping[Any, Number] | Iterable[Number]
"""A sequence or an array, whose positions are the names; or a mapping or a Series."""


def by_name(log: InputLog, columns: Mapping[str, object]) -> tuple[list[Hashable], list[list[Any]]]:
    """The names, and each column's values in their order.

    Beside a mapping whose keys are the positions, in any order, a list is indexed by those keys.
    """
    given = dict(columns)
    if any(isinstance(c, Mapping) and c.keys() == set(range(len(c))) for c in given.values()):
        for what, column in columns.items():
            keys, values = indexed(column, what)
            given[what] = dict(zip(keys or range(len(values)), values, strict=True))
    names, paired = paired_columns(log, given)
    return list(range(len(paired[0]))) if names is None else names, paired


def check_amounts(
    numbers: Column, what: str, noun: str, names: Sequence[object], *, signed: bool
) -> None:
    """Raise `InputError` unless all are finite decimals, and not negative unless `signed`."""
    scaled_column(numbers, what, lambda i: f"{noun} {shown(names[i])}", signed=signed)


def limit(number: Number, what: str, *, whole: bool = False, finite: bool = False) -> Number:
    """The number, if it can be a limit on a load; or with `whole`, on a count."""
    if finite or not is_infinite(number):
        value = exact(number, what)
        if value < 0 or (whole and value % 1):
            kind = "a whole number, 0 or more" if whole else "0 or more"
            raise InputError(f"{what} must be {kind}, not {shown(number)}")
    return number

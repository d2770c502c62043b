"""Bare numbers, which are the positions of edges or else a value for each edge in turn."""

from collections.abc import Sequence
from numbers import Integral
from typing import Any

from demandmatch.formats.answers.answer import Answer, Reading, is_feasible, ratio
from demandmatch.formats.answers.names import positions
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import shown
from demandmatch.model.origin import Grid


def number_answer(reading: Reading, items: Sequence[Any]) -> Answer:
    """The answer in a list of numbers: positions if they are valid as such, or else values."""
    kinds, count = set(map(type, items)), reading.instance.edge_count
    integers = bool not in kinds and all(issubclass(kind, Integral) for kind in kinds)
    if integers:
        numbers = list(map(int, items))
        if not _are_flags(reading, numbers):
            _check_no_columns(reading, numbers)
            return Answer(positions(reading, numbers))
    values = [ratio(item, f"{reading.name}, entry {i}") for i, item in enumerate(items)]
    largest = max(values)
    if len(values) == count and (largest < 2 or reading.fractional):
        return Answer(range(count), values)
    # numpy.savetxt writes positions as floats too.
    whole = bool not in kinds and all(type(value) is int for value in values)
    if whole and largest >= 2 and len(set(values)) == len(values) != count:
        return Answer(positions(reading, list(map(int, values))))
    stray = next((item for item in items if type(item) is not int), items[0])
    found = shown(stray) if largest >= 2 else f"{len(items):,} values such as {shown(stray)}"
    raise InputError(
        f"{reading.name}: expected {reading.noun} positions (integers from 0), or a value from 0 "
        f"to 1 for each of the {count:,} {reading.noun}s, but found {found}"
    )


def _check_no_columns(reading: Reading, numbers: list[int]) -> None:
    """For a matrix, a list may give each row's column. It is not refuted if that would pass."""
    instance, grid = reading.instance, reading.instance.table.given
    if not isinstance(grid, Grid) or len(numbers) != grid.shape[0] or not instance.is_graph:
        return
    if not all(0 <= j < grid.shape[1] for j in numbers) or is_feasible(instance, numbers):
        return
    ends = zip(instance.source, instance.target, strict=True)
    edges = [e for e, (i, j) in enumerate(ends) if numbers[i] == j - len(numbers)]
    if len(edges) == len(numbers) and is_feasible(instance, edges):
        raise InputError(
            f"{reading.name}: the numbers could be the positions of edges, or each row's column; "
            "for columns, give (row, column) pairs; for positions, write y3 for 3"
        )


def _are_flags(reading: Reading, numbers: list[int]) -> bool:
    """Whether these are 0s and 1s that cannot be positions."""
    count = reading.instance.edge_count
    if not numbers or not set(numbers) <= {0, 1}:
        return False
    if len(numbers) != count:
        return len(numbers) > 2
    if len(set(numbers)) < count or max(numbers) == count:
        return True
    reading.assume_positions(
        f"{numbers} was read as the positions of {reading.noun}s; "
        f"for a value for each {reading.noun}, write true and false, or 1.0 and 0.0"
    )
    return False

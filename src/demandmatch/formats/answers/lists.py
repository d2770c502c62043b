"""Bare numbers, which are the positions of edges or else a value for each edge in turn."""

from collections.abc import Sequence
from numbers import Integral
from typing import Any

from demandmatch.formats.answers.answer import Answer, Reading, ratio
from demandmatch.formats.answers.names import positions
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import shown


def number_answer(reading: Reading, items: Sequence[Any]) -> Answer:
    """The answer in a list of numbers: positions if they are valid as such, or else values."""
    kinds, count = set(map(type, items)), reading.instance.edge_count
    integers = bool not in kinds and all(issubclass(kind, Integral) for kind in kinds)
    if integers:
        numbers = list(map(int, items))
        if not _are_flags(reading, numbers):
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
        f"{reading.name}: expected edge positions (integers from 0), or a value from 0 to 1 for "
        f"each of the {count:,} edges, but found {found}"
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
    reading.log.assume(
        f"{reading.name}: {numbers} was read as the positions of edges; "
        "for a value for each edge, write true and false, or 1.0 and 0.0"
    )
    return False

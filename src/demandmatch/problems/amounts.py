"""Numbers given to the applications, refused in the caller's own words."""

from collections.abc import Iterable

from demandmatch.model.building import Place
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import decimal_parts, shown


def check_amounts(numbers: Iterable[object], what: str, place: Place, *, signed: bool) -> None:
    """Accept finite decimal numbers, and negative ones only if `signed`."""
    for position, number in enumerate(numbers):
        try:
            digits, _ = decimal_parts(number)
        except InputError as error:
            raise InputError(f"{place(position)}: {what} {error}") from None
        if digits < 0 and not signed:
            raise InputError(f"{place(position)}: {what} {shown(number)} is negative")

"""Validates a column of a user's numbers, and scales it to integers over one power of ten.

Long columns are converted on arrays and short ones in compiled loops. Whatever those decline is
read one number at a time, which gives the same integers or an error that names the entry.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, TypeAlias, TypeGuard, cast

from demandmatch.arguments.aligning import plain_values
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import (
    column_on_grid,
    decimal_parts,
    on_one_grid,
    shown,
)

if TYPE_CHECKING:
    from numpy.typing import NDArray


_ARRAYS_FROM = 5000


Column: TypeAlias = "Sequence[Any] | NDArray[Any]"
"""An entry for each edge. A numpy array is converted without a Python loop."""


Place = Callable[[int], str]
"""Names the node or edge at a position, for an error message."""


def is_array(column: object) -> TypeGuard["NDArray[Any]"]:
    """Whether a column is a numpy array, found without importing numpy."""
    return hasattr(column, "dtype")


def rescaled(amounts: Sequence[Any], factor: int) -> Sequence[Any]:
    """The amounts times a factor. None, which stands for no bound, stays None."""
    return amounts if factor == 1 else [x and x * factor for x in amounts]


def scaled_column(
    values: Column, what: str, place: Place, *, signed: bool, negated: bool = False
) -> tuple[Sequence[int], int]:
    """A column of numbers as integers over one power of ten."""
    sign, array = -1 if negated else 1, _as_array(values)
    if array is not None:
        from demandmatch.arguments.decimals import array_on_grid

        found = array_on_grid(array, sign)
        if found is not None and (signed or array.min(initial=0) >= 0):
            return found
    plain = plain_values(values) if is_array(values) else cast("Sequence[object]", values)
    numbers, scale = _scaled_list(plain, what, place, signed=signed)
    return rescaled(numbers, sign), scale


def _as_array(values: Column) -> "NDArray[Any] | None":
    """An array as it is; or a long list of floats, or of texts that floats hold exactly, as one."""
    if is_array(values):
        return values
    if len(values) < _ARRAYS_FROM or type(values[0]) not in (float, str):
        return None
    import numpy as np

    kinds = set(map(type, values))
    if kinds == {float} or (kinds == {str} and _are_short_decimals(values)):
        with suppress(ValueError):
            return np.fromiter(map(float, values), np.float64, len(values))
    return None


def _are_short_decimals(texts: Iterable[str]) -> bool:
    """A decimal of at most 15 digits is the shortest form of its float."""
    return max(map(len, texts)) <= 15 and not re.search(r"[^0-9.+-]", "".join(texts))


def _scaled_list(
    values: Sequence[object], what: str, place: Place, *, signed: bool
) -> tuple[Sequence[int], int]:
    if set(map(type, values)) == {int}:
        whole = cast("Sequence[int]", values)
        if min(whole) >= (-(2**64) if signed else 0) and max(whole) <= 2**64:
            return whole, 1
    quick = column_on_grid(values)
    if quick is not None and (signed or min(quick[0], default=0) >= 0):
        return quick
    parts = []
    for position, value in enumerate(values):
        try:
            parts.append(decimal_parts(value))
        except InputError as error:
            raise InputError(f"{place(position)}: {what} {error}") from None
        if not signed and parts[-1][0] < 0:
            raise InputError(f"{place(position)}: {what} {shown(value)} is negative")
    return on_one_grid(parts)

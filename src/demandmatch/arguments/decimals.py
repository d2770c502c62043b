"""Arrays of numbers as exact integers over one power of ten, with no Python loop over them.

A float means its shortest decimal form, the one that Python prints. Here that form is found for a
whole array. Each float is multiplied by a power of ten in twice the precision (Dekker's product),
which gives it all the digits that its type can need. The shortest form is then the nearest multiple
of the largest power of ten that lies within half a unit in the float's last place. Wherever that
comparison is close, the float is printed instead, so rounding errors decide nothing.
"""

from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from demandmatch.model.arrays import BLOCK, Flags, Floats, Ints
from demandmatch.model.numbers import decimal_parts

_DIGITS = {2: 5, 4: 9, 8: 17}
"""By a float's size in bytes, the most digits that its shortest form has."""
_MOST_PLACES = 250
_CLOSE = 1e-6


def array_on_grid(values: NDArray[Any], sign: int = 1) -> tuple[tuple[int, ...], int] | None:
    """`column_on_grid` of an array, times `sign`; None unless it holds finite ints or floats.

    >>> array_on_grid(np.array([0.1, 2.25], np.float32))
    ((10, 225), 100)
    """
    blocks = [values[start : start + BLOCK] for start in range(0, len(values), BLOCK)]
    if values.dtype.kind in "iu":
        small = max(int(values.max(initial=0)), -int(values.min(initial=0))) < 2**63
        return _joined(sign * block.astype(np.int64 if small else object) for block in blocks), 1
    if values.dtype.kind != "f" or values.itemsize not in _DIGITS or not np.isfinite(values).all():
        return None
    largest = float(max(values.max(initial=0), -values.min(initial=0)))
    exact = largest <= 2 ** np.finfo(values.dtype).nmant
    if exact and all((block == np.rint(block)).all() for block in blocks):
        return _joined(sign * block.astype(np.int64) for block in blocks), 1
    parts = [_shortest(block) for block in blocks]
    finest = max(0, *(int(places.max()) for _, places in parts))
    kind = np.int64 if Fraction(largest) * 10**finest < 2**62 else object
    shifts = [(finest - places) * (digits != 0) for digits, places in parts]
    powers = np.array([10**power for power in range(max(map(np.max, shifts)) + 1)], kind)
    scaled = (
        sign * digits * powers[shift] for (digits, _), shift in zip(parts, shifts, strict=True)
    )
    return _joined(scaled), 10**finest


def _joined(blocks: Iterable[NDArray[Any]]) -> tuple[int, ...]:
    return tuple(chain.from_iterable(block.tolist() for block in blocks))


def _shortest(values: NDArray[Any]) -> tuple[Ints, Ints]:
    """The digits and the fewest places, perhaps below 0, with value = digits / 10**places."""
    size, float_type = np.abs(values).astype(np.float64), np.finfo(values.dtype)
    with np.errstate(divide="ignore"):
        ideal = _DIGITS[values.itemsize] - 1 - np.floor(np.log10(size))
    usual = (np.abs(ideal) <= _MOST_PLACES) & (size >= float_type.smallest_normal)
    places = np.where(usual, ideal, 0).astype(np.int64)
    digits, doubtful = _nearest(np.where(usual, size, 0), places, int(float_type.nmant))
    for zeros in (16, 8, 4, 2, 1):
        shorter = digits // 10**zeros
        divides = shorter * 10**zeros == digits
        digits, places = np.where(divides, shorter, digits), places - zeros * divides
    if (doubtful := (doubtful | ~usual) & (size > 0)).any():
        distinct, which = np.unique(np.abs(values[doubtful]), return_inverse=True)
        digits[doubtful], places[doubtful] = np.array([_printed(x) for x in distinct])[which].T
    return np.where(values < 0, -digits, digits), places


def _nearest(size: Floats, places: Ints, bits: int) -> tuple[Ints, Flags]:
    """The roundest integer that stands for `size * 10**places`, and where that is in doubt."""
    power, power_error = _powers_of_ten()[:, places + _MOST_PLACES]
    product = size * power
    (a, b), (c, d) = _halves(size), _halves(power)
    error = ((a * c - product) + a * d + b * c) + b * d + size * power_error
    thousands = product.astype(np.int64) // 1000 * 1000
    rest = (product.astype(np.int64) - thousands) + (product - np.floor(product)) + error
    mantissa, exponent = np.frexp(size)
    reach = np.ldexp(power, exponent - bits - 2)
    last, doubtful = np.zeros(len(size)), np.zeros(len(size), np.bool_)
    for step in (1, 10, 100, 1000):
        nearest = np.rint(rest / step) * step
        distance = np.abs(nearest - rest)
        within = distance < reach
        last = np.where(within, nearest, last)
        doubtful = np.where(within, distance > step / 2 - _CLOSE, doubtful)
        doubtful |= np.abs(distance - reach) < _CLOSE
    # Below a power of two the floats are twice as dense, so its reach is not the same both ways.
    return thousands + last.astype(np.int64), doubtful | (mantissa == 0.5)


def _halves(x: Floats) -> tuple[Floats, Floats]:
    """Two floats of 26 bits each that add up to `x`, so that their products are exact."""
    scaled = x * (2**27 + 1)
    high = scaled - (scaled - x)
    return high, x - high


@cache
def _powers_of_ten() -> Floats:
    """A row of the nearest floats, and a row of what each lacks."""
    exact = [Fraction(10) ** power for power in range(-_MOST_PLACES, _MOST_PLACES + 1)]
    return np.array([(float(x), float(x - Fraction(float(x)))) for x in exact]).T.copy()


def _printed(value: Any) -> tuple[int, int]:
    digits, places = decimal_parts(str(value))
    text = str(digits).rstrip("0")
    return int(text), places - (len(str(digits)) - len(text))

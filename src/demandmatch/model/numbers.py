"""Exact numbers: from what users write to integers on a decimal grid, and back."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from decimal import Context, Decimal, DecimalException, InvalidOperation, Rounded
from fractions import Fraction
from functools import reduce
from itertools import repeat
from numbers import Integral, Real
from typing import Any, TypeAlias

from demandmatch.model.errors import InputError

Exact: TypeAlias = int | Fraction
Number: TypeAlias = int | float | Fraction | Decimal | str

MAX_DIGITS = 1000
"""The most digits that a number may have before its decimal point, and the most after it."""

_TOO_LARGE = 10**MAX_DIGITS
_DECIMAL = re.compile(r"([+-]?)([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?[0-9]+))?")
_NOT_DECIMAL = re.compile(r"[^0-9.eE+-]")
_PAST_LIMIT = f"is past the limit of {MAX_DIGITS} digits on each side of the decimal point"


def shown(value: object) -> str:
    """A user's value as a message quotes it: short, whatever its size."""
    if isinstance(value, int | Fraction) and max(abs(value.numerator), value.denominator) >> 4000:
        return "a number of over 1000 digits"
    try:
        text = str(value) if isinstance(value, Decimal | Real) else repr(value)
    except ValueError:  # Python refuses to print an integer of thousands of digits inside it.
        return f"a {type(value).__name__} that holds a number of over 1000 digits"
    return text if len(text) <= 60 else f"{text[:45]}... ({len(text)} characters)"


def listed(items: Iterable[Any], most: int = 12, name: Callable[[Any], str] = shown) -> str:
    """The names of the first few items for a message, and how many more there are.

    >>> listed("abcd", 2)
    "'a', 'b' and 2 more"
    """
    items = list(items)
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(name, items[:most])) + more


def is_infinite(value: object) -> bool:
    """Whether a value spells positive infinity, which only a capacity may be."""
    if isinstance(value, str):
        return value.strip().lower().removeprefix("+") in ("inf", "infinity", "∞")
    if isinstance(value, Decimal):
        return value.is_infinite() and value > 0
    return isinstance(value, Real) and value == math.inf


def decimal_parts(value: object) -> tuple[int, int]:
    """The integer `n` and the fewest `places` with value = n / 10**places.

    A float means its shortest decimal form.

    >>> decimal_parts(0.1), decimal_parts("2.50"), decimal_parts("1e3")
    ((1, 1), (25, 1), (1000, 0))
    """
    if type(value) in (str, float, Decimal):
        # Plain digits around a point are nearly all input, and are read four times as fast here.
        whole, _, part = str(value).partition(".")
        digits = whole + (part := part.rstrip("0"))
        if digits.isdigit() and digits.isascii() and len(digits) <= MAX_DIGITS:
            return int(digits), len(part)
    if isinstance(value, bool):
        raise InputError(f"{value} is not a number")
    if isinstance(value, Integral):
        if abs(int(value)) >= _TOO_LARGE:
            raise InputError(f"{shown(value)} {_PAST_LIMIT}")
        return int(value), 0
    if isinstance(value, Fraction):
        places = decimal_places(value.denominator)
        if places is None:
            raise InputError(f"{shown(value)} has no finite decimal form; scale it to one")
        if places > MAX_DIGITS or abs(value) >= _TOO_LARGE:
            raise InputError(f"{shown(value)} {_PAST_LIMIT}")
        return int(value * 10**places), places
    if isinstance(value, str | Decimal | Real):
        return _parse(str(value).strip(), value)
    raise InputError(f"{shown(value)} is not a number")


def _parse(text: str, value: object) -> tuple[int, int]:
    match = _DECIMAL.fullmatch(text)
    if match is None or not (match[2] or match[3]):
        kind = "a finite number" if is_infinite(text.lstrip("-")) else "a number"
        raise InputError(f"{shown(value)} is not {kind}")
    sign, whole, part, exponent = match.groups("")
    padded = (whole + part).lstrip("0")
    digits = padded.rstrip("0")
    if not digits:
        return 0, 0
    if len(exponent) > 12:
        raise InputError(f"{shown(value)} {_PAST_LIMIT}")
    shift = int(exponent or 0) - len(part) + len(padded) - len(digits)
    if shift < -MAX_DIGITS or len(digits) + shift > MAX_DIGITS:
        raise InputError(f"{shown(value)} {_PAST_LIMIT}")
    number = int(sign + digits)
    return (number * 10**shift, 0) if shift >= 0 else (number, -shift)


def decimal_places(denominator: int) -> int | None:
    """The places that a fraction with this denominator has as a decimal; None if endless."""
    twos = (denominator & -denominator).bit_length() - 1
    rest = denominator >> twos
    fives = round(math.log(rest, 5))
    return max(twos, fives) if 5**fives == rest else None


def exact(value: object, what: str) -> Exact:
    """A user's number as an int or a Fraction; `what` names it in an error."""
    if isinstance(value, Fraction):
        return value
    try:
        number, places = decimal_parts(value)
    except InputError as error:
        raise InputError(f"{what}: {error}") from None
    return unscaled(number, 10**places)


def on_one_grid(parts: Sequence[tuple[int, int]]) -> tuple[list[int], int]:
    """Results of `decimal_parts` as integers over one power of ten, with that power."""
    finest = max((places for _, places in parts), default=0)
    powers = [10 ** (finest - places) for places in range(finest + 1)]
    return [number * powers[places] for number, places in parts], 10**finest


def column_on_grid(values: Sequence[Any]) -> tuple[list[int], int] | None:
    """`on_one_grid` of each value's `decimal_parts`, in compiled loops; None for unusual values.

    >>> column_on_grid(["1.50", "2e-1"]), column_on_grid(["1", "nan"])
    (([15, 2], 10), None)
    """
    kinds = set(map(type, values))
    if kinds == {int} and max(map(abs, values)) < _TOO_LARGE:
        return list(values), 1
    if kinds <= {str, float} or kinds == {int, float}:
        try:
            values = values if kinds == {str} else list(map(str, values))
        except ValueError:  # An integer of thousands of digits.
            return None
        if _NOT_DECIMAL.search("".join(values)):
            return None
    elif not kinds <= {int, Decimal}:
        return None
    # The traps leave only exact results, and an exact sum has the exponent of its finest term.
    context = Context(prec=MAX_DIGITS // 2, Emax=MAX_DIGITS // 2, traps=[InvalidOperation, Rounded])
    try:
        decimals = list(map(context.create_decimal, values))
        exponent = reduce(context.add, decimals, Decimal(0)).as_tuple().exponent
        if not isinstance(exponent, int) or exponent < -MAX_DIGITS:
            return None
        numbers = list(map(int, map(context.scaleb, decimals, repeat(Decimal(-exponent)))))
    except DecimalException:
        return None
    common, spare = math.gcd(10**-exponent, *numbers), 1
    while common % (10 * spare) == 0:
        spare *= 10
    return numbers if spare == 1 else [n // spare for n in numbers], 10**-exponent // spare


def unscaled(amount: Exact, scale: int) -> Exact:
    """An amount on the instance's grid in the user's units: an int wherever it is whole."""
    if scale == 1 and type(amount) is int:
        return amount
    value = Fraction(amount, scale)
    return value.numerator if value.denominator == 1 else value


def plain_number(value: Exact) -> int | float | str:
    """A number that any file format takes: a float if that means the same, or else its digits.

    >>> plain_number(Fraction(1, 10)), plain_number(Fraction(10**20 + 1, 10**20))
    (0.1, '1.00000000000000000001')
    """
    if isinstance(value, int):
        return value
    text = decimal_text(value)
    return float(text) if Decimal(str(float(text))) == Decimal(text) else text


def finite_decimal_above(value: Exact) -> Exact:
    """The number itself if it has a finite decimal form, or else rounded up to 15 places."""
    if decimal_places(value.denominator) is not None:
        return value
    return Fraction(math.ceil(value * 10**15), 10**15)


def decimal_text(value: Exact) -> str:
    """Every digit of a number, as a decimal where it has a finite one.

    >>> decimal_text(Fraction(-3, 40)), decimal_text(7), decimal_text(Fraction(1, 3))
    ('-0.075', '7', '1/3')
    """
    if type(value) is int and value.bit_length() <= 64:
        return str(value)
    places = decimal_places(value.denominator)
    # Decimal prints integers of any length; str refuses those of over 4300 digits.
    if places is None:
        return f"{Decimal(value.numerator)}/{Decimal(value.denominator)}"
    digits = str(Decimal(abs(int(value * 10**places)))).rjust(places + 1, "0")
    text = f"{digits[:-places]}.{digits[-places:]}" if places else digits
    return "-" + text if value < 0 else text

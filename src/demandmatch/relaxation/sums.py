"""Sums of many fractions, without the common denominator that can run to millions of digits."""

from collections import Counter
from collections.abc import Iterable
from math import lcm

Ratio = tuple[int, int]
"""A numerator and a positive denominator, not necessarily in lowest terms."""

_SCALE_BITS = 512
_GUARD_BITS = 64


def sign_of_sum(terms: Iterable[Ratio]) -> int:
    """The exact sign of a sum: -1, 0 or 1.

    >>> sign_of_sum([(1, 3), (1, 6), (-1, 2)]), sign_of_sum([(1, 10**50), (-1, 10**50 + 1)])
    (0, 1)
    """
    by_denominator: dict[int, int] = {}
    for top, bottom in terms:
        by_denominator[bottom] = by_denominator.get(bottom, 0) + top
    rest = [(top, bottom) for bottom, top in by_denominator.items() if top]
    # Each floor loses less than 1, which settles all but the nearest ties.
    floors = sum((top << _GUARD_BITS) // bottom for top, bottom in rest)
    if floors > 0:
        return 1
    if floors + len(rest) < 0:
        return -1
    while len(rest) > 1:
        pairs = zip(rest[::2], rest[1::2], strict=False)
        rest = [(a * d + c * b, b * d) for (a, b), (c, d) in pairs] + rest[len(rest) & ~1 :]
    total = rest[0][0] if rest else 0
    return (total > 0) - (total < 0)


def short_multiple(denominators: Iterable[int]) -> tuple[int, bool]:
    """A short common multiple of the most frequent denominators, and whether it serves them all."""
    multiple = 1
    for denominator, _ in Counter(denominators).most_common():
        wider = lcm(multiple, denominator)
        if wider.bit_length() > _SCALE_BITS:
            return multiple, False
        multiple = wider
    return multiple, True

"""The evidence on whether a row or column of numbers holds labels, such as ids, or data."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from demandmatch.formats.tables.cell_numbers import approximate
from demandmatch.formats.tables.labels import heading_words

_ID = re.compile(r"(?:.* )?(?:id|no|nr|number)|(?:job|task|item|worker|emp|user)id|index|#")
_NOUNS = re.compile(
    r"(?:(?:worker|employee|person|staff|student|agent|driver|reviewer|paper|job|task|item|order"
    r"|customer|buyer|seller|supplier|team|project|machine|node|port|source|from|origin|row|name"
    r"|label|key|who|year)s? ?)+"
)
_AMOUNT = re.compile(r"(?:cost|profit|value|demand|weight|score|size)s?")
LONG_RUN = 6
"""So many consecutive integers in order are no accident."""


def names_ids(heading: object) -> bool:
    """Whether a heading is like `id` or `Order no.`."""
    return isinstance(heading, str) and bool(_ID.fullmatch(heading_words(heading) or heading))


def names_labels(heading: object) -> bool:
    """Whether a heading says that labels stand under it, as `worker` and `job/machine` do."""
    if not isinstance(heading, str):
        return False
    both = re.fullmatch(r"[^\W\d][\w ]+[/\\] ?[^\W\d][\w ]+", heading[:200])
    return names_ids(heading) or bool(both or _NOUNS.fullmatch(heading_words(heading)))


def names_amount(heading: object) -> bool:
    """Whether a heading is like `cost`. In a corner, it says what the whole matrix holds."""
    return isinstance(heading, str) and bool(_AMOUNT.fullmatch(heading_words(heading)))


def whole_numbers(cells: Sequence[Any]) -> list[int] | None:
    """The cells as integers, if all of them are integers from 0 with no decimal point in text."""
    numbers = []
    for cell in cells:
        if isinstance(cell, str):
            if not (cell.isascii() and cell.isdigit() and len(cell) < 19):
                return None
        elif not (value := approximate([cell], ".")[0]) >= 0 or not value.is_integer():
            return None
        numbers.append(int(cell))
    return numbers


def ids(cells: Sequence[Any]) -> list[int] | None:
    """The cells as integers, if they could be ids: whole, and all different."""
    numbers = whole_numbers(cells)
    return numbers if numbers and len(set(numbers)) == len(numbers) else None


def is_run(numbers: Sequence[int] | None) -> bool:
    """Whether each number is one more than the last. A single one must be 0 or 1."""
    if not numbers or (len(numbers) == 1 and numbers[0] > 1):
        return False
    return all(b == a + 1 for a, b in pairwise(numbers))


def stands_apart(numbers: Sequence[int], others: Sequence[Sequence[Any]], factor: int = 1) -> bool:
    """Whether these lie `factor` times below or above a sample of the other lines' numbers."""
    rest = [abs(x) for line in others[:20] for x in approximate(line[:50], ".") if x == x]
    return not rest or factor * max(numbers) < min(rest) or min(numbers) > factor * max(rest)


def looks_like_ids(numbers: list[int], others: Sequence[Sequence[Any]]) -> bool:
    """Whether a line differs from the others as ids would: it counts up, or is far larger."""
    if len(numbers) > 1 and min(numbers) > 99 and stands_apart(numbers, others, 10):
        return True
    # In a made-up example, all of them may count up.
    if len(numbers) < 2 or any(is_run(whole_numbers(line[:LONG_RUN])) for line in others[:5]):
        return False
    if is_run(numbers):
        return len(numbers) > 3 or (numbers[0] < 2 and stands_apart(numbers, others, 3))
    return len(numbers) > LONG_RUN + 1 and numbers == sorted(numbers)

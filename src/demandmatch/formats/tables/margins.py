"""Rows and columns that sum up the others, such as totals and averages, and so are no data.

There are two kinds of evidence: a line's name, and its arithmetic. A line is left out with a mere
note only if both agree. Either of them alone gives a warning that names `--skip` and `--keep`.

Small numbers add up by chance, so arithmetic alone is weighed in bits: a cell that equals the sum
of its column counts log2 of that sum, in units of the column's greatest common divisor. A few
candidates are tested on a sample of cells, so the work is linear in the number of lines.
"""

import math
import re
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import filterfalse
from typing import Any, NamedTuple

from demandmatch.formats.files.overrides import Axis, option_text
from demandmatch.formats.files.source import Hints
from demandmatch.formats.tables.cell_numbers import approximate
from demandmatch.formats.tables.labels import cell_text, is_prose, names_total, trimmed
from demandmatch.formats.tables.table import Table
from demandmatch.model.numbers import shown

_HINTING = re.compile(
    r"total|sum|average|avg|mean|\ball\b|overall|gesamt|somme|\u03c3|∑|合|总|計|ито|всего"
)
"""What a name has in it if it is worth a closer look. It is in lower case."""
_SUGGESTIVE = re.compile(r"(?<![a-z])(?:(?:sub)?totals?|sums?|all|average|avg|mean)(?![a-z])")
_SAMPLE = 24
_MOST_CANDIDATES = 300
_BITS = 8
"""A line with a label is reported by its arithmetic alone if chance would be below 2**-_BITS."""
_BITS_UNLABELLED = 20


class Lines(NamedTuple):
    """The rows of a table, or its columns."""

    axis: Axis
    names: Sequence[object]
    """Their labels, or their positions if they have none."""
    across: Sequence[Sequence[Any]]
    """The numbers at right angles to them: for rows, the columns."""
    labelled: bool = True
    other_names: Sequence[object] = ()
    """The labels of the other axis, in a matrix."""


def margins(place: str, lines: Lines, hints: Hints, delimiter: str | None) -> set[int]:
    """The positions of the lines that are to be left out. Each finding is reported."""
    count = len(lines.names)
    if count < 2:
        return set()
    mark = hints.decimal or ("," if delimiter == ";" else ".")
    sample = _spread(len(lines.across))
    numbers = cache(lambda k: approximate(lines.across[k], mark))
    certain, suggestive = _by_name(lines)
    named = certain | suggestive
    candidates = {*sorted(named)[:_MOST_CANDIDATES], count - 2, count - 1}
    if lines.labelled:
        candidates |= {0, *(_half_of_all(numbers(sample[0])) if sample else ())}
    found, dropped = set(named), set()
    for i in sorted(candidates):
        name = lines.names[i]
        if hints.overrides.has("keep", lines.axis, name):
            found.discard(i)
            continue
        what, bits = max(
            (_summary(i, group, sample, numbers, i in named) for group in _groups(i, count, found)),
            key=lambda summary: summary[1],
        )
        subject, last = (
            f"{place}: the {lines.axis} {shown(name)}",
            named >= set(range(i, count)[:9]),
        )
        called = f"{lines.axis}:{cell_text(name)}" if name in lines.other_names else name
        skip, keep = (option_text(option, called) for option in ("skip", "keep"))
        settle = f"{skip} leaves it out, and {keep} confirms that it counts"
        if i in named and (what or (i in certain and bits < 0)):
            hints.account.note(f"{subject} holds {what or 'total'}s, and was left out")
            dropped.add(i)
        elif i in certain and last and len(certain) < count:
            hints.account.assume(
                f"{subject} was left out as totals, though it is no sum or mean of the others; "
                f"{keep} makes it count, and {skip} confirms that it does not"
            )
            dropped.add(i)
        elif i in certain or (i in named and last):
            hints.account.assume(f"{subject} counts, as it is no sum of the others; {settle}")
        elif what and bits >= (_BITS if lines.labelled else _BITS_UNLABELLED):
            hints.account.assume(f"{subject} counts, but is the {what} of the others; {settle}")
            found.add(i)
        if i not in dropped and i in named:
            found.discard(i)
    return dropped


def _spread(count: int) -> list[int]:
    """Up to `_SAMPLE` positions, evenly spaced."""
    return list(range(0, count, -(-count // _SAMPLE) or 1))


def _by_name(lines: Lines) -> tuple[set[int], set[int]]:
    """The lines whose whole name says that they are totals, and those with such a word in it."""
    names, others = lines.names, lines.other_names
    # A tuple is a label of several levels.
    texts = [str(name).casefold() if isinstance(name, str | tuple) else "" for name in names]
    hinted = _HINTING.search("\n".join(texts)) is not None
    hits = [i for i, text in enumerate(texts) if _HINTING.search(text)] if hinted else []
    certain = {i for i in hits if names_total(texts[i])}
    suggestive = {i for i in hits if _SUGGESTIVE.search(texts[i])} - certain
    # In any language, the last row and the last column may share a name that no other lines share.
    if texts[-1] and others and set(names) & set(others) == {names[-1]} == {others[-1]}:
        suggestive.add(len(names) - 1)
    return certain, suggestive - certain


def _half_of_all(values: list[float]) -> list[int]:
    """Where a total would be among these, if sorting has moved it from the end."""
    half = sum(filterfalse(math.isnan, values)) / 2
    return [i for i, value in enumerate(values) if abs(value - half) <= 1e-6 * abs(half)][:2]


def _groups(i: int, count: int, margins: set[int]) -> Iterator[list[int]]:
    """What line `i` may sum up: all the others, those before it, or those up to the next margin."""
    others = list(filterfalse({i, *margins}.__contains__, range(count)))
    yield others
    if i in margins or i == count - 2:
        start = max((k for k in margins if k < i), default=-1)
        end = min((k for k in margins if k > i), default=count)
        yield from (others[: bisect_left(others, i)], [*range(start + 1, i)], [*range(i + 1, end)])


def _summary(
    i: int, group: list[int], sample: list[int], numbers: Callable[[int], list[float]], named: bool
) -> tuple[str, float]:
    """Whether line `i` is the "sum" or the "mean" of a group, and the bits of evidence for that.

    The bits are negative if the line has no number. Rounding is allowed for, all the more if the
    line is `named` as a total. The last cell may differ, as it is often a total of another kind.
    """
    filled = False

    @cache
    def terms_in(k: int) -> tuple[float, ...]:
        return tuple(filterfalse(math.isnan, map(numbers(k).__getitem__, group)))

    for what in ("sum", "mean"):
        evidence: dict[tuple[float, ...], float] = {}
        for k in sample:
            values = numbers(k)
            if (stated := values[i]) != stated:
                continue
            filled = True
            terms = terms_in(k)
            places = len(f"{stated:.9f}".rstrip("0").partition(".")[2])
            rounding = 0.5 * 10**-places if places or (named and what == "mean") else 0
            total = sum(terms) / (len(terms) or 1 if what == "mean" else 1)
            slack = rounding * (1 if what == "mean" else named * len(terms))
            if abs(total - stated) <= slack + 1e-6 * abs(stated):
                evidence[terms] = _bits(stated, terms, what)
            elif k != sample[-1] or len(evidence) < 2:
                break
        else:
            if evidence and group:
                return what, 1e-3 + sum(evidence.values())
    return "", 0 if filled else -1


def _bits(stated: float, terms: Sequence[float], what: str) -> float:
    """log2 of the number of values that the cell could as well have had."""
    if (count := len(terms) - terms.count(0)) < 2:
        return 0
    with suppress(OverflowError, ValueError):
        unit = math.gcd(*(round(x * 10**4) for x in (stated, *terms[:100]))) / 10**4
        # A random number is seldom as large as the sum of several others.
        width = abs(stated) * math.factorial(min(count, 8)) / 2
        width = width if what == "sum" else max(terms) - min(terms)
        return min(math.log2(1 + width / (unit or 1e-4)), 12)
    return 0


def without_margins(table: Table, label: int | None, amounts: Sequence[int]) -> Table:
    """A table with a row for each item, less its totals, its footnotes and what `skip` names.

    `label` is the column that names the rows, and `amounts` are the columns of numbers that count.
    """
    everything = range(len(table.numbers))
    names = (
        table.cells[label] if label is not None else table.numbers if table.typed else everything
    )
    if len(kept := table.hints.overrides.unskipped("row", names)) < len(names):
        table, names = table.only(kept), [names[row] for row in kept]
    end = len(names)
    while end and label is not None and not any(trimmed(table.cells[i][end - 1]) for i in amounts):
        end -= 1
    if 0 < end < len(names) and is_prose(text := cell_text(names[end])):
        table.hints.account.note(f"{table.place(end)}: the footnote {shown(text)} plays no part")
        table, names = table.only(range(end)), names[:end]
    lines = Lines("row", names, [table.cells[column] for column in amounts])
    gone = margins(table.name, lines, table.hints, table.delimiter)
    return table.only([row for row in range(len(names)) if row not in gone]) if gone else table

"""Rows and columns that sum up the others, such as totals and averages, and so are no data.

There are two kinds of evidence: a line's name, and its arithmetic. A line is left out with a mere
note only if both agree. Either of them alone gives a warning that names `--skip` and `--keep`.

Small numbers add up by chance, so arithmetic alone is weighed in bits: for each cell that agrees,
log2 of the number of values that it could as well have had. Only a few candidates are tested, on a
sample of their cells, so the work is linear in the number of lines.
"""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

from demandmatch.formats.files.overrides import Axis, option_text, skip_or_keep
from demandmatch.formats.files.source import Hints
from demandmatch.formats.tables.cell_numbers import approximate
from demandmatch.formats.tables.labels import (
    cell_text,
    is_prose,
    names_total,
    trimmed,
    with_total_word,
)
from demandmatch.formats.tables.table import Table
from demandmatch.model.numbers import shown

_SUMMING = re.compile(r"(?<![a-z])(?:(?:sub)?totals?|sums?|average|avg)(?![a-z])")
_EXTREME = re.compile(r"m(?:in|ax)(?:imum)?|best|worst|cheapest|lowest|highest")
_SAMPLE = 24
_MOST_CANDIDATES = 300
_BITS = 8
"""The evidence at which arithmetic alone is reported: a chance of about 1 in 256."""
_BITS_UNLABELLED = 20
_SUMMARIES: dict[str, Callable[[list[float]], float]] = {
    "sum": sum,
    "mean": lambda terms: sum(terms) / len(terms),
    "minimum": min,
    "maximum": max,
}


class ParallelLines(NamedTuple):
    """The rows of a table, or its columns."""

    axis: Axis
    names: Sequence[object]
    """Their labels, or their positions if they have none."""
    across: Sequence[Any]
    """The numbers at right angles to them: for rows, the columns."""
    labelled: bool = True
    other_names: Sequence[object] = ()
    """The labels of the other axis, in a matrix."""


def margins(place: str, lines: ParallelLines, hints: Hints, delimiter: str | None) -> set[int]:
    """The positions of the lines that are to be left out. Each finding is reported."""
    size, crossing = len(lines.names), len(lines.across)
    if size < 2:
        return set()
    mark = hints.decimal or ("," if delimiter == ";" else ".")
    sample = range(0, crossing, -(-crossing // _SAMPLE) or 1)
    numbers = cache(lambda k: approximate(lines.across[k], mark))
    certain, named = _named_as_totals(lines)
    candidates = {*sorted(named)[:_MOST_CANDIDATES], size - 2, size - 1}
    if lines.labelled:
        candidates |= {0, *(_half_of_all(numbers(0)) if sample else ())}
    suspects, dropped = set(named), set()
    for i in sorted(candidates):
        name = lines.names[i]
        if hints.overrides.has("keep", lines.axis, name):
            suspects.discard(i)
            continue
        extreme = isinstance(name, str) and _EXTREME.fullmatch(name.strip().casefold())
        kinds = ("minimum", "maximum") if extreme else ("sum", "mean")
        tests = (_Test(i, group, suspects, i in named) for group in _groups(i, size, suspects))
        found = (test.evidence(kind, sample, numbers) for test in tests for kind in kinds)
        bits, kind = max(found)
        subject, last = f"{place}: the {lines.axis} {shown(name)}", named >= {*range(i, size)[:9]}
        called = f"{lines.axis}:{cell_text(name)}" if name in lines.other_names else name
        summing = i in certain or _SUMMING.search(cell_text(name).casefold())
        if (i in named and kind and (summing or bits > 2)) or (i in certain and bits < 0):
            hints.log.note(f"{subject} holds {kind or 'total'}s, and was left out")
            dropped.add(i)
        elif i in certain and last and len(certain) < size:
            hints.log.assume(
                f"{subject} was left out as totals, though it is no sum or mean of the others; "
                f"{option_text('keep', called)} makes it count, and "
                f"{option_text('skip', called)} confirms that it does not"
            )
            dropped.add(i)
        elif i in certain or (last and summing):
            said = f"{subject} counts, as it is no sum of the others"
            hints.log.assume(f"{said}; {skip_or_keep(called)}")
        elif kind and (extreme or bits >= (_BITS if lines.labelled else _BITS_UNLABELLED)):
            said = f"{subject} counts, but is the {kind} of the others"
            hints.log.assume(f"{said}; {skip_or_keep(called)}")
            suspects.add(i)
        if i in named - dropped:
            suspects.discard(i)
    return dropped


def _named_as_totals(lines: ParallelLines) -> tuple[set[int], set[int]]:
    """The lines whose whole name says that they are totals; and all whose name allows it."""
    names, others = lines.names, lines.other_names
    if not lines.labelled or isinstance(names, range):
        return set(), set()
    # A tuple is a label of several levels.
    texts = [str(name).casefold() if isinstance(name, (str, tuple)) else "?" for name in names]
    named = with_total_word(texts)
    certain = {i for i in named if names_total(texts[i])}
    # In any language, the last row and the last column may share a name that no other lines share.
    shared = others and texts[-1] != "?" and names[-1] == others[-1]
    if shared and not set(map(cell_text, names[:-1])) & set(map(cell_text, others)):
        named.add(len(names) - 1)
    return certain, named | (
        {len(names) - 1} if names[-1] is None or not texts[-1].strip() else set()
    )


def _half_of_all(values: list[float]) -> list[int]:
    """Where a total would be among these, if sorting has moved it from the end."""
    half = sum(filter(math.isfinite, values)) / 2
    low, high = sorted((half * (1 - 1e-6), half * (1 + 1e-6)))
    return [i for i, value in enumerate(values) if low <= value <= high][:2]


def _groups(i: int, size: int, suspects: set[int]) -> Iterator[slice]:
    """What line `i` may sum up: all lines, those before it, or those up to the next total."""
    yield slice(0, size)
    if i in suspects or i == size - 2:
        yield slice(0, i)
    if i in suspects:
        yield slice(max((k for k in suspects if k < i), default=0), i)
        yield slice(i, min((k for k in suspects if k > i), default=size))


class _Test(NamedTuple):
    """Whether one line sums up a group of lines, less itself and any other totals."""

    line: int
    group: slice
    suspects: set[int]
    named: bool

    def evidence(
        self, kind: str, sample: range, numbers: Callable[[int], list[float]]
    ) -> tuple[float, str]:
        """The bits of evidence with the `kind` of summary, if it holds; -1 if the line is empty.

        Rounding is allowed for, all the more if the line is named as a total. Its last cell may
        differ, as that is often a total of another kind.
        """
        bits: dict[tuple[float, ...], float] = {}
        filled = (
            [k for k in sample if not math.isnan(numbers(k)[self.line])] if self.named else sample
        )
        for k in filled:
            if math.isnan(stated := numbers(k)[self.line]):
                continue
            terms = self._terms(numbers(k))
            places = len(f"{stated:.9f}".rstrip("0").partition(".")[2])
            slack = 0.5 * 10**-places if places or (self.named and kind == "mean") else 0
            slack *= self.named * len(terms) if kind == "sum" else kind == "mean"
            if abs(_SUMMARIES[kind](terms or [0]) - stated) <= slack + 1e-6 * abs(stated):
                bits[tuple(terms[:50])] = _bits(stated, terms, kind)
            elif k != sample[-1] or len(bits) < 2:
                return 0, ""
        return (sum(bits.values()), kind) if any(bits) else (0 if filled else -1, "")

    def _terms(self, values: list[float]) -> list[float]:
        start, terms = self.group.start, values[self.group]
        for i in sorted({self.line, *self.suspects}, reverse=True):
            if start <= i < self.group.stop:
                del terms[i - start]
        return list(filter(math.isfinite, terms)) if math.isnan(sum(terms)) else terms


def _bits(stated: float, terms: list[float], kind: str) -> float:
    """log2 of the number of values that a cell could as well have had, in the numbers' own unit."""
    if (nonzero := len(terms) - terms.count(0)) < 2:
        return 0
    # A random number is seldom as large as the sum of several others.
    width = abs(stated) * math.factorial(min(nonzero, 8)) / 2
    width = width if kind == "sum" else max(terms) - min(terms)
    with suppress(OverflowError, ValueError):
        unit = math.gcd(*(round(x * 10**4) for x in (stated, *terms[:100]))) / 10**4
        return min(math.log2(1 + width / (unit or 1e-4)), 12)
    return 0


def without_margins(table: Table, label: int | None, amounts: Sequence[int]) -> Table:
    """A table with a row for each item, less its totals, its footnotes and what `skip` names.

    `label` is the column that names the rows, and `amounts` are the columns of numbers that count.
    A row of totals may have its name in any other column too.
    """
    size = len(table.numbers)
    names = (
        table.cells[label] if label is not None else table.numbers if table.typed else range(size)
    )
    for i, cells in enumerate(table.cells if size else ()):
        if i not in (label, *amounts) and isinstance(cells[-1], str) and names_total(cells[-1]):
            names = [*names[:-1], cells[-1]] if cells.count(cells[-1]) == 1 else names
    kept, end = table.hints.overrides.unskipped("row", names), size
    while end and amounts and not any(trimmed(table.cells[i][end - 1]) for i in amounts):
        end -= 1
    if 0 < end < size and is_prose(text := trimmed(table.cells[0][end]) or trimmed(names[end])):
        table.hints.log.note(f"{table.place(end)}: the footnote {shown(text)} plays no part")
        kept = [row for row in kept if row < end]
    if len(kept) < size:
        table, names = table.only(kept), [names[row] for row in kept]
    lines = ParallelLines("row", names, [table.cells[column] for column in amounts])
    gone = margins(table.name, lines, table.hints, table.delimiter)
    return table.only([row for row in range(len(names)) if row not in gone]) if gone else table

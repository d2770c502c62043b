"""`Limit`, a bound on a total over the chosen rows of a table, and how it is written as text."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple, TypeAlias

from demandmatch.arguments.aligning import is_listing
from demandmatch.formats.tables.frames import is_frame
from demandmatch.formats.tables.labels import looks_numeric
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import Number, decimal_text, exact, is_infinite, shown

COUNT, PER, EACH = KEYWORDS = ("count", "per", "each")
BARE_WORD = re.compile(r'[^\s",<>=≤≥\[\]]+')
"""What may stand in the text of a limit without double quotes."""


class FileColumn(NamedTuple):
    """`FILE[COLUMN]`: a table with a bound for each group."""

    path: str
    column: str

    def __str__(self) -> str:
        return f"{quoted(self.path)}[{quoted(self.column)}]"


Bound: TypeAlias = Number | Mapping[Any, Number] | Iterable[Any] | None
"""One number for all groups, or a mapping, a pandas Series or a frame with one for each."""


@dataclass(frozen=True)
class Limit:
    """A bound on the total of a column over the chosen rows, or with no column, on their count.

    With `per`, it holds in each group of rows that agree in those columns, as in `groupby`. With
    `each`, a cell of that column lists groups, and the row counts in all of them.

    A bound is a number, or has one for each group: a mapping, a pandas Series, or a frame of the
    groups' columns and one more. Bounds are inclusive.

    >>> print(Limit("hours", per=["worker", "day"], at_least=1, at_most=8))
    1 <= hours per worker, day <= 8
    >>> print(Limit(per="team", exactly=2))
    count per team = 2
    """

    total: str | None = None
    _: KW_ONLY
    per: str | Sequence[str] = ()
    each: str | None = None
    at_least: Bound = None
    at_most: Bound = None
    exactly: Bound = None

    def __post_init__(self) -> None:
        several = isinstance(self.per, list | tuple)
        per = tuple(self.per) if several else () if self.per is None else (self.per,)
        object.__setattr__(self, "per", per)
        for heading in (*self.group_columns, *(() if self.total is None else (self.total,))):
            if not isinstance(heading, str):
                raise InputError(
                    f"a limit names a column by its heading, not by {shown(heading)}, "
                    "as in Limit('salary', per='team', at_most=9000)"
                )
        if len(set(self.group_columns)) < len(self.group_columns):
            raise InputError(f"the limit on {shown(self.name)} groups by one column twice")
        self._check_bounds()

    def _check_bounds(self) -> None:
        place = f"the limit on {shown(self.name)}"
        if self.exactly is not None and not (self.at_least is None and self.at_most is None):
            raise InputError(f"{place}: give exactly=, or else at_least= and at_most=, not both")
        if self.lower is None and self.upper is None:
            raise InputError(f"{place} has no bound: give at_most=, at_least= or exactly=")
        numbers = []
        for bound, upper in ((self.lower, False), (self.upper, True)):
            if is_by_group(bound):
                self._check_by_group(bound, place)
            elif bound is not None and not (upper and is_infinite(bound)):
                numbers.append(exact(bound, f"{place}, its bound"))
                if numbers[-1] < 0:
                    raise InputError(f"{place}: {shown(bound)} is negative, and no total can be")
        if numbers != sorted(numbers):
            least, most = map(decimal_text, numbers)
            raise InputError(f"{place}: no total is at least {least} and at most {most}")

    def _check_by_group(self, bound: object, place: str) -> None:
        if not self.group_columns:
            raise InputError(
                f"{place} has no groups, so its bound is one number; "
                "to name the groups, write as in 'ram per host <= hosts.csv[ram]' (per='host')"
            )
        if not (isinstance(bound, FileColumn) or hasattr(bound, "items") or is_frame(bound)):
            raise InputError(
                f"{place}: a {type(bound).__name__} does not say which bound is whose; "
                "give a mapping from each group to its bound, as in dict(zip(groups, bounds))"
            )

    @property
    def group_columns(self) -> tuple[str, ...]:
        """The headings whose cells make a group's key: those of `per`, and then `each`."""
        return (*self.per, *(() if self.each is None else (self.each,)))

    @property
    def lower(self) -> Bound:
        return self.at_least if self.exactly is None else self.exactly

    @property
    def upper(self) -> Bound:
        return self.at_most if self.exactly is None else self.exactly

    @property
    def name(self) -> str:
        """What is bounded, such as `ram per host`."""
        total = COUNT if self.total is None else quoted(self.total)
        each = [] if self.each is None else [f"{EACH} {quoted(self.each)}"]
        groups = ", ".join([*map(quoted, self.per), *each])
        return f"{total} {PER} {groups}" if groups else total

    def __str__(self) -> str:
        least, most = _bound_text(self.lower), _bound_text(self.upper)
        if self.exactly is not None:
            return f"{self.name} = {most}"
        if least and most:
            return f"{least} <= {self.name} <= {most}"
        return f"{self.name} <= {most}" if most else f"{self.name} >= {least}"


def is_by_group(bound: object) -> bool:
    """Whether a bound has a number for each group, and is not one number for all."""
    return is_frame(bound) or is_listing(bound) or isinstance(bound, Mapping)


def quoted(heading: str) -> str:
    """A heading as the text of a limit has it.

    >>> print(quoted("ram"), quoted("RAM (GB)"), quoted("count"))
    ram "RAM (GB)" "count"
    """
    bare = BARE_WORD.fullmatch(heading) and heading.lower() not in KEYWORDS
    return (
        heading if bare and not looks_numeric(heading) else '"' + heading.replace('"', '""') + '"'
    )


def _bound_text(bound: Bound) -> str:
    if bound is None or isinstance(bound, FileColumn):
        return str(bound or "")
    if is_by_group(bound):
        return "its own bound"
    return "inf" if is_infinite(bound) else decimal_text(exact(bound, "the bound"))

"""The options by which a user overrules what a reader infers about a table's layout."""

import shlex
from collections.abc import Hashable, Iterable, Sequence
from typing import Literal, TypeAlias, get_args

from demandmatch.arguments.input_log import InputLog, Severity
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import listed, shown

Labels: TypeAlias = Literal["both", "rows", "columns", "none"]
"""Which of a matrix's rows and columns have labels."""
Names: TypeAlias = Hashable | Iterable[Hashable]
"""The label of a row or a column, or several of them."""
Axis: TypeAlias = Literal["row", "column"]
AXES: tuple[Axis, Axis] = ("row", "column")


class Overrides:
    """`labels`, and the names in `skip` and `keep`. A name that matches nothing is an error.

    A name is the label of a row or a column, in any case. `row:NAME` and `column:NAME` say which.
    """

    def __init__(
        self,
        log: InputLog | None = None,
        labels: Labels | None = None,
        skip: Names = None,
        keep: Names = None,
    ) -> None:
        if labels is not None and not (isinstance(labels, str) and labels in get_args(Labels)):
            raise InputError(f"labels is one of {listed(get_args(Labels))}, not {shown(labels)}")
        self.labels = labels
        self._names = {}
        for option, given in (("skip", skip), ("keep", keep)):
            names = [] if given is None else [given]
            if isinstance(given, Iterable) and not isinstance(given, str):
                names = list(given)
            if names and log is not None:
                place = f"--{option} ({option}=)"
                why = "no column is called so, nor any row of a matrix or of items"
                parts = log.track(place, "name", names, Severity.REFUSED, why)
                self._names[option] = [_key(name) for name in names], parts

    def has(self, option: Literal["skip", "keep"], axis: Axis, label: object) -> bool:
        """Whether the option names this row or column."""
        if option not in self._names:
            return False
        keys, parts = self._names[option]
        wanted = (_key(label), f"{axis}:{_key(label)}")
        parts.use(*(found := [i for i, key in enumerate(keys) if key in wanted]))
        return bool(found)

    def unskipped(self, axis: Axis, labels: Sequence[object]) -> Sequence[int]:
        """The positions of the labels that `skip` does not name."""
        if "skip" not in self._names:
            return range(len(labels))
        return [i for i, label in enumerate(labels) if not self.has("skip", axis, label)]


def _key(name: object) -> str:
    return _text(name).strip().casefold()


def _text(name: object) -> str:
    return name if isinstance(name, str) else "" if name is None else shown(name)


def skip_or_keep(name: object) -> str:
    """The advice on a row or column that may be meant to count or not."""
    skip, keep = option_text("skip", name), option_text("keep", name)
    return f"{skip} leaves it out, and {keep} confirms that it counts"


def option_text(option: str, value: object) -> str:
    """An option as a message recommends it, ready to be pasted into a command or into Python.

    >>> option_text("skip", "Row total")
    "--skip 'Row total' (skip='Row total')"
    """
    text = _text(value)[:200]
    return (
        f"--{option}{'=' if text.startswith('-') else ' '}{shlex.quote(text)} ({option}={text!r})"
    )

"""What the caller states beside the input: tables of nodes, and defaults for missing numbers."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from demandmatch.arguments.aligning import is_single
from demandmatch.arguments.input_log import Severity
from demandmatch.formats.files.source import Hints
from demandmatch.formats.limits.limit import Limit
from demandmatch.formats.tables.columns import NODE_ROLES
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import Number, exact, is_infinite, shown

NodeAmounts: TypeAlias = Number | Mapping[Any, Number] | Iterable[Number] | None
"""One number for all nodes, or one for each: by label, or by position in an array."""

FULL = "full"
"""The least load that equals the node's capacity."""

_ADVICE = {
    "capacity": "Give capacities with --capacities FILE (capacities=), "
    "or one for every node not listed with --capacity N (capacity=)",
    "demand": "--demand N (demand=)",
}


@dataclass
class ReadSettings:
    """The options of one call. The log tracks them, so one that serves nothing is reported."""

    hints: Hints
    options: Mapping[str, object] = field(default_factory=dict)
    """By the keywords of `read`. None is the same as absent."""
    bipartite: bool = False
    advice: Mapping[str, str] = field(default_factory=lambda: _ADVICE)
    """For messages: how the caller would give capacities, and one demand for all edges."""
    quiet: Collection[str] = ("capacity",)
    """The options that are only a fallback, and may well serve nothing."""
    limits: Sequence[Limit] | None = None
    """The limits on the table, if the caller states any."""

    def __post_init__(self) -> None:
        self.options = {name: value for name, value in self.options.items() if value is not None}
        for name, value in self.options.items():
            if name == "demand" or (name not in ("capacities", "sheet") and is_single(value)):
                _check_default(name, value)
        columns = [f"{role}_column" for role in NODE_ROLES if role in self.hints.columns]
        self._names = [*self.options, *columns]
        spelled = [f"--{name.replace('_', '-')}" for name in self._names]
        if not self.hints.option.startswith("--"):
            spelled = [f"{name.removesuffix('_column')}=" for name in self._names]
        self._parts = self.hints.log.track(
            "the instance", "option", spelled, self._severity, self._explain
        )

    def default(self, name: str) -> object:
        """The one number that this option gives, or None. Call `use` if it serves anything."""
        value = self.options.get(name)
        return value if is_single(value) else None

    @property
    def names_nodes(self) -> bool:
        """Whether any option speaks of ends or capacities. If none does, limits stand alone."""
        roles = self.hints.columns.keys() - {"profit", "cost", "required"}
        return bool(self.options.keys() - {"sheet"} or roles)

    def use(self, name: str) -> None:
        """Mark an option as having served."""
        if name in self._names:
            self._parts.use(self._names.index(name))

    def _severity(self, position: int) -> Severity:
        name = self._names[position]
        if name in self.quiet:
            return Severity.QUIET
        return {"min_load_column": Severity.REFUSED, "sheet": Severity.NOTED}.get(
            name, Severity.ASSUMED
        )

    def _explain(self, position: int) -> str:
        name = self._names[position]
        if name == "side_column" and not self.bipartite:
            return "sides count only with --bipartite (bipartite=True)"
        if name.endswith("_column"):
            heading = self.hints.columns[name.removesuffix("_column")]
            return f"no table of nodes has {shown(heading)}"
        if name == "sheet":
            return "the file is no workbook"
        return "it serves only where the input gives no number, and the input gives them all"


def is_full(value: object) -> bool:
    """Whether a least load is the word `full`."""
    return isinstance(value, str) and value.strip().casefold() == FULL


def _check_default(name: str, value: object) -> None:
    if is_infinite(value) if name.endswith("capacity") else name != "demand" and is_full(value):
        return
    what = "the default " + name.replace("min_load", "least load").replace("_", " ")
    if exact(value, what) < 0:
        raise InputError(f"{what} {shown(value)} is negative")

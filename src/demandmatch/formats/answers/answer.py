"""An outside answer, in the one form that every kind of file and value is read into."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING

from demandmatch.model.errors import InputError
from demandmatch.model.loads import node_loads
from demandmatch.model.numbers import Exact, exact, shown

if TYPE_CHECKING:
    from demandmatch.arguments.input_log import InputLog, InputParts
    from demandmatch.formats.files.source import Hints
    from demandmatch.model.instance import Instance

TOLERANCE = Fraction(1, 10**5)
"""A solver's value this near to 0 or 1 means 0 or 1."""

_RATIO = re.compile(r"([+-]?[0-9]+) ?/ ?([0-9]+)")


@dataclass(frozen=True)
class Reading:
    """One answer that is being read, and the instance that it is about."""

    instance: "Instance"
    name: str
    hints: "Hints"
    fractional: bool = False
    options: "InputParts | None" = None
    """The options that only a table can use."""
    like_ours: bool = False
    """Whether it has the form of `Result.edges`: a tuple of ascending integers."""

    @property
    def graph(self) -> "Instance":
        """The instance with the user's own two ends, and none that limits have added."""
        return self.instance.naming.graph or self.instance

    @property
    def log(self) -> "InputLog":
        """The log of reading the answer."""
        return self.hints.log

    @property
    def noun(self) -> str:
        """What the user calls an edge."""
        return self.instance.naming.edge_noun

    def assume_positions(self, text: str, harmless: bool = False) -> None:
        """Warn that numbers were read as positions. In our own form, a note is enough."""
        (self.log.note if harmless or self.like_ours else self.log.assume)(f"{self.name}: {text}")


@dataclass(frozen=True)
class Statement:
    """What an answer says of the run that it came from."""

    solver: str
    status: str | None = None
    objective: str | None = None


@dataclass(frozen=True)
class Answer:
    """Edges as they were listed: they may be unknown, repeated or too many for a node."""

    edges: Sequence[int] = field(repr=False)
    shares: Sequence[Exact] | None = field(default=None, repr=False)
    """How much of each edge is taken, from 0 to 1, where the answer says so."""
    origin: Statement | None = None


@dataclass(frozen=True)
class NoSet:
    """An outside claim that no set is feasible."""

    origin: Statement


@dataclass(frozen=True)
class OutsideSchedule:
    """An outside schedule: the edges under each time slot's name."""

    edges: Mapping[str, Sequence[int]] = field(repr=False)
    lower_bound: int = 0


def is_feasible(instance: "Instance", edges: Sequence[int]) -> bool:
    """Whether a reading of an answer would pass. It only tells whether a doubt matters."""
    chosen = set(edges)
    if len(chosen) < len(edges) or not all(0 <= e < instance.edge_count for e in chosen):
        return False
    limits = zip(node_loads(instance, edges), instance.capacity, strict=True)
    return chosen.issuperset(instance.required) and all(
        instance.least_load(v) <= load and (most is None or load <= most)
        for v, (load, most) in enumerate(limits)
    )


def no_solution(reading: Reading, said: Statement) -> NoSet:
    """The claim of infeasibility in a run that has no solution.

    It is an `InputError` if the run claims no such thing, or if the empty set is feasible.
    """
    infeasible = re.search("infeasible|empty", said.status or "", re.IGNORECASE)
    if infeasible and (reading.instance.min_load or reading.instance.required):
        return NoSet(said)
    raise InputError(
        f"{reading.name}: no solution: this {said.solver} run found none"
        + (f": it says {shown(said.status)}" if said.status else "")
        + (", though the empty set is feasible" if infeasible else "")
    )


def ratio(value: object, place: str) -> Exact:
    """A number, which here may also be a fraction such as 2/3."""
    if type(value) is str and value in ("0", "1"):
        return int(value)
    if isinstance(value, bool) or type(value).__name__ in ("bool", "bool_"):  # numpy's too
        return int(bool(value))
    match = _RATIO.fullmatch(value.strip()) if isinstance(value, str) else None
    if match is None:
        return exact(value, place)
    if not (denominator := exact(match[2], place)):
        raise InputError(f"{place}: {shown(value)} divides by zero")
    return Fraction(exact(match[1], place), denominator)

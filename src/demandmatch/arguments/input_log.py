"""The log of reading one input: its notes, and which of its parts have been used.

Whatever splits an input into parts (columns, rows, members, attributes, options) has the log
*track* them, and whatever gives a part a meaning marks it as *used*. Closing the log reports or
refuses the rest. So a part that a reader forgets is never dropped in silence.

>>> log = InputLog()
>>> members = log.track("a.json", "member", ["edges", "budget"])
>>> members.use(0)
>>> log.close()
("a.json: the member 'budget' plays no part",)
"""

import sys
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from enum import IntEnum

from demandmatch.model.description import plural
from demandmatch.model.errors import AssumptionWarning, InputError
from demandmatch.model.numbers import listed


class Assumption(str):
    """A note on something that could change the answer."""


class Severity(IntEnum):
    """How much it matters that a part of the input is not used."""

    QUIET = 0
    """It only names or describes, as an id does."""
    NOTED = 1
    ASSUMED = 2
    """It could change the answer."""
    REFUSED = 3


@dataclass
class InputParts:
    """Parts of one kind from one place, such as a file's columns, by their positions in `names`."""

    place: str
    noun: str
    names: Sequence[object]
    severity: Severity | Callable[[int], Severity]
    advise: str | Callable[[int], str]
    used: set[int] = field(default_factory=set)

    def use(self, *positions: int) -> None:
        """Mark these parts as having been given a meaning."""
        self.used.update(positions)

    def use_all(self) -> None:
        """Stop tracking these parts."""
        self.names = ()

    def leftover(self) -> tuple[Severity, str]:
        """The highest severity among the unused parts, and a sentence on those that matter."""
        severity, advise = self.severity, self.advise
        unused = (i for i in range(len(self.names)) if i not in self.used)
        levels = {i: severity(i) if callable(severity) else severity for i in unused}
        gravest = max(levels.values(), default=Severity.QUIET)
        least = gravest if gravest is Severity.REFUSED else Severity.NOTED
        named = [i for i, level in levels.items() if level >= least]
        one = len(named) == 1
        noun = self.noun if one else plural(self.noun)
        verb = "cannot be used" if least is Severity.REFUSED else f"play{'s' * one} no part"
        advice = dict.fromkeys(advise(i) if callable(advise) else advise for i in named[:100])
        sentence = f"{self.place}: the {noun} {listed(self.names[i] for i in named)} {verb}"
        return gravest, "; ".join([sentence, *filter(None, advice)])


class InputLog:
    """The notes on one input, and the parts of it that are tracked."""

    def __init__(self) -> None:
        self._notes: dict[str, None] = {}
        self._open: list[InputParts] = []

    @property
    def notes(self) -> tuple[str, ...]:
        """The notes so far. Only `close` adds those on unused parts."""
        return tuple(self._notes)

    def note(self, text: str) -> None:
        """Tell the user of a reading that leaves no real doubt."""
        self._notes.setdefault(text)

    def assume(self, text: str) -> None:
        """Tell the user of a reading on which the answer could depend."""
        self._notes.setdefault(Assumption(text))

    def extend(self, notes: Iterable[str]) -> None:
        """Take over the notes of a trial reading."""
        self._notes.update(dict.fromkeys(notes))

    def track(
        self,
        place: str,
        noun: str,
        names: Sequence[object],
        severity: Severity | Callable[[int], Severity] = Severity.ASSUMED,
        advise: str | Callable[[int], str] = "",
    ) -> InputParts:
        """Start to track some parts. `severity` and `advise` are asked about unused ones only."""
        self._open.append(InputParts(place, noun, names, severity, advise))
        return self._open[-1]

    def tracked(self, place: str, noun: str) -> InputParts | None:
        """The parts of this kind that are tracked already, as a workbook's sheets may be."""
        return next((e for e in self._open if (e.place, e.noun) == (place, noun)), None)

    def close(self) -> tuple[str, ...]:
        """All notes, with one on the parts that are still unused. Raises if any is refused."""
        tracked, self._open = self._open, []
        for parts in tracked:
            level, sentence = parts.leftover()
            if level is Severity.REFUSED:
                raise InputError(sentence)
            if level is not Severity.QUIET:
                (self.assume if level is Severity.ASSUMED else self.note)(sentence)
        return self.notes


def warn(notes: Iterable[str]) -> None:
    """Issue a warning for each note that is an `Assumption`, at the user's own line of code."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(_PASSED_THROUGH):
        frame, level = frame.f_back, level + 1
    for note in notes:
        if isinstance(note, Assumption):
            warnings.warn(str(note), AssumptionWarning, stacklevel=level)


_PASSED_THROUGH = ("demandmatch.", "contextlib")

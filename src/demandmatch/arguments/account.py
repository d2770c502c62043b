"""The account of an input: each of its parts is used, or reported as unused, or refused.

Whatever splits an input into parts (columns, rows, members, attributes, index entries) *enters*
them here, and whatever gives a part a meaning *uses* it. Closing the account reports or refuses the
rest, so a part that a reader forgets is never dropped in silence.

>>> account = Account()
>>> members = account.enter("a.json", "member", ["edges", "budget"])
>>> members.use(0)
>>> account.close()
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


class Weight(IntEnum):
    """What it means that a part of the input is not used."""

    QUIET = 0
    """It only names or describes, as an id does."""
    NOTED = 1
    ASSUMED = 2
    """It could change the answer."""
    REFUSED = 3


@dataclass
class Entries:
    """Parts of one kind from one place, known by their positions in `names`."""

    place: str
    noun: str
    names: Sequence[object]
    weigh: Weight | Callable[[int], Weight]
    advise: str | Callable[[int], str]
    used: set[int] = field(default_factory=set)

    def use(self, *positions: int) -> None:
        self.used.update(positions)

    def use_all(self) -> None:
        self.names = ()

    def leftover(self) -> tuple[Weight, str]:
        """The gravest weight among the unused parts, and a sentence on those that matter."""
        weigh, advise = self.weigh, self.advise
        unused = (i for i in range(len(self.names)) if i not in self.used)
        weights = {i: weigh(i) if callable(weigh) else weigh for i in unused}
        gravest = max(weights.values(), default=Weight.QUIET)
        least = gravest if gravest is Weight.REFUSED else Weight.NOTED
        named = [i for i, weight in weights.items() if weight >= least]
        one = len(named) == 1
        noun = self.noun if one else plural(self.noun)
        verb = "cannot be used" if least is Weight.REFUSED else f"play{'s' * one} no part"
        advice = dict.fromkeys(advise(i) if callable(advise) else advise for i in named[:100])
        sentence = f"{self.place}: the {noun} {listed(self.names[i] for i in named)} {verb}"
        return gravest, "; ".join([sentence, *filter(None, advice)])


class Account:
    def __init__(self) -> None:
        self._notes: dict[str, None] = {}
        self._open: list[Entries] = []

    @property
    def notes(self) -> tuple[str, ...]:
        """Those so far. Only `close` adds what was left unused."""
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

    def enter(
        self,
        place: str,
        noun: str,
        names: Sequence[object],
        weigh: Weight | Callable[[int], Weight] = Weight.ASSUMED,
        advise: str | Callable[[int], str] = "",
    ) -> Entries:
        """`weigh` and `advise` are asked on closing, and only about the parts left unused."""
        self._open.append(Entries(place, noun, names, weigh, advise))
        return self._open[-1]

    def entered(self, place: str, noun: str) -> Entries | None:
        """For parts that several readers share, as they do a workbook's sheets."""
        return next((e for e in self._open if (e.place, e.noun) == (place, noun)), None)

    def close(self) -> tuple[str, ...]:
        """All notes so far, with one for what is still unused; or an `InputError` for that."""
        entered, self._open = self._open, []
        for entries in entered:
            weight, sentence = entries.leftover()
            if weight is Weight.REFUSED:
                raise InputError(sentence)
            if weight is not Weight.QUIET:
                (self.assume if weight is Weight.ASSUMED else self.note)(sentence)
        return self.notes


def warn(notes: Iterable[str]) -> None:
    """For the public functions: a warning for each assumption, at the line that called us."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(_PASSED_THROUGH):
        frame, level = frame.f_back, level + 1
    for note in notes:
        if isinstance(note, Assumption):
            warnings.warn(str(note), AssumptionWarning, stacklevel=level)


_PASSED_THROUGH = ("demandmatch.", "contextlib")

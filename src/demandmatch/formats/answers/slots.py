"""A schedule's column of time slots: which of its cells name the same slot."""

import re
import unicodedata
from collections.abc import Hashable, Sequence
from decimal import Decimal

from demandmatch.formats.answers.answer import OutsideSchedule
from demandmatch.formats.tables.labels import label_key
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import shown

_NUMBER = re.compile(r"[-+]?[0-9]{1,100}(?:\.[0-9]{0,100}|,0+)?(?:[eE][-+]?[0-9]{1,3})?")


def slotted(name: str, edges: Sequence[int], cells: Sequence[object]) -> OutsideSchedule:
    """The edges under each slot's name. An edge with a blank cell is in no slot."""
    by_text: dict[str, list[int]] = {}
    for e, cell in zip(edges, cells, strict=True):
        if text := label_key(cell):
            by_text.setdefault(text, []).append(e)
    spelling: dict[Hashable, str] = {}
    slots: dict[str, list[int]] = {}
    for text in sorted(by_text, key=lambda text: (len(text), text)):
        # A spreadsheet or pandas may have saved slot 3 as 03 or 3.0.
        number = Decimal(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None
        first = spelling.setdefault(_loosely(text) if number is None else number, text)
        if first != text and number is None:
            raise InputError(
                f"{name}: {shown(first)} and {shown(text)} could be one slot or two; "
                "spell them alike, or further apart"
            )
        slots.setdefault(first, []).extend(by_text[text])
    return OutsideSchedule(slots)


def _loosely(text: str) -> tuple[str, ...]:
    """Without case, width, spaces, leading zeros and a last full stop."""
    plain = unicodedata.normalize("NFKC", text).casefold().rstrip(".")
    return tuple(word.lstrip("0") for word in re.findall(r"[0-9]+|\S", plain))

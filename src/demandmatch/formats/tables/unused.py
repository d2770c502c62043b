"""How much it matters that a column, an attribute or a member plays no part."""

import re
from collections.abc import Sequence
from itertools import islice
from numbers import Number

from demandmatch.arguments.input_log import Severity
from demandmatch.formats.tables.labels import heading_words, looks_numeric, trimmed

FLAGS = dict.fromkeys(("1", "1.0", "true", "t", "yes", "y", "x", "✓"), True) | dict.fromkeys(
    ("", "0", "0.0", "false", "f", "no", "n"), False
)
"""The words for yes and no, in lower case."""

_NAMING = re.compile(
    r"(?:.* )?(?:id|uuid|key|name|label|title|description|comments?|notes?|remarks?)"
    r"|index|no|nr|row|unnamed \d+"
)
_DRAWING = re.compile(r"x|y|z|pos|lat|lon|latitude|longitude|colou?r|shape|bipartite")
_QUALIFYING = re.compile(r"(?:.* )?(?:status|state|units?|group|type|kind|class|priority|currency)")
_SAMPLE = 500


def unused_severity(
    name: str, cells: Sequence[object], *, of_nodes: bool = False, first: bool = False
) -> Severity:
    """How much an unused column matters: much if numbers or flags, not at all if ids or remarks."""
    filled = list(islice(filter(_is_filled, cells), _SAMPLE))
    words = heading_words(name)
    if not filled or (of_nodes and _DRAWING.fullmatch(words)):
        return Severity.QUIET
    if not all(isinstance(cell, str | Number) for cell in filled):
        if _NAMING.fullmatch(words):
            return Severity.QUIET
        nested = any(isinstance(cell, list | tuple | dict) for cell in filled)
        return Severity.ASSUMED if nested else Severity.NOTED
    texts = [trimmed(cell).casefold() for cell in filled]
    flags = FLAGS.keys() >= set(texts)
    distinct = len(set(texts)) == len(texts)
    if _NAMING.fullmatch(words):
        # An id may be a number, but one that is only ever yes or no identifies nothing.
        # A single mark among blanks is such a yes.
        repeats = not distinct or len(filled) == 1 < len(cells)
        return Severity.ASSUMED if flags and repeats and words != "key" else Severity.QUIET
    if not words and distinct and all(map(str.isdigit, texts)) and _ascending(texts):
        return Severity.QUIET  # The index that pandas and R write under an empty heading.
    counted = ([str(i + start) for i in range(len(texts))] for start in (0, 1))
    if first and len(texts) > 2 and texts in counted and not _QUALIFYING.fullmatch(words):
        return Severity.QUIET
    if flags or 2 * sum(map(looks_numeric, texts)) >= len(texts):
        return Severity.ASSUMED
    whole = len(filled) == min(len(cells), _SAMPLE) > 1
    identifies = distinct and whole and not _QUALIFYING.fullmatch(words)
    return Severity.QUIET if identifies else Severity.NOTED


def _is_filled(cell: object) -> bool:
    if isinstance(cell, str):
        return bool(cell.strip())
    return cell is not None and not (isinstance(cell, list | dict) and not cell)


def _ascending(texts: list[str]) -> bool:
    return texts == sorted(texts, key=lambda text: (len(text), text))

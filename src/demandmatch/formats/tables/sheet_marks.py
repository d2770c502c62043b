"""A sheet's formulas and hidden rows, from its XML: openpyxl's quick reader omits both."""

import re
from dataclasses import dataclass, field

from demandmatch.formats.files.xml_text import guarded_parser

_ANY_MARK = re.compile(rb"[<:]f[\s>/]|hidden\s*=\s*[\"'](?:1|true)|^\xff\xfe|^\xfe\xff")
_ADDRESS = re.compile(r"\$?([A-Za-z]{1,3})\$?[0-9]+")


@dataclass
class Marks:
    """The hidden rows and the formulas of one sheet."""

    hidden: list[int] = field(default_factory=list)
    """The numbers of the rows that are hidden or filtered out."""
    formulas: dict[tuple[int, int], str | None] = field(default_factory=dict)
    """By row and column from 1: the text of the saved value, or None if there is none."""


def sheet_marks(name: str, content: bytes) -> Marks:
    """The hidden rows and the formulas of the sheet with this XML."""
    marks = Marks()
    if not _ANY_MARK.search(content):
        return marks
    row = column = 0
    textual = False
    pieces: list[str] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, textual
        pieces.clear()
        match tag.rpartition(":")[2]:
            case "row":
                row, column = int(float(attributes.get("r", row + 1))), 0
                if attributes.get("hidden") in ("1", "true"):
                    marks.hidden.append(row)
            case "c":
                address = _ADDRESS.fullmatch(attributes.get("r", ""))
                column = _column_number(address[1]) if address else column + 1
                textual = attributes.get("t") in ("str", "inlineStr")
            case "f" if row:
                marks.formulas[row, column] = None

    def end(tag: str) -> None:
        nonlocal row
        local = tag.rpartition(":")[2]
        # Only a formula whose value is text can have the empty value.
        if local in ("v", "t") and (row, column) in marks.formulas and (pieces or textual):
            marks.formulas[row, column] = "".join(pieces)
        elif local == "sheetData":
            row = 0  # Rules for validation and colours follow, and have formulas too.

    parser = guarded_parser(name)
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = pieces.append
    parser.Parse(content, True)
    return marks


def _column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number

"""The column that says how much of each row is taken, and other columns that might."""

from collections.abc import Sequence

from demandmatch.arguments.input_log import Severity
from demandmatch.formats.answers.answer import TOLERANCE, Reading, ratio
from demandmatch.formats.tables.cell_numbers import number_columns
from demandmatch.formats.tables.labels import trimmed
from demandmatch.formats.tables.table import Table
from demandmatch.formats.tables.unused import FLAGS, unused_severity
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import Exact


def share_of(cell: object, place: str) -> Exact:
    """A number, or a word for yes or no. A blank is 0."""
    flag = FLAGS.get((text := trimmed(cell)).casefold())
    return ratio(text, place) if flag is None else int(flag)


def column_values(table: Table, column: int) -> list[Exact]:
    """The `share_of` each cell of a column."""
    (cells,) = number_columns(table, [column])
    return [share_of(cell, table.place(row)) for row, cell in enumerate(cells)]


def looks_like_shares(values: Sequence[Exact], fractional: bool) -> bool:
    """Whether all values are 0 or 1, or if `fractional` between them, within the tolerance."""
    distinct = set(values)
    if fractional:
        return all(-TOLERANCE <= value <= 1 + TOLERANCE for value in distinct)
    return all(-TOLERANCE <= value - (2 * value > 1) <= TOLERANCE for value in distinct)


def weigh_leftovers(reading: Reading, table: Table, valued: bool) -> None:
    """Tell the log how much each unused column of an answer matters.

    Unless the table is `valued`, one that could say which rows are chosen is refused.
    """

    def rate(column: int) -> Severity:
        name, cells = table.columns[column], table.cells[column]
        usual = unused_severity(name, cells)
        words = set(map(trimmed, cells))
        unnamed = name.startswith("Unnamed: ")  # What pandas calls a column with no heading.
        if (
            (unnamed or not (name or column))
            and len(words) == len(cells)
            and all(map(str.isdigit, words))
        ):
            return Severity.QUIET  # A frame's index.
        # Two words that differ make an id under some headings, and a yes and a no under others.
        naming = not unnamed and unused_severity(name, ["word", "word"]) is Severity.QUIET
        if valued or (naming and usual is Severity.QUIET):
            return usual
        try:
            values = column_values(table, column)
        except InputError:
            return Severity.ASSUMED if len(words) == 2 else usual
        if words == {""}:
            return Severity.NOTED
        if not looks_like_shares(values, reading.fractional):
            return usual
        return Severity.QUIET if min(values) >= 1 - TOLERANCE else Severity.REFUSED

    def advise(column: int) -> str:
        if rate(column) is not Severity.REFUSED:
            return "" if valued else "every row counts as chosen"
        return (
            "if it says which rows are chosen, name it with --chosen-column (chosen_column=); "
            "if every row is chosen, remove it"
        )

    table.parts.severity, table.parts.advise = rate, advise

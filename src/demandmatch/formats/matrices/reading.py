"""From the columns of a file or a frame to a matrix of numbers with its labels.

Both come here in one form, so the same table is read in the same way as either. Each step goes by
what the cells hold, with the headings as further evidence. What is left out gets a note. Where the
evidence leaves two readings, a warning or an error names the option that settles it. No step looks
at more than a few rows or columns in full, so deciding costs little beside reading.
"""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

from demandmatch.arguments.aligning import plain_values
from demandmatch.formats.files.overrides import AXES, option_text
from demandmatch.formats.files.source import Hints
from demandmatch.formats.matrices import borders
from demandmatch.formats.matrices.labels import PAIRS_ADVICE, choose_labels, drop_ids
from demandmatch.formats.matrices.layout import MatrixLayout
from demandmatch.formats.matrices.matrix import NO_EDGE, Matrix, RawMatrix, cell_kind, filled_cells
from demandmatch.formats.tables.labels import cell_text
from demandmatch.formats.tables.units import bracketed_unit
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import listed
from demandmatch.model.origin import Grid

_NO_PLAIN_NUMBER = re.compile(r"[^0-9.,eE+\n-]|-\n")
_NO_NOUN = re.compile(
    r"(?i).*(?:cost|profit|value|demand|label|name|matrix).*|from|to|id|index|who|.?"
)


def decide_layout(raw: RawMatrix, hints: Hints, flags: bool = False) -> MatrixLayout:
    """Which rows and columns hold the numbers. With `flags`, words such as `yes` are values."""
    rows, columns = list(range(len(raw.numbers))), list(range(len(raw.columns)))
    layout = MatrixLayout(raw, hints, flags, rows, columns)
    if raw.headings is not None:
        kept = set(hints.overrides.unskipped("column", raw.headings))
        labels = (0,) if raw.labelled or (columns and layout.heading(0) == "") else ()
        layout.columns = [j for j in columns if j in kept or j in labels]
    borders.drop_footnotes(layout)
    choose_labels(layout)
    borders.drop_empty_lines(layout)
    _name_lines(layout)
    drop_ids(layout)
    if not flags:
        borders.refuse_limits(layout)
    borders.drop_totals(layout)
    _check_names(layout)
    if not flags:
        borders.report_odd_lines(layout)
    return layout


def _name_lines(layout: MatrixLayout) -> None:
    """Give each line its label or its position, and leave out those that the user skips."""
    raw = layout.raw
    names: list[Sequence[Any]] = [range(len(layout.rows)), range(len(layout.columns))]
    if layout.label is not None:
        names[0] = plain_values(layout.column(layout.label))
    if raw.headings is not None:
        names[1] = [raw.headings[j] for j in layout.columns]
    for axis, lines, own in zip(AXES, (layout.rows, layout.columns), names, strict=True):
        labels = own if raw.typed else list(map(cell_text, own))
        layout.name_of[axis] = dict(zip(lines, labels, strict=True))
        lines[:] = [lines[i] for i in layout.hints.overrides.unskipped(axis, labels)]


def _check_names(layout: MatrixLayout) -> None:
    raw = layout.raw
    header_alone = raw.headings is not None and not raw.numbers and not layout.flags
    if not raw.typed and not ((layout.rows or header_alone) and layout.columns):
        raise InputError(f"{raw.name}: there is no matrix of numbers")
    for axis, lines in zip(AXES, (layout.rows, layout.columns), strict=True):
        names = layout.names(axis)
        if (blank := None if raw.typed else "") in names:
            i = lines[names.index(blank)]
            place = layout.place(i) if axis == "row" else f"{raw.name}, column {i + 1}"
            raise InputError(
                f"{place}: a {axis} has no label; give it one, or leave it out with "
                f"{option_text('skip', f'{axis}:')}. If the matrix has no labels, say so with "
                + option_text("labels", "none")
            )
        try:
            twice = [name for name, times in Counter(names).items() if times > 1]
        except TypeError:
            raise InputError(f"{raw.name}: a list cannot be the label of a {axis}") from None
        if twice:
            advice = f". {PAIRS_ADVICE}" if axis == "row" else ""
            if advice and cell_kind(twice[0]) == "number" and layout.heading(0) != "":
                advice += f". If those are data, say so with {option_text('labels', 'columns')}"
            raise InputError(
                f"{raw.name}: more than one {axis} is called {listed(twice, 5)}{advice}"
            )


def matrix_of(
    layout: MatrixLayout, cells: tuple[Any, Any, Any] | None = None, axes: Any = None
) -> Matrix:
    """The matrix. A caller that has its numbers in an array gives the filled `cells` itself."""
    raw = layout.raw
    given = (layout.label is not None, raw.headings is not None)
    # Once a line without a label is skipped, the others keep their positions as labels.
    rows, columns = (
        names if labelled or names != list(range(len(names))) else None
        for names, labelled in zip(map(layout.names, AXES), given, strict=True)
    )
    corner = "" if layout.label is None else cell_text(layout.heading(layout.label))
    row, column, values = cells or filled_cells(_rows_of_numbers(layout))
    grid, unit = Grid((len(layout.rows), len(layout.columns)), axes), _unit(layout, corner)
    numbers = [raw.numbers[i] for i in layout.rows]
    labelling = ((rows, columns), _nouns(corner))
    return Matrix(raw.name, grid, row, column, values, *labelling, unit, numbers, raw.delimiter)


def _rows_of_numbers(layout: MatrixLayout) -> list[Sequence[Any]]:
    """The rows, with None for an empty cell and for a mark that means no edge."""
    columns, absent = [], set[str]()
    kinds = ("empty",) if layout.flags else ("empty", "mark")
    for j in layout.columns:
        cells = plain_values(layout.column(j))
        texts = cells if layout.raw.delimiter else [cell for cell in cells if type(cell) is str]
        if "" in texts or _NO_PLAIN_NUMBER.search("\n".join([*texts, ""])):
            absent.update(t for t in set(texts) if not t[-1:].isdigit() and cell_kind(t) in kinds)
            cells = [None if type(cell) is str and cell in absent else cell for cell in cells]
        columns.append(cells)
    if marks := sorted(text for text in absent if text.strip().casefold() in NO_EDGE):
        if not any(cell is not None for cells in columns for cell in cells):
            raise InputError(f"{layout.raw.name}: it has no numbers, only {listed(marks)}")
        layout.note(f"{listed(marks)} {'was' if len(marks) == 1 else 'were'} read as no edge")
    return list(zip(*columns, strict=True)) or [()] * len(layout.rows)


def _unit(layout: MatrixLayout, corner: str) -> str | None:
    """The unit of the numbers: from a row of units, or in the corner, a title or all headings."""
    headings = layout.names("column")[:50]
    units = list(dict.fromkeys(bracketed_unit(cell_text(name)) for name in headings))
    # Single letters may be sizes of clothes.
    if None not in units and len(units) > 1 and max(len(str(unit)) for unit in units) > 1:
        raise InputError(f"{layout.raw.name}: it mixes the units {listed(units)}; keep to one")
    stated = [layout.unit, *map(bracketed_unit, (corner, *layout.raw.titles))]
    return next(filter(None, stated), units[0] if len(units) == 1 else None)


def _nouns(corner: str) -> tuple[str, str]:
    """What a corner such as `Worker` or `job/machine` calls a row and a column."""

    def noun(text: str, otherwise: str) -> str:
        if _NO_NOUN.fullmatch(text) or not re.fullmatch(r"[A-Za-z_]+(?: \w+)?", text):
            return otherwise
        return text.lower() if text.istitle() else text

    row, _, column = corner[:60].replace("\\", "/").partition("/")
    return noun(row.strip(), "row"), noun(column.strip(), "column")

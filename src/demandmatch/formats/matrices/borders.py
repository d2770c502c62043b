"""What people put around a matrix: footnotes, a row of units, totals, and limits."""

import re
from collections.abc import Iterable
from typing import Any

from demandmatch.formats.files.overrides import AXES, option_text, skip_or_keep
from demandmatch.formats.matrices.layout import MatrixLayout
from demandmatch.formats.matrices.matrix import cell_kind
from demandmatch.formats.tables.labels import (
    cell_text,
    heading_words,
    is_prose,
    names_total,
    trimmed,
)
from demandmatch.formats.tables.margins import ParallelLines, margins
from demandmatch.formats.tables.units import known_unit
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import listed, shown
from demandmatch.model.origin import Rendered

_LIMIT = re.compile(
    r"(?:.* )?(?:capacity|capacities|supply|demand|available|availability|quota|limit|needed)"
    r"|cap|required|(?:max|min|maximum|minimum) .*"
)


def drop_footnotes(layout: MatrixLayout) -> None:
    """Leave out the last rows with no numbers, from the first that is prose or stands apart."""
    raw, start = layout.raw, len(layout.rows)
    while start and layout.columns and not layout.has_value(start - 1):
        start -= 1
    if start in (0, len(layout.rows)):
        return
    above = [raw.columns[0][i] for i in range(min(start, 20))]
    terse = not any(is_prose(cell_text(cell)) for cell in above)
    step = raw.numbers[1] - raw.numbers[0] if start > 1 else 1
    # In a matrix of bare numbers, any word below them is a footnote.
    found = raw.headings is None and "word" not in map(cell_kind, above)
    gone = set()
    for i in range(start, len(raw.numbers)):
        texts = [trimmed(cells[i]) for cells in raw.columns if cell_kind(cells[i]) != "empty"]
        apart = not texts or raw.numbers[i] - raw.numbers[i - 1] > step
        found = found or apart or (terse and is_prose(texts[0]))
        if found and texts and not layout.is_kept("row", texts[0]):
            gone.add(i)
            if not layout.hints.overrides.has("skip", "row", texts[0]):
                text = f"the footnote {shown(' '.join(texts))} plays no part"
                layout.hints.log.note(f"{layout.place(i)}: {text}")
    layout.rows = [i for i in layout.rows if i not in gone]


def drop_empty_lines(layout: MatrixLayout) -> None:
    """Leave out the lines with neither a label nor a cell, and a row of units under the header."""

    def are_empty(cells: Iterable[Any]) -> bool:
        return all(cell_kind(cell) == "empty" for cell in cells)

    if layout.raw.headings is not None:
        headed = (
            j for j in layout.columns if layout.heading(j) != "" or not are_empty(layout.column(j))
        )
        layout.columns = list(headed)
    if layout.label is not None:
        labels = layout.raw.columns[layout.label]
        blank = [i for i in layout.rows if are_empty([labels[i]]) and labels[i] != "nan"]
        gone = {i for i in blank if are_empty(layout.row(i))}
        if blank[:1] == layout.rows[:1] != [] and not layout.flags and _take_unit(layout, blank[0]):
            gone.add(blank[0])
        layout.rows = [i for i in layout.rows if i not in gone]


def _take_unit(layout: MatrixLayout, row: int) -> bool:
    """Whether a row with no label states one unit for all columns."""
    cells = layout.row(row)
    units = dict.fromkeys(cell_text(c).strip("()[]") for c in cells if cell_kind(c) == "word")
    if "number" in map(cell_kind, cells):
        return False
    if len(units) > 1 and all(map(known_unit, units)):
        raise InputError(f"{layout.place(row)}: it mixes the units {listed(units)}; keep to one")
    if len(units) == 1:
        (layout.unit,) = units
        layout.hints.log.note(f"{layout.place(row)}: this row was read as the columns' units")
    return len(units) == 1


def drop_totals(layout: MatrixLayout) -> None:
    """Leave out the rows and columns that sum up the others."""
    raw, rows, columns = layout.raw, layout.rows, layout.columns
    row_names, column_names = map(layout.names, AXES)
    down = Rendered(len(columns), lambda k: layout.column(columns[k]))
    along = Rendered(len(rows), lambda k: layout.row(rows[k]))
    gone = [
        margins(raw.name, lines, layout.hints, raw.delimiter)
        for lines in (
            ParallelLines("row", row_names, down, layout.label is not None, column_names),
            ParallelLines("column", column_names, along, raw.headings is not None, row_names),
        )
    ]
    layout.rows = [i for k, i in enumerate(rows) if k not in gone[0]]
    layout.columns = [j for k, j in enumerate(columns) if k not in gone[1]]


def refuse_limits(layout: MatrixLayout) -> None:
    """A transport table has its supplies and demands in its margins, which would become nodes."""
    for axis in AXES:
        names = layout.names(axis)
        for name in (names[0], *names[-2:]) if len(names) > 1 else ():
            limit = isinstance(name, str) and _LIMIT.fullmatch(heading_words(name))
            if limit and not layout.is_kept(axis, name):
                doubt = (
                    f"the {axis} {shown(name)} seems to hold limits, and those are given beside "
                    f"a matrix, as capacities or least loads; {skip_or_keep(name)}"
                )
                # Max Weber and Acme Supply may well be names.
                if not (str(name).istitle() and " " in str(name).strip()):
                    raise InputError(f"{layout.raw.name}: {doubt}")
                layout.assume(doubt)


def report_odd_lines(layout: MatrixLayout) -> None:
    """Tell of a first or last line whose empty cells suggest that it is no part of the matrix."""
    rows, numbers = layout.rows, layout.raw.numbers
    if layout.label is None and not layout.raw.typed:
        # Without labels, a separator that is one too many makes a line of the matrix.
        for axis, lines in zip(AXES, (rows, layout.columns), strict=True):
            cells = layout.row if axis == "row" else layout.column
            ends = (lines[0], lines[-1]) if layout.raw.headings is None else ()
            if empty := [layout.name_of[axis][i] for i in ends if {*cells(i)} == {""}]:
                layout.note(
                    f"the {axis} {listed(dict.fromkeys(empty))} is empty, and so has no edge"
                )
    if layout.label is None or len(rows) < 2 or not layout.columns:
        return
    for i in (rows[0], rows[-1]):
        name = layout.name_of["row"][i]
        if not layout.has_value(i) and not layout.is_kept("row", name):
            layout.hints.log.note(
                f"{layout.place(i)}: the row {shown(name)} has no number, and so no edge; "
                f"if it is a remark, leave it out with {option_text('skip', name)}"
            )
    last, kinds = layout.name_of["row"][rows[-1]], list(map(cell_kind, layout.row(rows[-1])))
    if len(rows) < 3 or {*kinds} != {"number", "empty"} or names_total(cell_text(last)):
        return
    column = layout.name_of["column"][layout.columns[-1]]
    full = all(cell_kind(cell) == "number" for i in rows[:-1][:20] for cell in layout.row(i))
    gaps = [numbers[b] - numbers[a] > 1 for a, b in zip(rows[-3:-1], rows[-2:], strict=True)]
    if not full or layout.is_kept("row", last) | layout.is_kept("column", column):
        return
    if gaps == [False, True]:
        layout.assume(f"the row {shown(last)} counts, but stands apart; {skip_or_keep(last)}")
    elif len(kinds) > 2 and kinds.index("empty") == len(kinds) - 1:
        layout.assume(
            f"only the last corner is empty, so the row {shown(last)} and the column "
            f"{shown(column)} may hold limits or totals, but they count; "
            f"{option_text('skip', last)} and {option_text('skip', column)} leave them out, and "
            f"{option_text('keep', last)} confirms that they count"
        )

"""Which column of a matrix labels its rows, and which other columns hold ids or remarks."""

import re
from collections import Counter
from typing import Any

from demandmatch.formats.files.overrides import option_text, skip_or_keep
from demandmatch.formats.matrices import evidence
from demandmatch.formats.matrices.layout import MatrixLayout
from demandmatch.formats.matrices.matrix import cell_kind
from demandmatch.formats.tables.columns import matching_columns
from demandmatch.formats.tables.labels import cell_text, heading_words, names_total
from demandmatch.formats.tables.unused import FLAGS
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import listed, shown

_REMARK = re.compile(r"(?:.* )?(?:comment|note|remark|description)s?")
_MEASURE = re.compile(r"\W*(?:(?:USD|EUR|GBP|CHF) ?)?(?:\d[\d.,]* ?[^\d]{0,10})?")
"""A cell such as `12 kg`, `50%` or `?`, which was meant as a number."""
PAIRS_ADVICE = (
    "If it has a row for each pair, it is no matrix: read it as a table of edges, or give `assign` "
    "a mapping, as from set_index([job, machine])[column]"
)


def choose_labels(layout: MatrixLayout) -> None:
    """Set the column of labels, and leave out every other column of text."""
    raw = layout.raw
    # In an answer that is tried as having no labels, text shows that it has some.
    if not layout.columns or (raw.labelled is False and (raw.headings is None or layout.flags)):
        return
    _refuse_pairs(layout)
    texts = [j for j in layout.columns if _holds_text(layout, j)]
    if len(texts) == len(layout.columns) > 1:
        texts = texts[:1]  # There are no numbers at all, which is refused at the first cell.
    layout.label = _label_column(layout, texts)
    for j in texts:
        if j != layout.label and not layout.is_kept("column", heading := layout.heading(j)):
            layout.columns.remove(j)
            name = f"column {j + 1}" if heading == "" else f"the column {shown(heading)}"
            layout.note(f"{name} holds text, and plays no part")
    layout.columns = [j for j in layout.columns if j != layout.label]


def _refuse_pairs(layout: MatrixLayout) -> None:
    """A list of pairs with their costs has the shape of a matrix too."""
    if layout.hints.overrides.labels is not None or layout.heading(layout.columns[0]) == "":
        return
    names = [cell_text(layout.heading(j)) for j in layout.columns[:5]]
    amounts = list(map(evidence.names_amount, names))
    ends = [matching_columns(names[:2], side, {}) for side in ("source", "target")]
    if amounts == [False, False, True] or (ends == [[0], [1]] and any(amounts)):
        raise InputError(
            f"{layout.raw.name}: its columns are {listed(names)}. {PAIRS_ADVICE}. "
            f"If it is one, say so with {option_text('labels', 'both')}"
        )


def _is_text(cell: object) -> bool:
    return cell_kind(cell) == "word" and not (isinstance(cell, str) and _MEASURE.fullmatch(cell))


def _has_remarks(layout: MatrixLayout, column: int) -> bool:
    return _REMARK.fullmatch(heading_words(cell_text(layout.heading(column)))) is not None


def _holds_text(layout: MatrixLayout, column: int) -> bool:
    """Whether a column has words and, unless it is headed like remarks, no numbers."""
    cells = layout.column(column)
    if hasattr(cells, "dtype"):
        return False
    if layout.flags and all(cell_text(cell).casefold() in FLAGS for cell in cells):
        return False
    filled = (cell for cell in cells if not (isinstance(cell, str) and cell == ""))
    numeric = "number" in map(cell_kind, filled) and not _has_remarks(layout, column)
    return not numeric and any(map(_is_text, cells))


def _label_column(layout: MatrixLayout, texts: list[int]) -> int | None:
    """The one that the user names; or of those that could, the one that tells most rows apart."""
    raw, first, named = layout.raw, layout.columns[0], layout.hints.columns
    if "source" in named:
        found = matching_columns(list(map(cell_text, raw.headings or ())), "source", named)
        if len(found) != 1:
            raise InputError(f"{raw.name}: no one column is called {shown(named['source'])}")
        return found[0]
    if raw.labelled is not None:
        return first if raw.labelled else None
    candidates = [j for j in texts if j == first or not _has_remarks(layout, j)]
    if first not in texts and _first_holds_labels(layout, bool(candidates)):
        # pandas writes its index 0, 1, ... under no heading, even beside a column of labels.
        index = layout.heading(first) == "" and evidence.ids(layout.column(first)[:1])
        if index and candidates:
            layout.columns.remove(first)
        else:
            candidates.insert(0, first)

    def merit(column: int) -> tuple[int, bool]:
        texts = {cell_text(cell) for cell in layout.column(column) if cell_kind(cell) != "empty"}
        count = len(texts) - sum(map(names_total, texts))
        return count, evidence.names_labels(layout.heading(column))

    return max(candidates, key=merit) if len(candidates) > 1 else next(iter(candidates), None)


def _first_holds_labels(layout: MatrixLayout, other_labels: bool) -> bool:
    """Whether a first column that is not plainly text holds labels. Doubts are reported."""
    raw, first = layout.raw, layout.columns[0]
    heading, cells = layout.heading(first), layout.column(first)
    if raw.headings is not None and heading == "":
        return True
    if not hasattr(cells, "dtype"):
        # A word with nothing beside it may be a footnote, and is no evidence.
        rows = zip(layout.rows, cells, strict=True)
        cells = [
            x for i, x in rows if cell_kind(x) == "number" or layout.has_value(i, first)
        ] or cells
    labelled, bare = ("both", "columns") if raw.headings else ("rows", "none")
    settle = (
        f"{option_text('labels', labelled)} says that they are labels, "
        f"and {option_text('labels', bare)} that they are data"
    )
    doubt = f"the numbers in the first column were read as labels; {settle}"
    kinds, named = Counter(map(cell_kind, cells)), evidence.names_labels(heading)
    if kinds["empty"] == len(cells) and raw.headings is not None:
        return named or raw.expects_labels  # They are missing, which is refused.
    if kinds["word"] or kinds["mark"] == len(cells):
        totals = sum(names_total(cell_text(cell)) for cell in cells)
        if kinds["number"] >= kinds["word"] > totals and not named:
            layout.assume(doubt)
        return True
    if raw.headings is None or len(layout.columns) < 2 or evidence.whole_numbers(cells) is None:
        return False
    if other_labels or layout.is_kept("column", heading):
        return False
    ids = evidence.ids(cells)
    if named:
        # In a frame, `worker` may as well be one kind of machine, beside `robot`.
        orderly = ids is None or ids == sorted(ids) or evidence.is_run(sorted(ids))
        if not (orderly or evidence.names_ids(heading) or raw.expects_labels):
            layout.assume(doubt)
        return True
    if ids is None or not raw.expects_labels:
        return False
    if evidence.is_run(ids):
        numbered = evidence.is_run(evidence.ids([layout.heading(j) for j in layout.columns[1:]]))
        if numbered or len(ids) >= evidence.LONG_RUN or evidence.names_amount(heading):
            return True
        others = [layout.column(j) for j in layout.columns[1:21]]
        if len(ids) > 2 or evidence.stands_apart(ids, others):
            layout.assume(doubt)
            return True
    raise InputError(f"{raw.name}: the first column could hold labels or numbers; {settle}")


def drop_ids(layout: MatrixLayout) -> None:
    """Leave out distinct integers under a heading like `id`, and report others that look so."""
    if layout.raw.headings is None or layout.flags:
        return
    columns, heading = layout.columns, layout.heading
    # Among codes such as US and SE, NO is Norway and ID is Indonesia.
    codes = all(re.fullmatch("[A-Z]{2}", cell_text(heading(j))) for j in columns)
    named = [j for j in columns[: 1 if codes else None] if evidence.names_ids(heading(j))]
    counted = [not (isinstance(name, str) and names_total(name)) for name in layout.names("row")]
    for j in dict.fromkeys([*named[:10], *columns[:1], *columns[-1:]]):
        name, others = heading(j), [layout.column(k) for k in columns[:21] if k != j]
        if not others or not (name and isinstance(name, str)) or layout.is_kept("column", name):
            continue
        cells: list[Any] = [x for x, row in zip(layout.column(j), counted, strict=True) if row]
        if (ids := evidence.ids(cells)) is None:
            continue
        leading = j < (layout.label or 0) and len(ids) > 2 and evidence.is_run(ids)
        if j in named:
            columns.remove(j)
            sure = len(name) > 2 or not name.isupper() or (ids == sorted(ids) and not codes)
            (layout.note if sure else layout.assume)(
                f"the column {shown(name)} holds ids, and was left out; "
                f"{option_text('keep', name)} makes it count"
            )
        elif leading or evidence.looks_like_ids(ids, others):
            layout.assume(
                f"the column {shown(name)} counts, but looks like ids; {skip_or_keep(name)}"
            )

"""Which cells of a matrix are its numbers, and which are labels, remarks, totals or footnotes.

Files and frames come here in one form, so the same table is read in the same way as either. Each
step goes by what the cells hold, with the headings as further evidence. What is left out gets a
note. Where the evidence leaves two readings, there is a warning or an error that names the option
that settles it. No step looks at more than a few rows or columns in full.
"""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from typing import Any

from demandmatch.formats.files.overrides import Axis, option_text
from demandmatch.formats.files.source import Hints
from demandmatch.formats.matrices.labels import (
    LONG_RUN,
    ids,
    is_run,
    looks_like_ids,
    names_ids,
    names_labels,
    stands_apart,
    whole_numbers,
)
from demandmatch.formats.matrices.matrix import NO_EDGE, Matrix, RawMatrix, cell_kind, filled_cells
from demandmatch.formats.tables.columns import matching_columns
from demandmatch.formats.tables.labels import (
    cell_text,
    heading_words,
    is_prose,
    names_total,
    trimmed,
)
from demandmatch.formats.tables.margins import Lines, margins
from demandmatch.formats.tables.units import bracketed_unit, known_unit
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import listed, shown
from demandmatch.model.origin import Grid

_AMOUNT = re.compile(r"(?:cost|profit|value|demand|weight|score|size)s?")
_REMARK = re.compile(r"(?:.* )?(?:comment|note|remark|description)s?")
_LIMIT = re.compile(
    r"(?:.* )?(?:capacity|capacities|supply|demand|available|availability|quota|limit|needed)"
    r"|cap|required|(?:max|min|maximum|minimum) .*|maximum|minimum"
)
_PAIRS = (
    "If it has a row for each pair, it is no matrix: read it as a table of edges, or give `assign` "
    "a mapping, as from set_index([job, machine])[column]"
)


class Layout:
    """The rows and columns of a `RawMatrix` that hold its numbers, and the column of its labels.

    With `flags`, words such as `yes` and `x` are values, as they are in an answer.
    """

    def __init__(self, raw: RawMatrix, hints: Hints, flags: bool = False) -> None:
        self.raw, self.hints, self.flags = raw, hints, flags
        self.rows = list(range(len(raw.numbers)))
        self.columns = list(range(len(raw.columns)))
        self.label: int | None = None
        self.unit: str | None = None
        if raw.headings is not None:
            self.columns = hints.overrides.unskipped("column", raw.headings)
            self.columns = sorted({0, *self.columns}) if raw.labelled else self.columns
        self._drop_footnotes()
        self._choose_labels()
        if raw.headings is not None or self.label is not None:
            self._drop_empty_lines()
        self._names: dict[Axis, dict[int, Any]] = {"row": {}, "column": {}}
        self._name_lines()
        self._drop_ids()
        self._drop_margins()
        self._check_labels()

    def _heading(self, column: int) -> Any:
        """A column's heading. pandas calls one that had none `Unnamed: 0`."""
        heading = "" if self.raw.headings is None else self.raw.headings[column]
        return "" if isinstance(heading, str) and heading.startswith("Unnamed: ") else heading

    def _cells(self, column: int) -> Sequence[Any]:
        cells = self.raw.columns[column]
        if len(self.rows) == len(cells):
            return cells
        return cells[self.rows] if hasattr(cells, "dtype") else [cells[i] for i in self.rows]  # type: ignore[call-overload]

    def _is_valued(self, row: int, besides: int | None) -> bool:
        """Whether a row has a number, or a mark for no edge, outside one column."""
        kinds = ("number", "mark", "word") if self.flags else ("number", "mark")
        cells = (self.raw.columns[j][row] for j in self.columns if j != besides)
        return any(cell_kind(cell) in kinds for cell in cells)

    def _place(self, row: int) -> str:
        return self.raw.name if self.raw.typed else f"{self.raw.name}, row {self.raw.numbers[row]}"

    def _kept(self, axis: Axis, name: object) -> bool:
        return self.hints.overrides.has("keep", axis, name)

    def _drop_footnotes(self) -> None:
        """Rows at the end that have no numbers, from the first that is prose or stands apart."""
        raw, start = self.raw, len(self.rows)
        while start and self.columns and not self._is_valued(start - 1, None):
            start -= 1
        if not start or start == len(self.rows):
            return
        first = [raw.columns[0][i] for i in range(min(start, 20))]
        wordy = any(is_prose(cell_text(cell)) for cell in first)
        step = raw.numbers[1] - raw.numbers[0] if start > 1 else 1
        footnote = False
        for i in range(start, len(raw.numbers)):
            texts = [trimmed(c[i]) for c in raw.columns if cell_kind(c[i]) != "empty"]
            if not texts:
                step = 0
            elif not self._kept("row", texts[0]):
                footnote = footnote or raw.numbers[i] - raw.numbers[i - 1] > step
                footnote = footnote or (not wordy and is_prose(texts[0]))
                if footnote or (raw.headings is None and not any(map(_is_word, first))):
                    self.rows[i] = -1
                    if not self.hints.overrides.has("skip", "row", texts[0]):
                        self.hints.account.note(
                            f"{self._place(i)}: the footnote {shown(' '.join(texts))} plays no part"
                        )
        self.rows = [i for i in self.rows if i >= 0]

    def _is_text(self, column: int) -> bool:
        """Whether a column has words and no numbers. `12 kg` and `?` are numbers gone wrong."""
        cells = self._cells(column)
        if hasattr(cells, "dtype") or self.flags:
            return False
        if _REMARK.fullmatch(heading_words(cell_text(self._heading(column)))):
            return any(map(_is_word, cells))
        filled = (
            [cell for cell in cells if cell != "" and cell is not None]
            if cells[:1] in ([""], ("",), [None])
            else cells
        )
        return not any(cell_kind(cell) == "number" for cell in filled) and any(
            map(_is_word, filled)
        )

    def _choose_labels(self) -> None:
        """The labels are the text column that best tells the rows apart. Other text is left out."""
        raw = self.raw
        if not self.columns:
            return
        first, texts = self.columns[0], [j for j in self.columns if self._is_text(j)]
        if len(texts) == len(self.columns):
            texts = []  # There are no numbers at all, which is refused at the first cell.
        self._refuse_pairs()
        named = self.hints.columns.get("source")
        if named is not None:
            found = matching_columns(
                [cell_text(h) for h in raw.headings or ()], "source", self.hints.columns
            )
            if len(found) != 1:
                raise InputError(f"{raw.name}: no one column is called {shown(named)}")
            self.label = found[0]
        elif raw.labelled is not None:
            self.label = first if raw.labelled else None
        else:
            candidates = [
                j
                for j in texts
                if not _REMARK.fullmatch(heading_words(cell_text(self._heading(j))))
            ]
            counter = (
                self._heading(first) == "" and whole_numbers(self._cells(first)[:-1]) is not None
            )
            if first not in texts and self._first_holds_labels(first, bool(candidates)):
                candidates.insert(len(candidates) if counter else 0, first)
                if counter and len(candidates) > 1:
                    self.columns.remove(first)  # The index that pandas writes beside the labels.
            self.label = max(candidates, key=self._distinct, default=None)
            if self.label == first and first not in self.columns:
                self.columns.insert(0, first)
        for j in texts:
            if j != self.label and not self._kept("column", self._heading(j)):
                self.columns.remove(j)
                name = f"the column {shown(self._heading(j))}" if raw.headings else "a column"
                self.hints.account.note(f"{raw.name}: {name} holds text, and plays no part")
        self.columns = [j for j in self.columns if j != self.label]

    def _distinct(self, column: int) -> int:
        cells = [cell for cell in self._cells(column) if cell_kind(cell) != "empty"]
        return len({text for cell in cells if not names_total(text := cell_text(cell))})

    def _refuse_pairs(self) -> None:
        """A list of pairs with their costs has the shape of a matrix too."""
        if self.raw.headings is None or self.hints.overrides.labels is not None or self.flags:
            return
        names = [cell_text(h) for j in self.columns[:5] if (h := self._heading(j)) != ""]
        amounts = [bool(_AMOUNT.fullmatch(heading_words(name))) for name in names]
        ends = [matching_columns(names[:2], side, {}) for side in ("source", "target")]
        corner = self._heading(self.columns[0]) != ""
        if (amounts == [False, False, True] and corner) or (ends == [[0], [1]] and any(amounts)):
            raise InputError(
                f"{self.raw.name}: its columns are {listed(names)}. {_PAIRS}. "
                f"If it is one, say so with {option_text('labels', 'both')}"
            )

    def _first_holds_labels(self, column: int, other_labels: bool) -> bool:
        """Whether a first column that is not plainly text holds labels. Doubts are reported."""
        raw, heading = self.raw, self._heading(column)
        if raw.headings is not None and heading == "":
            return True
        rows = self.rows
        if not hasattr(raw.columns[column], "dtype"):
            rows = [i for i in rows if self._is_valued(i, column)] or rows
        cells = [raw.columns[column][i] for i in rows]
        kinds = Counter(map(cell_kind, cells))
        with_labels, without = ("both", "columns") if raw.headings else ("rows", "none")
        settle = (
            f"{option_text('labels', with_labels)} says that they are labels, "
            f"and {option_text('labels', without)} that they are data"
        )
        subject = f"{raw.name}: the numbers in the first column"
        if kinds["word"] or (kinds["mark"] and not kinds["number"] and not kinds["empty"]):
            totals = sum(names_total(cell_text(cell)) for cell in cells)
            if kinds["number"] >= kinds["word"] > totals and not names_labels(heading):
                self.hints.account.assume(
                    f"{subject} were read as labels, as there are words among them; {settle}"
                )
            return True
        if raw.headings is None or len(self.columns) < 2 or whole_numbers(cells) is None:
            return False
        if other_labels or self._kept("column", heading):
            return False  # It is tested for ids like any other column.
        numbers, others = ids(cells), [self._cells(j) for j in self.columns[1:21]]
        if names_labels(heading):
            orderly = numbers is None or numbers == sorted(numbers) or is_run(sorted(numbers))
            if not (orderly or names_ids(heading) or raw.expects_labels):
                self.hints.account.assume(
                    f"{subject}, {shown(heading)}, were read as labels; {settle}"
                )
            return True
        if numbers is None or not raw.expects_labels:
            return False
        if is_run(numbers) and len(numbers) >= LONG_RUN:
            return True
        if is_run(numbers) and stands_apart(numbers, others):
            self.hints.account.assume(f"{subject} count up, and were read as labels; {settle}")
            return True
        raise InputError(f"{raw.name}: the first column could hold labels or numbers; {settle}")

    def _drop_empty_lines(self) -> None:
        """Lines with neither a label nor a cell, and a row of units under the header."""
        raw, label = self.raw, self.label

        def is_empty(cells: Any) -> bool:
            return all(cell_kind(cell) == "empty" for cell in cells)

        if raw.headings is not None:
            self.columns = [
                j for j in self.columns if self._heading(j) != "" or not is_empty(self._cells(j))
            ]
        if label is not None:
            blank = [i for i in self.rows if _is_unlabelled(raw.columns[label][i])]
            if blank[:1] == self.rows[:1] != [] and not self.flags:
                self._take_units(blank[0])
            gone = {i for i in blank if is_empty(raw.columns[j][i] for j in self.columns)}
            self.rows = [i for i in self.rows if i not in gone]

    def _take_units(self, row: int) -> None:
        cells = [self.raw.columns[j][row] for j in self.columns]
        kinds = set(map(cell_kind, cells))
        if "number" in kinds or "word" not in kinds:
            return
        units = dict.fromkeys(cell_text(c).strip("()[]") for c in cells if cell_kind(c) == "word")
        if len(units) > 1 and all(map(known_unit, units)):
            raise InputError(f"{self._place(row)}: it mixes the units {listed(units)}; keep to one")
        if len(units) == 1:
            self.unit = next(iter(units))
            self.rows.remove(row)
            self.hints.account.note(f"{self._place(row)}: this row was read as the columns' units")

    def _name_lines(self) -> None:
        """Give each line its label or its position, and leave out those that `skip` names."""
        raw = self.raw
        labels: Sequence[Any] = range(len(self.rows))
        if self.label is not None:
            labels = self._cells(self.label)
            labels = labels.tolist() if hasattr(labels, "dtype") else labels
        headings: Sequence[Any] = range(len(self.columns))
        if raw.headings is not None:
            headings = [raw.headings[j] for j in self.columns]
        if not raw.typed:
            labels, headings = list(map(cell_text, labels)), list(map(cell_text, headings))
        self._names["row"] = dict(zip(self.rows, labels, strict=True))
        self._names["column"] = dict(zip(self.columns, headings, strict=True))
        self.rows = [self.rows[i] for i in self.hints.overrides.unskipped("row", labels)]
        self.columns = [self.columns[j] for j in self.hints.overrides.unskipped("column", headings)]

    def names(self, axis: Axis) -> list[Hashable]:
        """The labels of the rows or columns that are left, or else their positions in the input."""
        return list(
            map(self._names[axis].__getitem__, self.rows if axis == "row" else self.columns)
        )

    def _drop_ids(self) -> None:
        """Distinct integers are left out under a heading like `id`, and may be reported if not."""
        if self.raw.headings is None or self.flags:
            return
        named = [j for j in self.columns if names_ids(self._heading(j)) or self._heading(j) == ""]
        for j in dict.fromkeys([*named[:10], *self.columns[:1], *self.columns[-1:]]):
            name, others = self._heading(j), [self._cells(k) for k in self.columns[:21] if k != j]
            if not others or not isinstance(name, str) or self._kept("column", name):
                continue
            labelled = zip(self._cells(j), self.names("row"), strict=True)
            cells = [
                cell for cell, row in labelled if not (isinstance(row, str) and names_total(row))
            ]
            subject = f"{self.raw.name}: the column {shown(name)}"
            skip, keep = option_text("skip", name), option_text("keep", name)
            if j in named and (numbers := ids(cells)):
                self.columns.remove(j)
                # In capitals, NO may be Norway, and ID Idaho.
                sure = len(name) > 2 or not name.isupper() or numbers == sorted(numbers)
                (self.hints.account.note if sure else self.hints.account.assume)(
                    f"{subject} holds ids, and was left out; {keep} makes it count"
                )
            elif looks_like_ids(cells, others):
                self.hints.account.assume(
                    f"{subject} counts, but looks like ids; {skip} leaves it out, and {keep} "
                    "confirms that it counts"
                )

    def _drop_margins(self) -> None:
        raw, hints = self.raw, self.hints
        names = {axis: self.names(axis) for axis in self._names}
        labelled = {"row": self.label is not None, "column": raw.headings is not None}
        if not self.flags:
            self._report_limits(names)
        across = {"row": _Lazy(self.columns, self._cells), "column": _Lazy(self.rows, self._row)}
        gone = {}
        for axis, other in (("row", "column"), ("column", "row")):
            lines = Lines(axis, names[axis], across[axis], labelled[axis], names[other])
            gone[axis] = margins(raw.name, lines, hints, raw.delimiter)
        self.rows = [i for k, i in enumerate(self.rows) if k not in gone["row"]]
        self.columns = [j for k, j in enumerate(self.columns) if k not in gone["column"]]

    def _row(self, row: int) -> Sequence[Any]:
        return [self.raw.columns[j][row] for j in self.columns]

    def _report_limits(self, names: dict[Axis, list[Hashable]]) -> None:
        """A transport table has its supplies and demands in its margins, and an empty corner."""
        for axis, labels in names.items():
            for name in (*labels[:1], *labels[-2:]) if len(labels) > 1 else ():
                limit = isinstance(name, str) and _LIMIT.fullmatch(heading_words(name))
                if limit and not self._kept(axis, name):
                    raise InputError(
                        f"{self.raw.name}: the {axis} {shown(name)} seems to hold limits, which a "
                        f"matrix cannot. Leave it out with {option_text('skip', name)}, and give "
                        f"them as capacities or least loads; or make it count with "
                        + option_text("keep", name)
                    )
        if self.label is None or min(len(self.rows), len(self.columns)) < 3:
            return
        row, column = names["row"][-1], names["column"][-1]
        *last_row, corner = map(cell_kind, self._row(self.rows[-1]))
        if corner != "empty" or set(last_row) != {"number"} or names_total(cell_text(row)):
            return
        rest = (cell for i in self.rows[:-1][:20] for cell in self._row(i))
        full = all(cell_kind(cell) == "number" for cell in rest)
        if full and not (self._kept("row", row) | self._kept("column", column)):
            self.hints.account.assume(
                f"{self.raw.name}: only the last corner is empty, so the row {shown(row)} and the "
                f"column {shown(column)} may hold limits or totals, but they count; "
                f"{option_text('skip', row)} and {option_text('skip', column)} leave them out, "
                f"and {option_text('keep', row)} confirms that they count"
            )

    def _check_labels(self) -> None:
        raw, advice = self.raw, f"if it has no labels, say so with {option_text('labels', 'none')}"
        if not raw.typed:
            for j in (j for j in self.columns if self._names["column"][j] == ""):
                raise InputError(f"{raw.name}: column {j + 1} has no heading; {advice}")
        for i in (i for i in self.rows if _is_unlabelled(self._names["row"][i])):
            raise InputError(f"{self._place(i)}: a row has no label; {advice}")
        for axis in self._names:
            try:
                twice = [name for name, times in Counter(self.names(axis)).items() if times > 1]
            except TypeError:
                raise InputError(f"{raw.name}: a list cannot be the label of a {axis}") from None
            if twice:
                numeric = f". If those are data, say so with {option_text('labels', 'columns')}"
                more = f". {_PAIRS}{numeric * (cell_kind(twice[0]) == 'number')}"
                raise InputError(
                    f"{raw.name}: more than one {axis} is called {listed(twice, 5)}"
                    + more * (axis == "row")
                )
        if self.label is not None and len(self.rows) > 1 and not self.flags:
            for i in {self.rows[0]: None, self.rows[-1]: None}:
                name = self._names["row"][i]
                if not self._is_valued(i, None) and not self._kept("row", name):
                    self.hints.account.note(
                        f"{self._place(i)}: the row {shown(name)} has no number, and so no edge; "
                        f"if it is a remark, leave it out with {option_text('skip', name)}"
                    )

    def matrix(self, cells: tuple[Any, Any, Any] | None = None, axes: Any = None) -> Matrix:
        """The matrix. A caller that has its numbers in an array gives the filled `cells` itself."""
        raw = self.raw
        shape = (len(self.rows), len(self.columns))
        # Once a line without a label is skipped, the others keep their positions as labels.
        labels = [
            names if given or names != list(range(len(names))) else None
            for names, given in (
                (self.names("row"), self.label is not None),
                (self.names("column"), raw.headings is not None),
            )
        ]
        corner = cell_text(self._heading(self.label)) if self.label is not None else ""
        return Matrix(
            raw.name,
            Grid(shape, axes),
            *(cells or filled_cells(self._values())),
            (labels[0], labels[1]),
            _nouns(corner),
            self.unit or self._stated_unit(corner),
            [raw.numbers[i] for i in self.rows],
            raw.delimiter,
        )

    def _values(self) -> list[Sequence[Any]]:
        """The rows of numbers, with None for an empty cell and for a mark that means no edge."""
        columns, marks = [], set()
        for j in self.columns:
            cells = self._cells(j)
            cells = cells.tolist() if hasattr(cells, "dtype") else cells
            texts = cells if self.raw.delimiter else [c for c in cells if type(c) is str]
            odd = [t for t in set(texts) if not t[-1:].isdigit()] if _may_be_absent(texts) else []
            absent = {t: None for t in odd if cell_kind(t) in ("empty", "mark")[: 2 - self.flags]}
            marks.update(t for t in absent if t.strip().casefold() in NO_EDGE)
            if absent:
                cells = [None if type(cell) is str and cell in absent else cell for cell in cells]
            columns.append(cells)
        if marks:
            if not any(cell is not None for cells in columns for cell in cells):
                raise InputError(
                    f"{self.raw.name}: it has no numbers, only {listed(sorted(marks))}"
                )
            self.hints.account.note(f"{self.raw.name}: {listed(sorted(marks))} was read as no edge")
        return list(zip(*columns, strict=True)) or [()] * len(self.rows)

    def _stated_unit(self, corner: str) -> str | None:
        """A unit in brackets in the corner, in a title, or in every heading."""
        units = dict.fromkeys(bracketed_unit(cell_text(name)) for name in self.names("column")[:50])
        if None not in units and len(units) > 1 and max(map(len, map(str, units))) > 1:
            raise InputError(f"{self.raw.name}: it mixes the units {listed(units)}; keep to one")
        stated = [
            *map(bracketed_unit, (corner, *self.raw.titles)),
            *(units if len(units) == 1 else ()),
        ]
        return next(filter(None, stated), None)


class _Lazy(Sequence[Sequence[Any]]):
    """The lines at some positions, each fetched only when it is asked for."""

    def __init__(self, positions: list[int], fetch: Any) -> None:
        self.positions, self.fetch = positions, fetch

    def __len__(self) -> int:
        return len(self.positions)

    def __getitem__(self, k: Any) -> Any:
        return self.fetch(self.positions[k])


def _may_be_absent(texts: Sequence[str]) -> bool:
    return "" in texts or re.search(r"[^0-9.,eE+\n-]|-\n", "\n".join([*texts, ""])) is not None


def _is_word(cell: object) -> bool:
    """Whether a cell is text that no one meant as a number."""
    return cell_kind(cell) == "word" and (
        not isinstance(cell, str) or bool(re.match(r"\W*[^\W\d]", cell))
    )


def _is_unlabelled(label: object) -> bool:
    return label == "" if isinstance(label, str) else cell_kind(label) == "empty"


def _nouns(corner: str) -> tuple[str, str]:
    """What a corner such as `Worker` or `job/machine` calls a row and a column."""
    parts = [part.strip() for part in re.split(r"[/\\]", corner[:60], maxsplit=1)]
    useless = r"(?i).*(?:cost|profit|value|demand|label|name|matrix).*|from|to|id|index|who|.?"
    nouns = [
        (part.lower() if part.istitle() else part)
        if re.fullmatch(r"[^\W\d]+(?: \w+)?", part) and not re.fullmatch(useless, part)
        else usual
        for part, usual in zip([*parts, ""], ("row", "column"), strict=False)
    ]
    return nouns[0], nouns[1]

"""A matrix in a file: an edge from each row to each column whose cell is not empty."""

from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import dropwhile
from typing import Any, Literal, TypeAlias

from demandmatch.arguments.account import Account
from demandmatch.formats.files import limits
from demandmatch.formats.files.source import Source
from demandmatch.formats.instances.graph import Graph
from demandmatch.formats.tables.finding import all_rows
from demandmatch.formats.tables.labels import looks_numeric, trimmed
from demandmatch.formats.tables.rows import is_comment, names_total
from demandmatch.formats.tables.table import Table, Unreadable
from demandmatch.formats.tables.units import known_unit
from demandmatch.model.description import Wording
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import listed, shown
from demandmatch.model.origin import Grid

Holds: TypeAlias = Literal["demand", "profit", "cost"]
_Rows: TypeAlias = list[tuple[int, list[Any]]]
"""Each row with its number in the file."""


def check_holds(holds: object) -> None:
    if not isinstance(holds, str) or holds not in ("demand", "profit", "cost"):
        raise InputError(f"a matrix holds 'demand', 'profit' or 'cost', not {shown(holds)}")


def matrix_graph(
    edges: Table, rows: Sequence[Hashable], columns: Sequence[Hashable], grid: Grid
) -> Graph:
    """`edges` has the source and the target, and then columns that are named after their roles."""
    account, roles = edges.hints.account, {role: i for i, role in enumerate(edges.columns)}
    for line, labels in (("row", rows), ("column", columns)):
        if twice := [label for label, times in Counter(labels).items() if times > 1]:
            raise InputError(f"{edges.name}: more than one {line} is called {listed(twice, 5)}")
    if roles.keys().isdisjoint(("profit", "cost")):
        roles["profit"] = roles["demand"]
        account.note(f"{edges.name}: each edge's profit is its demand")
    if len(rows) > 2 and list(rows) == list(columns) and _is_adjacency(edges):
        account.assume(
            f"{edges.name} is symmetric, but a matrix's rows and columns are different nodes, so "
            "each pair has two edges; an undirected graph needs a list of its edges"
        )
    return Graph(
        edges,
        None,
        True,
        roles,
        (rows, columns),
        grid,
        wording=Wording("row", "column", matrix=True),
    )


def _is_adjacency(edges: Table) -> bool:
    cells = dict(zip(zip(*edges.cells[:2], strict=True), edges.cells[2], strict=True))
    mirrored = (x in (0, "0") if u == v else cells.get((v, u)) == x for (u, v), x in cells.items())
    return bool(cells) and all(mirrored)


def read_matrix_file(source: Source, holds: Holds, header: Sequence[str] | None) -> Graph:
    check_holds(holds)
    name, found, delimiter = all_rows(source, source.hints.sheet)
    account = source.hints.account
    rows = [(n, list(row)) for n, row in enumerate(found, 1) if row and not is_comment(row)]
    rows = _rectangle(name, rows, header, delimiter, account)
    if _is_labelled(name, rows, account):
        (_, top), *rows = rows
        kept = [j for j in range(1, len(top)) if top[j] or any(row[j] for _, row in rows)]
        rows = [(number, row) for number, row in rows if any(row)]
        units = _units(name, rows, account)
        _check_labels(name, top, kept, rows)
        if any(map(names_total, (*(top[j] for j in kept), *(row[0] for _, row in rows)))):
            account.note(f"{name}: the totals were left out")
        kept = [j for j in kept if not names_total(top[j])]
        rows = [(number, row) for number, row in rows if not names_total(row[0])]
        sources, targets = [row[0] for _, row in rows], [top[j] for j in kept]
    else:
        kept, units = list(range(len(rows[0][1]))), {}
        sources, targets = list(map(str, range(len(rows)))), list(map(str, kept))
    cells: tuple[list[Any], ...] = ([], [], [])
    never = {"cost": ("inf", "infinity", "∞"), "profit": ("-inf", "-infinity", "-∞")}.get(holds, ())
    numbers = []
    for label, (number, row) in zip(sources, rows, strict=True):
        pairs = zip(targets, map(row.__getitem__, kept), strict=True)
        filled = [(target, cell) for target, cell in pairs if cell and cell.lower() not in never]
        cells[0].extend([label] * len(filled))
        cells[1].extend(target for target, _ in filled)
        cells[2].extend(cell for _, cell in filled)
        numbers += [number] * len(filled)
    if delimiter is None:
        cells[2][:] = [cell.value if type(cell) is _SheetNumber else cell for cell in cells[2]]
    edges = Table(name, ("source", "target", holds), cells, numbers, source.hints, "row", delimiter)
    edges.units.update(units)
    return matrix_graph(edges, sources, targets, Grid((len(sources), len(targets))))


class _SheetNumber(str):
    """A sheet's number as text, so that it is not taken for one with thousands separators."""

    value: object


def _text(cell: object) -> str:
    if type(cell) is Unreadable:
        raise InputError(cell.why)
    if type(cell) is not float:
        return trimmed(cell)
    text = _SheetNumber(cell)
    text.value = cell
    return text


def _rectangle(
    name: str, rows: _Rows, header: Sequence[str] | None, delimiter: str | None, account: Account
) -> _Rows:
    """The rows below any title, as texts, and all of one width."""
    rows = [(number, list(map(_text, row))) for number, row in rows]
    if delimiter == " ":
        rows = [(number, list(filter(None, row))) for number, row in rows]
    if delimiter is None:
        while rows and not any(rows[-1][1]):
            rows.pop()
        rows = list(dropwhile(lambda row: not any(row[1]), rows))
    rows = [(number, row) for number, row in rows if any(row) or len(row) > 1]
    while header is None and len(rows) > 1 and _is_title(rows[0][1]):
        number, row = rows.pop(0)
        account.note(f"{name}, row {number}: the title {shown(row[0])} plays no part")
        rows = list(dropwhile(lambda row: not any(row[1]), rows))
    if not rows:
        raise InputError(f"{name}: there is no matrix")
    width = max(len(row) for _, row in rows)
    limits.check_cells(name, width * len(rows))
    if delimiter is None:
        rows = [(number, row + [""] * (width - len(row))) for number, row in rows]
        while not any(row[0] for _, row in rows):
            rows, width = [(number, row[1:]) for number, row in rows], width - 1
    if header is not None:
        if len(header) not in (width, width - 1):
            raise InputError(f"{name}: {len(header)} headings for {width} columns")
        if len(header) == width and all(looks_numeric(r[0]) or not r[0] for _, r in rows):
            rows, width = [(n, [str(i), *row]) for i, (n, row) in enumerate(rows)], width + 1
        rows.insert(0, (0, ["", *header[len(header) - width + 1 :]]))
    elif len(rows[0][1]) == width - 1 and not any(map(looks_numeric, rows[0][1])):
        rows[0][1].insert(0, "")  # R and pandas's `to_string` write no corner.
    for number, row in rows:
        if len(row) != width:
            raise InputError(
                f"{name}, row {number}: {len(row)} cells, where another row of the matrix has "
                f"{width}; an empty cell stands for no edge"
            )
    return rows


def _is_title(row: list[str]) -> bool:
    return bool(row[0]) and not any(row[1:]) and not looks_numeric(row[0])


def _is_labelled(name: str, rows: _Rows, account: Account) -> bool:
    """Whether the first row and column are labels. Where they are numbers, the corner decides."""
    corner, top, left = rows[0][1][0], rows[0][1][1:], [row[0] for _, row in rows[1:]]
    doubted = [line for line in (top, left) if all(looks_numeric(x) or not x for x in line)]
    counting = [line for line in doubted if _counts_up(line)]
    if looks_numeric(corner):
        if len(counting) == 2 and min(len(top), len(left)) > 1:
            account.assume(
                f"{name}: the first row and column were read as numbers; "
                "if they are labels, empty the first cell"
            )
        return False
    if len(counting) == len(doubted) or rows[0][0] == 0:
        return True
    if corner:
        line = "row" if top in doubted and top not in counting else "column"
        other = "name the columns with --header (header=)"
        raise InputError(
            f"{name}: the first {line} could hold labels or numbers. If they are labels, empty "
            f"the first cell; if not, {other if line == 'row' else 'add a column of labels'}"
        )
    if len(doubted) == 2:
        account.assume(
            f"{name}: the first row and column were read as labels, as the first cell is empty; "
            "if they are numbers, name the columns with --header (header=)"
        )
    return True


def _counts_up(labels: list[str]) -> bool:
    labels = list(filter(None, labels))
    return any(labels == [str(i + first) for i in range(len(labels))] for first in (0, 1))


def _units(name: str, rows: _Rows, account: Account) -> dict[int, str]:
    """Take off a first row that states one unit for all columns. It is that of the amounts."""
    if not rows or rows[0][1][0] or any(map(looks_numeric, rows[0][1])):
        return {}
    number, row = rows[0]
    units = dict.fromkeys(filter(None, (cell.strip("()[]-") for cell in row)))
    if len(units) > 1:
        if not all(map(known_unit, units)):
            return {}
        raise InputError(f"{name}, row {number}: it mixes the units {listed(units)}; keep to one")
    del rows[0]
    account.note(f"{name}, row {number}: this row was read as the columns' units")
    return {2: next(iter(units))} if units else {}


def _check_labels(name: str, top: list[str], kept: list[int], rows: _Rows) -> None:
    advice = "if the matrix has no labels, name its columns with --header (header=)"
    for j in (j for j in kept if not top[j]):
        raise InputError(f"{name}: column {j + 1} has no heading; {advice}")
    for number in (number for number, row in rows if not row[0]):
        raise InputError(f"{name}, row {number}: it has no label; {advice}")

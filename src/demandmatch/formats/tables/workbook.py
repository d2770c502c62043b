"""Excel workbooks, through openpyxl."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import chain, islice
from typing import IO, Any
from xml.parsers import expat

from demandmatch.arguments.input_log import Severity
from demandmatch.formats.files import limits
from demandmatch.formats.files.source import Source
from demandmatch.formats.files.xml_text import guarded_parser
from demandmatch.formats.tables.labels import cell_text
from demandmatch.formats.tables.rows import HEADER_ROWS, HeaderScore, Row, find_header, from_rows
from demandmatch.formats.tables.sheet_marks import Marks, sheet_marks
from demandmatch.formats.tables.table import Table, Unreadable
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import listed, shown

MAX_ROWS = 1_048_576
MAX_TEXT = 32_767
"""What a sheet and a cell can hold."""
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def read_workbook(source: Source, score: HeaderScore, sheet: str | None = None) -> Table | None:
    """The table of the one sheet that has the best header, if any has one."""
    with _opened(source) as book:
        tops = _tops(source, book, sheet)
        headers = {title: find_header(top, score) for title, top in tops.items()}
        best = max((found for found, _ in headers.values()), default=0)
        if not best:
            return None
        titles = [title for title, (found, _) in headers.items() if found == best]
        title = _the_one(source, book, titles if best >= 1 else titles[:1])
        name, rows = _whole_sheet(source, book, title)
        above = list(islice(rows, headers[title][1]))
        top = list(islice(rows, HEADER_ROWS))
        header = [*top[0], *[""] * (max(map(len, top)) - len(top[0]))]
        body = chain(top[1:], rows)
        return from_rows(name, header, body, len(above) + 2, source.hints, None, above)


def sheet_rows(source: Source, sheet: str | None) -> tuple[str, list[Row]]:
    """The name and rows of this sheet, or of the only one that has rows of numbers."""
    with _opened(source) as book:
        ranks = {title: _numbers_in_a_row(top) for title, top in _tops(source, book, sheet).items()}
        filled = [title for title, rank in ranks.items() if rank == max(ranks.values()) >= 0]
        if not filled:
            raise InputError(f"{source.name}: the sheet is empty")
        name, rows = _whole_sheet(source, book, _the_one(source, book, filled))
        return name, list(rows)


def _tops(source: Source, book: Any, sheet: str | None) -> dict[str, list[Row]]:
    """The first rows of the named sheet, or of each. All sheets are tracked."""
    tops = {
        found.title: list(islice(_rows(source, found, "", Marks()), HEADER_ROWS))
        for found in book.worksheets
    }
    if source.hints.log.tracked(source.name, "sheet") is None:
        most = Severity.ASSUMED if sheet is None else Severity.NOTED
        levels = [min(most, _severity(top)) for top in tops.values()]
        source.hints.log.track(source.name, "sheet", list(tops), levels.__getitem__)
    if sheet is not None and sheet not in tops:
        raise InputError(f"{source.name}: no sheet {shown(sheet)} among {listed(tops)}")
    return tops if sheet is None else {sheet: tops[sheet]}


def _severity(top: Sequence[Row]) -> Severity:
    kinds = {type(cell) for row in top for cell in row if cell != ""}
    return Severity.ASSUMED if kinds & {int, float} else Severity.NOTED if kinds else Severity.QUIET


def _numbers_in_a_row(top: Sequence[Row]) -> int:
    """2 for a sheet like a matrix, 1 for a list or a dated remark, 0 for text, and -1 if empty."""
    most = max((sum(type(cell) in (int, float) for cell in row) for row in top), default=0)
    return min(2, most) if _severity(top) else -1


def _the_one(source: Source, book: Any, titles: list[str]) -> str:
    titles = [title for title in titles if book[title].sheet_state == "visible"] or titles
    if len(titles) > 1:
        raise InputError(
            f"{source.name}: the sheets {listed(titles)} could each be meant; keep one, "
            "or name the sheet of the edges with --sheet (sheet=)"
        )
    return titles[0]


def _whole_sheet(source: Source, book: Any, title: str) -> tuple[str, Iterator[Row]]:
    name, log = f"{source.name}, sheet {shown(title)}", source.hints.log
    if (sheets := log.tracked(source.name, "sheet")) is not None:
        sheets.use(sheets.names.index(title))
    with book[title]._get_source() as content:
        marks = sheet_marks(source.name, content.read())
    if set(marks.formulas.values()) == {"0"} and _awaits_calculation(source):
        # XlsxWriter, and so pandas, saves 0 for every formula.
        marks.formulas = dict.fromkeys(marks.formulas)
    return name, _rows(source, book[title], name, marks)


def _awaits_calculation(source: Source) -> bool:
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        parts = (name for name in archive.namelist() if name.endswith("workbook.xml"))
        return any(re.search(rb'fullCalcOnLoad="(1|true)"', archive.read(name)) for name in parts)


@contextmanager
def _opened(source: Source) -> Iterator[Any]:
    import openpyxl

    try:
        _check_archive(source)
        with warnings.catch_warnings(action="ignore"):
            yield openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=True)
    except InputError:
        raise
    except Exception as error:  # openpyxl lets errors of every kind escape from a damaged file.
        raise InputError(
            f"{source.name}: this is not an xlsx workbook, or it is cut short or damaged "
            f"({shown(str(error))})"
        ) from None


def _check_archive(source: Source) -> None:
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        limits.check_unpacked_size(source.name, size, len(source.data))
        for member in archive.infolist():
            with archive.open(member) as file:
                _refuse_entities(source.name, file)


def _refuse_entities(name: str, file: IO[bytes]) -> None:
    """Entities are declared before the first element, and a picture is no XML at all."""
    started: list[str] = []
    parser = guarded_parser(name)
    parser.StartElementHandler = lambda tag, _: started.append(tag)
    with suppress(expat.ExpatError):
        while not started and (block := file.read(2**14)):
            parser.Parse(block)


def _rows(source: Source, sheet: Any, name: str, marks: Marks) -> Iterator[Row]:
    # Many programs record a wrong size for the sheet, which would cut rows off.
    sheet.reset_dimensions()
    cells, hidden, read_hidden = 0, set(marks.hidden), []
    for number, row in enumerate(sheet.iter_rows(), 1):
        cells += len(row)
        limits.check_cells(source.name, cells)
        if number > MAX_ROWS:
            raise InputError(f"{source.name}: a sheet is past the limit of {MAX_ROWS:,} rows")
        values = [_checked(cell, name, marks, (number, i)) for i, cell in enumerate(row, 1)]
        if number in hidden and any(value != "" for value in values):
            read_hidden.append(number)
        yield values
    if read_hidden:
        rows = "row {} is" if len(read_hidden) == 1 else "rows {} are"
        source.hints.log.assume(
            f"{name}: {rows.format(listed(read_hidden))} hidden or filtered out, "
            "and read like the others; delete what should not count"
        )


def _checked(cell: Any, name: str, marks: Marks, address: tuple[int, int]) -> object:
    if cell.data_type == "e":
        text, why = str(cell.value), f"it holds the error {cell.value}; mend it, and save again"
    elif not marks.formulas or address not in marks.formulas:
        return _value(cell.value, cell)
    elif marks.formulas[address] is None:
        text = "=?"
        why = "its formula has no saved value; open the workbook in a spreadsheet, and save it"
    else:
        # A spreadsheet computes in binary, and shows and compares 15 digits.
        value = cell.value
        return _value(float(f"{value:.15g}") if type(value) is float else value, cell)
    from openpyxl.utils import get_column_letter

    unreadable = Unreadable(text)
    unreadable.why = f"{name}, cell {get_column_letter(address[1])}{address[0]}: {why}"
    return unreadable


def _value(value: object, cell: Any) -> object:
    if type(value) is float and value.is_integer() and abs(value) < 2**53:
        value = int(value)
    if type(value) is int:
        # A label such as 007 is often the number 7 in the format 000.
        padded = re.fullmatch("00+", cell.number_format or "")
        return str(value).zfill(len(padded[0])) if padded else value
    return value if type(value) is float else cell_text(value)


def workbook_bytes(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """One sheet, in which ints and floats are numbers and all else is text, never a formula."""
    import openpyxl
    from openpyxl.cell import WriteOnlyCell

    table = [[_storable(value) for value in row] for row in chain([header], rows)]
    if len(table) > MAX_ROWS:
        raise InputError(f"a sheet holds at most {MAX_ROWS:,} rows; write a .csv file instead")
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("edges")

    def cell(value: Any) -> object:
        if not isinstance(value, str):
            return value
        written = WriteOnlyCell(sheet, value)
        written.data_type = "s"
        return written

    for row in table:
        sheet.append([cell(value) for value in row])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _storable(value: object) -> object:
    text = cell_text(value)
    # A sheet keeps 15 digits, so longer numbers stay text.
    if type(value) in (int, float) and re.fullmatch(r"-?[0-9.]{1,15}", text):
        return value
    if len(text) > MAX_TEXT or _UNWRITABLE.search(text):
        raise InputError(f"a sheet cannot hold the text {shown(text)}; write a .csv file instead")
    return text or None

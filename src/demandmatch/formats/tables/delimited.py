"""Reading and writing CSV, TSV and other delimited text. The delimiter is found by trial."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from demandmatch.formats.files.source import Source
from demandmatch.formats.tables.labels import cell_text, formula_escaped
from demandmatch.formats.tables.rows import HEADER_ROWS, HeaderScore, find_header, from_rows
from demandmatch.formats.tables.table import Table
from demandmatch.model.errors import InputError

DELIMITERS = ",;\t| "
_SAMPLE = 2**18


def read_delimited(source: Source, score: HeaderScore) -> Table | None:
    """The table under the best header that any delimiter shows, if any row is like a header."""
    sample = source.text[:_SAMPLE]
    found = {d: find_header(sample_rows(sample, d), score) for d in DELIMITERS}
    delimiter = max(found, key=lambda d: found[d][0])
    best, position = found[delimiter]
    if not best:
        return None
    rows = delimited_rows(source, delimiter, position)
    above = list(islice(sample_rows(sample, delimiter), position))
    header = next(rows, [])
    return from_rows(source.name, header, rows, position + 2, source.hints, delimiter, above)


def even_delimiter(source: Source, width: int | None) -> str:
    """The delimiter that cuts the most of the first lines into `width` cells, or else into several.

    A comma may be a decimal mark and a space part of a label, so the others go first.
    """

    def cut(delimiter: str) -> tuple[int, int]:
        rows = list(islice(sample_rows(source.text[:_SAMPLE], delimiter), HEADER_ROWS))
        even = (len(row) >= width and not any(row[width:]) for row in rows) if width else ()
        return sum(even), sum(len(row) > 1 for row in rows)

    return max("\t;|, ", key=cut)


def sample_rows(text: str, delimiter: str) -> Iterator[list[str]]:
    """The rows of a file's first lines, leniently: a title may hold a stray quote."""
    try:
        for line in io.StringIO(text, newline=""):
            yield from csv.reader([line], delimiter=delimiter, skipinitialspace=True)
    except csv.Error:
        return


def delimited_rows(source: Source, delimiter: str, skipped: int) -> Iterator[list[str]]:
    """The rows after some lines, strictly: a quote left open would swallow the rows below it."""
    text = source.text
    if delimiter != " " and '" ' in text:
        text = _without_padding(text, delimiter)
    # StringIO would hold four bytes for each character.
    content = io.BytesIO(text.encode("utf-8", "surrogatepass"))
    lines = io.TextIOWrapper(content, "utf-8", "surrogatepass", newline="")
    reader = csv.reader(
        islice(lines, skipped, None), delimiter=delimiter, skipinitialspace=True, strict=True
    )
    try:
        yield from reader
    except csv.Error as error:
        cause = "a quote is never closed" if "end of data" in str(error) else error
        raise InputError(f"{source.name}, line {skipped + reader.line_num}: {cause}") from None


def _without_padding(text: str, delimiter: str) -> str:
    """The text without spaces after quoted cells, which the strict reader refuses."""
    edge = re.escape(delimiter) + r"\r\n"
    return re.sub(rf'(?<![^{edge}])( *+"(?:[^"]++|"")*+") *+', r"\1", text)


def delimited_text(
    header: Sequence[str], rows: Iterable[Sequence[object]], delimiter: str
) -> Iterator[str]:
    """A table in pieces, with no cell that a spreadsheet would run."""
    remaining = chain([header], rows)
    while chunk := list(islice(remaining, 5000)):
        piece = io.StringIO()
        writer = csv.writer(piece, delimiter=delimiter)
        writer.writerows([formula_escaped(cell_text(cell)) for cell in row] for row in chunk)
        yield piece.getvalue()

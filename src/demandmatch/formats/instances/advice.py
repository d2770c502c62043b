"""What to do with a file that is no instance as it stands."""

import re
from contextlib import suppress
from itertools import islice

from demandmatch.formats.files.source import Hints, Source
from demandmatch.formats.tables.finding import all_rows
from demandmatch.formats.tables.labels import looks_numeric, trimmed
from demandmatch.formats.tables.rows import HEADER_ROWS, is_comment
from demandmatch.model.errors import InputError
from demandmatch.model.headings import plain_name

_THROUGH = "which is not read here. In Python: dm.from_networkx({})"
_FOREIGN = {
    r"(?:(?:#|Creator |Version ).*\s+)*+graph\s*\[": "GML, " + _THROUGH.format("nx.read_gml(path)"),
    r"(?:<[?!][^>]*>\s*)*+<gexf": "GEXF, " + _THROUGH.format("nx.read_gexf(path)"),
    r"(?i:(?:%.*\s+)*+\*(?:network|vertices))": "Pajek, " + _THROUGH.format("nx.read_pajek(path)"),
    r"(?:strict )?(?:di)?graph\b[^{\n]*\s*\{": "DOT, "
    + _THROUGH.format("nx.nx_pydot.read_dot(path)"),
    r"\S+ \S+ \{['}]": "networkx's edge list, " + _THROUGH.format("nx.read_edgelist(path)"),
    r"%%MatrixMarket": "Matrix Market, which is not read here. "
    "In Python: dm.from_matrix(scipy.io.mmread(path), 'profit', ...)",
    r"(?:c\b.*\s+)*+p (?:edge|edges|col) ": "a DIMACS graph, which has no demands or capacities. "
    "`demandmatch generate stable-set --graph FILE` makes an instance of it",
    r'\{"[^\n]*\}\s*\n\{"': "JSON Lines, which is not read here. "
    "In Python: dm.from_frame(pandas.read_json(path, lines=True), ...)",
    r'\[\s*(?:\{\s*"|\[\s*["0-9])': "a JSON list, and an instance in JSON is an object "
    'with "nodes" and "edges". '
    "In Python, a list of edges is dm.from_edges(json.load(file), capacities)",
}
_BINARY = {
    b"\x93NUMPY": "a numpy array. In Python: dm.from_matrix(numpy.load(path), 'profit', ...)",
    b"SQLite format 3": "a database. In Python: dm.from_frame(pandas.read_sql(...), ...)",
    b"ARROW1": "an Arrow file. In Python: dm.from_frame(polars.read_ipc(path), ...)",
}


def foreign_advice(source: Source) -> str | None:
    """What the file is and how to get it in, if it is in a known format that we do not read."""
    for start, what in _BINARY.items():
        if source.data.startswith(start):
            return f"this is {what}"
    if b"opendocument.spreadsheet" in source.data[:100]:
        return "this is an OpenDocument spreadsheet; save it as xlsx or CSV"
    head = "" if source.kind == "workbook" else source.text[:2000].lstrip()
    return next(
        (f"this is {what}" for form, what in _FOREIGN.items() if re.match(form, head)), None
    )


def limits_advice(hints: Hints) -> str:
    """The sentence that points to limits, for a table with no ends or with several resources."""
    form = (
        "--limit 'weight <= 9' --limit 'count per team <= 2' (limits=)"
        if hints.option.startswith("--")
        else "limits=[dm.Limit('weight', at_most=9), dm.Limit(per='team', at_most=2)]"
    )
    return f"If each row is a choice, limits on its columns need no ends or capacities: {form}"


def table_advice(source: Source) -> str:
    """The options that suit a table without the usual headings, going by its first rows."""
    if source.name.lower().endswith(".lp"):
        return "a CPLEX LP file runs from Maximize or Minimize to End, with \\ before a comment"
    named = "name its columns with --source-column, --target-column and --demand-column"
    matrix = "if it is a matrix, say what it holds with --matrix demand, profit or cost"
    rows: list[list[str]] = []
    with suppress(InputError):
        found = islice(all_rows(source, source.hints.sheet)[1], HEADER_ROWS)
        filled = (row for row in found if any(map(trimmed, row)) and not is_comment(row))
        rows = [[trimmed(cell) for cell in row] for row in filled]
    if not rows:
        return named
    width = len(rows[0]) - (not rows[0][-1] and len(rows[0]) > 1)
    numeric = [[looks_numeric(cell) or not cell for cell in row] for row in rows]
    if all(map(all, numeric)) and (width < 2 or len(set(map(len, rows))) > 1):
        return (
            "these are bare numbers in a layout that only you know. Write a row for each edge "
            "under the header source,target,demand,profit; or in Python, pass the numbers to "
            "dm.from_matrix, dm.assign or dm.knapsack"
        )
    grid = width > 2 and all(all(row[1:]) for row in numeric[1:])
    if {"weight", "size", "demand"} & set(map(plain_name, rows[0])) and (grid or width == 2):
        return (
            f"if these are items for one knapsack, give its capacity with --knapsack N; or {named}"
        )
    if any(map(looks_numeric, rows[0])) or (width == 2 and not grid and len(rows) > 1):
        header = ",".join(["source", "target", "demand", "profit", *"x" * (width - 4)][:width])
        headless = f"if it has no header, give its columns in order, as in --header {header}"
        return (
            f"{headless}; {matrix}"
            if grid
            else headless
            if any(numeric[0])
            else f"{named}; {headless}"
        )
    return f"{named}; or {matrix}" if grid else named

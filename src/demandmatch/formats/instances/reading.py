"""`read`: an instance from a file of any kind."""

import codecs
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from demandmatch.arguments.input_log import InputLog, warn
from demandmatch.formats.files.overrides import Labels, Names, Overrides
from demandmatch.formats.files.source import FilePath, Hints, Source, collector_paused, open_source
from demandmatch.formats.instances.advice import foreign_advice, limits_advice, table_advice
from demandmatch.formats.instances.amounts import end_column
from demandmatch.formats.instances.assembly import assemble
from demandmatch.formats.instances.choices import assemble_choices, choices_table
from demandmatch.formats.instances.graph import SIDES, Graph
from demandmatch.formats.instances.graphml import read_graphml
from demandmatch.formats.instances.items import assemble_items, items_score
from demandmatch.formats.instances.matrices import Holds, read_matrix_file
from demandmatch.formats.instances.node_link import read_node_link
from demandmatch.formats.instances.node_tables import node_table_score
from demandmatch.formats.instances.settings import NodeAmounts, ReadSettings
from demandmatch.formats.limits.limit import Limit
from demandmatch.formats.limits.parsing import given_limits
from demandmatch.formats.models.reading import model_format, read_model
from demandmatch.formats.tables.columns import check_nameable
from demandmatch.formats.tables.finding import find_table, headed_table, no_header
from demandmatch.formats.tables.rows import has_roles
from demandmatch.formats.tables.table import Table
from demandmatch.formats.tables.workbook import read_workbook
from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Number, shown


def read(
    path: FilePath,
    *,
    capacities: FilePath | Mapping[Any, Number] | Iterable[Any] | None = None,
    capacity: NodeAmounts = None,
    bipartite: bool = False,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    demand: Number | None = None,
    min_load: NodeAmounts = None,
    source_capacity: NodeAmounts = None,
    target_capacity: NodeAmounts = None,
    source_min_load: NodeAmounts = None,
    target_min_load: NodeAmounts = None,
    header: str | Sequence[str] | None = None,
    matrix: Holds | None = None,
    knapsack: Number | None = None,
    limits: Iterable[Limit | str] | None = None,
    labels: Labels | None = None,
    skip: Names = None,
    keep: Names = None,
) -> Instance:
    """An instance from node-link JSON, GraphML, a table (CSV, TSV, xlsx) or a model (LP, MPS).

    `capacities` is one or more files, a mapping, a Series, a frame or an array. A node that has no
    number of its own gets its side's, or else `capacity` and `min_load`; a least load may be
    "full". `demand` serves each edge that has none. With `bipartite`, a label as a source and as a
    target is two nodes. `columns` names the columns or attributes, as in `{"cost": "EUR"}`.
    `encoding`, `decimal` and `sheet` settle what a file leaves open.

    `header` gives the headings of a table that has none. `matrix` says what a matrix holds, and
    `knapsack` is the capacity for a table of items. `labels` says whether "both" the rows and the
    columns of a matrix have labels, only its "rows" or "columns", or "none". `skip` names rows and
    columns to leave out, and `keep` those that count though they look like totals or ids.

    `limits` bound totals over the chosen rows; each is a `Limit` or its text. With them, a table
    needs no ends.

    What was assumed or left unused is in the instance's `notes`. If it could change the answer,
    it is an `AssumptionWarning` too.
    """
    columns = {} if columns is None else columns
    check_nameable(columns)
    log = InputLog()
    hints = Hints(columns, encoding, decimal, sheet, log)
    hints = replace(hints, overrides=Overrides(log, labels, skip, keep))
    options = {
        "capacities": capacities,
        "capacity": capacity,
        "demand": demand,
        "min_load": min_load,
        "source_capacity": source_capacity,
        "target_capacity": target_capacity,
        "source_min_load": source_min_load,
        "target_min_load": target_min_load,
        "sheet": sheet,
    }
    stated = None if limits is None else given_limits(limits)
    settings = ReadSettings(hints, options, bipartite or matrix is not None, limits=stated)
    instance = parse_instance(
        open_source(path, hints), settings, _headings(header), matrix, knapsack
    )
    warn(instance.notes)
    return instance


def _headings(header: object) -> list[str] | None:
    if header is None:
        return None
    names = header.split(",") if isinstance(header, str) else header
    if not (isinstance(names, list | tuple) and names and all(type(n) is str for n in names)):
        raise InputError(f"header is a list of the columns' names, not {shown(header)}")
    return list(names)


def parse_instance(
    source: Source,
    settings: ReadSettings,
    header: Sequence[str] | None = None,
    matrix: Holds | None = None,
    knapsack: object = None,
) -> Instance:
    """The instance in a file that is open already. Its content says which reader it gets."""
    if matrix is None and source.hints.overrides.labels is not None:
        raise InputError("--labels (labels=) is for a matrix; say what it holds with --matrix")
    with collector_paused():
        try:
            if model_format(source) is not None:
                given = {"header": header, "matrix": matrix, "knapsack": knapsack}
                return _model(source, settings, [name for name in given if given[name] is not None])
            choices = matrix is None and _holds_choices(source, settings, knapsack)
            if choices and header is None:
                graph = Graph(choices_table(source, settings.limits or ()))
            else:
                graph = _graph(source, settings, header, matrix, knapsack is not None)
        except InputError:
            if advice := foreign_advice(source):
                raise InputError(f"{source.name}: {advice}") from None
            raise
        graph = replace(graph, bom=source.data.startswith(codecs.BOM_UTF8))
        if source.kind == "workbook":
            settings.use("sheet")
            if knapsack is None and not choices and "capacities" not in settings.options:
                _add_capacity_sheet(source, settings, graph.matrix.nouns if graph.matrix else SIDES)
        del source  # A large file's bytes and text would outweigh the instance.
        if choices:
            return assemble_choices(graph, settings, knapsack)
        if matrix is not None and settings.limits and not settings.names_nodes:
            settings.options = {"capacity": "inf", "demand": 1}  # The limits say all there is.
        return (
            assemble(graph, settings)
            if knapsack is None
            else assemble_items(graph, knapsack, settings)
        )


def _model(source: Source, settings: ReadSettings, given: list[str]) -> Instance:
    given += ["limit"] if settings.limits else []
    given += [*settings.options, *(f"{role}_column" for role in settings.hints.columns)]
    if given or settings.bipartite:
        option = f"--{[*given, 'bipartite'][0].replace('_', '-')}"
        raise InputError(f"{source.name}: a model file states the whole problem; drop {option}")
    return read_model(source)


def _holds_choices(source: Source, settings: ReadSettings, knapsack: object) -> bool:
    """Whether limits state the problem on a plain table, which then needs no ends."""
    if settings.limits is None or source.kind in ("json", "xml"):
        return False
    if knapsack is not None:
        return True
    if settings.names_nodes or settings.bipartite:
        return False
    # A workbook may hold the capacities too. This look at it is left out of the log.
    aside = replace(source, hints=replace(source.hints, log=InputLog()))
    if source.kind != "workbook" or _capacity_sheet(aside) is None:
        return True
    ends = has_roles(source.hints, *SIDES)
    return read_workbook(aside, lambda row: ends(row) == 1, source.hints.sheet) is None


def _graph(
    source: Source,
    settings: ReadSettings,
    header: Sequence[str] | None,
    matrix: Holds | None,
    items: bool,
) -> Graph:
    if matrix is not None and items:
        raise InputError("a file is a matrix or a table of items: give --matrix or --knapsack")
    if source.kind in ("json", "xml"):
        if header is not None or matrix is not None or items:
            raise InputError(
                f"{source.name}: --header, --matrix and --knapsack are for tables, "
                f"and this is {source.kind.upper()}"
            )
        return read_node_link(source) if source.kind == "json" else read_graphml(source)
    if matrix is not None:
        # What is skipped in the matrix, such as a row `capacity`, counts in the tables beside it.
        settings.hints = replace(settings.hints, overrides=Overrides())
        return read_matrix_file(source, matrix, header)
    if header is not None:
        return Graph(headed_table(source, header, source.hints.sheet))
    return Graph(_items(source) if items else _edges(source, settings))


def _items(source: Source) -> Table:
    table = find_table(source, items_score(source.hints), source.hints.sheet)
    if table is None:
        advice = "name other columns with --demand-column and --profit-column, or give --header"
        raise no_header(source, ("weight", "value"), advice)
    return table


def _edges(source: Source, settings: ReadSettings) -> Table:
    demands = ["demand|source_demand|target_demand"] if settings.default("demand") is None else []
    table = find_table(source, has_roles(source.hints, *SIDES, *demands), source.hints.sheet)
    if table is None or not any(table.has(side) or side in source.hints.columns for side in SIDES):
        advice = f"{table_advice(source)}. {limits_advice(source.hints)}"
        raise no_header(source, (*SIDES, "demand"), advice)
    for side in SIDES:
        end_column(table, side)
    return table


def _capacity_sheet(source: Source, words: Sequence[str] = SIDES) -> Table | None:
    """The sheet that lists nodes, which may stand under the edges' own `words` for their ends."""
    headings = {s: source.hints.columns.get(s, w) for s, w in zip(SIDES, words, strict=True)}
    nodes, ends = node_table_score(source.hints, headings), has_roles(source.hints, *SIDES)
    return read_workbook(source, lambda row: nodes(row) == 1 and ends(row) < 1)


def _add_capacity_sheet(source: Source, settings: ReadSettings, ends: Sequence[str]) -> None:
    if (table := _capacity_sheet(replace(source, hints=settings.hints), ends)) is not None:
        settings.options = {**settings.options, "capacities": table}

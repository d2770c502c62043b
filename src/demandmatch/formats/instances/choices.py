"""A table with a row for each possible choice and no ends, on which limits state the problem."""

from collections.abc import Sequence
from dataclasses import replace

from demandmatch.arguments.input_log import Severity
from demandmatch.arguments.scaling import scaled_column
from demandmatch.formats.files.source import Source
from demandmatch.formats.instances.amounts import (
    objective_cells,
    objective_roles,
    required_rows,
)
from demandmatch.formats.instances.graph import Graph
from demandmatch.formats.instances.items import check_item_options, item_columns
from demandmatch.formats.instances.settings import ReadSettings, is_full
from demandmatch.formats.limits.columns import (
    bind_limits,
    columns_called,
    has_headings,
    headings_of,
    read_totals,
)
from demandmatch.formats.limits.limit import Limit
from demandmatch.formats.tables.finding import any_table
from demandmatch.formats.tables.frames import with_rows_left
from demandmatch.formats.tables.margins import without_margins
from demandmatch.formats.tables.table import Table
from demandmatch.formats.tables.units import with_units_row
from demandmatch.model.description import Wording, short
from demandmatch.model.instance import Instance
from demandmatch.model.origin import Origin


def choices_table(source: Source, limits: Sequence[Limit]) -> Table:
    """The table whose header has the most of the columns that the user names."""
    named = [*headings_of(limits), *source.hints.columns.values()]
    return any_table(source, has_headings(named or ["profit", "value"]), source.hints.sheet)


def assemble_choices(graph: Graph, settings: ReadSettings, knapsack: object = None) -> Instance:
    """The instance of `settings.limits`. A knapsack is one more limit, on the items' weight."""
    from demandmatch.formats.limits.adding import with_limits  # It needs numpy.

    table, limits = graph.edges, list(settings.limits or ())
    if knapsack is not None:
        table, weight = _knapsack_limit(table, knapsack, settings)
        limits.insert(0, weight)
    bound = bind_limits(table, limits, {})
    roles = objective_roles(table)
    worth = roles.get("cost", roles.get("profit"))
    also = [] if worth is None else [worth]
    numeric = [*also, *(columns.total for columns in bound if columns.total is not None)]
    texts = [i for i in range(len(table.columns)) if i not in (*numeric, roles.get("required"))]
    if texts:
        table = with_units_row(table, texts[:1], numeric)
    table = without_margins(table, texts[0] if texts else None, numeric)
    totals, cells = read_totals(table, bound, also)
    count, costs = len(table.numbers), "cost" in roles
    values = objective_cells(table, worth, cells[0] if cells else [])
    what = "cost" if costs else "profit"
    profit, scale = scaled_column(values, what, table.place, signed=True, negated=costs)
    form = (False, table.delimiter or ",", graph.bom, graph.given)
    free = Instance(
        *((),) * 5,
        profit=tuple(profit),
        profit_scale=scale,
        costs=costs,
        required=tuple(required_rows(table, roles)),
        origin=with_rows_left(Origin(table.columns, table.cells, roles, *form), table),
        end_start=(0,) * (count + 1),
        wording=Wording(worth="" if worth is None else short(table.columns[worth].strip())),
    )
    instance = with_limits(free, table, bound, totals, "row", {})
    # The user names every column that counts, so another that has numbers is no cause for doubt.
    table.parts.severity = lambda i: min(
        table.severity(i), Severity.ASSUMED if table.suggest(i) else Severity.NOTED
    )
    return replace(instance, notes=table.hints.log.close())


def _knapsack_limit(table: Table, capacity: object, settings: ReadSettings) -> tuple[Table, Limit]:
    """The knapsack as a limit. Of several likely weights, it takes the one that has no limit."""
    check_item_options(capacity, settings)
    found = item_columns(table.columns, "demand", table.hints)
    totals = [limit.total for limit in settings.limits or () if limit.total is not None]
    limited = {i for heading in totals for i in columns_called(table.columns, heading)}
    found = [i for i in found if i not in limited] or found
    if (weight := table.at_most_one("demand", found, table.advice("demand"))) is None:
        if settings.default("demand") is None or "demand" in table.hints.columns:
            raise table.lacks("demand")
        settings.use("demand")
        weight, cells = -1, [str(settings.default("demand"))] * len(table.numbers)
        table = table.changed(columns=(*table.columns, "demand"), cells=(*table.cells, cells))
    settings.use("min_load")
    least = settings.options.get("min_load")
    bounds = {"exactly": capacity} if is_full(least) else {"at_least": least, "at_most": capacity}
    return table, Limit(table.columns[weight].strip(), **bounds)  # type: ignore[arg-type]

"""Outside node prices: a table, a JSON object or list, a mapping, or a solver's dual values."""

from collections.abc import Hashable, Iterable, Mapping, Set

from demandmatch.formats.answers.answer import Reading, ratio
from demandmatch.formats.answers.objects import answer_table, index_of, items_of
from demandmatch.formats.answers.solver_files import (
    SolverFile,
    parse_gurobi_json,
    parse_solver_file,
)
from demandmatch.formats.files.json_text import Fields, parse_json
from demandmatch.formats.files.source import Hints, Source
from demandmatch.formats.instances.nodes import Nodes, node_rows
from demandmatch.formats.models.naming import ModelNaming
from demandmatch.formats.models.writing import PLACEHOLDER, model_rows
from demandmatch.formats.tables.cell_numbers import number_columns
from demandmatch.formats.tables.finding import require_table
from demandmatch.formats.tables.frames import is_frame
from demandmatch.formats.tables.table import Table
from demandmatch.model.errors import InputError, Rejected
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact, shown
from demandmatch.model.origin import Sided, unsided


def read_prices(instance: Instance, given: object, hints: Hints) -> dict[int, Exact]:
    """Each priced node's price, from a file or a Python value: profit for a unit of capacity.

    A negative price is a bonus for a unit of load, at a node with a least load.
    """
    if not isinstance(source := given, Source):
        return _listed_prices(Reading(instance, "the prices", hints), given)
    reading = Reading(instance, source.name, source.hints)
    if source.kind == "json":
        document = parse_json(source)
        if isinstance(document, dict) and isinstance(document.get("SolutionInfo"), dict):
            others = [key for key in document if key not in ("SolutionInfo", "Vars", "Constrs")]
            reading.log.track(source.name, "member", others)
            return _duals(reading, parse_gurobi_json(Fields(document, source.name)))
        return _listed_prices(reading, document)
    if (solver := parse_solver_file(source)) is not None:
        return _duals(reading, solver)
    return _table_prices(instance, require_table(source, "node", "price"))


def _listed_prices(reading: Reading, prices: object) -> dict[int, Exact]:
    """Prices by label in a frame, a Series or a mapping, or in a list with one for each node."""
    instance, name = reading.instance, reading.name
    if is_frame(prices):
        return _table_prices(instance, answer_table(reading, prices, "entry"))
    if isinstance(prices, Mapping):
        return _by_label(reading, list(prices), list(prices.values()))
    items = items_of(prices)
    if not isinstance(items, Iterable) or isinstance(items, str | bytes | Set):
        raise InputError(f"{name}: expected a price for each node's label, found {shown(prices)}")
    values = list(items)
    if (index := index_of(prices)) is not None:
        return _by_label(reading, index, values)
    labels = [unsided(label) for label in instance.labels]
    counting = list(range(len(values)))
    if set(labels) == set(counting) and labels != counting:
        if hasattr(prices, "iloc"):
            return _by_label(reading, list(counting), values)
        reading.log.assume(
            f"{name}: they were read in the order of the instance's nodes, which starts with "
            f"{shown(labels[:3])}; to go by label, give a mapping"
        )
    if len(values) != instance.node_count:
        raise InputError(f"{name}: there are {len(values)} prices for {instance.node_count} nodes")
    return {v: ratio(value, f"{name}, entry {v}") for v, value in enumerate(values)}


def _by_label(reading: Reading, labels: list[Hashable], values: list[object]) -> dict[int, Exact]:
    hints = Hints(log=reading.log)
    table = Table(
        reading.name, ("node", "price"), (labels, values), range(len(labels)), hints, "entry"
    )
    return _table_prices(reading.instance, table)


def _table_prices(instance: Instance, table: Table) -> dict[int, Exact]:
    nodes = Nodes({label: v for v, label in enumerate(instance.labels)})
    column = table.require("price")
    (values,) = number_columns(table, [column])
    table.check_filled(column, values)
    prices: dict[int, Exact] = {}
    sided = any(isinstance(label, Sided) for label in instance.labels)
    for row, label, side in node_rows(table, nodes, sided):
        price = ratio(values[row], f"{table.place(row)}, price")
        named = nodes.named(table, row, label, side)
        if not named:
            noun = instance.naming.node_noun
            raise Rejected(f"{table.place(row)}: the instance has no {noun} {shown(label)}")
        for v in named:
            if prices.setdefault(v, price) != price:
                raise InputError(f"{table.place(row)}: {instance.node_name(v)} has two prices")
    return prices


def _duals(reading: Reading, solver: SolverFile) -> dict[int, Exact]:
    name = reading.name
    if not (solver.solved and solver.duals):
        raise InputError(
            f"{name}: this {solver.solver} file has no dual values; solve the LP relaxation, "
            "and have the solver write its rows"
        )
    if isinstance(naming := reading.instance.naming, ModelNaming):
        return _duals_of_model_file(reading, solver, naming)
    rows = model_rows(reading.instance)
    by_name = {key: row for i, row in enumerate(rows) for key in (row.name, i)}
    duals: dict[tuple[int, int], Exact] = {}
    for key, value in solver.duals:
        if key not in by_name and rows and key != PLACEHOLDER:
            raise InputError(
                f"{name}: the model has no row {shown(key)}; `demandmatch export` calls node v's "
                "row n<v>. For another model, give a table with the columns node and price"
            )
        if key in by_name and (node := by_name[key].node) is not None:
            sign = -1 if by_name[key].at_least else 1
            dual = sign * ratio(value, f"{name}, row {key}")
            if duals.setdefault((node, sign), dual) != dual:
                raise InputError(f"{name}: the row {shown(key)} has two dual values")
    # Solvers differ in the sign of a dual, and leave noise around 0. Any prices give a bound.
    convention = -1 if sum(duals.values()) < 0 else 1
    prices: dict[int, Exact] = {}
    for (node, sign), dual in duals.items():
        prices[node] = prices.get(node, 0) + sign * max(0, convention * dual)
    return prices


def _duals_of_model_file(
    reading: Reading, solver: SolverFile, naming: ModelNaming
) -> dict[int, Exact]:
    """The duals of a model's own rows. The inequalities show which sign the solver gives them."""
    instance = reading.instance
    by_name = {key: row for i, row in enumerate(naming.rows) for key in (row.name, i)}
    duals: dict[int, Exact] = {}
    agreement: Exact = 0
    for key, value in solver.duals:
        if key not in by_name:
            raise InputError(f"{reading.name}: the model has no row {shown(key)}")
        row, dual = by_name[key], ratio(value, f"{reading.name}, row {key}")
        duals[row.node] = duals.get(row.node, 0) + row.sign * dual
        agreement += dual * (isinstance(row.lower, float) - isinstance(row.upper, float))
    convention = -1 if agreement < 0 or (not agreement and instance.costs) else 1
    # A price of the wrong sign for its node is noise, or belongs to a limit that every set meets.
    return {
        v: price
        for v, dual in duals.items()
        if (
            instance.capacity[v] is not None
            if (price := convention * dual) > 0
            else instance.least_load(v)
        )
    }

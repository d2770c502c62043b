"""A set of edges in the forms of other libraries: a frame, a mask, and the nodes' loads."""

import re
from collections.abc import Hashable, Sequence
from decimal import Decimal
from fractions import Fraction
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from demandmatch.model.errors import InputError, MissingExtraError
from demandmatch.model.instance import Instance
from demandmatch.model.limits import LimitNaming
from demandmatch.model.loads import node_loads
from demandmatch.model.numbers import Exact, decimal_text, plain_number, shown, unscaled
from demandmatch.model.origin import Grid

_LIBRARIES = ("pandas", "polars")
_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]{0,14})(?:\.[0-9]{1,17})?")


def loads(instance: Instance, edges: Sequence[int]) -> dict[Hashable, Exact]:
    """The load at each node by its label, or each row's activity for a model file."""
    if (stated := instance.naming.loads(instance, edges)) is not None:
        return stated
    totals = zip(instance.labels, node_loads(instance, edges), strict=True)
    return {label: unscaled(load, instance.demand_scale) for label, load in totals}


def mask(instance: Instance, edges: Sequence[int]) -> Any:
    """A flag for each edge, in the input's form: a matrix, a Series, or else an array."""
    numpy, given, chosen = import_module("numpy"), instance.table.given, list(edges)
    if isinstance(given, Grid):
        instance = instance.naming.graph or instance
        rows = [instance.source[e] for e in chosen]
        columns = [instance.target[e] - given.shape[0] for e in chosen]
        if given.sparse:
            marks = (numpy.ones(len(chosen), bool), (rows, columns))
            return import_module("scipy.sparse").csr_array(marks, shape=given.shape)
        grid = numpy.zeros(given.shape, bool)
        grid[rows, columns] = True
        return grid if given.axes is None else import_module("pandas").DataFrame(grid, *given.axes)
    flags = numpy.zeros(instance.edge_count, bool)
    flags[chosen] = True
    flags = flags[: instance.naming.own_edge_count(instance)]
    if (whole := instance.table.whole) is not None:
        given, kept, flags = whole.frame, flags, numpy.zeros(len(whole.frame), bool)
        flags[list(whole.positions)] = kept
    match _library_of(given):
        case "pandas":
            return import_module("pandas").Series(
                flags, getattr(given, "index", None), name="chosen"
            )
        case "polars":
            return import_module("polars").Series("chosen", flags)
    return flags


def to_frame(instance: Instance, edges: Sequence[int], library: str | None) -> Any:
    """These edges' rows as a pandas or polars frame, by default of the input's library."""
    given: Any = instance.table.given
    own, chosen = _library_of(given), instance.naming.own_edges(instance, edges)
    if library is None:
        library = own or next(filter(find_spec, _LIBRARIES), _LIBRARIES[0])
    if library not in _LIBRARIES:
        raise InputError(f"library is 'pandas' or 'polars', not {shown(library)}")
    if library == own:
        return given.iloc[chosen].copy() if own == "pandas" else given[chosen, :]
    try:
        module = import_module(library)
    except ImportError:
        raise MissingExtraError(f"a frame needs {library}: pip install {library}") from None
    columns = _columns(instance, chosen)
    if library == "pandas":
        return module.DataFrame(columns, index=module.Index(chosen, dtype=int, name="position"))
    return module.DataFrame([_polars_series(module, *column) for column in columns.items()])


def _library_of(given: object) -> str | None:
    homes = {kind.__module__.partition(".")[0] for kind in type(given).__mro__}
    return next((library for library in _LIBRARIES if library in homes), None)


def _columns(instance: Instance, edges: list[int]) -> dict[str, list[Any]]:
    """The input's columns at these edges. Labels stay as they are, and numbers become numbers."""
    table, required = instance.table, set(instance.required)
    naming, graph = instance.naming, instance.naming.graph or instance
    totals = naming.totals if isinstance(naming, LimitNaming) else {}
    amounts = {
        "demand": (graph.demand, graph.demand_scale, 1),
        "source_demand": (graph.demand, graph.demand_scale, 1),
        "target_demand": (graph.demand_at_target, graph.demand_scale, 1),
        "profit": (instance.profit, instance.profit_scale, 1),
        "cost": (instance.profit, instance.profit_scale, -1),
    }
    roles = {column: role for role, column in table.roles.items()}
    columns: dict[str, list[Any]] = {}
    for i, (name, cells) in enumerate(zip(table.columns, table.cells, strict=True)):
        while name in columns:
            name += "_"
        role = roles.get(i)
        if role in amounts or i in totals:
            whole, scale, sign = amounts[role] if role in amounts else (*totals[i], 1)
            bonus = instance.bonus if role in ("profit", "cost") else 0
            values = [unscaled(sign * (whole[e] - bonus), scale) for e in edges]
            columns[name] = _numbers(values, scale > 1)
        elif role == "required":
            columns[name] = [e in required for e in edges]
        else:
            columns[name] = [cells[e] for e in edges] if role else _others(cells, edges)
    return columns


def _numbers(values: list[Exact], fractional: bool) -> list[Any]:
    """Ints or floats, unless one of them would lose digits as a float."""
    if not fractional:
        return list(values)
    if any(isinstance(plain_number(Fraction(value)), str) for value in values):
        return [Decimal(decimal_text(value)) for value in values]
    return list(map(float, values))


def _others(cells: Sequence[object], edges: list[int]) -> list[Any]:
    """A column that plays no part is numbers if all of it is, in a form that loses nothing."""
    texts = {str(cell).strip() for cell in cells if cell is not None} - {""}
    if not all(map(_NUMBER.fullmatch, texts)):
        return [cells[e] for e in edges]
    kind = float if any("." in text for text in texts) else int
    chosen = ("" if cells[e] is None else str(cells[e]).strip() for e in edges)
    return [kind(text) if text else None for text in chosen]


def _polars_series(polars: Any, name: str, values: list[Any]) -> Any:
    try:
        return polars.Series(name, values)
    except (TypeError, OverflowError, RuntimeError):  # Labels of mixed types, or huge numbers.
        return polars.Series(name, values, dtype=polars.Object)

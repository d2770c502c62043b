"""Each edge's demands, its profit or cost, and whether it is required."""

from dataclasses import dataclass

from demandmatch.arguments.input_log import Severity
from demandmatch.formats.instances.advice import limits_advice
from demandmatch.formats.instances.graph import SIDES, Graph
from demandmatch.formats.instances.settings import ReadSettings
from demandmatch.formats.tables.cell_numbers import number_columns
from demandmatch.formats.tables.columns import EDGE_ROLES
from demandmatch.formats.tables.labels import trimmed
from demandmatch.formats.tables.table import Table, has_none
from demandmatch.formats.tables.units import Unit, unit_of
from demandmatch.formats.tables.unused import FLAGS
from demandmatch.model.errors import InputError
from demandmatch.model.headings import plain_name
from demandmatch.model.numbers import exact, listed, shown
from demandmatch.model.origin import Side

ENDS = ("source_demand", "target_demand")
AMOUNTS = ("demand", *ENDS, "profit", "cost")


@dataclass(frozen=True)
class Amounts:
    """The edges' numbers, as columns of cells that are yet to be validated."""

    demand: list[object]
    target_demand: list[object] | None
    profit: list[object]
    """The costs, if the roles have a cost."""
    required: list[int]
    units: dict[Side, list[Unit]]
    """Of the demands at each end."""
    plain: bool
    """Whether the column of the demand gives all of `demand`."""


def edge_roles(graph: Graph) -> dict[str, int]:
    """The column of each role that the edges have. An option outranks a heading."""
    edges, named, roles = graph.edges, graph.edges.hints.columns, dict(graph.roles)
    edges.use(*roles.values())
    for role in EDGE_ROLES:
        if role in named or (role in SIDES and role not in roles):
            roles[role] = end_column(edges, role) if role in SIDES else edges.require(role)
    if roles["source"] == roles["target"]:
        raise InputError(f"{edges.name}: one column cannot be both the source and the target")
    if "profit" in roles and "cost" in roles:
        raise InputError(f"{edges.name}: name the profit or the cost, not both")
    sought = ["demand"] if not roles.keys() >= set(ENDS) else []
    if "demand" not in named or not roles.keys().isdisjoint(ENDS):
        sought += ENDS
    for role in sought:
        found = None if role in roles else edges.find(role)
        if found is not None and found not in map(roles.get, ("demand", *ENDS)):
            roles[role] = found
    if "profit" not in roles and "cost" not in roles:
        roles |= _profit_role(edges)
    return roles


def end_column(edges: Table, side: str) -> int:
    """The column of the source or the target. If there is none, the error points to limits."""
    if edges.noun == "column" and side not in edges.hints.columns and not edges.has(side):
        raise edges.lacks(side, f". {limits_advice(edges.hints)}")
    return edges.require(side)


def objective_roles(edges: Table) -> dict[str, int]:
    """The columns of the profit or the cost, and of the required edges, where there are any."""
    named = edges.hints.columns
    if "profit" in named and "cost" in named:
        raise InputError(f"{edges.name}: name the profit or the cost, not both")
    roles = {role: edges.require(role) for role in ("profit", "cost", "required") if role in named}
    return roles if roles.keys() & {"profit", "cost"} else roles | _profit_role(edges)


def _profit_role(edges: Table) -> dict[str, int]:
    """The column of the profit under its role, or nothing if there is none."""
    # `value` is a table's usual word for the profit; as an attribute it can be anything.
    own = {plain_name(name) for name in edges.columns} & {"profit", "profits"}
    profit = edges.find("profit") if own or edges.noun == "column" else None
    if profit is None:
        return {}
    if not own:
        heading = shown(edges.columns[profit])
        edges.hints.log.note(f"{edges.name}: {heading} was read as the profit")
    return {"profit": profit}


def edge_amounts(edges: Table, roles: dict[str, int], settings: ReadSettings) -> Amounts:
    """The edges' numbers from the columns of these roles, with defaults where they lack any."""
    present = [role for role in AMOUNTS if role in roles]
    cells = dict(zip(present, number_columns(edges, [roles[r] for r in present]), strict=True))
    _check_one_reading(edges, cells)
    near = _demands(edges, roles, cells, "source_demand", settings)
    sided = not roles.keys().isdisjoint(ENDS)
    far = _demands(edges, roles, cells, "target_demand", settings) if sided else None
    units = {
        side: [
            unit
            for role in ("demand", end)
            if role in roles and (role == end or end not in roles or has_none(cells[end]))
            if (unit := unit_of(edges, roles[role]))
        ]
        for side, end in zip(SIDES, ENDS, strict=True)
    }
    worth = "cost" if "cost" in roles else "profit"
    profit = objective_cells(edges, roles.get(worth), cells.get(worth, []))
    return Amounts(
        near, far, profit, required_rows(edges, roles), units, near is cells.get("demand")
    )


def _demands(
    edges: Table,
    roles: dict[str, int],
    cells: dict[str, list[object]],
    end: str,
    settings: ReadSettings,
) -> list[object]:
    """Each edge's demand at one end: its own for that end, or for both, or else the default."""
    own = [role for role in (end, "demand") if role in cells]
    values: list[object] = cells[own[0]] if own else [None] * len(edges.numbers)
    if len(own) == 2 and has_none(values):
        values = [b if a is None else a for a, b in zip(values, cells["demand"], strict=True)]
    if own and not has_none(values):
        return values
    if (default := settings.default("demand")) is not None:
        settings.use("demand")
        if own and edges.noun == "column":
            blank = listed((edges.numbers[e] for e, x in enumerate(values) if x is None), 5)
            edges.hints.log.assume(
                f"{edges.name}: the default demand fills the blank under "
                f"{shown(edges.columns[roles[own[0]]])} at {edges.unit} {blank}"
            )
        return [default if value is None else value for value in values]
    if own:
        edges.check_filled(roles[own[0]], values)
    lacking = "demand" if roles.keys().isdisjoint(ENDS) else end
    one = f"one for all edges with {settings.advice['demand']}"
    if edges.parts.used.issuperset(range(len(edges.columns))):
        raise InputError(f"{edges.name}: the edges have no {lacking.replace('_', ' ')}; give {one}")
    raise edges.lacks(lacking, f", or give {one}")


def _check_one_reading(edges: Table, cells: dict[str, list[object]]) -> None:
    if not cells.keys() >= {"demand", *ENDS}:
        return
    for row, three in enumerate(zip(*map(cells.__getitem__, ("demand", *ENDS)), strict=True)):
        if not has_none(three) and len({exact(value, edges.place(row)) for value in three}) > 1:
            raise InputError(
                f"{edges.place(row)}: the demand is {shown(three[0])}, but those at the two ends "
                f"are {listed(three[1:])}; name the one that counts with {edges.option('demand')}, "
                f"or the two with {edges.option(ENDS[0])} and {edges.option(ENDS[1])}"
            )


def objective_cells(edges: Table, column: int | None, cells: list[object]) -> list[object]:
    """The cells of the profit or the cost, none of them blank; without such a column, all 1."""
    if column is None:
        _report_no_profit(edges)
        return [1] * len(edges.numbers)
    edges.check_filled(column, cells)
    return cells


def _report_no_profit(edges: Table) -> None:
    """One sentence says both that profits are 1, and which columns might have held them."""
    free = (i for i in range(len(edges.columns)) if i not in edges.parts.used)
    likely = [i for i in free if edges.numbers and edges.severity(i) is Severity.ASSUMED]
    text = f"{edges.name} has no profit {edges.noun}, so each profit is 1"
    if not likely:
        edges.hints.log.note(text)
        return
    edges.parts.use(*likely)
    unused = f"unused: {listed(edges.columns[i] for i in likely)}{edges.advice('profit')}"
    edges.hints.log.assume("; ".join([text, unused, *filter(None, map(edges.suggest, likely))]))


def required_rows(edges: Table, roles: dict[str, int]) -> list[int]:
    """The rows that say yes in the column of required edges, if there is one."""
    if (column := roles.get("required")) is None:
        return []
    flags = [FLAGS.get(trimmed(cell).casefold()) for cell in edges.cells[column]]
    if None in flags:
        row = flags.index(None)
        raise InputError(
            f"{edges.place(row)}: {shown(edges.columns[column])} must be yes or no, 1 or 0, "
            f"true or false, or empty, not {shown(edges.cells[column][row])}"
        )
    return [row for row, flag in enumerate(flags) if flag]

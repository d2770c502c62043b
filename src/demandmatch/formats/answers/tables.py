"""Answers as tables: chosen rows, pairs of ends or positions, perhaps with shares or slots."""

import math
from contextlib import suppress
from fractions import Fraction
from functools import partial

from demandmatch.formats.answers.answer import Answer, OutsideSchedule, Reading
from demandmatch.formats.answers.headings import (
    answer_roles,
    columns_for,
    ends_by_content,
    header_score,
)
from demandmatch.formats.answers.join import label_keys, loose_key
from demandmatch.formats.answers.row_edges import amounts_on_grid, row_edges
from demandmatch.formats.answers.shares import column_values, looks_like_shares, weigh_leftovers
from demandmatch.formats.answers.slots import slotted
from demandmatch.formats.files.source import Source
from demandmatch.formats.matrices.evidence import names_labels
from demandmatch.formats.tables.cell_numbers import approximate
from demandmatch.formats.tables.finding import any_table, find_table
from demandmatch.formats.tables.labels import label_key, looks_numeric, names_total, trimmed
from demandmatch.formats.tables.table import Table
from demandmatch.model.errors import InputError, Rejected
from demandmatch.model.headings import plain_name
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact, listed, shown


def find_answer_table(reading: Reading, source: Source) -> Table | None:
    """The table in a file, if a row is like the header of an answer."""
    table = find_table(source, partial(header_score, reading))
    if (
        table is None
        or len(table.columns) != 2
        or set(table.columns) <= {*reading.instance.table.columns}
    ):
        return table
    if set(map(label_key, table.columns)) <= label_keys(reading.instance):
        raise InputError(
            f"{table.name}: {listed(table.columns)} could be the header, or the ends of an edge; "
            "use the instance's own headings"
        )
    return table


def ends_answer(reading: Reading, source: Source) -> Answer | OutsideSchedule | None:
    """A table under headings of the user's own, two of whose columns hold the nodes' labels."""
    labels = set(map(loose_key, label_keys(reading.instance)))
    try:
        table = any_table(source, lambda row: sum(map(bool, row)) > 1)
    except InputError:
        return None
    if any(loose_key(name) in labels or looks_numeric(name) for name in table.columns):
        return None
    if not ends_by_content(reading, table):
        return None
    words = reading.instance.wording
    if not any(names_labels(n) or plain_name(n) == words.source for n in table.columns):
        reading.log.assume(
            f"{table.name}: {listed(table.columns)} was read as the header, as it names no node; "
            "call the two columns of labels source and target"
        )
    return table_answer(reading, table)


def _without_totals(reading: Reading, table: Table) -> Table:
    """The table, less a last row of totals that the instance has no edge like."""
    instance, last = reading.instance, len(table.numbers) - 1
    names = [cells[last] for cells in table.cells[:3] if isinstance(cells[last], str)]
    totals = any(
        all(n not in own for own in instance.table.cells) for n in filter(names_total, names)
    )
    for column in columns_for(reading, table.columns, "profit") if last > 1 else ():
        *others, stated = approximate(table.cells[column], "," if table.delimiter == ";" else ".")
        if (
            0 < abs(stated) < math.inf
            and math.isclose(sum(others), stated)
            and len(set(others)) > 1
        ):
            totals = totals or not _is_some_profit(instance, stated)
    if not (totals and last):
        return table
    reading.log.note(f"{table.place(last)}: this row of totals was left out")
    return table.only(range(last))


def _is_some_profit(instance: Instance, stated: float) -> bool:
    """Whether some edge has this profit or cost, as far as a float can tell."""
    size = round(abs(Fraction(stated)) * instance.profit_scale)
    return any(abs(abs(p - instance.bonus) - size) * 10**12 <= size for p in instance.profit)


def table_answer(reading: Reading, table: Table) -> Answer | OutsideSchedule:
    """The chosen edges of a table, or its schedule if it has a column of slots."""
    instance = reading.instance
    if reading.options is not None:
        reading.options.use_all()
    if not table.numbers:
        return OutsideSchedule({}) if columns_for(reading, table.columns, "slot") else Answer([])
    table = _without_totals(reading, table)
    roles = answer_roles(reading, table)
    _settle_value_column(reading, table, roles)
    if "share" in roles and "amount" in roles:
        raise InputError(f"{table.name}: it has both a share and an amount; keep one")
    table.use(*roles.values())
    weigh_leftovers(reading, table, "share" in roles or "amount" in roles)
    column = roles.get("share", roles.get("amount"))
    values = None if column is None else _values(reading, table, column)
    if "slot" in roles:
        return _schedule(reading, table, roles, values)
    answer = row_edges(reading, table, roles, values)
    if "amount" not in roles or answer.shares is None:
        return answer
    amounts = zip(answer.edges, answer.shares, strict=True)
    return Answer(answer.edges, [_share(instance, e, amount) for e, amount in amounts])


def _values(reading: Reading, table: Table, column: int) -> list[Exact]:
    named = "share" in reading.hints.columns
    if reading.fractional and plain_name(table.columns[column]) == "x" and not named:
        raise InputError(
            f"{table.name}: the column x could be each {reading.noun}'s share, from 0 to 1, "
            "or the amount "
            "of its demand; call it share or amount"
        )
    if not any(map(trimmed, table.cells[column])):
        name = shown(table.columns[column])
        reading.log.assume(f"{table.name}: the column {name} is blank, so no row is chosen")
    return column_values(table, column)


def _schedule(
    reading: Reading, table: Table, roles: dict[str, int], values: list[Exact] | None
) -> OutsideSchedule:
    """With a column of flags, as a model of edges by slots gives, only the flagged rows count."""
    if values is not None:
        if "amount" in roles or not looks_like_shares(values, fractional=False):
            raise InputError(
                f"{table.name}: a schedule puts each {reading.noun} into one slot, whole"
            )
        table = table.only([row for row, value in enumerate(values) if 2 * value > 1])
    edges = row_edges(reading, table, roles, None).edges
    return slotted(table.name, edges, table.cells[roles["slot"]])


def _share(instance: Instance, edge: int, amount: Exact) -> Exact:
    if not 0 <= edge < instance.edge_count:
        raise Rejected(f"there is no edge {edge}: the instance has {instance.edge_count} edges")
    if not instance.is_graph or instance.demand[edge] != instance.demand_at_target[edge]:
        raise InputError(f"{instance.edge_name(edge)} has no one demand: give shares, not amounts")
    if instance.demand[edge]:
        return Fraction(amount * instance.demand_scale, instance.demand[edge])
    if amount:
        raise Rejected(f"{instance.edge_name(edge)} has no demand, yet carries {shown(amount)}")
    return 1


def _settle_value_column(reading: Reading, table: Table, roles: dict[str, int]) -> None:
    """A column `value` may be the profit, or the value of the edge's variable."""
    column, own = roles.get("profit"), reading.instance.table
    if column is None or plain_name(table.columns[column]) != "value" or "share" in roles:
        return
    heading = "profit" in own.roles and plain_name(own.columns[own.roles["profit"]]) == "value"
    with suppress(InputError):
        shares = looks_like_shares(column_values(table, column), fractional=True)
        profits = amounts_on_grid(table, reading.instance, column, "profit")[1]
        if profits and (heading or not shares):
            return
        if shares or not ("source" in roles or heading):
            roles["share"] = roles.pop("profit")
            if heading or (profits and "source" in roles):
                reading.log.assume(
                    f"{table.name}: the column {shown(table.columns[column])} was read as how much "
                    f"of each {reading.noun} is taken, not as its profit; call it share or profit"
                )

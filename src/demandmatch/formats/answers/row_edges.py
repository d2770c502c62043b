"""Which edge each row of a table is, by all that its columns say."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache

from demandmatch.formats.answers.answer import Answer, Reading
from demandmatch.formats.answers.join import JoinKey, Matcher, loose_key, text_key
from demandmatch.formats.answers.names import named_answer
from demandmatch.formats.answers.objects import index_of
from demandmatch.formats.answers.shares import column_values, looks_like_shares
from demandmatch.formats.tables.cell_numbers import number_columns
from demandmatch.formats.tables.labels import cell_text, label_key, trimmed
from demandmatch.formats.tables.table import Table
from demandmatch.model.errors import InputError
from demandmatch.model.headings import plain_name
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact, exact, listed, shown
from demandmatch.model.origin import EndLabels


def amounts_on_grid(
    table: Table, instance: Instance, column: int, role: str
) -> tuple[list[Exact], bool]:
    """A column on the instance's grid, and whether the instance has all of its numbers.

    An ambiguous decimal mark is read in the way that gives the instance's own numbers.
    """
    scale = instance.demand_scale if role == "demand" else instance.profit_scale
    own = set(instance.demand if role == "demand" else instance.profit)
    bonus = 0 if role == "demand" else instance.bonus
    readings = []

    @cache
    def amount(cell: object) -> Exact:
        return exact(cell, "") * scale + bonus

    for mark in ",." if table.delimiter == ";" else ".,":
        (cells,) = number_columns(table, [column], mark)
        table.check_filled(column, cells)
        values = []
        for row, cell in enumerate(cells):
            try:
                values.append(amount(cell if table.unit == "row" else cell_text(cell)))
            except InputError as error:
                raise InputError(f"{table.place(row)}, {role}{error}") from None
        readings.append(values)
        if own.issuperset(values):
            return values, True
    return readings[0], False


def row_edges(
    reading: Reading, table: Table, roles: dict[str, int], shares: list[Exact] | None
) -> Answer:
    """Each row's edge. The ends say which it is, or else a position, or else the user's own id."""
    instance = reading.instance
    shared = _shared_columns(table, instance, roles)
    ends = [role for role in ("source", "target") if role in roles]
    # Until they are known to disagree, so that an unknown edge does not make them look unused.
    table.use(*shared)

    def describe(row: int) -> str:
        cells = [column[row] for i, column in enumerate(table.cells) if i in roles.values()]
        if instance.naming.edge_noun == "row":
            cells = [column[row] for column in table.cells[:4]]
        return f"{table.place(row)} ({listed(cells or [table.cells[0][row]])})"

    matcher, further = Matcher(reading, describe, len(table.numbers), shares), dict(roles)
    if len(ends) == 2:
        # An empty label is possible where a position stands beside it.
        read = table.cells.__getitem__ if "position" in roles else table.labels
        matcher.bind_ends(read(further.pop("source")), read(further.pop("target")), not table.typed)
    elif "position" in roles or not (shared or ends or _are_items(instance, roles, shares)):
        answer = _listed(reading, table, roles, shares)
        if not (shared or ends or roles.keys() & {"demand", "profit", "key"}):
            return answer
        matcher = Matcher(reading, describe, len(answer.edges), answer.shares)
        matcher.bind(JoinKey(answer.edges, int))
        further.pop("position", None)
    elif shared:
        naming = max(shared, key=lambda column: len(set(map(label_key, shared[column]))))
        matcher.bind(text_key(table.cells[naming], shared.pop(naming)))
    elif ends:
        raise InputError(f"{table.name}: expected the columns source and target, or position")
    idle = [column for role, column in further.items() if not _follow(matcher, table, role, column)]
    for column, cells in shared.items():
        join_keys = (text_key(table.cells[column], cells, key) for key in (label_key, loose_key))
        if not any(map(matcher.consult, join_keys)):
            idle.append(column)
    table.parts.used.difference_update(idle)
    answer = matcher.answer(valued="slot" in roles)
    if shares is None and "slot" not in roles and len(answer.edges) == instance.edge_count:
        _note_own_flags(reading, table, [column for column in shared if column not in idle])
    return answer


def _are_items(instance: Instance, roles: dict[str, int], shares: list[Exact] | None) -> bool:
    """Whether the rows are chosen items that only their weights and values identify."""
    return "source" not in instance.table.roles and "demand" in roles and shares is None


def _follow(matcher: Matcher, table: Table, role: str, column: int) -> bool:
    """Narrow the rows' edges by one more column. False if it disagrees, and so plays no part."""
    instance, cells = matcher.reading.graph, table.cells[column]
    if not instance.is_graph and role in ("source", "target", "demand", "key"):
        return False
    if role in ("source", "target"):
        matcher.bind(text_key(cells, EndLabels(instance.labels, getattr(instance, role))))
    elif role in ("demand", "profit"):
        if role not in instance.table.roles:
            text = instance.demand_text if role == "demand" else instance.profit_text
            own = list(map(text, getattr(instance, role)))
            return matcher.consult(text_key(cells, own, loose_key))
        values, _ = amounts_on_grid(table, instance, column, role)
        matcher.bind(JoinKey(values, getattr(instance, role).__getitem__))
    elif role == "position":
        named = [trimmed(cell).removeprefix("y") for cell in cells]
        return matcher.consult(text_key(named, range(instance.edge_count), loose_key))
    return role != "key" or matcher.follow_keys(cells)


def _listed(
    reading: Reading, table: Table, roles: dict[str, int], shares: list[Exact] | None
) -> Answer:
    """Rows that are known by a position or a variable, by an index, or only by their order."""
    if "position" in roles:
        sure = plain_name(table.columns[roles["position"]]).endswith("position")
        return named_answer(reading, table.labels(roles["position"]), shares, sure)
    if shares is None and "slot" not in roles:
        raise InputError(f"{table.name}: expected the columns source and target, or position")
    count, in_order = reading.instance.edge_count, list(map(str, range(len(table.numbers))))
    index = [] if table.columns[0].strip() else list(map(trimmed, table.cells[0]))
    own = {
        trimmed(entry): e for e, entry in enumerate(index_of(reading.instance.table.given) or ())
    }
    if index and len(own) == count and own.keys() >= set(index):
        table.use(0)
        return Answer([own[entry] for entry in index], shares)
    noun = reading.noun
    if index and index != in_order:
        table.use(0)
        reading.log.assume(f"{table.name}: its index was taken to say which {noun} each entry is")
        return named_answer(reading, index, shares)
    if len(table.numbers) != count:
        columns = "that tell them apart" if noun == "row" else "source and target"
        raise InputError(
            f"{table.name}: it has {len(table.numbers):,} rows for {count:,} {noun}s, and does not "
            f"say which they are: add the columns {columns}, or position"
        )
    reading.log.note(f"{table.name} was read as a row for each {noun}, in order")
    return Answer(range(count), shares)


def _shared_columns(
    table: Table, instance: Instance, roles: dict[str, int]
) -> dict[int, Sequence[object]]:
    """Further columns that both tables have, such as an id, with the instance's cells."""
    own = instance.table
    settled = {own.roles.get(role) for role in ("source", "target", "demand", "profit", "key")}
    further = [(own.columns[i], own.cells[i]) for i in range(len(own.columns)) if i not in settled]
    plain = {plain_name(name): cells for name, cells in further if plain_name(name)}
    exact_names = {name: cells for name, cells in further if name.strip()}
    found = (
        (i, exact_names.get(name, plain.get(plain_name(name))))
        for i, name in enumerate(table.columns)
        if i not in roles.values()
    )
    return {i: cells for i, cells in found if cells is not None}


def _note_own_flags(reading: Reading, table: Table, columns: list[int]) -> None:
    """The instance's own table may be its answer too, with the choice in one of its columns."""
    own = reading.instance.table
    meant = {plain_name(own.columns[i]) for i in own.roles.values()}
    for column in columns:
        with suppress(InputError):
            values, name = column_values(table, column), table.columns[column]
            flags = looks_like_shares(values, reading.fractional) and len(set(values)) > 1
            if flags and len(values) > 2 and plain_name(name) not in meant:
                reading.log.assume(
                    f"{table.name}: every row was taken as chosen; if the column {shown(name)} "
                    "says which are, name it with --chosen-column (chosen_column=)"
                )

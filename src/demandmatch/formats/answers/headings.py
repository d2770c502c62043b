"""Which column of an answer plays which role."""

from collections.abc import Collection, Sequence

from demandmatch.formats.answers.answer import Reading
from demandmatch.formats.tables.columns import SYNONYMS, matching_columns
from demandmatch.formats.tables.labels import label_key, looks_numeric
from demandmatch.formats.tables.table import Table
from demandmatch.model.errors import InputError
from demandmatch.model.headings import added_column, plain_name
from demandmatch.model.numbers import listed, shown
from demandmatch.model.origin import unsided

_ROLES = ("share", "source", "target", "demand", "profit", "position", "key", "amount", "slot")
_USUAL = {"name", *_ROLES, *(word for role in _ROLES for word in SYNONYMS.get(role, "").split())}


def header_score(reading: Reading, row: Sequence[str]) -> float:
    """How much a row looks like the header of an answer to this instance, from 0 to 1."""
    own = {plain_name(column) for column in reading.instance.table.columns} - {""}
    words = {plain_name(cell) for cell in row}
    added = any(word.startswith("new") for word in words)  # As in `new_slot`.
    # Most rows hold no heading at all, and are quickly known by that.
    if words.isdisjoint(_USUAL) and words.isdisjoint(own) and not (added or reading.hints.columns):
        return 0
    if all(columns_for(reading, row, role) for role in ("source", "target")):
        return 1
    known = sum(plain_name(cell) in own for cell in row)
    known += len(columns_for(reading, row, "position"))
    # Alone, or beside an index, a value or a slot is a header too.
    if len(row) <= 3 and not any(row[:-1]):
        known += any(columns_for(reading, row, role) for role in ("share", "slot"))
    return known / (known + 1)


def columns_for(reading: Reading, row: Sequence[str], role: str) -> list[int]:
    """The columns for a role: under the instance's own heading for it, or else a usual one."""
    instance, own = reading.instance, reading.instance.table
    if role == "share" and role in reading.hints.columns:
        return matching_columns(row, role, reading.hints.columns)
    if role in own.roles:
        found = matching_columns(row, role, {role: own.columns[own.roles[role]]})
        if found:
            return found
    elif role in ("position", "slot") and (name := added_column(instance, role)) != role:
        return matching_columns(row, role, {role: name})
    taken = {plain_name(column) for column in own.columns}
    free = [cell if plain_name(cell) not in taken else "" for cell in row]
    if role in ("source", "target") and len(row) > 2 and not any(row[:2]) and row[2]:
        # pandas writes an index of pairs under empty headings.
        return matching_columns(free, role, {}) or [int(role == "target")]
    found = matching_columns(free, role, {role: role} if role == "key" else {})
    return found or (matching_columns(free, role, {role: "name"}) if role == "position" else [])


def ends_by_content(reading: Reading, table: Table, taken: Collection[int] = ()) -> dict[str, int]:
    """The source and the target, if just two columns under unknown headings hold mostly labels."""
    instance = reading.graph
    own = {plain_name(name) for name in instance.table.columns}
    free = [i for i, n in enumerate(table.columns) if i not in taken and plain_name(n) not in own]
    if len(free) < 2 or "source" not in instance.table.roles:
        return {}
    sides = [
        {label_key(unsided(instance.labels[v])) for v in set(ends)}
        for ends in (instance.source, instance.target)
    ]
    keys = {i: list(map(label_key, table.cells[i][:100])) for i in free if table.columns[i]}
    hits = {i: [sum(key in side for key in keys[i]) for side in sides] for i in keys}
    found = [
        i
        for i in keys
        if 2 * sum(key in sides[0] or key in sides[1] for key in keys[i]) >= len(keys[i]) > 0
    ]
    if len(found) != 2:
        return {}
    a, b = found
    if hits[a][0] + hits[b][1] < hits[a][1] + hits[b][0]:
        a, b = b, a
    if any(looks_numeric(key) for key in (*keys[a], *keys[b])):
        reading.log.assume(
            f"{table.name}: {shown(table.columns[a])} was read as the source, and "
            f"{shown(table.columns[b])} as the target; call them source and target"
        )
    return {"source": a, "target": b}


def answer_roles(reading: Reading, table: Table) -> dict[str, int]:
    """The column of each role that an answer's table has."""
    roles: dict[str, int] = {}
    for role in _ROLES:
        found = [i for i in columns_for(reading, table.columns, role) if i not in roles.values()]
        advice = "; name the right one with --chosen-column" if role == "share" else "; keep one"
        if (column := table.at_most_one(role, found, advice)) is not None:
            roles[role] = column
    if roles.keys().isdisjoint(("source", "target", "position")):
        roles |= ends_by_content(reading, table, roles.values())
    if "share" not in roles and (wanted := reading.hints.columns.get("share")) is not None:
        raise InputError(
            f"{table.name}: there is no column {shown(wanted)} among {listed(table.columns)}"
        )
    return roles

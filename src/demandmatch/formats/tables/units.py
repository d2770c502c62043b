"""The units that a table states for its columns. They are compared, and never converted."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from demandmatch.arguments.input_log import InputLog
from demandmatch.formats.tables.labels import looks_numeric, trimmed
from demandmatch.formats.tables.table import Table
from demandmatch.model.errors import InputError
from demandmatch.model.headings import BRACKETED, plain_name
from demandmatch.model.numbers import listed, shown

_DATA = re.compile(r"(?i:([kmgtp]i?)?) ?(?i:(bits?|bytes?|b)(ps|/s|/sec|_s)?)")
_SPELLINGS = (
    "ms milliseconds|s sec secs second seconds|min mins minute minutes|h hr hrs hour hours|"
    "day days|week weeks|mg|g gram grams|kg kgs kilogram kilograms|t tonne tonnes|ton tons|"
    "lb lbs pound pounds|oz|ml|l litre litres liter liters|m3 m³|gal gallons|mm|cm|m metres meters|"
    "km|ft feet|w|kw|mw|gw|wh|kwh|mwh|gwh|khz|mhz|ghz|% percent|eur €|usd $|gbp £"
)
_KNOWN = {word: words.split()[0] for words in _SPELLINGS.split("|") for word in words.split()}


class Unit(NamedTuple):
    """A unit as it is written, and where that is."""

    text: str
    where: str


def known_unit(text: str) -> str | None:
    """One spelling for each unit that we know. `MB` is bytes, and `Mb` is bits.

    >>> known_unit("Mbps") == known_unit("Mbit/s") != known_unit("MB/s"), known_unit("peak")
    (True, None)
    """
    if data := _DATA.fullmatch(text):
        prefix, kind, rate = data.groups("")
        # All in one case, `mbps` and `MBPS` are the usual rate, and `gb` the usual size.
        one_case = text in (text.lower(), text.upper())
        bits = kind.lower().startswith("bit") or (
            len(kind) == 1 and (bool(rate) if one_case else kind == "b")
        )
        return f"{prefix.lower()}{'bit' if bits else 'byte'}{rate and '/s'}"
    return _KNOWN.get(text.casefold())


def bracketed_unit(heading: str) -> str | None:
    """The unit in brackets at the end of a heading, if it is one that we know."""
    found = BRACKETED.search(heading.strip()[:200])
    return found[1].strip() if found and known_unit(found[1].strip()) else None


def with_units_row(table: Table, labels: Sequence[int], amounts: Sequence[int]) -> Table:
    """The table, less a first row that states the units of these amounts and no labels."""
    if table.typed or not table.numbers:
        return table
    first = [trimmed(cells[0]) for cells in table.cells]
    units = {i: first[i].strip("()[]") for i in amounts if first[i].strip("()[]-")}
    if not any(first[i] for i in amounts) or any(first[i].strip("()[]-") for i in labels):
        return table
    if any(map(looks_numeric, units.values())):
        return table
    shorter = table.only(range(1, len(table.numbers)))
    shorter.units.update(units)
    table.hints.log.note(f"{table.place(0)}: this row was read as the columns' units")
    return shorter


def unit_of(table: Table, column: int) -> Unit | None:
    """A column's unit: from a row of units, its heading, or a column called `unit`."""
    heading = table.columns[column].strip()[:200]
    where = f"{shown(heading)} in {table.name}"
    if column in table.units:
        return Unit(table.units[column], where)
    if bracketed := BRACKETED.search(heading):
        return Unit(bracketed[1].strip(), where)
    last = re.split(r"[\s_]+", heading)[-1]
    if len(last) > 1 and known_unit(last):
        return Unit(last, where)
    for i, name in enumerate(table.columns):
        if plain_name(name) in ("unit", "units", f"{plain_name(heading)}unit"):
            texts = dict.fromkeys(filter(None, map(trimmed, table.cells[i])))
            if texts and all(map(known_unit, texts)):
                if len(set(map(known_unit, texts))) > 1:
                    raise InputError(
                        f"{table.name}: the {table.noun} {shown(name)} mixes the units "
                        f"{listed(texts)}; convert the numbers to one of them"
                    )
                table.use(i)
                return Unit(next(iter(texts)), where)
    return None


def check_same(log: InputLog, one: Unit, other: Unit) -> None:
    """Refuse two known units that differ, and warn of two unknown ones that do."""
    known = known_unit(one.text), known_unit(other.text)
    if known[0] == known[1] and (known[0] or plain_name(one.text) == plain_name(other.text)):
        return
    both = f"{one.where} is in {shown(one.text)}, but {other.where} is in {shown(other.text)}"
    if all(known):
        raise InputError(f"{both}; convert the numbers of one, and change its unit to match")
    log.assume(f"{both}; their numbers were compared as they stand")

"""The members of a JSON object or a mapping: which one holds the answer, and what the rest are."""

import re
from collections.abc import Iterable, Mapping, Sized
from dataclasses import dataclass
from decimal import Decimal
from numbers import Number
from typing import Any

from demandmatch.arguments.input_log import Severity
from demandmatch.formats.answers.answer import Reading, Statement
from demandmatch.formats.answers.names import VARIABLE
from demandmatch.formats.answers.solver_files import OBJECTIVE_NAMES, failed, parse_gurobi_json
from demandmatch.formats.files.json_text import Fields
from demandmatch.formats.tables.labels import cell_text
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import listed

_HOLDERS = {
    "edges": ("links", "nodes", "graph", "directed", "multigraph"),
    "links": ("nodes", "graph", "directed", "multigraph"),
    "slots": ("lower_bound",),
    "SolutionInfo": ("Vars", "Constrs"),
    "x": (),
    "y": (),
}
"""The members that can hold an answer, each with those that belong to it."""
_SHARE = re.compile(r"true|false|-?[01](\.\d*)?|-?[\d.]+e-\d+|\d+/\d+", re.IGNORECASE)


@dataclass(frozen=True)
class Members:
    """The part of an object that holds the answer, and what the rest says of the run."""

    content: Any
    """What holds the answer; None if the statement says that there is none."""
    statement: Statement | None = None


def sort_members(reading: Reading, members: Mapping[Any, Any]) -> Members:
    """Tell the member that holds the answer from a status, an objective and unused members."""
    if {"x", "success", "status", "message"} <= members.keys():
        # What scipy's `milp` and `linprog` return. Its other members describe the run.
        status = "infeasible" if members["status"] == 2 else cell_text(members["message"])
        return Members(members["x"], Statement("SciPy", status, _text(members.get("fun"))))
    holder = _holder(reading, members)
    stated = {
        key: role
        for key, value in members.items()
        if isinstance(key, str) and isinstance(value, Number | str | None)
        for role, names in (("status", ("status",)), ("objective", OBJECTIVE_NAMES))
        if key.lower() in names and not (holder is None and _is_an_edge(reading, key, value))
    }
    said = {role: _text(members[key]) for key, role in stated.items()}
    statement = Statement("an outside solver", **said) if said else None
    rest = {key: value for key, value in members.items() if key not in stated}
    content = rest if holder is None else members[holder]
    if holder is not None:
        others = [key for key in rest if key != holder and key not in _HOLDERS[holder]]
        reading.log.track(
            reading.name,
            "member",
            others,
            lambda i: _severity(reading, members[others[i]], content),
            lambda i: _ADVICE if _are_flags(reading, members[others[i]], content) else "",
        )
    if holder == "SolutionInfo":
        return Members(parse_gurobi_json(Fields(dict(members), reading.name)))
    if holder == "slots":
        return Members(Fields(dict(members), reading.name))
    empty = isinstance(content, Sized) and not len(content)
    return Members(None if empty and failed(said.get("status")) else content, statement)


_ADVICE = "it could say what is chosen, so list only those, or give it alone"


def _is_an_edge(reading: Reading, key: str, value: object) -> bool:
    """An item may be called `cost` or `fun`. Its value then is a share, and no objective."""
    is_share = _SHARE.fullmatch(cell_text(value)) is not None
    return is_share and any(key in cells for cells in reading.instance.table.cells)


def _holder(reading: Reading, members: Mapping[Any, Any]) -> str | None:
    found = [key for key in _HOLDERS if key in members]
    found = [key for key in found if len(key) > 1 or not isinstance(members[key], Number | str)]
    if found[:2] == ["edges", "links"] and repr(members["edges"]) == repr(members["links"]):
        del found[1]
    names = (VARIABLE.fullmatch(key) for key in members if found and isinstance(key, str))
    rivals = [*found, *(name[0] for name in names if name and name[1] == "y")]
    if len(rivals) > 1:
        raise InputError(f"{reading.name}: {listed(rivals, 4)} could each be the answer; keep one")
    return found[0] if found else None


def _text(value: object) -> str | None:
    return cell_text(value) or None


def _severity(reading: Reading, value: object, content: object) -> Severity:
    if _are_flags(reading, value, content):
        return Severity.REFUSED
    return Severity.NOTED if isinstance(value, Number | str | None) else Severity.ASSUMED


def _are_flags(reading: Reading, value: object, content: object) -> bool:
    """Whether it has a yes or a no for each edge of the instance, or of the answer."""
    sizes = (reading.instance.edge_count, len(content) if isinstance(content, Sized) else 0)
    if not isinstance(value, list | tuple) or len(value) not in sizes:
        return False
    return _only(value, (0, 1)) and not _only(value, (1,))


def _only(items: Iterable[object], allowed: tuple[int, ...]) -> bool:
    return all(isinstance(item, int | float | Decimal) and item in allowed for item in items)

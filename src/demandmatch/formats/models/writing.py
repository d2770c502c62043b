"""Writes an instance's integer program as an LP or MPS file.

Variable `y<i>` is the edge at position i, and rows `n<v>` and `m<v>` are the capacity and the least
load of the node at position v, so no label ever becomes syntax. Every edge appears in the
objective, in order: some solvers' files number the columns instead of naming them.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from demandmatch.model.instance import Instance

PLACEHOLDER = "unused"
"""The row, and if need be the variable, that keeps a model from being empty: some readers fail."""
REQUIRED_ROW = "required"
ENDS_COMMENT = "ends of"
_WIDTH = 78


class ModelRow(NamedTuple):
    """A row that `export` writes: the total over `edges` is at most, or at least, `limit`."""

    name: str
    edges: list[int]
    at_least: bool
    limit: int
    node: int | None = None
    """The node whose load it limits. Any other row counts its edges."""


def model_rows(instance: Instance) -> list[ModelRow]:
    """The capacities, the least loads, and one row for all required edges."""
    edges: list[list[int]] = [[] for _ in instance.capacity]
    for e in range(instance.edge_count):
        for v in instance.nodes_at(e):
            edges[v].append(e)
    most = ((v, b) for v, b in enumerate(instance.capacity) if edges[v] and b is not None)
    rows = [ModelRow(f"n{v}", edges[v], False, b, v) for v, b in most]
    rows += [ModelRow(f"m{v}", edges[v], True, a, v) for v, a in enumerate(instance.min_load) if a]
    if instance.required:
        rows.append(ModelRow(REQUIRED_ROW, list(instance.required), True, len(instance.required)))
    return rows


def lp_lines(instance: Instance, minimize: bool = False) -> Iterator[str]:
    """The lines of the program in CPLEX LP format."""
    names = _variables(instance)
    yield "Minimize\n" if minimize else "Maximize\n"
    profits = _profits(instance, minimize)
    yield from _wrapped(" obj:", _terms(zip(profits, names, strict=True)))
    yield "Subject To\n"
    for row in _written_rows(instance):
        terms = [(_coefficient(instance, row, e), names[e]) for e in row.edges]
        limit = f"{'>=' if row.at_least else '<='} {_amount(instance, row, row.limit)}"
        yield from _stated_as(instance, row, "\\")
        yield from _wrapped(f" {row.name}:", [*_terms(terms or [("0", names[0])]), limit])
    yield "Binary\n"
    yield from _wrapped("", names)
    yield from _ends_comments(instance, "\\")
    yield "End\n"


def mps_lines(instance: Instance, minimize: bool = False) -> Iterator[str]:
    """Free MPS, in the columns of fixed MPS wherever the names and numbers fit them."""
    rows, names = _written_rows(instance), _variables(instance)
    rows_of: list[list[ModelRow]] = [[] for _ in names]
    for row in rows:
        for e in row.edges:
            rows_of[e].append(row)
    yield "NAME          matching\n"
    if not minimize:
        yield "* GLPK, CBC 2.10 and PuLP do not read OBJSENSE: export with --minimize for them.\n"
        yield "OBJSENSE\n    MAX\n"
    yield "ROWS\n N  obj\n"
    for row in rows:
        yield from _stated_as(instance, row, "*")
        yield f" {'G' if row.at_least else 'L'}  {row.name}\n"
    yield "COLUMNS\n    MARKER    'MARKER'                 'INTORG'\n"
    for e, profit in enumerate(_profits(instance, minimize)):
        yield _card("", names[e], "obj", profit)
        yield from (_card("", names[e], r.name, _coefficient(instance, r, e)) for r in rows_of[e])
    yield "    MARKER    'MARKER'                 'INTEND'\nRHS\n"
    yield from (_card("", "RHS", row.name, _amount(instance, row, row.limit)) for row in rows)
    yield "BOUNDS\n"
    yield from (_card("UP", "BND", name, "1") for name in names)
    yield from _ends_comments(instance, "*")
    yield "ENDATA\n"


def _stated_as(instance: Instance, row: ModelRow, mark: str) -> Iterator[str]:
    """A comment with the limit as the user stated it, if any, on one short line of ASCII."""
    node, upper = row.node, not row.at_least
    if node is not None and (text := instance.naming.bound_name(instance, node, upper=upper)):
        yield f"{mark} {row.name} stands for {text.encode('unicode_escape').decode()[:200]}\n"


def _ends_comments(instance: Instance, mark: str) -> Iterator[str]:
    """For each edge whose ends are not just its rows with a nonzero entry, in order: its ends.

    An end is the name of its row, with `=demand` where the model has no entry or a 0 for it.
    """
    capacity, least = instance.capacity, instance.least_load
    for e in range(instance.edge_count):
        ends = instance.incidences(e)
        order = [(capacity[v] is None, v) for v, _ in ends]
        stated = [demand and (capacity[v] is not None or least(v)) for v, demand in ends]
        if not all(stated) or order != sorted(order):
            words = (
                f"{'m' if capacity[v] is None and least(v) else 'n'}{v}"
                + ("" if known else f"={_short(instance.demand_text(demand))}")
                for (v, demand), known in zip(ends, stated, strict=True)
            )
            start = f"{mark} {ENDS_COMMENT} y{e}:"
            yield from _wrapped(start, words, start)


def _written_rows(instance: Instance) -> list[ModelRow]:
    return model_rows(instance) or [ModelRow(PLACEHOLDER, [0], False, 1)]


def _coefficient(instance: Instance, row: ModelRow, edge: int) -> str:
    return _amount(instance, row, 1 if row.node is None else instance.demand_at(edge, row.node))


def _variables(instance: Instance) -> list[str]:
    return [f"y{e}" for e in range(instance.edge_count)] or [PLACEHOLDER]


def _profits(instance: Instance, negated: bool) -> list[str]:
    sign = -1 if negated else 1
    return [_short(instance.profit_text(sign * profit)) for profit in instance.profit] or ["0"]


def _amount(instance: Instance, row: ModelRow, amount: int) -> str:
    return str(amount) if row.node is None else _short(instance.demand_text(amount))


def _short(number: str) -> str:
    """A long number with an exponent in place of its runs of zeros: readers limit a word's length.

    >>> _short("-0." + "0" * 40 + "25"), _short("7" + "0" * 40), _short("1200")
    ('-25e-42', '7e40', '1200')
    """
    if len(number) <= 24:
        return number
    whole, _, part = number.removeprefix("-").partition(".")
    padded = (whole + part).lstrip("0")
    digits = padded.rstrip("0")
    sign = "-" if number.startswith("-") else ""
    return min(number, f"{sign}{digits}e{len(padded) - len(digits) - len(part)}", key=len)


def _terms(pairs: Iterable[tuple[str, str]]) -> Iterator[str]:
    plus = ""
    for number, name in pairs:
        yield f"- {number[1:]} {name}" if number.startswith("-") else f"{plus}{number} {name}"
        plus = "+ "


def _wrapped(line: str, words: Iterable[str], indent: str = " ") -> Iterator[str]:
    for word in words:
        if len(line) + len(word) >= _WIDTH and line.strip():
            yield line + "\n"
            line = indent
        line += " " + word
    yield line + "\n"


def _card(kind: str, first: str, second: str, number: str) -> str:
    return f" {kind:<2} {first:<8}  {second:<8}  {number}\n"

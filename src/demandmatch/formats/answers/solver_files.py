"""The solution files of CBC, python-mip, HiGHS, SCIP, GLPK, Gurobi and CPLEX, told by content."""

import re
from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise, takewhile

from demandmatch.formats.files.json_text import Fields
from demandmatch.formats.files.source import Source
from demandmatch.formats.files.xml_text import walk_xml
from demandmatch.formats.tables.labels import cell_text
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import shown

_CBC_HEADER = re.compile(r"([A-Z].{0,200}?) - objective(?: value)? +(\S+)")
_GLPK_HEADER = re.compile(r"s (mip|bas|ipt) [0-9]+ [0-9]+ (\w) (?:\w )?(\S+)")
_GLPK_STATUS = {"o": "optimal", "f": "feasible", "i": "infeasible", "n": "infeasible"}
_GUROBI_STATUS = (
    "unknown,loaded,optimal,infeasible,infeasible or unbounded,unbounded,cutoff,iteration limit,"
    "node limit,time limit,solution limit,interrupted,numeric trouble,suboptimal"
)
_FAILURE = re.compile(r"infeasible|unbounded|no integer solution|empty|undefined", re.IGNORECASE)
_ASSIGNMENT = re.compile(r"(\w+(?:\[[^]]*\]|\([^)]*\))?|[A-Za-z ]+?)(?:\s*[,;=:]\s*|\s+)(\S.*)")
_VARIABLE_LINE = re.compile(
    r"(?:y[0-9]+[\s,;=:]+|[^\W\d]\w*(?:\[.*\]|\(.*\))[\s,;=:]+|[^\W\d]\w*[0-9](?:\s*[=:]\s*| +))"
    r"(?:[-+.0-9eE/]+|True|False|None)"
)
_ANY_ASSIGNMENT = re.compile(r"(\S.*?)[\s,;=:]++([-+.0-9eE/]++|True|False)")
_OUR_VARIABLE = re.compile(r"y[0-9]+")
OBJECTIVE_NAMES = (
    "objective",
    "objective value",
    "objective_value",
    "obj",
    "fun",
    "profit",
    "cost",
)
"""What people call the objective when they write it beside their variables."""


@dataclass
class SolverFile:
    """What a file says, as text. Nothing in it is believed."""

    solver: str
    status: str | None = None
    objective: str | None = None
    values: list[tuple[str, str]] = field(default_factory=list)
    duals: list[tuple[str | int, str]] = field(default_factory=list)
    """By row name, or by position from 0 in a file without names."""
    columns: int | None = None
    """The number of variables, in a file that lists every one."""
    solved: bool = True
    by_position: bool = False
    """Whether the file has no names, so that `values` is in the order of the variables."""


def failed(status: str | None) -> bool:
    """Whether a status says that the run has no solution."""
    return _FAILURE.search(status or "") is not None


def _parse_text(source: Source, variables: Container[str]) -> SolverFile | None:
    """The content of a solver's text file, or None if it is not one."""
    head = [line.strip() for line in source.text[:2000].splitlines() if line.strip()] or [""]
    plain = next((line for line in head if line[:1] != "#" and not _remark(line)), "")
    first = _own_variable(plain, variables) or _own_variable(head[0], variables)
    assignments = partial(_assignments, variables=variables)
    parse: Callable[[list[str]], SolverFile]
    if _CBC_HEADER.fullmatch(head[0]):
        parse = _cbc
    elif head[0] == "Model status":
        parse = _highs_raw
    elif head[0] == "Columns" and "Primal" in "".join(head[1:2]):
        parse = _highs_pretty
    elif re.match("solution status:|objective value:|no solution available", head[0]):
        parse = _scip
    elif head[0].startswith("c Problem:") or any(map(_GLPK_HEADER.fullmatch, head)):
        parse = _glpk_raw
    elif head[0].startswith("Problem:") and any(line.startswith("Non-zeros:") for line in head):
        parse = _glpk_report
    elif first or _VARIABLE_LINE.fullmatch(plain) or _gurobi_objective(head):
        parse = assignments
    else:
        return None
    lines = [line.rstrip() for line in source.text.splitlines() if line.strip()]
    if parse is not assignments and sum(line.strip() == head[0] for line in lines) > 1:
        raise InputError(f"{source.name}: it holds several solutions, one after another; keep one")
    try:
        return parse(lines)
    except _Damaged as error:
        raise InputError(f"{source.name}: the file is cut short or damaged: {error}") from None


class _Damaged(Exception):
    pass


def _words(line: str, least: int, most: int) -> list[str]:
    words = line.split()
    if not least <= len(words) <= most:
        raise _Damaged(f"cannot read the line {shown(line.strip())}")
    return words


def _after(lines: list[str], start: str) -> list[str]:
    """The lines from the first that begins with `start`, which is taken off it."""
    for i, line in enumerate(lines):
        if line.lstrip().startswith(start):
            return [line.lstrip().removeprefix(start).strip(), *lines[i + 1 :]]
    raise _Damaged(f"there is no line {start!r}")


def _stated(lines: list[str], start: str) -> str | None:
    found = (line.removeprefix(start).strip() for line in lines if line.startswith(start))
    return next(found, None)


def _cbc(lines: list[str]) -> SolverFile:
    status, _, tail = lines[0].strip().partition(" - objective")
    # python-mip writes this header, and an objective of 0, whatever the solution is.
    mip = status == "Feasible solution"
    found = SolverFile("python-mip") if mip else SolverFile("CBC", status, tail.split()[-1])
    found.solved = not failed(status) and "unknown" not in status
    entries = [_words(line.lstrip().removeprefix("**"), 4 - mip, 4) for line in lines[1:]]
    # With `printingOptions all` the rows come first, and then the numbering starts again.
    restart = next((i for i, entry in enumerate(entries) if i and entry[0] == "0"), 0)
    if any(_OUR_VARIABLE.fullmatch(entry[1]) for entry in entries[:restart]):
        restart = 0
    found.duals = [(entry[1], entry[-1]) for entry in entries[:restart]]
    found.values = [(entry[1], entry[2]) for entry in entries[restart:]]
    return found


def _highs_raw(lines: list[str]) -> SolverFile:
    primal = _after(lines, "# Primal solution values")[1:]
    if not primal:
        raise _Damaged("the solution values are missing")
    found = SolverFile("HiGHS", lines[1].strip(), _stated(primal, "Objective "))
    found.solved = primal[0].strip() != "None" and not failed(lines[1] + primal[0])
    if found.solved:
        found.values = _highs_block(primal, "# Columns")
        if _stated(lines, "# Dual solution values") is not None:
            dual = _after(lines, "# Dual solution values")
            if dual[1:2] not in ([], ["None"]):
                found.duals += _highs_block(dual, "# Rows")
    return found


def _highs_block(lines: list[str], heading: str) -> list[tuple[str, str]]:
    size, *rest = _after(lines, heading)
    block = list(takewhile(lambda line: not line.startswith("#"), rest))
    if size.lstrip("-").split()[:1] != [str(len(block))]:
        raise _Damaged(f"{shown(f'{heading} {size}')} is followed by {len(block)} values")
    return [(words[0], words[1]) for words in (_words(line, 2, 3) for line in block)]


def _highs_pretty(lines: list[str]) -> SolverFile:
    status = _after(lines, "Model status:")[0]
    found = SolverFile("HiGHS", status, _stated(lines, "Objective value:"))
    columns = list(takewhile(lambda line: line.strip() != "Rows", lines[1:]))
    rows = list(takewhile(lambda line: "Model status:" not in line, _after(lines, "Rows")[1:]))
    found.values = list(_highs_cells(columns, "Primal"))
    found.columns = len(found.values)
    found.duals += [(name, dual) for name, dual in _highs_cells(rows, "Dual") if dual]
    found.solved = all(value for _, value in found.values) and not failed(status)
    return found


def _highs_cells(table: list[str], heading: str) -> Iterator[tuple[str, str]]:
    """Each line's name and cell. Cells may be blank, and end where their heading ends."""
    headings = pairwise(re.finditer(r"\S+", "".join(table[:1])))
    spans = {this[0]: slice(before.end(), this.end()) for before, this in headings}
    if heading not in spans:
        raise _Damaged(f"there is no column {heading!r}")
    for line in table[1:]:
        yield line.split()[-1], line[spans[heading]].strip()


def _scip(lines: list[str]) -> SolverFile:
    status = _stated(lines, "solution status:")
    if _stated(lines, "no solution available") is not None:
        return SolverFile("SCIP", status or "no solution available", solved=False)
    objective = _after(lines, "objective value:")[0]
    rest = (line for line in lines if not line.startswith(("solution status:", "objective value:")))
    if not objective:
        raise _Damaged("the objective value is missing")
    entries = (_words(line.partition("(obj:")[0], 2, 2) for line in rest)
    return SolverFile("SCIP", status, objective, [(name, value) for name, value in entries])


def _glpk_raw(lines: list[str]) -> SolverFile:
    header = next(filter(None, (_GLPK_HEADER.fullmatch(line.strip()) for line in lines)), None)
    if header is None:
        raise _Damaged("the line with the solution's status is missing")
    kind, letter, objective = header.groups()
    _after(lines, "e o f")
    status = _stated(lines, "c Status:") or _GLPK_STATUS.get(letter, "undefined")
    found = SolverFile("GLPK", status, objective, solved=letter in "of", by_position=True)
    width = {"mip": 3, "ipt": 4, "bas": 5}[kind]
    for mark in "ij":
        entries = [_words(line, width, width) for line in lines if line.startswith(f"{mark} ")]
        if [entry[1] for entry in entries] != [str(i + 1) for i in range(len(entries))]:
            raise _Damaged(f"the lines that start with {mark!r} are not numbered in order")
        if mark == "j":
            found.values = [
                (f"y{e}", entry[2 + (kind == "bas")]) for e, entry in enumerate(entries)
            ]
            found.columns = len(entries)
        elif kind != "mip":
            found.duals += [(row, entry[-1]) for row, entry in enumerate(entries)]
    return found


def _glpk_report(lines: list[str]) -> SolverFile:
    status = _after(lines, "Status:")[0]
    _after(lines, "End of output")
    objective = _after(lines, "Objective:")[0].rpartition("=")[2].partition("(")[0].strip()
    found = SolverFile("GLPK", status, objective, solved=not failed(status))
    found.values = [(name, value) for name, value, _ in _glpk_table(lines, "No. Column name")]
    found.columns = len(found.values)
    for name, _, marginal in _glpk_table(lines, "No.   Row name"):
        found.duals += [(name, marginal)] if marginal else []
    return found


def _glpk_table(lines: list[str], heading: str) -> Iterator[tuple[str, str, str]]:
    """Each line's name, activity and marginal. A long name has a line to itself."""
    name = ""
    for line in takewhile(lambda line: line.startswith(" "), _after(lines, heading)[2:]):
        if line.lstrip().startswith("No."):
            return
        name = _words(line, 2, 9)[1] if line[:6].strip() else name
        if len(line.split()) > 2 or not line[:6].strip():
            yield name, line[23:36].strip(), line[65:].strip().replace("< eps", "0")


def _gurobi_objective(lines: list[str]) -> str | None:
    return _stated(lines, "# Objective value =")


def _remark(line: str) -> tuple[str, str] | None:
    """A line such as `Status: Optimal` or `objective = 11`, as its role and its text."""
    parts = re.fullmatch(r"([A-Za-z_ ]+?)\s*[:=]\s*(.*)|(\w+)\s+(\S+)", line[:300])
    name, text = ("", "") if parts is None else (parts[1] or parts[3], parts[2] or parts[4] or "")
    role = "objective" if name.lower() in OBJECTIVE_NAMES else name.lower()
    return (role, text) if role in ("status", "objective") else None


def _own_variable(line: str, variables: Container[str]) -> tuple[str, str] | None:
    """A line with the name of one of a model's variables, whatever its form, and then a value."""
    found = _ANY_ASSIGNMENT.fullmatch(line) if variables and len(line) <= 500 else None
    return (found[1], found[2]) if found and found[1] in variables else None


def _assignments(lines: list[str], variables: Container[str]) -> SolverFile:
    """Gurobi's .sol and .mst, and any other list of `name value` lines."""
    objective = _gurobi_objective(lines)
    found = SolverFile("a list of variables" if objective is None else "Gurobi", None, objective)
    for line in (line.strip() for line in lines if not line.lstrip().startswith("#")):
        if own := _own_variable(line, variables):
            found.values.append((own[0], {"True": "1", "False": "0"}.get(own[1], own[1])))
        elif not line.startswith("y") and (remark := _remark(line)) is not None:
            setattr(found, *remark)
        elif (parts := _ASSIGNMENT.fullmatch(line[:5000])) and len(line) <= 5000:
            found.values.append((parts[1], {"True": "1", "False": "0"}.get(parts[2], parts[2])))
        else:
            raise _Damaged(f"cannot read the line {shown(line)}")
    # Gurobi lists every variable, so a short list is a cut file and not a small answer.
    found.columns = len(found.values) if objective is not None else None
    found.solved = not failed(found.status)
    return found


def parse_gurobi_json(fields: Fields) -> SolverFile:
    """What Gurobi's JSON solution file says."""
    info = Fields(fields.get("SolutionInfo"), f"{fields.place}, SolutionInfo").members
    code = cell_text(info.get("Status"))
    status = {str(i): name for i, name in enumerate(_GUROBI_STATUS.split(","))}.get(code, code)
    found = SolverFile("Gurobi", status, cell_text(info.get("ObjVal")) or None)
    listed = "Vars" in fields.members or "ObjVal" in info
    found.solved = listed and cell_text(info.get("SolCount")) != "0" and not failed(status)
    if found.solved:
        for variable in _members(fields, "Vars"):
            found.values.append((variable.text("VarName"), cell_text(variable.get("X"))))
        for row in _members(fields, "Constrs"):
            if "Pi" in row.members and "ConstrName" in row.members:
                found.duals.append((row.text("ConstrName"), cell_text(row.get("Pi"))))
    return found


def _members(fields: Fields, key: str) -> Iterator[Fields]:
    for i, item in enumerate(fields.array(key) if key in fields.members else []):
        yield Fields(item, f"{fields.place}, {key} {i}")


def _cplex(source: Source) -> SolverFile:
    """The first solution of the file: in a pool, that is the incumbent."""
    found = SolverFile("CPLEX")
    solutions = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal solutions
        solutions += tag == "CPLEXSolution"
        if solutions != 1:
            return
        if tag == "header":
            found.status = attributes.get("solutionStatusString")
            found.objective = attributes.get("objectiveValue")
        elif tag == "variable":
            found.values.append((attributes.get("name", ""), attributes.get("value", "")))
        elif tag == "constraint" and "dual" in attributes:
            found.duals.append((attributes.get("name", ""), attributes["dual"]))

    walk_xml(source, start)
    if not solutions:
        raise InputError(f"{source.name}: this XML holds no <CPLEXSolution>")
    if solutions > 1:
        source.hints.log.note(f"{source.name}: of its {solutions:,} solutions, the first is read")
    found.solved = bool(found.values) and not failed(found.status)
    return found


def parse_solver_file(source: Source, variables: Container[str] = ()) -> SolverFile | None:
    """What a solver's file of text or XML says, or None if it is not one.

    `variables` are the names in the model file, if the instance came from one.
    """
    if source.kind == "xml":
        return _cplex(source)
    return _parse_text(source, variables) if source.kind == "text" else None

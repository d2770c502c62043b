"""The results that Pyomo and PuLP write themselves: `results.write` and `LpProblem.to_json`."""

import re
from collections.abc import Mapping
from typing import Any

from demandmatch.formats.answers.solver_files import SolverFile, failed
from demandmatch.formats.files.json_text import Fields
from demandmatch.formats.files.source import Source
from demandmatch.formats.tables.labels import cell_text
from demandmatch.model.errors import InputError

_PULP_STATUS = {"1": "optimal", "2": "feasible", "-1": "infeasible", "-2": "unbounded"}
_YAML_START = re.compile(r"# =+\s+# = Solver Results ")
_YAML_VALUE = re.compile(r"^    (\S.*):[ \r]*\n      Value: (\S+)[ \r]*\n", re.MULTILINE)
_NOT_STORED = "it holds no values; call model.solutions.store_to(results) before results.write"


def parse_modelling_json(members: Mapping[Any, Any], name: str) -> SolverFile | None:
    """What this JSON object says, or None if it is not one of Pyomo's or PuLP's."""
    if {"Problem", "Solver", "Solution"} <= members.keys():
        return _pyomo(Fields(dict(members), name))
    if {"parameters", "variables", "constraints"} <= members.keys():
        return _pulp(Fields(dict(members), name))
    return None


def _pyomo(fields: Fields) -> SolverFile:
    runs, solutions = (
        [Fields(item, f"{fields.place}, {key}") for item in fields.array(key)]
        for key in ("Solver", "Solution")
    )
    status = cell_text(runs[0].members.get("Termination condition")) if runs else None
    valued = [s.get("Variable") for s in solutions if isinstance(s.members.get("Variable"), dict)]
    values = [
        [(name, cell_text(Fields(entry, fields.place).get("Value"))) for name, entry in v.items()]
        for v in valued
    ]
    return _pyomo_file(fields.place, status, values)


def parse_pyomo_yaml(source: Source) -> SolverFile | None:
    """What Pyomo's results in YAML say, or None if the file is something else."""
    if source.kind != "text" or not _YAML_START.match(source.text):
        return None
    status, values = re.search(r"Termination condition: (\S+)", source.text), []
    for block in re.split(r"\n  Variable:[ \r]*\n", source.text)[1:]:
        entries, end, _ = block.partition("  Constraint:")
        if not end or _YAML_VALUE.sub("", entries).strip():
            raise InputError(f"{source.name}: the file is cut short or damaged")
        values.append(_YAML_VALUE.findall(entries))
    return _pyomo_file(source.name, status and status[1], values)


def _pyomo_file(name: str, status: str | None, values: list[list[tuple[str, str]]]) -> SolverFile:
    if failed(status):
        return SolverFile("Pyomo", status, solved=False)
    if len(values) != 1:
        cause = "it holds several solutions; keep one" if values else _NOT_STORED
        raise InputError(f"{name}: {cause}")
    return SolverFile("Pyomo", status, values=values[0])


def _pulp(fields: Fields) -> SolverFile:
    said = Fields(fields.get("parameters"), f"{fields.place}, parameters").members
    # An infeasible run has the status -1, and may have a solution status of 0.
    code = "-1" if said.get("status") == -1 else cell_text(said.get("sol_status"))
    found = SolverFile("PuLP", _PULP_STATUS.get(code, "not solved"), solved=code in ("1", "2"))
    for variable in (Fields(item, fields.place) for item in fields.array("variables")):
        if variable.text("name") != "__dummy":
            found.values.append((variable.text("name"), cell_text(variable.get("varValue"))))
    return found

"""The shipped checker, translated from the functions that users call."""

import ast
from collections.abc import Callable
from types import FunctionType

from demandmatch.checkers import results
from proofs.verify.logic import called
from proofs.verify.modules import names_of
from proofs.verify.program import Program, source_of
from proofs.verify.sorts import OPAQUE, Refused
from proofs.verify.specs import FOLDER, Specs

ENTRIES = ("check_result", "certified_bound")
"""These may be given anything, so their contracts require nothing, not even types."""


def checker_names() -> dict[str, object]:
    return names_of(results)


def translated(source: Callable[[FunctionType], str] = source_of, top: str = "") -> Program:
    """The entries, or else the function named `top`, with all that they call."""
    program = Program(Specs(), checker_names(), source)
    check_self_contained(program.specs, (FOLDER / "theorem.spec").read_text(encoding="utf-8"))
    for name in [top] if top else ENTRIES:
        unit = program.function(program.namespace[name])
        if name in ENTRIES:
            typed = all(i in unit.typed or s == OPAQUE for i, s in enumerate(unit.parameters))
            if not typed or "requires" in map(called, program.specs.contracts[name].body):
                raise Refused(f"{name} assumes something of its arguments that it does not test")
    return program


def check_self_contained(specs: Specs, statement: str) -> None:
    """A reader of the statement must not need another file."""
    own = Specs([statement])
    elsewhere = {*specs.definitions, *specs.lemmas} - {*own.definitions}
    calls = (node for node in ast.walk(ast.parse(statement)) if isinstance(node, ast.Call))
    if borrowed := elsewhere.intersection(ast.unparse(call.func) for call in calls):
        raise Refused(f"the theorem uses {', '.join(sorted(borrowed))} from another file")
    if ENTRIES[0] not in own.contracts:
        raise Refused(f"the theorem does not hold the contract of {ENTRIES[0]}")

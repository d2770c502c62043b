"""Every function that the theorem rests on, and every lemma, each as a WhyML file of its own.

A file sees others only through their contracts. Nothing may depend on itself, so once all files
are proved, all contracts hold.
"""

import ast
import builtins
import inspect
import textwrap
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from types import FunctionType

from demandmatch.checkers.guards import Once, require_types
from demandmatch.model.instance import Instance
from proofs.verify.code import Code
from proofs.verify.expressions import KNOWN
from proofs.verify.logic import Logic
from proofs.verify.ownership import Ownership
from proofs.verify.sorts import NONE, Refused, Sort, Sorts
from proofs.verify.specs import WORDS, Specs
from proofs.verify.theory import Theory


@dataclass
class Unit:
    """A function, a lemma or a definition. A definition needs no proof, and has no text."""

    name: str
    parameters: list[Sort]
    returns: Sort
    text: str = ""
    arithmetic: bool = False
    ghosts: Mapping[str, Sort] = field(default_factory=dict)
    keeps: frozenset[int] = frozenset()
    """The positions of the arguments that its result might hold."""
    typed: frozenset[int] = frozenset()
    """The positions of the arguments whose types it tests before anything else."""


def source_of(function: FunctionType) -> str:
    """The text that the function was compiled from, at its own line numbers."""
    lines, first = inspect.getsourcelines(function.__code__)
    return "\n" * (first - 1) + textwrap.dedent("".join(lines))


class Program:
    """`namespace` holds the types and constants that specifications may name.

    With `running`, functions keep their bodies and lose their contracts, so that Why3 can run them.
    """

    def __init__(
        self,
        specs: Specs,
        namespace: Mapping[str, object],
        source: Callable[[FunctionType], str] = source_of,
        running: bool = False,
    ) -> None:
        self.specs = specs
        self.namespace = {**vars(builtins), **namespace}
        classes = {name for name, meaning in namespace.items() if isinstance(meaning, type)}
        if taken := {*specs.definitions, *specs.lemmas} & {*KNOWN, *WORDS, *classes}:
            raise Refused(f"a specification redefines {', '.join(sorted(taken))}")
        self.source = source
        self.running = running
        self.theory = Theory("running.mlw" if running else "builtins.mlw")
        self.sorts = Sorts(self.theory)
        self.units: dict[object, Unit | None] = {}

    def files(self) -> dict[str, str]:
        """The WhyML to prove, by the name of the function or lemma."""
        units = [unit for unit in self.units.values() if unit.text]
        files = {unit.name.partition("_")[2]: unit for unit in units}
        if len(files) < len(units):
            raise Refused("a lemma has the name of a function")
        return {name: self.theory.module(u.text, u.arithmetic) for name, u in files.items()}

    def unused(self) -> list[str]:
        made = {unit.name for unit in self.units.values()}
        kinds = {
            "py": self.specs.contracts,
            "lemma": self.specs.lemmas,
            "the": self.specs.definitions,
        }
        return [name for kind in kinds for name in kinds[kind] if f"{kind}_{name}" not in made]

    def _once(self, key: object, name: str, make: Callable[[], Unit]) -> Unit:
        if key not in self.units:
            self.units[key] = None
            try:
                unit = make()
            except Refused as refusal:
                raise Refused(f"{name}: {refusal}") from None
            del self.units[key]
            self.units[key] = unit
        if self.units[key] is None:
            raise Refused(f"{name} depends on itself")
        return self.units[key]

    def definition(self, name: str) -> Unit:
        def make() -> Unit:
            return Unit(f"the_{name}", *Logic(self).define(f"the_{name}", node))

        node = self.specs.definitions[name]
        return self._once(node, name, make)

    def lemma(self, name: str) -> Unit:
        def make() -> Unit:
            logic = Logic(self)
            parameters, sorts, logic.returns = logic.heading(node)
            heading = f"ghost lemma_{name} {parameters}{logic.contract(node.body, logic.returns)}"
            body = logic.ghost(node.body, "requires", "ensures")
            self.theory.add(f"val {heading}")
            text = f"let {heading}=\n{logic.declarations({})}{body}"
            arithmetic = ast.unparse(node.decorator_list[0]) == "arithmetic"
            return Unit(f"lemma_{name}", sorts, logic.returns, text, arithmetic)

        node = self.specs.lemmas[name]
        return self._once(node, name, make)

    def function(self, function: FunctionType | Once) -> Unit:
        if type(function) is Once:
            # What a call proved still holds at the next one, if its argument cannot change.
            unit = self.function(function.test)
            signature = unit.parameters, unit.returns, unit.typed
            if signature != ([self.sorts.of(Instance)], NONE, {0}):
                raise Refused(f"{function.__name__} does not test the types of one instance")
            return unit

        def make() -> Unit:
            (node,) = ast.parse(self.source(function)).body
            if function.__closure__ or not isinstance(node, ast.FunctionDef):
                raise Refused("it is no plain function")
            code = Code(self, function, node, self._contract(node))
            shared = Ownership(node, keeps).shared
            kept = frozenset(
                i for i, argument in enumerate(node.args.args) if argument.arg in shared
            )
            heading = f"py_{name} {code.heading}"
            endless = "diverges " * any(isinstance(part, ast.While) for part in ast.walk(node))
            if self.running:
                body = f"if false then stop ();\n{code.body}"
                text = f"let {heading}raises {{ Stop }} = [@vc:sp] ({body})"
            else:
                text = f"let {heading}{endless}= [@vc:sp] (\n{code.body})"
            self.theory.add(text if self.running else f"val {heading}")
            signature = f"py_{name}", code.takes, code.returns
            return Unit(*signature, text, False, code.ghosts, kept, code.typed)

        def keeps(callee: str, position: int) -> bool:
            meaning = function.__globals__.get(callee)
            if meaning is require_types or not isinstance(meaning, FunctionType):
                return True
            return position in self.function(meaning).keeps

        name = function.__name__
        return self._once(function, name, make)

    def _contract(self, node: ast.FunctionDef) -> ast.FunctionDef:
        if self.running:
            return ast.FunctionDef(node.name, node.args, [], [])
        if node.name not in self.specs.contracts:
            raise Refused("it has no contract")
        return self.specs.contracts[node.name]

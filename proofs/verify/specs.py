"""Reads `specs/*.spec`: definitions, lemmas, and a contract for each function of the checker."""

import ast
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from proofs.verify.expressions import refuse
from proofs.verify.sorts import Refused

FOLDER = Path(__file__).with_name("specs")
WORDS = {"requires", "ensures", "invariant", "implies", "every", "old", "returned", "so_far"}
"""What specifications add to Python's own names."""


class Specs:
    def __init__(self, texts: Iterable[str] | None = None) -> None:
        if texts is None:
            texts = [path.read_text(encoding="utf-8") for path in sorted(FOLDER.glob("*.spec"))]
        self.definitions: dict[str, ast.FunctionDef] = {}
        self.lemmas: dict[str, ast.FunctionDef] = {}
        self.contracts: dict[str, ast.FunctionDef] = {}
        kinds = {
            (): self.definitions,
            ("lemma",): self.lemmas,
            ("arithmetic",): self.lemmas,
            ("contract",): self.contracts,
        }
        for node in (node for text in texts for node in ast.parse(text).body):
            if not isinstance(node, ast.FunctionDef):
                refuse(node)
            kind = kinds.get(tuple(map(ast.unparse, node.decorator_list)))
            rivals = [kind] if kind is self.contracts else [self.definitions, self.lemmas]
            if kind is None or any(node.name in names for names in rivals):
                refuse(node, "is repeated, or of no known kind")
            for call in (part for part in ast.walk(node) if isinstance(part, ast.Call)):
                if call.keywords and ast.unparse(call.func) != "zip":
                    refuse(call, "has a keyword argument")
            kind[node.name] = node


@dataclass
class Note:
    """`with loop(...)`, `with before(...)` or `with after(...)`, at the code that starts so."""

    kind: str
    start: str
    names: list[str]
    """A loop's index, and then the list that it goes through."""
    body: list[ast.stmt]
    uses: int = 0


class Notes:
    def __init__(self, contract: list[ast.stmt]) -> None:
        self.notes = [_note(node) for node in contract if isinstance(node, ast.With)]
        self.rest = [node for node in contract if not isinstance(node, ast.With)]

    def at(self, kind: str, node: ast.AST) -> Note:
        text = ast.unparse(node)
        for note in self.notes:
            if note.kind == kind and text.startswith(note.start):
                note.uses += 1
                return note
        return Note(kind, "", [], [])

    def check_placed(self) -> None:
        for note in self.notes:
            if note.uses != 1:
                raise Refused(f"{note.kind}({note.start!r}) matches {note.uses} places")


def _note(node: ast.With) -> Note:
    match node.items:
        case [ast.withitem(ast.Call(ast.Name(kind), [ast.Constant(str(start))], []), names)]:
            found = [] if names is None else ast.unparse(names).strip("()").split(", ")
            return Note(kind, start, found, node.body)
    return refuse(node)

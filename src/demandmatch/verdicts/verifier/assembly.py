"""Assembles `verify.py` from the installed source, so that there is no copy to go stale.

The file has two parts. The first is not proved: `script.py`, after the few definitions that it and
the checker import from the rest of the library. The second is each proved module, byte for byte and
after those that it imports. All of them share one namespace, which `sys.modules` gives for each of
our modules' names, so that even their import statements stand unchanged. That is sound as long as
no name is given two meanings, and assembling fails if one is.
"""

import ast
from collections.abc import Iterable, Iterator
from functools import cache
from graphlib import TopologicalSorter
from importlib.resources import files
from typing import NamedTuple

from demandmatch.model.errors import InputError

PROVED_HEADING = "# ======== Part 2: proved ========"
_PACKAGE = "demandmatch.checkers.results"
_WORDING = f"{_PACKAGE}.wording"
_SCRIPT = "demandmatch.verdicts.verifier.script"
_ONE_NAMESPACE = r"""
if __name__ != "__main__":
    raise ImportError("verify.py is a script")
# Whatever the proved modules import from each other, or from the library, they find in this file.
for module in re.findall(r"\nfrom (demandmatch\S*) import", Path(__file__).read_text("utf-8")):
    sys.modules[module] = wording = sys.modules[__name__]
"""


class SourceModule(NamedTuple):
    """A module's text, with what its top-level statements define and import."""

    text: str
    tree: ast.Module
    defined: dict[str, ast.stmt]
    imported: dict[str, str]
    """The module that each name comes from; `import json` gives "json" an empty one."""


def verifier_text(version: str) -> str:
    """The text of `verify.py`, which names this version of the library."""
    script, proved = _module(_SCRIPT), proved_modules()
    borrowed = _borrowed([*proved, _SCRIPT], {*script.defined, "wording"})
    _check_names([*proved, _SCRIPT], borrowed)
    first_definition = min(node.lineno for node in script.defined.values())
    unproved = [
        f'"""{ast.get_docstring(script.tree)}\n"""',
        f"# ======== Part 1: not proved. Written by demandmatch {version}. ========",
        "\n".join(["from __future__ import annotations", *_standard_imports(borrowed)]),
        _ONE_NAMESPACE,
        *(_compact(_module(module), name) for name, module in borrowed.items()),
        "",
        *script.text.splitlines()[first_definition - 1 :],
    ]
    sections = [f"# ---- {name.replace('.', '/')}.py ----\n{_module(name).text}" for name in proved]
    start = "# ======== The end of part 2 ========\nsys.exit(main(sys.argv[1:]))\n"
    first_part = "\n".join(unproved).replace("\n\n\n", "\n\n")
    return "\n".join([first_part, "", PROVED_HEADING, *sections, start])


def proved_modules() -> list[str]:
    """The proved modules that `script.py` needs, each after those that it imports."""
    needs: dict[str, list[str]] = {}
    waiting = [_SCRIPT]
    while waiting:
        name = waiting.pop()
        sources = set(_module(name).imported.values()) - {_WORDING}
        needs[name] = sorted(m for m in sources if m.startswith(f"{_PACKAGE}."))
        waiting += [m for m in needs[name] if m not in needs]
    return [name for name in TopologicalSorter(needs).static_order() if name != _SCRIPT]


@cache
def _module(name: str) -> SourceModule:
    package, _, stem = name.rpartition(".")
    try:
        text = (files(package) / f"{stem}.py").read_text(encoding="utf-8")
    except OSError:
        raise InputError(f"the verifier needs the source of {name}, which is not here") from None
    tree, defined, imported = ast.parse(text), dict[str, ast.stmt](), dict[str, str]()
    for node in tree.body:
        if isinstance(node, ast.ImportFrom):
            imported |= {alias.name: node.module or "" for alias in node.names}
        elif isinstance(node, ast.Import):
            imported |= {alias.name: "" for alias in node.names}
        elif isinstance(node, ast.FunctionDef | ast.ClassDef):
            defined[node.name] = node
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            defined |= dict.fromkeys(_names(node, ast.Store), node)
    return SourceModule(text, tree, defined, imported)


def _is_ours(module: str) -> bool:
    return module.partition(".")[0] == "demandmatch"


def _names(node: ast.AST, context: type[ast.expr_context]) -> list[str]:
    return [n.id for n in ast.walk(node) if isinstance(n, ast.Name) and isinstance(n.ctx, context)]


def _borrowed(modules: list[str], supplied: set[str]) -> dict[str, str]:
    """The module of each unproved definition that these need, after those that it needs itself."""
    found: dict[str, str] = {}

    def borrow(name: str, module: str) -> None:
        if name in supplied or module in modules or not _is_ours(module):
            return
        source = _module(module)
        if name in source.imported:
            borrow(name, source.imported[name])
        elif name in source.defined and found.get(name) != module:
            for needed in _names(ast.parse(_compact(source, name)), ast.Load):
                if needed != name:
                    borrow(needed, module)
            assert found.setdefault(name, module) == module, f"two modules define {name}"

    for source in map(_module, modules):
        for name, module in source.imported.items():
            borrow(name, module)
        for node in ast.walk(source.tree):
            if isinstance(node, ast.Attribute) and ast.unparse(node.value) == "wording":
                borrow(node.attr, _WORDING)
    # Functions go last: they need nothing until they are called.
    return dict(sorted(found.items(), key=lambda item: _is_function(item[1], item[0])))


def _is_function(module: str, name: str) -> bool:
    return isinstance(_module(module).defined[name], ast.FunctionDef)


def _compact(source: SourceModule, name: str) -> str:
    """A definition without its docstring. A record or an exception takes one line."""
    node, lines = source.defined[name], source.text.splitlines()
    if isinstance(node, ast.ClassDef):
        assert not any(isinstance(member, ast.FunctionDef) for member in node.body), name
        if not node.decorator_list:
            return f"class {name}({', '.join(map(ast.unparse, node.bases))}): pass"
        fields = [ast.unparse(m.target) for m in node.body if isinstance(m, ast.AnnAssign)]
        return f"{name} = make_dataclass({name!r}, {fields}, frozen=True)".replace("'", '"')
    kept = lines[node.lineno - 1 : node.end_lineno]
    if not isinstance(node, ast.FunctionDef):
        return "\n".join(kept)
    if ast.get_docstring(node) is not None:
        first, last = node.body[0].lineno, node.body[0].end_lineno or 0
        del kept[first - node.lineno : last - node.lineno + 1]
    return "\n".join(["", *kept])


def _standard_imports(borrowed: dict[str, str]) -> Iterator[str]:
    """The statements that import what the first part uses of the standard library."""
    wanted = {"make_dataclass": "dataclasses", **_module(_SCRIPT).imported}
    for name, module in borrowed.items():
        source = _module(module)
        used = _names(ast.parse(_compact(source, name)), ast.Load)
        wanted |= {name: source.imported[name] for name in used if name in source.imported}
    for module in sorted(m for m in set(wanted.values()) if not _is_ours(m)):
        names = ", ".join(sorted(name for name in wanted if wanted[name] == module))
        yield f"from {module} import {names}" if module else f"import {names}"


def _check_names(modules: Iterable[str], borrowed: dict[str, str]) -> None:
    """In one namespace, a second meaning of a name would silently replace the first."""
    home = dict(borrowed)
    for module in modules:
        source = _module(module)
        standard = {name: m for name, m in source.imported.items() if not _is_ours(m)}
        for name, origin in (dict.fromkeys(source.defined, module) | standard).items():
            assert home.setdefault(name, origin) == origin, f"{name} has two meanings in verify.py"

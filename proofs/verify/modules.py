"""What the proved modules may hold besides functions.

Functions are translated as they stand after the import. That is what runs everywhere only if
importing does nothing but bind each name, once and without conditions, and nothing binds it again.
"""

import ast
import importlib
import inspect
import pkgutil
from collections import Counter
from types import ModuleType

from proofs.verify.expressions import KNOWN, refuse
from proofs.verify.sorts import Refused

_RUNS = ast.Call | ast.NamedExpr | ast.IfExp | ast.BoolOp | ast.Attribute | ast.Lambda


def names_of(package: ModuleType) -> dict[str, object]:
    """What each name means in the package's modules. Specifications use these, so none has two."""
    names: dict[str, object] = {}
    for info in pkgutil.iter_modules(package.__path__):
        module = importlib.import_module(f"{package.__name__}.{info.name}")
        for name in bound_names(ast.parse(inspect.getsource(module))):
            meaning = vars(module)[name]
            if names.setdefault(name, KNOWN.get(name, meaning)) is not meaning:
                raise Refused(f"{name} has two meanings, one of them in {module.__name__}")
    return names


def bound_names(module: ast.Module) -> list[str]:
    """The names that a module of imports, constants, records and functions binds."""
    names = [name for node in module.body for name in _bound(node)]
    for name, times in Counter(names).items():
        if times > 1 or name.startswith("__"):
            raise Refused(f"{name} is bound twice, or is Python's own")
    for node in ast.walk(module):
        if isinstance(node, ast.Global):
            refuse(node)
    return names


def _bound(node: ast.stmt) -> list[str]:
    match node:
        case ast.Expr(value=ast.Constant()):
            return []
        case ast.ImportFrom(names=aliases) if all(a.name != "*" and not a.asname for a in aliases):
            return [alias.name for alias in aliases]
        case ast.FunctionDef(name=name, args=parameters) if _is_inert(parameters):
            return [name]
        case ast.ClassDef(name=name, body=body, keywords=[], decorator_list=[]):
            if all(isinstance(part, ast.AnnAssign | ast.Expr) for part in body) and _is_inert(node):
                return [name]
        case ast.Assign(targets=[ast.Name(id=name)]) | ast.AnnAssign(target=ast.Name(id=name)):
            if _is_inert(node):
                return [name]
    return refuse(node, "may not stand at the top of a module")


def _is_inert(node: ast.AST) -> bool:
    return not any(isinstance(part, _RUNS) for part in ast.walk(node))

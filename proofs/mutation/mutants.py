"""Every small change to a module's source that the tests should notice."""

import ast
import copy
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

OPERATORS: dict[type, tuple[type, ...]] = {
    ast.Lt: (ast.LtE, ast.GtE),
    ast.LtE: (ast.Lt, ast.Gt),
    ast.Gt: (ast.GtE, ast.LtE),
    ast.GtE: (ast.Gt, ast.Lt),
    ast.Eq: (ast.NotEq,),
    ast.NotEq: (ast.Eq, ast.Lt, ast.Gt),
    ast.Is: (ast.IsNot,),
    ast.IsNot: (ast.Is,),
    ast.In: (ast.NotIn,),
    ast.NotIn: (ast.In,),
    ast.Add: (ast.Sub,),
    ast.Sub: (ast.Add,),
    ast.Mult: (ast.FloorDiv,),
    ast.Div: (ast.Mult,),
    ast.FloorDiv: (ast.Mult,),
    ast.Mod: (ast.FloorDiv,),
    ast.Pow: (ast.Mult,),
    ast.BitAnd: (ast.BitOr,),
    ast.BitOr: (ast.BitAnd,),
    ast.BitXor: (ast.BitOr,),
    ast.And: (ast.Or,),
    ast.Or: (ast.And,),
}
SWAPS = [
    ("min", "max"),
    ("any", "all"),
    ("source", "target"),
    ("demand", "profit"),
    ("demand_text", "profit_text"),
    ("Overloaded", "Rejected"),
]
NAMES = {**dict(SWAPS), **{second: first for first, second in SWAPS}, "sorted": "list"}
TYPES = ("annotation", "returns")


@dataclass(frozen=True)
class Mutant:
    name: str
    """The function and the change, with no line number, so that edits elsewhere leave it alone."""
    lines: range
    """Those of the statement. Empty outside a function, where it runs at import."""
    tree: ast.Module


def mutants(module: str, source: str) -> Iterator[Mutant]:
    tree = ast.parse(source)
    seen: Counter[str] = Counter()
    for path, function, lines in _places(tree):
        node = _follow(tree, path)
        for changed in _changes(node):
            # A lone number or name says too little, so it is shown within what surrounds it.
            shown = path[: _context(tree, path)]
            mutated = _replaced(tree, path, changed)
            before, after = (ast.unparse(_follow(t, shown)).split("\n")[0] for t in (tree, mutated))
            name = f"{module}.{function}: {before} -> {after}"
            seen[name] += 1
            yield Mutant(name + (f" (#{seen[name]})" if seen[name] > 1 else ""), lines, mutated)


def _places(tree: ast.Module) -> Iterator[tuple[tuple, str, range]]:
    """The path of fields and indices to each node but those of types, with where it stands."""
    pending = [(tree, (), "<module>", range(0))]
    while pending:
        node, path, function, lines = pending.pop()
        if isinstance(node, ast.AnnAssign) and ast.unparse(node.annotation) == "TypeAlias":
            continue
        if isinstance(node, ast.FunctionDef):
            function = node.name
        if isinstance(node, ast.stmt) and function != "<module>":
            lines = range(node.lineno, node.end_lineno + 1)
        yield path, function, lines
        children = []
        for field, value in ast.iter_fields(node):
            if isinstance(value, list):
                children += [(item, (*path, field, i)) for i, item in enumerate(value)]
            elif field not in TYPES:
                children.append((value, (*path, field)))
        pending += [(c, at, function, lines) for c, at in children[::-1] if isinstance(c, ast.AST)]


def _changes(node: ast.AST) -> Iterator[ast.AST]:
    match node:
        case ast.Compare(ops=ops):
            for i, op in enumerate(ops):
                for other in OPERATORS[type(op)]:
                    yield _with(node, ops=[*ops[:i], other(), *ops[i + 1 :]])
        case ast.BinOp(op=op, left=left, right=right):
            yield from (_with(node, op=other()) for other in OPERATORS.get(type(op), ()))
            if isinstance(op, ast.Add | ast.Sub | ast.Mult):
                yield from (left, right)
        case ast.BoolOp(op=op, values=values):
            yield from (_with(node, op=other()) for other in OPERATORS[type(op)])
            for i in range(len(values)):
                rest = values[:i] + values[i + 1 :]
                yield _with(node, values=rest) if len(rest) > 1 else rest[0]
        case ast.AugAssign(op=op):
            yield from (_with(node, op=other()) for other in OPERATORS.get(type(op), ()))
            yield ast.Assign([node.target], node.value)
            yield ast.Pass()
        case ast.UnaryOp(operand=operand):
            yield operand
        case ast.IfExp(body=body, orelse=orelse):
            yield from (body, orelse)
        case ast.comprehension(ifs=[_, *_]):
            yield _with(node, ifs=[])
        case ast.Constant(value=bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(value=int(value)):
            yield from (ast.Constant(value + 1), ast.Constant(value - 1))
        case ast.Name(id=name, ctx=ast.Load()) if name in NAMES:
            yield _with(node, id=NAMES[name])
        case ast.Attribute(attr=name) if name in NAMES:
            yield _with(node, attr=NAMES[name])
        case ast.Raise() | ast.Continue() | ast.Break() | ast.Expr(value=ast.Call()):
            yield ast.Pass()


def _with(node: ast.AST, **fields: object) -> ast.AST:
    changed = copy.copy(node)
    vars(changed).update(fields)
    return changed


def _follow(node, path):
    for step in path:
        node = node[step] if isinstance(step, int) else getattr(node, step)
    return node


def _context(tree: ast.Module, path: tuple) -> int:
    """How much of the path leads to the nearest node that is more than a name or a number."""
    bare = ast.Constant | ast.Name | ast.UnaryOp | ast.Slice | list
    length = len(path)
    while isinstance(_follow(tree, path[:length]), bare):
        length -= 1
    return length


def _replaced(tree: ast.Module, path: tuple, new: ast.AST) -> ast.Module:
    """A copy of the tree with one node changed, sharing all that is off the path to it."""
    for length in reversed(range(len(path))):
        above, step = _follow(tree, path[:length]), path[length]
        if isinstance(step, int):
            new = [*above[:step], new, *above[step + 1 :]]
        else:
            new = _with(above, **{step: new})
    return ast.fix_missing_locations(new)

"""Assignments, branches and loops as WhyML: what code and its ghost code have in common."""

import ast
from collections import ChainMap
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import count
from typing import NamedTuple

from proofs.verify.expressions import KNOWN, Expressions, Value, refuse
from proofs.verify.sorts import INT, SET, Refused, Sort, Sorts


class Walk(NamedTuple):
    """A loop over one or more lists of one length."""

    opening: str
    index: Value
    source: Value
    elements: list[Value]

    def around(self, invariants: str, body: str) -> str:
        (text, sort), i = self.source, self.index.text
        visit, length = f"visit_{sort} {text}", f"len_{sort} {text}"
        loop = (
            f"for {i} = 0 to {length} - 1 do\n{invariants}{visit} {i}; {visit} ({i} + 1);\n{body}"
        )
        return f"({self.opening}{loop}\ndone; {visit} ({length}))"


class Statements(Expressions):
    """A variable that is assigned lives in a box, whose value is replaced whole at each change."""

    def __init__(self, sorts: Sorts, namespace: Mapping[str, object]) -> None:
        super().__init__(sorts, namespace)
        self.variables = ChainMap()
        self.boxes: dict[str, Sort] = {}
        self.serial = count(1)

    def run(self, text: str) -> str:
        """An expression where WhyML expects a program."""
        return f"(pure {{ {text} }})" if self.logic else text

    def fresh(self, name: str, sort: Sort) -> Value:
        return Value(f"b{next(self.serial)}_{name}", sort)

    @contextmanager
    def binding(self, names: Mapping[str, Value]) -> Iterator[None]:
        self.variables.maps.insert(0, dict(names))
        yield
        del self.variables.maps[0]

    def parameters(self, arguments: list[ast.arg], sorts: list[Sort]) -> str:
        if not arguments:
            # WhyML would take it for a constant, and its contract for a fact.
            raise Refused("it needs a parameter")
        for argument, sort in zip(arguments, sorts, strict=True):
            self.variables[argument.arg] = Value(f"p_{argument.arg}", sort)
        return " ".join(f"(p_{a.arg}: {sort})" for a, sort in zip(arguments, sorts, strict=True))

    def box(self, name: str, sort: Sort) -> str:
        if name not in self.boxes:
            self.boxes[name] = sort
            self.variables.maps[-1][name] = Value(f"v_{name}.value_{sort}", sort)
        return f"v_{name}.value_{self.boxes[name]}"

    def declarations(self, initial: Mapping[str, str]) -> str:
        ghost = "ghost " * self.logic
        return "".join(
            f"let {ghost}v_{name} = {{ value_{sort} = {initial.get(name, sort.default)} }} in\n"
            for name, sort in self.boxes.items()
        )

    def stored(self, target: ast.expr, value: Value) -> str:
        """`value` is a variable of WhyML, or a part of one."""
        if isinstance(target, ast.Subscript):
            key = self.want(target.slice, INT)
            return self.replaced(target.value, lambda old: self.with_item(old, key, value, target))
        stores = ["()"]
        for name, part in self.unpacked(target, value):
            if name in self.variables and self.variables[name].text[:2] != "v_":
                refuse(target, "cannot be assigned")
            if name != "_":
                box = self.box(name, part.sort)
                text = self.converted(part, self.boxes[name]) or refuse(target, "changes its type")
                stores.append(f"{box} <- {self.run(text)}")
        return f"({'; '.join(stores)})"

    def replaced(self, target: ast.expr, change) -> str:
        """Replace a variable, or an element of one, by `change` of its present value."""
        if isinstance(target, ast.Subscript):
            key, new = self.want(target.slice, INT), change(self.value(target))
            return self.replaced(target.value, lambda old: self.with_item(old, key, new, target))
        if not isinstance(target, ast.Name) or target.id not in self.boxes:
            refuse(target, "cannot be changed")
        text, sort = change(self.value(target))
        if sort != self.boxes[target.id]:
            refuse(target, "changes its type")
        return f"{self.box(target.id, sort)} <- {self.run(text)}"

    def with_item(self, container: Value, key: str, item: Value, node: ast.expr) -> Value:
        text, sort = container
        if sort.kind not in ("list", "dict") or item.sort != sort.parts[0]:
            refuse(node)
        write = "store" if sort.kind == "dict" else "put" if self.logic else "assign"
        return Value(f"({write}_{sort} {text} {key} {item.text})", sort)

    def after_method(self, container: Value, method: str, argument: ast.expr) -> Value:
        text, sort = container
        operations = {"append": "push", "remove": "without" if self.logic else "remove"}
        # Python finds what to remove by `==`, which is the logic's equality only on integers.
        comparable = self.logic or method != "remove" or sort.parts[:1] == (INT,)
        if sort.kind == "list" and method in operations and comparable:
            element = self.want(argument, sort.parts[0])
            return Value(f"({operations[method]}_{sort} {text} {element})", sort)
        if (sort, method) == (SET, "add"):
            return Value(f"(with_member {text} {self.want(argument, INT)})", sort)
        return refuse(argument)

    def computed(self, node: ast.expr, hint: Sort | None) -> Value:
        """The right side of an assignment, as a program."""
        text, sort = Value(self.want(node, hint), hint) if hint else self.value(node)
        return Value(self.run(text), sort)

    def assignment(self, pairs: list[tuple[list[ast.expr], ast.expr]], hint: Sort | None) -> str:
        """Every value is computed before any is stored."""
        lets, values = "", []
        if len(every := [target for targets, _ in pairs for target in targets]) > 1:
            for target in every:
                self.only_names(target)
        for targets, node in pairs:
            known = self.boxes.get(ast.unparse(targets[0]))
            text, sort = self.computed(node, hint or known)
            values.append((targets, value := self.fresh("value", sort)))
            lets += f"let {value.text} = {text} in "
        stores = [self.stored(target, value) for targets, value in values for target in targets]
        return f"({lets}{'; '.join(stores)})"

    def only_names(self, target: ast.expr) -> None:
        """A change to an element stands alone: beside it, its container's name could be rebound."""
        if any(isinstance(part, ast.Subscript) for part in ast.walk(target)):
            refuse(target, "cannot be changed in a statement that has other targets")

    def block(self, body: list[ast.stmt]) -> str:
        return "begin\n" + ";\n".join([*map(self.statement, body)] or ["()"]) + "\nend"

    def statement(self, node: ast.stmt) -> str:
        match node:
            case ast.Pass() | ast.Expr(value=ast.Constant(value=str())):
                return "()"
            case ast.Assign(targets=[ast.Tuple(elts=targets)], value=ast.Tuple(elts=values)):
                if len(targets) == len(values):
                    pairs = zip(targets, values, strict=True)
                    return self.assignment([([target], value) for target, value in pairs], None)
            case ast.Assign(targets=targets, value=value):
                return self.assignment([(targets, value)], None)
            case ast.AnnAssign(target=ast.Name() as target, value=ast.expr() as value):
                return self.assignment([([target], value)], self.hint(node.annotation))
            case ast.AugAssign(target=target, op=op, value=value):
                amount = Value(self.want(value, INT), INT)
                return self.replaced(target, lambda old: self.binary(old, op, amount, node))
            case ast.Expr(value=ast.Call(func=ast.Attribute() as method, args=[new], keywords=[])):
                return self.replaced(
                    method.value, lambda old: self.after_method(old, method.attr, new)
                )
            case ast.If(test=test, body=body, orelse=orelse):
                test = self.run(self.test(test))
                return f"if {test} then {self.block(body)} else {self.block(orelse)}"
        return refuse(node)

    def walk(self, node: ast.expr) -> Walk:
        index, lists, leading = self.fresh("i", INT), [node], []
        match node:
            case ast.Call(func=ast.Name(id="enumerate"), args=[only], keywords=[]):
                lists, leading = [only], [index]
            case ast.Call(func=ast.Name(id="zip"), args=[_, _, *_], keywords=[keyword]):
                lists = node.args if ast.unparse(keyword) == "strict=True" else refuse(node)
        if lists != [node]:
            self.builtin(node.func)
        opening, sources = "", []
        for text, sort in map(self.value, lists):
            sources.append(source := self.fresh("list", sort))
            opening += f"let {source.text} = {self.run(text)} in "
            if sort.kind != "list":
                refuse(node, "is no list")
            if len(sources) > 1:
                lengths = self.length(source, node), self.length(sources[0], node)
                failure = "absurd" if self.logic else "stop ()"
                opening += f"if {' <> '.join(lengths)} then {failure}; "
        elements = [Value(f"(at_{s.sort} {s.text} {index.text})", s.sort.parts[0]) for s in sources]
        return Walk(opening, index, sources[0], leading + elements)

    def targets(self, target: ast.expr, walk: Walk) -> list[tuple[ast.expr, Value]]:
        self.only_names(target)
        if len(walk.elements) == 1:
            return [(target, walk.elements[0])]
        if isinstance(target, ast.Tuple) and len(target.elts) == len(walk.elements):
            return list(zip(target.elts, walk.elements, strict=True))
        return [(target, self.pair(*walk.elements))] if len(walk.elements) == 2 else refuse(target)

    def bound_by(self, target: ast.expr, walk: Walk) -> dict[str, Value]:
        return dict(pair for part in self.targets(target, walk) for pair in self.unpacked(*part))

    def builtin(self, node: ast.expr) -> str:
        """The name of a function of Python itself, which nothing may have replaced."""
        self.outer(node)
        return node.id if node.id in KNOWN else refuse(node)

"""One function of the checker as WhyML, with its contract and ghost code woven in."""

import ast
import builtins
import typing
from collections import ChainMap
from collections.abc import Callable
from types import FunctionType

from demandmatch.checkers.guards import Once, require_types
from demandmatch.checkers.work import Work
from demandmatch.model.errors import DemandMatchError
from demandmatch.model.instance import Instance
from proofs.verify.expressions import Value, refuse
from proofs.verify.logic import Logic
from proofs.verify.sorts import INT, NONE, OPAQUE, SET, WORK, Sort, is_frozen, is_named_tuple
from proofs.verify.specs import Notes
from proofs.verify.statements import Statements, Walk

if typing.TYPE_CHECKING:
    from proofs.verify.program import Program

EXIT = "(* exit *) "
"""Marks each return and each end of a loop's body, where `faults` puts a false claim."""


def is_zip(node: ast.expr) -> bool:
    return isinstance(node, ast.Call) and ast.unparse(node.func) == "zip"


class Code(Statements):
    """Only calls that return matter, so `raise` ends all, and its argument is not translated."""

    logic = False

    def __init__(
        self,
        program: "Program",
        function: FunctionType,
        node: ast.FunctionDef,
        spec: ast.FunctionDef,
    ) -> None:
        super().__init__(program.sorts, ChainMap(function.__globals__, vars(builtins)))
        self.program = program
        self.notes = Notes(spec.body)
        self.spec = Logic(program)
        self.spec.serial = self.serial
        self.spec.variables = ChainMap(self.variables, {})
        self.locals = {
            part.id
            for part in ast.walk(node)
            if isinstance(part, ast.Name) and not isinstance(part.ctx, ast.Load)
        }
        arguments = node.args
        if any(self.outer(d) is not Once for d in node.decorator_list) or arguments.posonlyargs:
            refuse(node)
        suspends = any(isinstance(part, ast.Yield | ast.YieldFrom) for part in ast.walk(node))
        if arguments.kwonlyargs or arguments.vararg or arguments.kwarg or suspends:
            refuse(node)
        if [a.arg for a in spec.args.args] != [a.arg for a in arguments.args]:
            refuse(node, "has other parameters than its contract")
        hints = typing.get_type_hints(function)
        self.takes = [self.sorts.of(hints[argument.arg]) for argument in arguments.args]
        self.returns = self.sorts.of(hints["return"])
        self.ghosts = {a.arg: self.spec.hint(a.annotation) for a in spec.args.kwonlyargs}
        self.heading = self.parameters(arguments.args, self.takes)
        for name, sort in self.ghosts.items():
            self.spec.variables.maps[-1][name] = Value(f"g_{name}", sort)
            self.heading += f" (ghost g_{name}: {sort})"
        self.heading += self.spec.contract(spec.body, self.returns)
        self.body = self.translated(node)
        self.typed = self.tested_first(node)

    def tested_first(self, node: ast.FunctionDef) -> frozenset[int]:
        """The positions of the arguments whose types are tested before anything else is done."""
        names, tested = [argument.arg for argument in node.args.args], set()
        for statement in node.body[ast.get_docstring(node) is not None :]:
            match statement:
                case ast.Expr(ast.Call(ast.Name() as function, [ast.Name(id=name), *_])):
                    test = self.outer(function)
                    if name in names and (test is require_types or isinstance(test, Once)):
                        tested.add(names.index(name))
                        continue
            break
        return frozenset(tested)

    def translated(self, node: ast.FunctionDef) -> str:
        assigned = {name: value for name, value in self.variables.items() if name in self.locals}
        for name, value in assigned.items():
            self.box(name, value.sort)
        body = f"ghost {self.spec.ghost(self.notes.rest, 'requires', 'ensures')};\n"
        body += self.block(node.body) + ";\n"
        body += f"{EXIT}()" if self.returns == NONE else "absurd"
        self.notes.check_placed()
        if shared := self.locals & {*self.spec.boxes, *self.ghosts}:
            refuse(node, f"shares {', '.join(shared)} with its ghost code")
        initial = {name: value.text for name, value in assigned.items()}
        return self.declarations(initial) + self.spec.declarations({}) + body

    def ghost(self, body: list[ast.stmt]) -> str:
        return f"ghost {self.spec.ghost(body, 'invariant')};\n" if body else ""

    def statement(self, node: ast.stmt) -> str:
        before = self.ghost(self.notes.at("before", node).body)
        text = f"{self.plain_statement(node)} (* line {node.lineno} *)"
        return f"({before}{text};\n{self.ghost(self.notes.at('after', node).body)}())"

    def plain_statement(self, node: ast.stmt) -> str:
        match node:
            case ast.Raise(exc=ast.Call(func=ast.Name() as error), cause=None):
                # Another exception, such as SystemExit, could pass for acceptance.
                kind = self.outer(error)
                if isinstance(kind, type) and issubclass(kind, DemandMatchError):
                    return "stop ()"
            case ast.Return(value=ast.expr() as value):
                return f"(let answer = {self.want(value, self.returns)} in {EXIT}return answer)"
            case ast.While(test=test, body=body, orelse=[]):
                note, test = self.notes.at("loop", node), self.test(test)
                invariants = self.spec.clauses("invariant", note.body)
                body = f"{self.ghost(note.body)}{self.block(body)}; {EXIT}()"
                return f"while {test} do\n{invariants}{body}\ndone"
            case ast.For(target=target, iter=source, body=body, orelse=[]):
                walk = self.walk(source)
                if is_zip(source) and any(isinstance(n, ast.Return) for n in ast.walk(node)):
                    refuse(node, "may return before `zip` has compared the lengths")

                def once(ghost: Callable[[], str]) -> str:
                    stores = [self.stored(*pair) for pair in self.targets(target, walk)]
                    return f"{'; '.join(stores)};\n{ghost()}{self.block(body)}"

                return self.loop(node, walk, {}, once)
            case ast.Delete(
                targets=[ast.Subscript(slice=ast.Slice(ast.expr(), None, None)) as part]
            ):
                return self.on_list(part.value, "cut", self.want(part.slice.lower, INT))
            case ast.Assign([ast.Name() as target], ast.Call(ast.Attribute(base, "pop"), [], [])):
                text, sort = self.listing(base)
                last = self.fresh("last", sort.parts[0])
                rest = self.on_list(base, "cut", f"(len_{sort} {text} - 1)")
                stored = self.stored(target, last)
                return f"(let {last.text} = item_{sort} {text} (-1) in {rest}; {stored})"
            case ast.Expr(value=ast.Call(keywords=[]) as call):
                return self.call_statement(call) or super().statement(node)
        return super().statement(node)

    def on_list(self, target: ast.expr, operation: str, argument: str) -> str:
        def change(old: Value) -> Value:
            if old.sort.kind != ("dict" if operation == "popitem" else "list"):
                refuse(target)
            return Value(f"({operation}_{old.sort} {old.text} {argument})", old.sort)

        return self.replaced(target, change)

    def call_statement(self, call: ast.Call) -> str | None:
        match call.func, call.args:
            case ast.Name(), [ast.Name() as name, hint, ast.Constant()] if (
                self.outer(call.func) is require_types
            ):
                # It returns only on values of the sort, and the translation knows no others.
                return "()" if self.hint(hint) == self.value(name).sort else refuse(call)
            case ast.Name(), _:
                return f"(let _ = {self.value(call).text} in ())"
            case ast.Attribute(
                ast.Call(ast.Attribute(base, "setdefault"), [key, ast.List(elts=[]) as empty], [])
            ), [element]:
                key = self.want(key, INT)

                def change(old: Value) -> Value:
                    inner = self.got(old, key, self.want(empty, old.sort.parts[0]))
                    grown = self.after_method(inner, call.func.attr, element)
                    return self.with_item(old, key, grown, call)

                return self.replaced(base, change)
            case ast.Attribute(base, "setdefault"), [key, new]:
                key, new = self.want(key, INT), self.want(new, INT)
                return self.replaced(
                    base, lambda old: self.with_item(old, key, self.got(old, key, new), call)
                )
            case ast.Attribute(base, "popitem"), []:
                return self.on_list(base, "popitem", "")
            case ast.Attribute(base), arguments if self.value(base).sort == WORK:
                return self.counting(call, [INT] * len(arguments))
        return None

    def counting(self, call: ast.Call, sorts: list[Sort]) -> str:
        """`Work` counts, and may raise. It is given nothing that it could change."""
        return "(" + "".join(f"let _ = {text} in " for text in self.arguments(call, sorts)) + "())"

    def loop(
        self,
        node: ast.AST,
        walk: Walk,
        names: dict[str, Value],
        once: Callable[[Callable[[], str]], str],
    ) -> str:
        note = self.notes.at("loop", node)
        named = dict(zip(note.names, (walk.index, walk.source), strict=False))
        with self.spec.binding(names | named):
            invariants = self.spec.clauses("invariant", note.body)
            return walk.around(invariants, f"{once(lambda: self.ghost(note.body))}; {EXIT}()")

    def gathered(
        self, node: ast.expr, loops: list[ast.comprehension], add: Callable[[], tuple[Sort, str]]
    ) -> Value:
        """A comprehension. `add` gives its sort, and its next value in terms of `so_far`."""
        if len(loops) != 1 or loops[0].is_async:
            refuse(node)
        walk = self.walk(loops[0].iter)
        names = self.bound_by(loops[0].target, walk)
        with self.binding(names):
            wanted = self.joined(ast.And(), ["true", *map(self.test, loops[0].ifs)])
            sort, grown = add()
        box = self.fresh("so_far", sort).text
        so_far = Value(f"{box}.value_{sort}", sort)

        def once(ghost: Callable[[], str]) -> str:
            with self.binding(names):
                step = f"{so_far.text} <- (let so_far = {so_far.text} in {grown})"
                return f"{ghost()}(if {wanted} then {step})"

        loop = self.loop(node, walk, {"so_far": so_far}, once)
        return Value(
            f"(let {box} = {{ value_{sort} = {sort.default} }} in {loop}; {so_far.text})", sort
        )

    def listed(self, node: ast.expr, loops: list[ast.comprehension], element: ast.expr) -> Value:
        def add() -> tuple[Sort, str]:
            text, sort = self.value(element)
            return (sort := self.sorts.list_of(sort)), f"push_{sort} so_far {text}"

        return self.gathered(node, loops, add)

    def mapped(
        self, node: ast.expr, loops: list[ast.comprehension], entry: ast.Tuple, hint: Sort | None
    ) -> Value:
        def add() -> tuple[Sort, str]:
            text, sort = self.value(entry.elts[1], hint and hint.parts[0])
            sort = self.sorts.dict_of(sort)
            return sort, f"store_{sort} so_far {self.want(entry.elts[0], INT)} {text}"

        return self.gathered(node, loops, add)

    def special(self, node: ast.expr, hint: Sort | None) -> Value:
        match node:
            case ast.ListComp(elt=element, generators=loops):
                return self.listed(node, loops, element)
            case ast.DictComp(key=key, value=value, generators=loops):
                return self.mapped(node, loops, ast.Tuple([key, value]), hint)
            case ast.Subscript(value=whole, slice=ast.Slice(None, ast.expr() as end, None)):
                text, sort = self.listing(whole)
                return Value(f"(cut_{sort} {text} {self.want(end, INT)})", sort)
            case ast.BinOp(left=ast.List(elts=[only]), op=ast.Mult(), right=times):
                text, sort = self.value(only)
                sort = self.sorts.list_of(sort)
                return Value(f"(repeat_{sort} {text} {self.want(times, INT)})", sort)
            case ast.Call(func=ast.Attribute(value=base, attr=method)):
                return self.common_method(self.value(base), method, node) or refuse(node)
            case ast.Call(func=function):
                meaning = self.outer(function)
                if isinstance(meaning, FunctionType | Once):
                    return self.call(meaning, node)
                if meaning is Work:
                    return Value(self.counting(node, [self.sorts.of(Instance), OPAQUE]), WORK)
                if is_named_tuple(meaning) or is_frozen(meaning):
                    return self.record(meaning, node)
                name = self.builtin(function)
                return self.common_call(name, node, hint) or self.builtin_call(name, node)
        return refuse(node)

    def call(self, function: FunctionType | Once, node: ast.Call) -> Value:
        """A ghost parameter gets the caller's ghost variable of the same name."""
        callee = self.program.function(function)
        arguments = self.arguments(node, callee.parameters)
        for name, sort in callee.ghosts.items():
            arguments.append(f"(ghost {self.spec.run(self.spec.want(ast.Name(name), sort))})")
        return Value(f"({callee.name} {' '.join(arguments)})", callee.returns)

    def builtin_call(self, name: str, node: ast.Call) -> Value:
        whole = self.sorts.list_of(INT)
        keywords = [(keyword.arg, keyword.value) for keyword in node.keywords]
        match name, node.args, keywords:
            case "sum", [ast.GeneratorExp(elt=term, generators=loops)], []:
                return self.gathered(node, loops, lambda: (INT, f"so_far + {self.want(term, INT)}"))
            case "gcd", [ast.Starred(value=numbers)], []:
                return Value(f"(gcd_of {self.want(numbers, whole)})", INT)
            case "max" | "min", [numbers], [("default", default)]:
                both = f"{self.want(numbers, whole)} {self.want(default, INT)}"
                return Value(f"({name}_of {both})", INT)
            case "range", [*start, end], [] if len(start) < 2:
                first = self.want(*start, INT) if start else "0"
                return Value(f"(range {first} {self.want(end, INT)})", whole)
            case "set", [numbers], []:
                return Value(f"(set_of {self.want(numbers, whole)})", SET)
            case "dict", [pairs], [] if is_zip(pairs):
                entry = ast.Tuple([ast.Name("first"), ast.Name("second")])
                return self.mapped(node, [ast.comprehension(entry, pairs, [], 0)], entry, None)
            case "list" | "dict", [original], []:
                text, sort = self.value(original)
                if sort.kind == name:
                    return Value(text, sort)
                if sort.kind == "dict":
                    return Value(f"(keys_{sort} {text})", whole)
            case "sorted", [ast.Name() as numbers], []:
                text = self.want(numbers, whole)
                return Value(f"(sorted_{whole} {text} {text})", whole)
            case "sorted", [pairs], [("reverse", ast.Constant(value=True))]:
                text = self.want(pairs, self.sorts.pairs)
                return Value(f"(sorted_in_reverse {text})", self.sorts.pairs)
            case "sorted", [ast.Name() as source], [("key", ast.Lambda(body=key) as function)]:
                element = ast.Name(ast.unparse(function.args))
                keys = self.listed(function, [ast.comprehension(element, source, [], 0)], key)
                text, sort = self.value(source)
                if keys.sort == whole and element.id.isidentifier():
                    return Value(f"(sorted_{sort} {text} {keys.text})", sort)
        return refuse(node)

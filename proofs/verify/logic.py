"""Specifications as WhyML. They can define, claim and prove, and have no way to assume.

Their text is parsed as Python and never pasted. Definitions cannot recur, lemmas cannot call
themselves or loop without end, and ghost code changes only its own variables.
"""

import ast
from typing import TYPE_CHECKING

from proofs.verify.expressions import Value, refuse
from proofs.verify.sorts import BOOL, INT, NONE, Sort, is_named_tuple
from proofs.verify.statements import Statements

if TYPE_CHECKING:
    from proofs.verify.program import Program


def called(statement: ast.stmt) -> str:
    """The name of the function that a statement does nothing but call."""
    match statement:
        case ast.Expr(value=ast.Call(func=ast.Name(id=name))):
            return name
    return ""


class Logic(Statements):
    logic = True

    def __init__(self, program: "Program") -> None:
        super().__init__(program.sorts, program.namespace)
        self.program = program
        self.returns: Sort | None = None
        """Set in a lemma. Ghost code within a function may not return from it."""

    def clauses(self, word: str, body: list[ast.stmt]) -> str:
        calls = [statement.value for statement in body if called(statement) == word]
        return "".join(self.claim(word, argument) + "\n" for c in calls for argument in c.args)

    def claim(self, word: str, node: ast.expr) -> str:
        return f"{word} {{ {self.test(node)} }} (* spec line {node.lineno} *)"

    def contract(self, body: list[ast.stmt], returns: Sort) -> str:
        requires = self.clauses("requires", body)
        with self.binding({"returned": Value("result", returns)}):
            return f" : {returns}\n{requires}{self.clauses('ensures', body)}"

    def ghost(self, body: list[ast.stmt], *handled: str) -> str:
        return self.block([statement for statement in body if called(statement) not in handled])

    def statement(self, node: ast.stmt) -> str:
        match node:
            case ast.Assert(test=test, msg=None):
                return f"({self.claim('assert', test)}\n)"
            case ast.Expr(value=ast.Call(func=ast.Name()) as call):
                return f"(let _ = {self.computed(call, None).text} in ())"
            case ast.Return(value=ast.expr() as value) if self.returns:
                return f"return {self.computed(value, self.returns).text}"
            case ast.For(target=target, iter=source, body=body, orelse=[]):
                walk = self.walk(source)
                names = self.bound_by(target, walk)
                with self.binding({n: value for n, value in names.items() if value == walk.index}):
                    invariants = self.clauses("invariant", body)
                with self.binding(names):
                    return walk.around(invariants, self.ghost(body, "invariant"))
        return super().statement(node)

    def computed(self, node: ast.expr, hint: Sort | None) -> Value:
        match node:
            case ast.Call(func=ast.Name(id="next"), args=[ast.GeneratorExp() as among]):
                # Why3 asks for a proof that there is such a value.
                (loop,) = among.generators
                found, _, conditions, names = self.domain(loop)
                with self.binding(names):
                    chosen = self.value(among.elt)
                wanted = f"let {found.text} = result in {self.joined(ast.And(), conditions)}"
                some = f"any {found.sort} ensures {{ {wanted} }} (* spec line {node.lineno} *)\n"
                return Value(f"(let {found.text} = {some} in {self.run(chosen.text)})", chosen.sort)
            case ast.Call(func=ast.Name(id=name)) if name in self.program.specs.lemmas:
                lemma = self.program.lemma(name)
                arguments = " ".join(map(self.run, self.arguments(node, lemma.parameters)))
                text = f"({lemma.name} {arguments} (* spec line {node.lineno} *)\n)"
                return Value(text, lemma.returns)
        return super().computed(node, hint)

    def domain(self, loop: ast.comprehension) -> tuple[Value, str, list[str], dict[str, Value]]:
        """A bound variable, the term that triggers it, its conditions, and the names for it."""
        trigger, conditions, named = "", ["true"], None
        match loop.iter:
            case ast.Call(func=ast.Name(id="every"), args=[hint]):
                bound = self.fresh("any", self.hint(hint))
            case ast.Call(func=ast.Name(id="range"), args=[*low, high]) if len(low) < 2:
                bound, start = self.fresh("i", INT), self.want(*low, INT) if low else "0"
                conditions = [f"{start} <= {bound.text} < {self.want(high, INT)}"]
            case ast.Call(func=ast.Name(id="enumerate"), args=[source]):
                (text, sort), bound = self.value(source), self.fresh("i", INT)
                element = Value(f"(at_{sort} {text} {bound.text})", sort.parts[0])
                trigger, named = f"[{element.text}]", self.pair(bound, element)
                conditions = [f"0 <= {bound.text} < len_{sort} {text}"]
            case source:
                text, sort = self.value(source)
                if sort.kind not in ("list", "dict"):
                    refuse(source)
                is_list = sort.kind == "list"
                bound = self.fresh("in", sort.parts[0] if is_list else INT)
                term = f"{'count' if is_list else 'find'}_{sort} {text} {bound.text}"
                trigger, conditions = f"[{term}]", [f"{term} {'>' if is_list else '>='} 0"]
        names = dict(self.unpacked(loop.target, named or bound))
        with self.binding(names):
            return bound, trigger, [*conditions, *map(self.test, loop.ifs)], names

    def quantified(self, word: str, loops: list[ast.comprehension], claim: ast.expr) -> str:
        if not loops:
            return self.test(claim)
        bound, trigger, conditions, names = self.domain(loops[0])
        with self.binding(names):
            parts = [*conditions, self.quantified(word, loops[1:], claim)]
        joint = " -> " if word == "forall" else " /\\ "
        return f"({word} {bound.text}: {bound.sort} {trigger}. {joint.join(parts)})"

    def special(self, node: ast.expr, hint: Sort | None) -> Value:
        match node:
            case ast.Subscript(slice=ast.Slice(lower=low, upper=high, step=None)):
                text, sort = self.value(node.value)
                if sort.kind == "list" and (low or high):
                    part = "drop" if low else "take"
                    return Value(f"({part}_{sort} {text} {self.want(low or high, INT)})", sort)
            case ast.Call(func=ast.Attribute(value=base, attr=method)):
                text, sort = base = self.value(base)
                if (sort.kind, method) in (("list", "count"), ("dict", "position")):
                    (key,) = self.arguments(node, [sort.parts[0] if method == "count" else INT])
                    return Value(
                        f"({'count' if method == 'count' else 'find'}_{sort} {text} {key})", INT
                    )
                if (sort.kind, method) == ("list", "plus"):
                    return self.after_method(base, "append", *node.args)
                if (sort.kind, method) == ("dict", "having"):
                    key, item = self.arguments(node, [INT, sort.parts[0]])
                    return self.with_item(base, key, Value(item, sort.parts[0]), node)
                return self.common_method(base, method, node) or refuse(node)
            case ast.Call(func=ast.Name(id=name), keywords=[]):
                return self.call(name, node, hint)
        return refuse(node)

    def call(self, name: str, node: ast.Call, hint: Sort | None) -> Value:
        match name, node.args:
            case "all" | "any", [ast.GeneratorExp(elt=claim, generators=loops)]:
                word = "forall" if name == "all" else "exists"
                return Value(self.quantified(word, loops, claim), BOOL)
            case "implies", [given, then]:
                return Value(f"({self.test(given)} -> {self.test(then)})", BOOL)
            case "old", [ast.Name(id=parameter)] if parameter in self.variables:
                return Value(f"p_{parameter}", self.variables[parameter].sort)
        if name in self.program.specs.definitions:
            definition = self.program.definition(name)
            arguments = " ".join(self.arguments(node, definition.parameters))
            return Value(f"({definition.name} {arguments})", definition.returns)
        if is_named_tuple(self.namespace.get(name)):
            return self.record(self.namespace[name], node)
        return self.common_call(name, node, hint) or refuse(node)

    def joined(self, op: ast.boolop, texts: list[str]) -> str:
        return "(" + (" /\\ " if isinstance(op, ast.And) else " \\/ ").join(texts) + ")"

    def heading(self, node: ast.FunctionDef) -> tuple[str, list[Sort], Sort]:
        sorts = [self.hint(argument.annotation) for argument in node.args.args]
        returns = self.hint(node.returns) if node.returns else NONE
        return self.parameters(node.args.args, sorts), sorts, returns

    def define(self, name: str, node: ast.FunctionDef) -> tuple[list[Sort], Sort]:
        """A definition is one `return`. It may be a sum over its first parameter that is a list."""
        parameters, sorts, returns = self.heading(node)
        names = [f"p_{argument.arg}" for argument in node.args.args]
        theory = self.sorts.theory
        match node.body[1:] if ast.get_docstring(node) else node.body:
            case [ast.Return(value=ast.Call(func=ast.Name(id="sum"), args=[terms]))] if (
                returns == INT and isinstance(terms, ast.GeneratorExp)
            ):
                (loop,) = terms.generators
                (source, sort), element = self.value(loop.iter), "element"
                if source not in names or sort.kind != "list":
                    refuse(loop.iter, "is no parameter that is a list")
                del self.variables[loop.iter.id]
                with self.binding(dict(self.unpacked(loop.target, Value(element, sort.parts[0])))):
                    counted = self.joined(ast.And(), ["true", *map(self.test, loop.ifs)])
                    term = f"if {counted} then {self.want(terms.elt, INT)} else 0"
                others = {n: s for n, s in zip(names, sorts, strict=True) if n != source}
                rest, typed = " ".join(others), " ".join(f"({n}: {s})" for n, s in others.items())
                theory.add(
                    f"function term_sum_{name} ({element}: {sort.parts[0]}) {typed} : int = {term}"
                )
                theory.add(f"function sum_{name} ({source}: {sort}) {typed} : int")
                theory.copy("sum", F=f"sum_{name}", L=sort.name, A=rest)
                theory.add(f"function {name} {parameters} : int = sum_{name} {source} {rest}")
            case [ast.Return(value=ast.expr() as value)]:
                text = self.want(value, returns)
                word, result = (
                    ("predicate", "") if returns == BOOL else ("function", f" : {returns}")
                )
                call, sign = " ".join([name, *names]), "<->" if returns == BOOL else "="
                theory.add(f"{word} {name} {parameters}{result}")
                theory.add(
                    f"axiom is_{name}: forall {' '.join(names)} [{call}]. {call} {sign} {text}"
                )
            case _:
                refuse(node, "is no definition")
        return sorts, returns

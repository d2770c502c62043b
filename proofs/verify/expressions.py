"""Python expressions as WhyML: what code and specifications have in common.

No expression changes anything, so the order of evaluation does not matter and text may be repeated.
Where Python would go on with a value of another type, the translation says `absurd`, which has to
be proved out of reach.
"""

import ast
import builtins
from fractions import Fraction
from math import gcd
from typing import NamedTuple, NoReturn

from proofs.verify.sorts import (
    BOOL,
    INT,
    NONE,
    REAL,
    SET,
    STR,
    Refused,
    Sort,
    Sorts,
    stores_its_arguments,
)

KNOWN = {**vars(builtins), "gcd": gcd, "Fraction": Fraction}
"""Names that the translator reads by their spelling, so they may have no other meaning."""

_ORDER = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}
_ARITHMETIC = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*"}


class Value(NamedTuple):
    text: str
    sort: Sort


def refuse(node: ast.AST, why: str = "is not understood") -> NoReturn:
    first = ast.unparse(node).split("\n")[0]
    raise Refused(f"line {getattr(node, 'lineno', '?')}: `{first}` {why}")


class Expressions:
    """`logic` is true in specifications, where nothing can raise and no index counts backwards."""

    logic: bool

    def __init__(self, sorts: Sorts, namespace: dict[str, object]) -> None:
        self.sorts = sorts
        self.namespace = namespace
        self.variables: dict[str, Value] = {}
        self.locals: set[str] = set()

    def special(self, node: ast.expr, hint: Sort | None) -> Value:
        """Calls, comprehensions and whatever else differs between code and specifications."""
        raise NotImplementedError

    def want(self, node: ast.expr, sort: Sort) -> str:
        return self.converted(self.value(node, sort), sort) or refuse(node, f"is no {sort}")

    def arguments(self, call: ast.Call, sorts: list[Sort]) -> list[str]:
        if call.keywords or len(call.args) != len(sorts):
            refuse(call, "has the wrong arguments")
        return list(map(self.want, call.args, sorts))

    def value(self, node: ast.expr, hint: Sort | None = None) -> Value:
        kind = hint and hint.kind
        match node:
            case ast.Constant(value=constant):
                return self.constant(constant, node)
            case ast.Name(id=name) if name in self.variables and name != "_":
                return self.variables[name]
            case ast.Name():
                return self.constant(self.outer(node), node)
            case ast.Tuple(elts=[first, second]):
                return self.pair(self.value(first), self.value(second))
            case ast.List(elts=[]) if kind == "list":
                return Value(hint.default, hint)
            case ast.Dict(keys=[]) if kind == "dict":
                return Value(hint.default, hint)
            case ast.List(elts=[first, *rest]):
                text, element = self.value(first)
                sort = self.sorts.list_of(element)
                whole = sort.default
                for item in (text, *(self.want(other, element) for other in rest)):
                    whole = f"(push_{sort} {whole} {item})"
                return Value(whole, sort)
            case ast.Subscript(whole, ast.Slice(ast.expr() as a, ast.expr() as b, None)):
                (text, sort), a, b = self.listing(whole), self.want(a, INT), self.want(b, INT)
                if self.logic:
                    return Value(f"(drop_{sort} (take_{sort} {text} {b}) {a})", sort)
                return Value(f"(slice_{sort} {text} {a} {b})", sort)
            case ast.Attribute(value=record, attr=field):
                return self.field(self.value(record), field) or refuse(node)
            case ast.Subscript(value=container, slice=key) if not isinstance(key, ast.Slice):
                return self.item(self.value(container), key)
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return Value(f"(- {self.want(operand, INT)})", INT)
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                return Value(f"(not {self.test(operand)})", BOOL)
            case ast.BoolOp(op=op, values=[first, *rest]):
                text, sort = self.value(first)
                if sort == BOOL:
                    return Value(self.joined(op, [text, *(self.want(r, BOOL) for r in rest)]), BOOL)
                if isinstance(op, ast.Or) and len(rest) == 1:
                    truth, other = self.truth(Value("either", sort), node), self.want(*rest, sort)
                    return Value(
                        f"(let either = {text} in if {truth} then either else {other})", sort
                    )
            case ast.IfExp(test=test, body=body, orelse=orelse):
                text, sort = Value(self.want(body, hint), hint) if hint else self.value(body)
                return Value(
                    f"(if {self.test(test)} then {text} else {self.want(orelse, sort)})", sort
                )
            case ast.Compare(left=left, ops=ops, comparators=rights):
                links = map(self.comparison, [left, *rights], ops, rights)
                return Value(self.joined(ast.And(), list(links)), BOOL)
            case ast.BinOp(left=left, op=op, right=right) if not isinstance(left, ast.List):
                return self.binary(self.value(left), op, self.value(right), node)
        return self.special(node, hint)

    def listing(self, node: ast.expr) -> Value:
        value = self.value(node)
        return value if value.sort.kind == "list" else refuse(node, "is no list")

    def outer(self, node: ast.expr) -> object:
        """What a name that is no variable means in the running module."""
        if not isinstance(node, ast.Name) or node.id in self.locals or node.id in self.variables:
            refuse(node)
        if node.id not in self.namespace:
            refuse(node, "is unknown")
        meaning = self.namespace[node.id]
        return meaning if KNOWN.get(node.id, meaning) is meaning else refuse(node, "is redefined")

    def constant(self, constant: object, node: ast.expr) -> Value:
        if constant is None:
            return Value("()", NONE)
        if type(constant) is bool:
            return Value(str(constant).lower(), BOOL)
        if type(constant) is int:
            return Value(str(constant) if constant >= 0 else f"({constant})", INT)
        if type(constant) is str:
            return Value(str(int.from_bytes(b"\1" + constant.encode())), STR)
        if type(constant) is tuple and len(constant) == 2:
            return self.pair(*(self.constant(part, node) for part in constant))
        return refuse(node)

    def pair(self, first: Value, second: Value) -> Value:
        sort = self.sorts.pair_of(first.sort, second.sort)
        return Value(f"(Make_{sort} {first.text} {second.text})", sort)

    def record(self, cls: type, node: ast.Call) -> Value:
        sort = self.sorts.of(cls)
        plain = sort.fields == tuple(cls.__annotations__) and stores_its_arguments(cls)
        if not plain or node.keywords or len(node.args) != len(sort.parts):
            refuse(node)
        return Value(f"(Make_{sort} {' '.join(map(self.want, node.args, sort.parts))})", sort)

    def field(self, record: Value, field: str) -> Value | None:
        text, sort = record
        if sort.kind == "record" and field in sort.fields:
            return Value(f"({field}_{sort} {text})", sort.parts[sort.fields.index(field)])
        members = sort.parts if sort.kind == "union" else ()
        found = {m: value for m in members if (value := self.field(Value("member", m), field))}
        if len(sorts := {value.sort for value in found.values()}) != 1:
            return None
        return self.cases(record, {m: value.text for m, value in found.items()}, *sorts)

    def item(self, container: Value, key: ast.expr) -> Value:
        text, sort = container
        if sort.kind == "pair" and ast.unparse(key) in ("0", "1"):
            return self.halves(container)[key.value]
        if sort.kind not in ("list", "dict"):
            refuse(key, f"is no index of a {sort}")
        read = "item" if not self.logic else "at" if sort.kind == "list" else "lookup"
        return Value(f"({read}_{sort} {text} {self.want(key, INT)})", sort.parts[0])

    def halves(self, pair: Value) -> list[Value]:
        text, sort = pair
        return [
            Value(f"({f}_{sort} {text})", p) for f, p in zip(sort.fields, sort.parts, strict=True)
        ]

    def unpacked(self, target: ast.expr, value: Value) -> list[tuple[str, Value]]:
        match target:
            case ast.Name(id=name):
                return [(name, value)]
            case ast.Tuple(elts=[first, second]) if value.sort.kind == "pair":
                one, other = self.halves(value)
                return self.unpacked(first, one) + self.unpacked(second, other)
        return refuse(target)

    def cases(self, union: Value, texts: dict[Sort, str], sort: Sort, other: str = "") -> Value:
        """A text for each of some members, in which `member` is the value."""
        arms = [f"| {union.sort.inject(m, 'member')} -> {text}" for m, text in texts.items()]
        if len(arms) < len(union.sort.parts):
            arms.append(f"| _ -> {other or (sort.default if self.logic else 'absurd')}")
        return Value(f"(match {union.text} with {' '.join(arms)} end)", sort)

    def converted(self, value: Value, sort: Sort) -> str | None:
        if value.sort == sort:
            return value.text
        if (value.sort, sort) == (INT, REAL):
            return f"(exactly {value.text})"
        if value.sort.kind == "union":
            texts = {m: self.converted(Value("member", m), sort) for m in value.sort.parts}
            texts = {member: text for member, text in texts.items() if text}
            return self.cases(value, texts, sort).text if texts else None
        if sort.kind == "union" and value.sort in sort.parts:
            # A call that gives None is still made, since it may raise.
            first = f"let _ = {value.text} in " if value.sort == NONE and not self.logic else ""
            return f"({first}{sort.inject(value.sort, value.text)})"
        return None

    def is_a(self, value: Value, sort: Sort, node: ast.expr) -> Value:
        members = sort.parts if sort.kind == "union" else (sort,)
        if value.sort.kind != "union" or not {*members} <= {*value.sort.parts} - {REAL}:
            refuse(node)
        return self.cases(value, dict.fromkeys(members, "true"), BOOL, "false")

    def hint(self, node: ast.expr) -> Sort:
        """The sort that an annotation, or the second argument of `isinstance`, names."""
        for part in ast.walk(node):
            if isinstance(part, ast.Name):
                self.outer(part)
            elif not isinstance(part, _IN_TYPES):
                refuse(node)
        return self.sorts.of(eval(ast.unparse(node), dict(self.namespace)))

    def test(self, node: ast.expr) -> str:
        if isinstance(node, ast.BoolOp):
            return self.joined(node.op, [self.test(value) for value in node.values])
        return self.truth(self.value(node), node)

    def truth(self, value: Value, node: ast.expr) -> str:
        if value.sort == BOOL:
            return value.text
        return f"({value.text if value.sort == INT else self.length(value, node)} <> 0)"

    def joined(self, op: ast.boolop, texts: list[str]) -> str:
        return "(" + (" && " if isinstance(op, ast.And) else " || ").join(texts) + ")"

    def length(self, value: Value, node: ast.expr) -> str:
        if value.sort == SET and not self.logic:
            return f"(size_of {value.text})"
        text, sort = self.items(value) if value.sort.kind == "dict" else value
        return f"(len_{sort} {text})" if sort.kind == "list" else refuse(node)

    def items(self, mapping: Value) -> Value:
        return Value(f"(items_{mapping.sort} {mapping.text})", mapping.sort.parts[1])

    def got(self, mapping: Value, key: str, default: str) -> Value:
        text, sort = mapping
        found = f"if find_{sort} {text} {key} >= 0 then lookup_{sort} {text} {key} else {default}"
        return Value(f"({found})", sort.parts[0])

    def contains(self, container: Value, element: ast.expr) -> str:
        text, sort = container
        if sort == SET:
            return f"(in_set {text} {self.want(element, INT)})"
        if sort.kind == "dict":
            return f"(find_{sort} {text} {self.want(element, INT)} >= 0)"
        if sort.kind == "list" and (self.logic or sort.parts[0] in (INT, BOOL)):
            return f"(count_{sort} {text} {self.want(element, sort.parts[0])} > 0)"
        return refuse(element)

    def comparison(self, left: ast.expr, op: ast.cmpop, right: ast.expr) -> str:
        opposite = {ast.NotIn: ast.In, ast.IsNot: ast.Is, ast.NotEq: ast.Eq}.get(type(op))
        if opposite:
            return f"(not {self.comparison(left, opposite(), right)})"
        if isinstance(op, ast.In):
            return self.contains(self.value(right), left)
        one = self.value(left)
        if isinstance(op, ast.Is):
            return (
                self.is_a(one, NONE, left).text if ast.unparse(right) == "None" else refuse(right)
            )
        if isinstance(op, ast.Eq):
            members = one.sort.parts if one.sort.kind == "union" else (one.sort,)
            if not (self.logic or {*members} <= {INT, BOOL, STR, REAL, NONE}):
                refuse(left, "cannot be compared")
            other = self.want(right, one.sort)
            native = self.logic or one.sort in (INT, STR)
            return f"({one.text} = {other})" if native else f"(equal_{one.sort} {one.text} {other})"
        a, b, dot = self.numbers(one, self.value(right), left)
        return f"({a} {_ORDER[type(op)]}{dot} {b})"

    def numbers(self, one: Value, other: Value, node: ast.expr) -> tuple[str, str, str]:
        """Both as integers or both as reals, with the dot that marks an operator on reals."""
        exact = any(REAL in (value.sort, *value.sort.parts) for value in (one, other))
        a, b = (self.converted(value, REAL if exact else INT) for value in (one, other))
        return (a, b, "." * exact) if a and b else refuse(node, "needs numbers")

    def binary(self, one: Value, op: ast.operator, other: Value, node: ast.AST) -> Value:
        if one.sort.kind == "list" and one.sort == other.sort and isinstance(op, ast.Add):
            return Value(f"(concat_{one.sort} {one.text} {other.text})", one.sort)
        a, b, dot = self.numbers(one, other, node)
        match op:
            case ast.Mult() if not dot and "2" not in (a, b):
                return Value(f"(mul {a} {b})", INT)
            case ast.Add() | ast.Sub() | ast.Mult():
                return Value(f"({a} {_ARITHMETIC[type(op)]}{dot} {b})", REAL if dot else INT)
            case ast.Pow() if b == "2":
                return Value(f"(let n = {a} in mul n n)", INT)
            case ast.FloorDiv() if not dot:
                return Value(f"({'quot' if self.logic else 'floordiv'} {a} {b})", INT)
            case ast.Mod() if self.logic and not dot:
                return Value(f"(rem {a} {b})", INT)
        return refuse(node)

    def common_call(self, name: str, node: ast.Call, hint: Sort | None) -> Value | None:
        """The built-in functions that code and specifications share."""
        match name, node.args, node.keywords:
            case "list", [ast.Call(ast.Name("zip") as function, [one, other], [strict])], []:
                self.outer(function)
                if ast.unparse(strict) == "strict=True":
                    both = " ".join(self.want(s, self.sorts.list_of(INT)) for s in (one, other))
                    return Value(f"({'zipped' if self.logic else 'zip'} {both})", self.sorts.pairs)
            case "len", [container], []:
                return Value(self.length(self.value(container), node), INT)
            case "abs", [number], []:
                return Value(f"(let n = {self.want(number, INT)} in if n < 0 then - n else n)", INT)
            case "min" | "max", [one, other], []:
                both = f"let n = {self.want(one, INT)} in let m = {self.want(other, INT)} in"
                return Value(f"({both} if n {'<' if name == 'min' else '>'} m then n else m)", INT)
            case "isinstance", [union, cls], []:
                return self.is_a(self.value(union), self.hint(cls), node)
            case "Fraction", [top, bottom], []:
                both = f"{self.want(top, INT)} {self.want(bottom, INT)}"
                return Value(f"({'ratio' if self.logic else 'fraction'} {both})", REAL)
            case "set", [], [] if hint == SET:
                return Value(SET.default, SET)
        return None

    def common_method(self, base: Value, name: str, node: ast.Call) -> Value | None:
        match base.sort.kind, name, node.args, node.keywords:
            case "dict", "get", [key, default], []:
                return self.got(base, self.want(key, INT), self.want(default, base.sort.parts[0]))
            case "dict", "items", [], []:
                return self.items(base)
        return None


_IN_TYPES = ast.Subscript | ast.Tuple | ast.BinOp | ast.BitOr | ast.Constant | ast.Load

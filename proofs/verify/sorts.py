"""Python's types as WhyML's. Each is declared on its own: generic types slow the prover."""

import collections
import dataclasses
import types
import typing
from collections import abc
from fractions import Fraction

from demandmatch.checkers.work import Work
from demandmatch.model.instance import Instance
from proofs.verify.theory import Theory

PROPERTIES = {Instance: {"digest": str, "ranked_nodes": list[int]}}
"""Taken as fields that may hold anything: the theorem does not depend on their values."""


class Refused(Exception):
    """The translator does not understand something."""


@dataclasses.dataclass(frozen=True)
class Sort:
    kind: str
    name: str
    default: str
    """Some value. Code never reads it: Python raises where a variable has none yet."""
    parts: tuple["Sort", ...] = ()
    """A list's element, a dict's value and items, a record's fields, or a union's members."""
    fields: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return self.name

    def inject(self, member: "Sort", text: str) -> str:
        return f"(In_{self.name}_{member} {'' if member == NONE else text})"


INT = Sort("int", "int", "0")
BOOL = Sort("bool", "bool", "false")
REAL = Sort("real", "real", "0.0")
STR = Sort("str", "int", "0")
"""Strings are only compared, so each is a number."""
NONE = Sort("none", "unit", "()")
WORK = Sort("work", "unit", "()")
OPAQUE = Sort("opaque", "unit", "()")
"""A label or a float. It can be passed on and counted, and nothing else."""
SET = Sort("set", "set_int", "no_members")

# `Any` is the model's `MaybeNone`.
_PLAIN = {int: INT, bool: BOOL, str: STR, Fraction: REAL, Work: WORK}
_PLAIN |= {None: NONE, type(None): NONE, typing.Any: NONE, float: OPAQUE, abc.Hashable: OPAQUE}


class Sorts:
    def __init__(self, theory: Theory) -> None:
        self.theory = theory
        self.made: dict[str, Sort] = {}
        self.classes: dict[str, type] = {}
        for plain in (INT, BOOL, REAL, SET):
            theory.copy("any", T=plain.name)
        self.list_of(INT)
        self.pairs = self.list_of(self.pair_of(INT, INT))
        theory.copy("pairs", L=self.pairs.name, P=self.pairs.parts[0].name)

    def of(self, hint: object) -> Sort:
        origin, arguments = typing.get_origin(hint), typing.get_args(hint)
        if origin in (typing.Union, types.UnionType):
            return self.union_of({self.of(argument) for argument in arguments})
        if origin is typing.Literal and all(type(argument) is str for argument in arguments):
            return STR
        any_length = origin is tuple and arguments[1:] == (...,)
        if origin in (list, abc.Sequence, abc.Iterable) or any_length:
            return self.list_of(self.of(arguments[0]))
        if origin is tuple and len(arguments) == 2:
            return self.pair_of(*map(self.of, arguments))
        if origin in (dict, abc.Mapping) and arguments[0] is int:
            return self.dict_of(self.of(arguments[1]))
        if origin is set and arguments == (int,):
            return SET
        if origin is None and hint in _PLAIN:
            return _PLAIN[hint]
        if origin is None and (is_named_tuple(hint) or is_frozen(hint)):
            return self.record_of(hint)
        raise Refused(f"the type {hint}")

    def list_of(self, element: Sort) -> Sort:
        name = f"list_{element}"
        if self._new(sort := Sort("list", name, f"empty_{name}", (element,))):
            self.theory.copy("list", L=name, E=element.name)
        return sort

    def dict_of(self, value: Sort) -> Sort:
        name, items = f"dict_{value}", self.list_of(self.pair_of(INT, value))
        if self._new(sort := Sort("dict", name, f"empty_{name}", (value, items))):
            self.theory.copy("dict", D=name, V=value.name, L=items.name, P=items.parts[0].name)
        return sort

    def pair_of(self, first: Sort, second: Sort) -> Sort:
        return self._record("pair", f"pair_{first}_{second}", {"first": first, "second": second})

    def record_of(self, cls: type) -> Sort:
        """Fields that take no part in equality are left out: `require_types` skips them too."""
        if self.classes.setdefault(cls.__name__, cls) is not cls:
            raise Refused(f"two types that are both called {cls.__name__}")
        if not _is_plain_record(cls):
            raise Refused(f"{cls.__name__} has a base class, or computes its fields")
        hints = typing.get_type_hints(cls)
        if is_frozen(cls):
            hints = {f.name: hints[f.name] for f in dataclasses.fields(cls) if f.compare}
        fields = {name: self.of(hint) for name, hint in (hints | PROPERTIES.get(cls, {})).items()}
        return self._record("record", f"a{cls.__name__}", fields)

    def union_of(self, members: set[Sort]) -> Sort:
        if OPAQUE in members:
            return OPAQUE
        parts = tuple(sorted(members - {INT} if REAL in members else members, key=repr))
        if len(parts) == 1:
            return parts[0]
        if sum(part.kind not in ("record", "none") for part in parts) > 1:
            raise Refused(f"a union of {parts}")
        name = "either_" + "_".join(map(repr, parts))
        sort = Sort("union", name, "", parts)
        sort = dataclasses.replace(sort, default=sort.inject(parts[0], parts[0].default))
        if self._new(sort):
            cases = (sort.inject(part, part.name)[1:-1] for part in parts)
            self.theory.add(f"type {name} = {' | '.join(cases)}")
        return sort

    def _record(self, kind: str, name: str, fields: dict[str, Sort]) -> Sort:
        default = f"(Make_{name} {' '.join(part.default for part in fields.values())})"
        if self._new(sort := Sort(kind, name, default, tuple(fields.values()), tuple(fields))):
            parts = " ".join(f"({field}_{name}: {part})" for field, part in fields.items())
            self.theory.add(f"type {name} = Make_{name} {parts}")
        return sort

    def _new(self, sort: Sort) -> bool:
        if sort.name in self.made:
            if self.made[sort.name] != sort:
                raise Refused(f"two types that are both called {sort}")
            return False
        self.made[sort.name] = sort
        self.theory.copy("any", T=sort.name)
        return True


def is_named_tuple(hint: object) -> bool:
    return isinstance(hint, type) and hint.__bases__ == (tuple,) and hasattr(hint, "_fields")


def is_frozen(hint: object) -> bool:
    is_class = isinstance(hint, type) and dataclasses.is_dataclass(hint)
    return is_class and hint.__dataclass_params__.frozen


def _is_plain_record(cls: type) -> bool:
    """No value of it belongs to another record's class as well, and a field is what was stored."""
    if type(cls) is not type or cls.__bases__ not in ((object,), (tuple,)):
        return False
    stored = (types.MemberDescriptorType, type(collections.namedtuple("One", "field").field))
    members = (vars(cls).get(name) for name in cls.__annotations__)
    computed = any(hasattr(m, "__get__") and not isinstance(m, stored) for m in members)
    return not computed and vars(cls).keys().isdisjoint({"__getattribute__", "__class__"})


def stores_its_arguments(cls: type) -> bool:
    """Whether the constructor is the generated one, and puts each argument in its own field."""
    if is_named_tuple(cls):
        return cls._fields == tuple(cls.__annotations__) and _is_generated(cls.__new__)
    plain = all(field.init and not field.kw_only for field in dataclasses.fields(cls))
    hooks = vars(cls).keys() & {"__new__", "__post_init__"}
    return plain and not hooks and _is_generated(cls.__init__)


def _is_generated(function: object) -> bool:
    return isinstance(function, types.FunctionType) and function.__code__.co_filename == "<string>"

"""The two premises of the theorem that are facts about Python objects, not about numbers.

The proof takes each value to have its annotated type. `require_types` tests that, from the same
annotations that the translator reads. Types must match exactly: a numpy integer can wrap round, NaN
fails every comparison, an iterator can be read only once, and a subclass can override anything.

An instance that passes is made of tuples and integers, and so cannot change. `Once` therefore
remembers that it passed.
"""

import dataclasses
import typing
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from fractions import Fraction
from functools import cache, update_wrapper
from types import MappingProxyType, NoneType, UnionType
from typing import Any, Literal, TypeAlias
from weakref import WeakValueDictionary

from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance, require_instance
from demandmatch.model.numbers import shown
from demandmatch.model.two_ends import GRAPH_ONLY

Fault: TypeAlias = tuple[str, object, str]
"""The path from a value to a part of it, that part, and the type that it should have had."""
Test: TypeAlias = Callable[[Any], Fault | None]

_PLAIN: dict[object, type] = {int: int, str: str, Literal: str, NoneType: NoneType, Any: NoneType}
"""`Any` is the model's `MaybeNone`. A hint that is unknown here is an error, not a pass."""


class Once:
    """A test of an instance that runs only until the instance has passed it."""

    def __init__(self, test: Callable[[Instance], None]) -> None:
        self.test = test
        self._passed: WeakValueDictionary[int, Instance] = WeakValueDictionary()
        update_wrapper(self, test)

    def __call__(self, instance: Instance) -> None:
        if self._passed.get(id(require_instance(instance))) is not instance:
            self.test(instance)
            self._passed[id(instance)] = instance


def require_types(value: object, hint: object, name: str) -> None:
    """Raise `InputError` unless `value` and all its parts have exactly the types that `hint` says.

    A list may stand for a tuple, except in an `Instance`. Fields that take no part in a
    dataclass's equality are skipped: the proved code cannot read them. The time is linear.

    >>> require_types([1, 2.0], Sequence[int], "edges")
    Traceback (most recent call last):
    demandmatch.model.errors.InputError: edges[1] must be a plain int, not the float 2.0
    """
    if fault := _test_for(hint, False)(value):
        path, part, wanted = fault
        kind = f"{type(part).__module__}.{type(part).__qualname__}".removeprefix("builtins.")
        raise InputError(f"{name}{path} must be a plain {wanted}, not the {kind} {shown(part)}")


@cache
def _test_for(hint: Any, immutable: bool) -> Test:
    tests = _members(hint, immutable)
    wanted = " or ".join("None" if kind is NoneType else kind.__name__ for kind in tests)

    def test(value: object) -> Fault | None:
        if type(value) not in tests:
            # Every use of this stand-in for a column raises, so it leads to no verdict.
            return None if value is GRAPH_ONLY and tuple in tests else ("", value, wanted)
        parts = tests[type(value)]
        return parts(value) if parts else None

    return test


def _members(hint: Any, immutable: bool) -> dict[type, Test | None]:
    """Each type that `hint` allows, with the test of its parts if it has any."""
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if origin in (typing.Union, UnionType):
        return {k: test for member in arguments for k, test in _members(member, immutable).items()}
    if origin in (Sequence, list) or (origin is tuple and arguments[1:] == (...,)):
        test = None if arguments[0] is Hashable else _items_test(arguments[0], immutable)
        return {tuple: test} if immutable else {tuple: test, list: test}
    if origin is Mapping:
        keys, values = (_items_test(argument, immutable) for argument in arguments)
        kinds = dict, defaultdict, Counter, MappingProxyType
        return dict.fromkeys(kinds, lambda mapping: keys(mapping) or values(mapping.values()))
    if isinstance(hint, type) and dataclasses.is_dataclass(hint):
        hints = typing.get_type_hints(hint)
        compared = {f.name: hints[f.name] for f in dataclasses.fields(hint) if f.compare}
        return {hint: _fields_test(compared, hint is Instance)}
    if hint is Fraction:
        return {Fraction: _fields_test({"numerator": int, "denominator": int}, True)}
    return {_PLAIN[origin or hint]: None}


def _items_test(hint: object, immutable: bool) -> Test:
    item_test = _test_for(hint, immutable)
    plain = {kind for kind, parts in _members(hint, immutable).items() if parts is None}

    def test(items: Collection[object]) -> Fault | None:
        if not plain.issuperset(map(type, items)):
            for i, item in enumerate(items):
                if fault := item_test(item):
                    return f"[{i}]{fault[0]}", fault[1], fault[2]
        return None

    return test


def _fields_test(hints: dict[str, object], immutable: bool) -> Test:
    tests = [(name, _test_for(hint, immutable)) for name, hint in hints.items()]

    def test(record: object) -> Fault | None:
        for name, field_test in tests:
            if fault := field_test(getattr(record, name)):
                return f".{name}{fault[0]}", fault[1], fault[2]
        return None

    return test

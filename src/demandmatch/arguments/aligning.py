"""Tells what kind of collection an argument is, and pairs several by their keys or positions.

Lists, arrays, mappings and Series may describe the same things. Those with keys are matched by
key, so that their order does not matter.
"""

import os
from collections.abc import Hashable, Iterable, Mapping, Set
from typing import Any

from demandmatch.arguments.input_log import InputLog
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import listed, shown


def is_single(value: object) -> bool:
    """Whether an argument is one number or word, and not a collection or the path of a file."""
    many = isinstance(value, Iterable) and getattr(value, "ndim", 1) != 0
    return isinstance(value, str) or not (many or isinstance(value, os.PathLike))


def is_listing(value: object) -> bool:
    """Whether an argument is a collection of items: not text, a mapping or a 0-d array."""
    many = isinstance(value, Iterable) and getattr(value, "ndim", 1) != 0
    return many and not isinstance(value, str | bytes | Mapping)


def is_hashable(value: object) -> bool:
    """Whether a value can be a key. A tuple that holds a list cannot."""
    try:
        hash(value)
    except TypeError:
        return False
    return True


def indexed(given: Any, what: str) -> tuple[list[Hashable] | None, list[Any]]:
    """The keys of a mapping or a pandas Series, or None where only positions count; and the values.

    >>> indexed({"a": 3}, "weights"), indexed((3, 4), "weights")
    ((['a'], [3]), (None, [3, 4]))
    """
    if isinstance(given, Mapping):
        return list(given), list(given.values())
    flat = isinstance(given, Iterable) and len(getattr(given, "shape", "1")) == 1
    if not flat or isinstance(given, str | bytes):
        raise InputError(f"{what}: expected a list, a mapping or a Series, found {shown(given)}")
    if isinstance(given, Set) and not isinstance(given, type({}.keys())):
        raise InputError(f"{what}: a set has no order; use a list or a mapping")
    if not (hasattr(given, "index") and hasattr(given, "items")):
        return None, plain_values(given)
    keys = list(given.index)
    if len(set(keys)) < len(keys):
        repeated = dict.fromkeys(given.index[given.index.duplicated()])
        raise InputError(f"{what}: the index has {listed(repeated, 5)} more than once")
    return keys, plain_values(given)


def plain_values(values: Any) -> list[Any]:
    """An array or Series as Python values. A short float keeps its own shortest decimal form."""
    dtype = getattr(values, "dtype", "")
    dtype = getattr(getattr(dtype, "categories", None), "dtype", dtype)
    if str(dtype).lower().removesuffix("[pyarrow]") in ("float16", "float32", "float"):
        array = values.to_numpy() if hasattr(values, "to_numpy") else values
        return [float(str(x)) if "float" in type(x).__name__ else None for x in array]
    for method in ("tolist", "to_list"):
        if hasattr(values, method):
            return list(getattr(values, method)())
    return list(values)


def paired_columns(
    log: InputLog, columns: Mapping[str, object]
) -> tuple[list[Hashable] | None, list[list[Any]]]:
    """The keys of the first column that has any, and each column's values in that order.

    `columns` has each one under its name for messages. Those with keys must have the same keys.

    >>> paired_columns(InputLog(), {"weights": {"a": 1, "b": 2}, "values": {"b": 20, "a": 10}})
    (['a', 'b'], [[1, 2], [10, 20]])
    """
    read = {what: indexed(given, what) for what, given in columns.items()}
    first = next((what for what, (keys, _) in read.items() if keys is not None), next(iter(read)))
    order, count = read[first][0], len(read[first][1])
    bare = [what for what, (keys, _) in read.items() if keys is None]
    paired = []
    for what, (keys, values) in read.items():
        if order is not None and keys is not None and keys != order:
            values = by_keys(order, dict(zip(keys, values, strict=True)), first, what)
            if bare:
                raise InputError(
                    f"{first} and {what} are in different orders, so {bare[0]} could follow "
                    "either; give it an index too"
                )
        elif len(values) != count:
            raise InputError(f"{first} has {count:,} entries, but {what} has {len(values):,}")
        paired.append(values)
    # A sorted Series keeps its old positions as keys, and a list may follow those or the new ones.
    if bare and order is not None and order != list(range(count)) and set(order) == {*range(count)}:
        log.assume(f"{bare[0]} has no index, and was paired with {first} by position")
    return order, paired


def by_keys(order: list[Hashable], values: dict[Hashable, Any], first: str, what: str) -> list[Any]:
    """The values of `what` in the order of the keys of `first`, which must be the same keys."""
    if lacking := [key for key in order if key not in values]:
        raise InputError(f"{first} has {listed(lacking, 5)}, but {what} has not")
    if len(values) > len(order):
        known = set(order)
        extra = (key for key in values if key not in known)
        raise InputError(f"{what} has {listed(extra, 5)}, but {first} has not")
    return [values[key] for key in order]

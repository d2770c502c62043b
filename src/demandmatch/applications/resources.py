"""Points whoever gives an application several resources to limits on a table."""

from collections.abc import Callable, Collection, Mapping
from functools import wraps
from inspect import signature
from typing import ParamSpec, TypeVar

from demandmatch.model.errors import InputError

_Arguments = ParamSpec("_Arguments")
_Answer = TypeVar("_Answer")

FOR_ITEMS = (
    "a row for each item, and a limit for each resource: dm.from_frame(items, "
    "limits=[dm.Limit('weight', at_most=9), dm.Limit('volume', at_most=10)])"
)
FOR_JOBS = (
    "a row for each job and machine, and a limit for each resource: dm.from_frame(pairs, "
    "limits=[dm.Limit(per='job', exactly=1), dm.Limit('ram', per='machine', at_most=ram), "
    "dm.Limit('disk', per='machine', at_most=disk)])"
)


def one_resource(
    advice: str, **dimensions: int
) -> Callable[[Callable[_Arguments, _Answer]], Callable[_Arguments, _Answer]]:
    """Adds the advice to an `InputError` if an argument has more than its usual `dimensions`."""

    def decorate(function: Callable[_Arguments, _Answer]) -> Callable[_Arguments, _Answer]:
        @wraps(function)
        def advising(*positional: _Arguments.args, **keywords: _Arguments.kwargs) -> _Answer:
            try:
                return function(*positional, **keywords)
            except InputError as error:
                given = signature(function).bind(*positional, **keywords).arguments
                if all(_dimensions(given.get(name)) <= most for name, most in dimensions.items()):
                    raise
                raise InputError(
                    f"{error}. {function.__name__} has one resource. For several, "
                    f"use a table with {advice}"
                ) from None

        return advising

    return decorate


def _dimensions(given: object, most: int = 4) -> int:
    """How many indices reach a number, going by the first entry at each level."""
    if isinstance(shape := getattr(given, "shape", None), tuple) and len(shape) != 1:
        return len(shape)
    if not most or isinstance(given, str | bytes) or not isinstance(given, Collection):
        return 0
    if not isinstance(given, Mapping):
        return 1 + _dimensions(next(iter(given), None), most - 1)
    key, value = next(iter(given.items()), (None, None))
    paired = isinstance(key, tuple) and isinstance(value, list | tuple)  # {(job, machine): (1, 2)}
    return 1 + paired + _dimensions(value, most - 1)

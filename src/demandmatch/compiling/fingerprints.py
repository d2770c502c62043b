"""A description, as text, of all the source that a kernel's machine code depends on.

That is its own bytecode and that of all it calls, the constants that they read, the types that they
take, the modules that compile them, and numba's version. Comments, docstrings, line numbers and the
rest of the kernel's file play no part, so an edit of those compiles nothing again.
"""

import hashlib
import marshal
from collections.abc import Iterator
from functools import cache
from importlib.machinery import PathFinder
from importlib.util import find_spec
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from demandmatch.compiling.calls import KernelSource, members

_TOOLS = ("calls", "compiler", "intrinsics", "machine", "primitives")


def fingerprint(kernel: KernelSource) -> str:
    """Equal for two kernels only if they compile to the same code for the same processor."""
    types = (*kernel.convention.parameters, kernel.convention.returned)
    return "\n".join((_of_tools(), *_describe((kernel, types), set())))


def globals_read(function: FunctionType) -> Iterator[tuple[str, Any]]:
    """The global names that the function mentions, with their values."""
    for name in sorted(set(_names(function.__code__)).intersection(function.__globals__)):
        yield name, function.__globals__[name]


@cache
def _of_tools() -> str:
    """A hash of the modules that make the code. numba is slow to import, so it is only found."""
    own = [_content(find_spec(f"{__package__}.{name}")) for name in _TOOLS]
    if (numba := find_spec("numba")) is None:
        raise ModuleNotFoundError("numba is not installed")
    version = PathFinder.find_spec("numba._version", numba.submodule_search_locations)
    return hashlib.sha256(b"".join((*own, _content(version or numba)))).hexdigest()


def _content(spec: Any) -> bytes:
    """A module's file, since its bytecode differs under `python -O`. A frozen one has no file."""
    try:
        return bytes(spec.loader.get_data(spec.origin))
    except (OSError, AttributeError):
        return marshal.dumps(spec.loader.get_code(spec.name), 2)


def _describe(value: Any, seen: set[int]) -> Iterator[str]:
    if isinstance(value, ModuleType):
        yield value.__name__
    elif isinstance(value, np.ndarray):
        yield f"{value.dtype} {value.shape} {value.tobytes().hex()}"
    elif isinstance(value, tuple | frozenset):
        yield f"{type(value).__name__} of {len(value)}"
        for member in value if isinstance(value, tuple) else sorted(value, key=repr):
            yield from _describe(member, seen)
    elif isinstance(value, CodeType):
        yield f"{value.co_code.hex()} {value.co_names} {value.co_varnames} {value.co_argcount}"
        yield from _describe(value.co_consts, seen)
    elif isinstance(value, KernelSource):
        yield from _describe_function(value.function, seen)
    elif isinstance(value, FunctionType):
        yield from _describe_function(value, seen)
    elif (fields := members(value)) is not None:
        yield repr(value._fields)
        yield from _describe(tuple(fields), seen)
    elif callable(value):
        yield repr(getattr(value, "__name__", None))
    else:
        yield repr(value)


def _describe_function(function: FunctionType, seen: set[int]) -> Iterator[str]:
    yield f"{function.__module__}.{function.__qualname__}"
    if id(function) in seen:
        return
    seen.add(id(function))
    code = function.__code__
    if function.__doc__ is not None and code.co_consts[:1] == (function.__doc__,):
        code = code.replace(co_consts=(None, *code.co_consts[1:]))
    yield from _describe((code, *globals_read(function)), seen)


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)

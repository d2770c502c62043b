"""`kernel`, the decorator that has a function compiled to machine code on its first call."""

from collections.abc import Callable
from types import FunctionType
from typing import Any, TypeVar, cast

import numpy as np

from demandmatch.compiling.calls import Code, KernelSource, Kinds

ZERO = cast("int", np.int64(0))
"""Used where a literal 0 would make numba compile the callee a second time."""

Function = TypeVar("Function", bound=Callable[..., Any])


class Kernel(KernelSource):
    """Calls the machine code for the kinds of arrays that it is given, loaded on first use."""

    def __init__(self, function: FunctionType) -> None:
        super().__init__(function)
        self.loaded: dict[Kinds, Code] = {}

    def __call__(self, *arguments: Any) -> Any:
        convention = self.convention
        kinds, words = convention.packed(arguments)
        if (code := self.loaded.get(kinds)) is None:
            from demandmatch.compiling.cache import code_of

            code = self.loaded[kinds] = code_of(self, kinds)
        return convention.call(code, words)


def kernel(function: Function) -> Function:
    """The function as machine code, which is cached on disk and runs without the GIL.

    A kernel allocates nothing and meets no infinity. `calls` says what it may take and return. A
    call raises `failures.KernelError` if the code can be neither loaded nor compiled.
    """
    return cast("Function", Kernel(cast("FunctionType", function)))

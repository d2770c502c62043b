"""The calling convention between Python and a kernel's machine code.

A kernel takes ints, floats, bools and arrays, alone or in named tuples, by position. It returns
nothing, a number or a tuple of numbers. Its annotations say which. The arguments travel as 64-bit
words: first the address of each array's object, and then the numbers. The code is specialised to
the `Kinds` of the arrays, so it is never handed an array of another element type or layout.
"""

import ctypes
import struct
from collections.abc import Callable
from functools import cached_property, update_wrapper
from itertools import compress
from operator import attrgetter
from types import FunctionType
from typing import Any, TypeAlias, get_args

Kinds: TypeAlias = tuple[tuple[type, Any, int, bool], ...]
"""For each array its class, dtype and number of dimensions, and whether it is C-contiguous,
aligned and writable."""
Code: TypeAlias = Callable[[Any, Any, bytes], int]
"""numba's convention: it is given places for a result and for an error, and returns a status."""

PROTOTYPE = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_char_p)
NUMBERS = {int: "q", bool: "q", float: "d"}

_Place = ctypes.c_int64 * 4
_kind = attrgetter("__class__", "dtype", "ndim", "flags.carray")


def members(annotation: Any) -> list[Any] | None:
    """The annotations of a named tuple's fields, and None for anything else."""
    return list(annotation.__annotations__.values()) if hasattr(annotation, "_fields") else None


class Convention:
    """Packs one kernel's arguments and unpacks its results, as its annotations say."""

    def __init__(self, function: FunctionType) -> None:
        *self.parameters, self.returned = function.__annotations__.values()
        self.results = get_args(self.returned) or (self.returned,) * (self.returned is not None)
        leaves = [leaf for each in self.parameters for leaf in members(each) or [each]]
        self._name = function.__name__
        self._spread = [members(each) is not None for each in self.parameters]
        self._is_number = [leaf in NUMBERS for leaf in leaves]
        self._is_array = [not is_number for is_number in self._is_number]
        numbers = "".join(NUMBERS[leaf] for leaf in compress(leaves, self._is_number))
        self._words = struct.Struct("=" + "Q" * sum(self._is_array) + numbers)
        self._results = struct.Struct("=" + "".join(NUMBERS[each] for each in self.results))
        assert self._results.size <= ctypes.sizeof(_Place)

    def packed(self, arguments: tuple[Any, ...]) -> tuple[Kinds, bytes]:
        """The kinds of the arrays, and the words, which are valid while the arguments live."""
        leaves: list[Any] = []
        for argument, spread in zip(arguments, self._spread, strict=True):
            if spread:
                leaves += argument
            else:
                leaves.append(argument)
        arrays = list(compress(leaves, self._is_array))
        words = self._words.pack(*map(id, arrays), *compress(leaves, self._is_number))
        return tuple(map(_kind, arrays)), words

    def call(self, code: Code, words: bytes) -> Any:
        """What the code returns on these words."""
        place = _Place()
        if code(place, _Place(), words) > 0:
            raise RuntimeError(f"the kernel {self._name} raised an error")
        if not self.results:
            return None
        numbers = self._results.unpack_from(place)
        if self.returned in NUMBERS:
            return self.returned(numbers[0])
        return tuple(kind(number) for kind, number in zip(self.results, numbers, strict=True))


class KernelSource:
    """A Python function that is meant for the compiler, with its calling convention."""

    def __init__(self, function: FunctionType) -> None:
        update_wrapper(self, function)  # type: ignore[arg-type]
        self.function = function

    @cached_property
    def convention(self) -> Convention:
        return Convention(self.function)

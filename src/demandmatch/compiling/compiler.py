"""Compiles a kernel to an object file that can be loaded without numba, which is slow to import.

numba translates the kernel, all that it calls, and an entry point that unpacks the arguments, to
LLVM's intermediate representation (IR). LLVM then optimises the whole, and emits it. Left to
itself, numba would optimise and emit each function again inside each of its callers, which about
doubles the wait.
"""

from collections.abc import Iterator
from itertools import count
from types import FunctionType, SimpleNamespace
from typing import Any

import numba
import numpy as np
from llvmlite import binding, ir
from numba import extending, types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

from demandmatch.compiling import machine
from demandmatch.compiling.calls import NUMBERS, KernelSource, Kinds, members
from demandmatch.compiling.fingerprints import globals_read
from demandmatch.compiling.intrinsics import INTRINSICS

_TYPES = {int: types.int64, bool: types.int64, float: types.float64}
_WORD = ir.IntType(64)
_ARRAY_OBJECT = ir.LiteralStructType(
    [
        ir.ArrayType(ir.IntType(8), object.__basicsize__),
        ir.IntType(8).as_pointer(),
        ir.IntType(32),
        _WORD.as_pointer(),
        _WORD.as_pointer(),
    ]
)
"""How numpy's `PyArrayObject` begins, which is part of its binary interface."""
_DATA, _SHAPE, _STRIDES = 1, 3, 4

_dispatchers: dict[KernelSource, Any] = {}


class _IROnly(JITCodeLibrary):  # type: ignore[misc]
    """A library of numba's that links a function's IR with its callees', and does no more."""

    @property
    def codegen(self) -> Any:
        return SimpleNamespace(set_env=lambda *_: None)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0


class _Pipeline(Compiler):  # type: ignore[misc]
    """numba's usual passes, into an `_IROnly`. The user's own numba functions are not affected."""

    def compile_extra(self, function: FunctionType) -> Any:
        self.state.library = _IROnly(self.state.targetctx.codegen(), function.__name__)
        return super().compile_extra(function)


_OPTIONS: dict[str, Any] = {
    "pipeline_class": _Pipeline,
    "error_model": "numpy",
    "fastmath": True,
    "_nrt": False,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}


def object_file(kernel: KernelSource, kinds: Kinds, symbol: str) -> bytes:
    """The kernel's code for arrays of these kinds. It defines `symbol`, and needs no other."""
    if numba.config.DISABLE_JIT:
        raise RuntimeError("numba is switched off by NUMBA_DISABLE_JIT")
    convention, arrays = kernel.convention, map(_array_type, kinds)
    read = _reader(types.Tuple([_type(each, arrays) for each in convention.parameters]), len(kinds))
    function = _for_numba(kernel)

    def entry(words: Any) -> Any:
        return function(*read(words))

    results = [_TYPES[each] for each in convention.results] or [types.none]
    returned = types.Tuple(results) if len(results) > 1 else results[0]
    compiled = numba.njit(returned(types.CPointer(types.int64)), **_OPTIONS)(entry)
    (translated,) = compiled.overloads.values()
    module = binding.parse_assembly(translated.library.get_llvm_str())
    for value in (*module.functions, *module.global_variables):
        if value.name == translated.fndesc.mangled_name:
            value.name = symbol
        elif not value.is_declaration:
            value.linkage = "internal"
    target = machine.new_machine()
    _optimise(module, target)
    for value in (*module.functions, *module.global_variables):
        if value.is_declaration and not value.name.startswith("llvm."):
            # LLVM would end a process that lacks the symbol.
            raise TypeError(f"the kernel {kernel.function.__name__} needs {value.name}")
    return bytes(target.emit_object(module))


def _optimise(module: Any, target: Any) -> None:
    """Simplify and inline first, so that the second run finds loops that it can vectorise."""
    for level in (2, 3):
        options = binding.PipelineTuningOptions(speed_level=level)
        options.loop_vectorization = options.loop_interleaving = options.loop_unrolling = level == 3
        builder = binding.create_pass_builder(target, options)
        builder.getModulePassManager().run(module, builder)


def _for_numba(kernel: KernelSource) -> Any:
    """A copy of the function that calls numba's forms of the other kernels and the primitives."""
    if kernel not in _dispatchers:
        function, space = kernel.function, dict(kernel.function.__globals__)
        _dispatchers[kernel] = numba.njit(**_OPTIONS)(FunctionType(function.__code__, space))
        for name, value in globals_read(function):
            if isinstance(value, KernelSource):
                space[name] = _for_numba(value)
            elif isinstance(value, FunctionType):
                space[name] = INTRINSICS.get(value, value)
    return _dispatchers[kernel]


def _array_type(kind: tuple[type, Any, int, bool]) -> Any:
    owner, dtype, dimensions, plain = kind
    if not issubclass(owner, np.ndarray):
        raise TypeError(f"a kernel was given {owner.__name__} for an array")
    return types.Array(numba.from_dtype(dtype), dimensions, "C" if plain else "A")


def _type(annotation: Any, arrays: Iterator[Any]) -> Any:
    if (fields := members(annotation)) is not None:
        return types.BaseTuple.from_types([_type(each, arrays) for each in fields], annotation)
    return _TYPES[annotation] if annotation in NUMBERS else next(arrays)


def _reader(whole: Any, array_count: int) -> Any:
    """An intrinsic that builds the tuple of arguments from the words that `calls` packed."""

    def emit(context: Any, builder: Any, signature: Any, arguments: list[Any]) -> Any:
        arrays, numbers = count(), count(array_count)

        def read(kind: Any) -> Any:
            if isinstance(kind, types.BaseTuple):
                return context.make_tuple(builder, kind, [read(each) for each in kind])
            if isinstance(kind, types.Array):
                return _array(context, builder, kind, _word(builder, arguments[0], next(arrays)))
            word = _word(builder, arguments[0], next(numbers))
            return builder.bitcast(word, context.get_value_type(kind))

        return read(whole)

    return extending.intrinsic(lambda _, words: (whole(words), emit))


def _word(builder: Any, words: Any, place: int) -> Any:
    return builder.load(builder.gep(words, [_WORD(place)]))


def _array(context: Any, builder: Any, kind: Any, address: Any) -> Any:
    header = builder.load(builder.inttoptr(address, _ARRAY_OBJECT.as_pointer()))
    data, *sizes = (builder.extract_value(header, field) for field in (_DATA, _SHAPE, _STRIDES))
    shape, strides = ([_word(builder, each, i) for i in range(kind.ndim)] for each in sizes)
    array, size = context.make_array(kind)(context, builder), context.get_abi_sizeof
    data, itemsize = builder.bitcast(data, array.data.type), size(context.get_data_type(kind.dtype))
    context.populate_array(
        array, data=data, shape=shape, strides=strides, itemsize=itemsize, meminfo=None
    )
    return array._getvalue()

"""The LLVM code that stands for each of the `primitives` in a compiled kernel.

A knapsack's table has a few hundred cells, so the checks and tails that the compiler puts round a
loop of its own vectorizing would cost more than the loop. Its steps are therefore explicit vectors,
which LLVM maps to any processor.
"""

from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils

from demandmatch.compiling import primitives
from demandmatch.compiling.primitives import LANES, NEVER

_CELL = ir.IntType(32)


def _address(builder: Any, data: Any, first: Any, offset: Any) -> Any:
    cell = builder.gep(data, [builder.add(first, offset)])
    return builder.bitcast(cell, ir.VectorType(_CELL, LANES).as_pointer())


def _load(builder: Any, data: Any, first: Any, offset: Any) -> Any:
    return builder.load(_address(builder, data, first, offset), align=4)


def _higher(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.icmp_signed(">", a, b), a, b)


def _pick(builder: Any, block: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(block, block, ir.VectorType(_CELL, len(lanes))(lanes))


def _everywhere(builder: Any, number: Any) -> Any:
    blank = ir.VectorType(_CELL, LANES)(ir.Undefined)
    first = builder.insert_element(blank, builder.trunc(number, _CELL), _CELL(0))
    return _pick(builder, first, [0] * LANES)


def _highest(builder: Any, block: Any) -> Any:
    while half := block.type.count // 2:
        halves = (_pick(builder, block, list(range(at, at + half))) for at in (0, half))
        block = _higher(builder, *halves)
    return builder.sext(builder.extract_element(block, _CELL(0)), ir.IntType(64))


def _blocks(builder: Any, width: Any) -> Any:
    return cgutils.for_range_slice(builder, width.type(0), width, width.type(LANES))


def _forward(_: Any, rows: Any, old: Any, new: Any, width: Any, w: Any, v: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: list[Any]) -> Any:
        array, old, new, width, w, v = arguments
        data = context.make_array(rows)(context, builder, array).data
        less, gain = builder.sub(old, w), _everywhere(builder, v)
        with _blocks(builder, width) as (c, _):
            packed = builder.add(_load(builder, data, less, c), gain)
            best = _higher(builder, _load(builder, data, old, c), packed)
            builder.store(best, _address(builder, data, new, c), align=4)
        return context.get_dummy_value()

    return types.void(rows, *[types.int64] * 5), emit


def _backward(
    _: Any, rows: Any, before: Any, old: Any, new: Any, width: Any, w: Any, v: Any
) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: list[Any]) -> Any:
        array, before, old, new, width, w, v = arguments
        data = context.make_array(rows)(context, builder, array).data
        more, gain = builder.add(old, w), _everywhere(builder, v)
        never = ir.VectorType(_CELL, LANES)([NEVER] * LANES)
        tops = [cgutils.alloca_once_value(builder, never) for _ in range(2)]
        with _blocks(builder, width) as (c, _):
            head, skipped = _load(builder, data, before, c), _load(builder, data, old, c)
            packed = builder.add(_load(builder, data, more, c), gain)
            for top, tail in zip(tops, (packed, skipped), strict=True):
                builder.store(_higher(builder, builder.load(top), builder.add(head, tail)), top)
            best = _higher(builder, skipped, packed)
            builder.store(best, _address(builder, data, new, c), align=4)
        return builder.sub(*(_highest(builder, builder.load(top)) for top in tops))

    return types.int64(rows, *[types.int64] * 6), emit


def _prefetch(_: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: list[Any]) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [address.type, _CELL, _CELL, _CELL])
        hint = builder.module.declare_intrinsic("llvm.prefetch", [address.type], kind)
        builder.call(hint, [address, _CELL(1), _CELL(3), _CELL(1)])
        return context.get_dummy_value()

    return types.void(array, types.int64), emit


def _product_below(_: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: list[Any]) -> Any:
        a, b, c, d = (builder.sext(number, ir.IntType(128)) for number in arguments)
        return builder.icmp_signed("<", builder.mul(a, b), builder.mul(c, d))

    return types.boolean(*[types.int64] * 4), emit


INTRINSICS: dict[object, Any] = {
    primitives.forward: extending.intrinsic(_forward),
    primitives.backward: extending.intrinsic(_backward),
    primitives.prefetch: extending.intrinsic(_prefetch),
    primitives.product_below: extending.intrinsic(_product_below),
}

"""What Python hands to a kernel, and what it gets back."""

import struct
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from demandmatch.compiling import primitives
from demandmatch.compiling.failures import KernelError
from demandmatch.compiling.jit import kernel
from demandmatch.compiling.primitives import LANES, backward, forward, product_below


class Mixed(NamedTuple):
    shift: int
    cells: np.ndarray
    scale: float


@kernel
def weighed(mixed: Mixed, out: np.ndarray, negate: bool) -> tuple[float, int, bool]:
    total = 0.0
    for i in range(mixed.cells.shape[0]):
        for j in range(mixed.cells.shape[1]):
            total += (i + 2 * j) * mixed.cells[i, j]
    out[0] = mixed.shift
    return total * mixed.scale * (-1 if negate else 1), len(mixed.cells), total > 0


GRID = np.arange(12).reshape(3, 4)


@pytest.mark.parametrize(
    "cells", [GRID, GRID.T, GRID[::-1, ::2], GRID[:0], GRID.astype(np.float32), GRID > 4]
)
def test_arrays_of_any_type_and_layout_arrive_whole(cells):
    out, (i, j) = np.zeros(1, np.int64), np.indices(cells.shape)
    total = float(((i + 2 * j) * cells).sum())
    found = weighed(Mixed(np.int64(-(2**62)), cells, 2), out, True)
    assert found == (-2 * total, len(cells), total > 0)
    assert (list(map(type, found)), out[0]) == ([float, int, bool], -(2**62))


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        ((Mixed(0, GRID, 1.0), np.zeros(1)), ValueError),
        ((Mixed(2**63, GRID, 1.0), np.zeros(1), True), struct.error),
        ((Mixed(0.5, GRID, 1.0), np.zeros(1), True), struct.error),
        ((Mixed(0, GRID, 1.0), [0], True), AttributeError),
        ((Mixed(0, GRID, 1.0), np.float64(0), True), KernelError),
    ],
)
def test_what_is_not_as_annotated_never_reaches_the_code(arguments, error):
    with pytest.raises(error):
        weighed(*arguments)


@kernel
def raising(x: int) -> None:
    if x:
        raise ValueError


def test_an_error_in_a_kernel_is_raised():
    assert raising(0) is None
    with pytest.raises(RuntimeError, match="raising"):
        raising(1)


@kernel
def there_and_back(rows: primitives.Cells, w: int, v: int) -> int:
    forward(rows, LANES, 4 * LANES, 2 * LANES, w, v)
    return backward(rows, 4 * LANES, 0, 6 * LANES, 2 * LANES, w, v)


@given(st.integers(0, 2**32), st.integers(0, LANES), st.integers(-1000, 1000))
def test_the_steps_of_a_table_do_what_their_python_says(seed, w, v):
    rows = np.random.default_rng(seed).integers(-1000, 1000, 8 * LANES, np.int32)
    plain = rows.copy()
    assert there_and_back(rows, w, v) == there_and_back.function(plain, w, v)
    assert (rows == plain).all()


@kernel
def below(a: int, b: int, c: int, d: int) -> bool:
    return product_below(a, b, c, d)


@given(st.tuples(*[st.integers(-(2**63), 2**63 - 1)] * 4))
def test_products_are_compared_as_in_python(numbers):
    assert below(*numbers) == below.function(*numbers)

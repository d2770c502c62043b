"""Operations of kernels that numba cannot express: vector steps, a prefetch, a 128-bit product.

The plain Python here defines what each does, and `intrinsics` has the LLVM code that replaces it.
`forward` and `backward` are one step each of the knapsack's dynamic program over capacities. Its
tables are rows of one flat array, and `old`, `new` and `before` are the positions where rows begin.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

LANES = 32
"""Rows are worked on in blocks of so many cells, so a `width` is a multiple of it."""
NEVER = -(1 << 30)

Cells: TypeAlias = NDArray[np.int32]


def forward(rows: Cells, old: int, new: int, width: int, w: int, v: int) -> None:
    """Add an item of weight `w` and value `v` to the table of the best value for each capacity."""
    rows[new:][:width] = np.maximum(rows[old:][:width], rows[old - w :][:width] + v)


def backward(rows: Cells, before: int, old: int, new: int, width: int, w: int, v: int) -> int:
    """Add an item to the table of the best value that the later items can add to each load.

    Returns the best total with the item less the best without it, given the forward table of the
    items `before` it.
    """
    head, skipped, packed = rows[before:][:width], rows[old:][:width], rows[old + w :][:width] + v
    rows[new:][:width] = np.maximum(skipped, packed)
    return int((head + packed).max(initial=NEVER) - (head + skipped).max(initial=NEVER))


def prefetch(array: NDArray[Any], index: int) -> None:
    """Begin to fetch an entry that will soon be changed. It is a hint, with no other effect."""


def product_below(a: int, b: int, c: int, d: int) -> bool:
    """Whether a * b < c * d, without overflow."""
    return a * b < c * d

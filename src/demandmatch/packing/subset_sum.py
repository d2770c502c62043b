"""Subset sum by Bellman's dynamic programme, with a Python integer as each stage's bit set.

Bit s of stage k is set if some of the first k sizes add up to s. The subset is read off backwards
from the highest sum that fits.
"""

from collections.abc import Iterator, Sequence

_MOST_BITS = 1 << 33
"""The memory for all stages together. Sizes that would need more are ignored."""


def fullest_subset(sizes: Sequence[int], capacity: int) -> Iterator[int]:
    """Yield the indices of a subset with the greatest sum within the capacity.

    A later size is used only where the earlier ones cannot make that sum.
    """
    sums, every = [1], (2 << capacity) - 1
    for size in sizes:
        if sums[-1] >> capacity or len(sums) * capacity > _MOST_BITS:
            break
        sums.append((sums[-1] | sums[-1] << size) & every)
    total = sums[-1].bit_length() - 1
    for at in reversed(range(len(sums) - 1)):
        if sizes[at] == 0 or not sums[at] >> total & 1:
            total -= sizes[at]
            yield at

"""Dynamic programming by values, for knapsacks whose values are small integers.

`lightest[v]` is the least weight of a subset of the items so far whose value is at least v. One
table answers for every capacity, which is what sequential lifting of a cut needs. It is exact while
the weights total less than 2**61.
"""

from demandmatch.compiling.jit import kernel
from demandmatch.packing.kernels.core import Ints

_UNREACHED = 2**62


@kernel
def clear_table(lightest: Ints) -> None:
    """Make this the table of no items."""
    lightest[:] = _UNREACHED
    lightest[0] = 0


@kernel
def add_item(lightest: Ints, top: int, weight: int, value: int) -> None:
    """Update the entries up to the value `top` for one more item.

    Higher entries stay unreached, which is right if `top` is at least the items' total value. Only
    then may a later call have a higher `top`.
    """
    for value_sum in range(top, 0, -1):
        lightest[value_sum] = min(lightest[value_sum], lightest[max(0, value_sum - value)] + weight)


@kernel
def best_value_within(lightest: Ints, top: int, room: int) -> int:
    """Return the highest value, up to `top`, of a subset that weighs at most `room`; 0 if none."""
    while top > 0 and lightest[top] > room:
        top -= 1
    return top

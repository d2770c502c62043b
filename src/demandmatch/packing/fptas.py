"""A fully polynomial approximation scheme for the 0/1 knapsack, after Ibarra and Kim.

Items are large or small by their value, measured against a 2-approximation. The large values are
rounded down to their leading bits, as Lawler does, and combined by dynamic programming over
undominated states. Each state is completed greedily with small items, and the best is returned.
Weights are never rounded, so the packing always fits.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate
from math import ceil

from demandmatch.model.numbers import Exact
from demandmatch.packing.core import State, branched, fitting_prefix, ranked_items


def knapsack_fptas(
    weights: Sequence[int], values: Sequence[int], capacity: int, epsilon: Exact
) -> list[int]:
    """Return items that fit, and whose value times 1 + epsilon is at least the optimum.

    Weights and values are positive, and each item fits alone. Half of the loss allowed goes on
    rounding the large values, whose sums can then take only O(1 / epsilon**2) values. The other
    half goes on adding the small items greedily. That is O(n log n + n / epsilon**2) operations,
    whatever the size of the numbers.

    >>> knapsack_fptas([6, 5, 5], [7, 5, 5], 10, Fraction(1, 10))
    [1, 2]
    """
    loss = Fraction(epsilon) / (2 + 2 * epsilon)
    ranked = ranked_items(weights, values)
    prefix, _ = fitting_prefix(weights, ranked, capacity)
    # At least half of the optimum, since the prefix and one more item are worth all of it.
    assured = max([sum(values[i] for i in ranked[:prefix]), *values])
    threshold = assured * loss // 1
    digits = ceil(1 / loss).bit_length() + 1
    rounded = {i: _leading(values[i], digits) for i in ranked if values[i] > threshold}
    large = _useful(weights, rounded, capacity)
    small = [i for i in ranked if i not in rounded]

    states: list[State] = [(capacity, 0, 0)]
    for stage, i in enumerate(large):
        states = branched(states, weights[i], rounded[i], 1 << stage)
        del states[bisect_right(states, 0, key=lambda state: -state[0]) :]

    filled = list(accumulate(weights[i] for i in small))
    earned = [0, *accumulate(values[i] for i in small)]
    room, _, bits = max(states, key=lambda state: state[1] + earned[bisect_right(filled, state[0])])
    packed = [i for stage, i in enumerate(large) if bits >> stage & 1]
    return sorted(packed + small[: bisect_right(filled, room)])


def _leading(value: int, digits: int) -> int:
    """The value rounded down to its leading bits: less than 2 / 2**digits of it is lost."""
    dropped = max(0, value.bit_length() - digits)
    return value >> dropped << dropped


def _useful(weights: Sequence[int], rounded: dict[int, int], capacity: int) -> list[int]:
    """Of each rounded value the lightest items, as many as fit together, by falling value."""
    load = Counter[int]()
    useful = []
    for i in sorted(rounded, key=lambda i: (-rounded[i], weights[i])):
        load[rounded[i]] += weights[i]
        if load[rounded[i]] <= capacity:
            useful.append(i)
    return useful

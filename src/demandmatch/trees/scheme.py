"""The knapsack scheme that Theorem 6.1 runs at each node, for items of any kind."""

from collections.abc import Sequence

from demandmatch.arguments.preconditions import accuracy
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import Number, shown
from demandmatch.packing import fptas


def knapsack_fptas(
    weights: Sequence[int], values: Sequence[int], capacity: int, epsilon: Number
) -> list[int]:
    """Items that fit, ascending, and whose value times 1 + epsilon is at least the optimum.

    All numbers but epsilon are integers. It takes O(n log n + n / epsilon**2) operations.

    >>> knapsack_fptas([6, 5, 5, 0, 11], [7, 5, 5, 1, 99], 10, 0.1)
    [1, 2, 3]
    """
    error = accuracy(epsilon)
    if len(weights) != len(values):
        raise InputError(f"there are {len(weights)} weights and {len(values)} values")
    for number in (*weights, *values, capacity):
        if type(number) is not int:
            raise InputError(
                f"knapsack_fptas takes ints, not {shown(number)}; dm.knapsack takes any"
            )
    if (least := min([*weights, capacity])) < 0:
        raise InputError(f"weights and the capacity must be 0 or more, not {shown(least)}")
    gainful = [i for i, value in enumerate(values) if value > 0]
    items = [i for i in gainful if 0 < weights[i] <= capacity]
    sizes, worths = [weights[i] for i in items], [values[i] for i in items]
    packed = [items[k] for k in fptas.knapsack_fptas(sizes, worths, capacity, error)]
    return sorted(packed + [i for i in gainful if weights[i] == 0])

"""Patterns among a knapsack's items, which a search can use."""

from collections.abc import Sequence

from demandmatch.packing.core import Knapsack


def bundles_of(knapsack: Knapsack) -> list[list[int]]:
    """The copies of each item in bundles of 1, 2, 4 and so on, which make up any number of them.

    >>> bundles_of(Knapsack([3, 3, 3, 3, 5], [1, 1, 1, 1, 1], 9))
    [[0], [1, 2], [3], [4]]
    """
    copies: dict[tuple[int, int], list[int]] = {}
    for i, item in enumerate(zip(knapsack.weights, knapsack.values, strict=True)):
        copies.setdefault(item, []).append(i)
    return [
        items[(1 << place) - 1 : (2 << place) - 1]
        for items in copies.values()
        for place in range(len(items).bit_length())
    ]


def in_units(weights: Sequence[int]) -> list[int] | None:
    """Weights that come in a few sizes, as the multiples of the smallest that they nearly are.

    Items that weigh less than that size all together count for nothing.

    >>> in_units([2, 1010, 1003, 2008, 3, 4001]), in_units([10, 12, 15])
    ([0, 1, 1, 2, 0, 4], None)
    """
    ascending, lighter, unit = sorted(weights), 0, 0
    for weight in ascending:
        unit = weight if weight > 2 * lighter else unit
        lighter += weight
    size, multiple, multiple_of = unit, 1, {}
    for weight in ascending:
        if weight >= unit > 0:
            nearest = (2 * weight * multiple + size) // (2 * size)
            if 8 * abs(weight * multiple - nearest * size) > size:
                return None
            size, multiple = (weight, nearest) if nearest > multiple else (size, multiple)
            multiple_of[weight] = multiple
    return [multiple_of.get(weight, 0) for weight in weights] if multiple > 1 else None

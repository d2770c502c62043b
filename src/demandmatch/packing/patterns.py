"""Two kinds of structure among a knapsack's items that make it easier to search.

Many copies of one item can be replaced by a few bundles of 1, 2, 4... copies. This is the binary
encoding of a bounded knapsack, and loses no packing.

Weights may all be near to multiples of one unit. The number of units in a packing is then a good
quantity to branch on. Any integer coefficients give a valid branch, so that guess needs no proof.
"""

from collections.abc import Sequence

from demandmatch.packing.core import Knapsack


def bundles_of(knapsack: Knapsack) -> list[list[int]]:
    """Return the items in bundles of 1, 2, 4... identical ones, which can make up any number.

    >>> bundles_of(Knapsack([3, 3, 3, 3, 5], [1, 1, 1, 1, 1], 9))
    [[0], [1, 2], [3], [4]]
    """
    copies: dict[tuple[int, int], list[int]] = {}
    for i, item in enumerate(zip(knapsack.weights, knapsack.values, strict=True)):
        copies.setdefault(item, []).append(i)
    return [
        items[(1 << power) - 1 : (2 << power) - 1]
        for items in copies.values()
        for power in range(len(items).bit_length())
    ]


def in_units(weights: Sequence[int]) -> list[int] | None:
    """Return each weight as the multiple of a common unit that it nearly is, or None.

    The unit is the heaviest weight that is more than twice all lighter ones together, and those
    count as 0. It is None if some weight is more than an eighth of the unit from every multiple, or
    if no multiple exceeds 1.

    >>> in_units([2, 1010, 1003, 2008, 3, 4001]), in_units([10, 12, 15])
    ([0, 1, 1, 2, 0, 4], None)
    """
    ascending, lighter, unit = sorted(weights), 0, 0
    for weight in ascending:
        unit = weight if weight > 2 * lighter else unit
        lighter += weight
    # The estimate of the unit is `size / multiple`. Each higher multiple that is met refines it.
    size, multiple, multiple_of = unit, 1, {}
    for weight in ascending:
        if weight >= unit > 0:
            nearest = (2 * weight * multiple + size) // (2 * size)
            if 8 * abs(weight * multiple - nearest * size) > size:
                return None
            size, multiple = (weight, nearest) if nearest > multiple else (size, multiple)
            multiple_of[weight] = multiple
    return [multiple_of.get(weight, 0) for weight in weights] if multiple > 1 else None

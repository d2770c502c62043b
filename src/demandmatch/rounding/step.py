"""The three decisions of Sections 4.1 and 4.2, as pure functions on plain integers."""

from collections.abc import Mapping, Sequence


def augmented(
    amounts: Sequence[int], demands: Sequence[int], profits: Sequence[int], weights: Sequence[int]
) -> list[int]:
    """One augmentation: the amounts moved by a multiple of `weights`, until an edge settles.

    Along a path the weights are 1 and -1 in turn, so the load at each inner node stays as it is.
    The direction is one that loses no profit. On a balloon's stem the weights are 2 and -2, and the
    stem's amounts and demands must be even for an edge to settle.

    >>> augmented([3, 2, 1], [4, 4, 4], [1, 1, 1], [1, -1, 1])
    [4, 1, 2]
    """
    sign = 1 if gains(demands, profits, weights) else -1
    edges = range(len(amounts))
    size = min([headroom(amounts[i], demands[i], sign * weights[i]) for i in edges])
    return [amounts[i] + sign * weights[i] * size for i in edges]


def gains(demands: Sequence[int], profits: Sequence[int], weights: Sequence[int]) -> bool:
    """Whether the marginal profits, each times its weight, add up to 0 or more."""
    top, bottom = 0, 1
    for i in range(len(demands)):
        top, bottom = top * demands[i] + weights[i] * profits[i] * bottom, bottom * demands[i]
    return top >= 0


def headroom(amount: int, demand: int, weight: int) -> int:
    """How often `weight` can be added to an amount that must stay from 0 to `demand`."""
    return (demand - amount) // weight if weight > 0 else amount // -weight


def cycle_choice(amounts: Sequence[int], demands: Sequence[int]) -> tuple[int, bool]:
    """Lemma 4.2: the index of the edge that opens a cycle, and whether it is at most half full.

    If no edge is, take one that lacks the least. What it lacks is no more than a neighbour lacks,
    which is less than that neighbour carries: so it fits in the neighbours' place.

    >>> cycle_choice([3, 2, 3], [4, 4, 4]), cycle_choice([3, 4, 3], [5, 5, 5])
    ((1, True), (1, False))
    """
    nearest = 0
    for i in range(len(amounts)):
        if 2 * amounts[i] <= demands[i]:
            return i, True
        if demands[i] - amounts[i] < demands[nearest] - amounts[nearest]:
            nearest = i
    return nearest, False


def two_colours(ends: Sequence[tuple[int, int]], bronze: Mapping[int, int]) -> list[int]:
    """Theorem 4.1: 0 or 1 for each edge of a forest, each node's bronze edge unlike its others.

    `bronze` maps nodes to indices into `ends`. The colours spread outwards from a root, so each
    node is reached with just one of its edges coloured.

    >>> two_colours([(0, 1), (1, 2), (1, 3)], {1: 2})
    [0, 0, 1]
    """
    at: dict[int, list[int]] = {}
    for i, pair in enumerate(ends):
        for node in pair:
            at.setdefault(node, []).append(i)
    colours = [0] * len(ends)
    for root in range(len(ends)):
        reached = [root]
        for i in reached:
            for node in ends[i]:
                special = bronze.get(node)
                for j in at.pop(node, ()):
                    if j != i:
                        colours[j] = 1 - colours[i] if special in (i, j) else colours[i]
                        reached.append(j)
    return colours

"""Theorem 4.1's colouring, on every small forest with every choice of bronze edges."""

from collections.abc import Iterator
from itertools import product
from typing import TypeAlias

from demandmatch.rounding.step import two_colours
from proofs.exhaustive.engine import exhaustive
from proofs.exhaustive.forests import rooted_forests

NODES = 8

Case: TypeAlias = tuple[list[tuple[int, int]], dict[int, int]]


def forests_with_bronze_edges() -> Iterator[Case]:
    """Smaller forests are among these, with isolated nodes. A node may have no bronze edge."""
    for parent in rooted_forests(NODES):
        ends = [(above, node) for node, above in parent.items() if above is not None]
        options = [[None, *(i for i, pair in enumerate(ends) if v in pair)] for v in parent]
        for choice in product(*options):
            yield ends, {node: i for node, i in enumerate(choice) if i is not None}


def bronze_edges_stand_alone(case: Case) -> bool:
    ends, bronze = case
    colours = two_colours(ends, bronze)
    return (
        len(colours) == len(ends)
        and set(colours) <= {0, 1}
        and not any(
            bronze.get(node, i) != i and colours[bronze[node]] == colours[i]
            for i, pair in enumerate(ends)
            for node in pair
        )
    )


def each_colour_is_a_plain_matching(case: Case) -> bool:
    ends, bronze = case
    coloured = zip(ends, two_colours(ends, bronze), strict=True)
    return len({(node, colour) for pair, colour in coloured for node in pair}) == 2 * len(ends)


CLAIMS = [
    exhaustive(
        "two_colours_are_valid",
        forests_with_bronze_edges,
        358_661,
        bronze_edges_stand_alone,
        each_colour_is_a_plain_matching,
    )
]

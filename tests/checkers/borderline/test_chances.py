from fractions import Fraction
from itertools import pairwise, product
from math import prod

import pytest

from demandmatch.checkers.chances import check_chances
from demandmatch.witnesses.conflicts import ConflictGraph
from tests.checkers.small import refused

P = Fraction(2, 7)
BRONZE = (1 - P) / 2


def by_labellings(nodes):
    """The sum of alpha times beta over the labellings of a path, as in Figures 5 and 6."""
    step = {(0, 0): (1 - 2 * P) / (1 - P), (0, 1): P / (1 - P), (1, 0): 1, (1, 1): 0}
    total = 0
    for labels in product((0, 1), repeat=nodes):
        alpha = (P if labels[0] else 1 - P) * prod(step[pair] for pair in pairwise(labels))
        apart = Fraction(1, 2) ** (2 - labels[0] - labels[-1])
        total += alpha * (apart if any(labels) else Fraction(nodes % 2, 2))
    return total


@pytest.mark.parametrize("nodes", range(2, 8))
def test_a_copper_nodes_chance_is_the_sum_over_the_labellings_of_its_path(nodes):
    graph = ConflictGraph({v: v - 1 if v else None for v in range(nodes)}, {9: (0, nodes - 1)})
    chances = {**dict.fromkeys(range(nodes), BRONZE), 9: by_labellings(nodes)}
    check_chances(graph, chances, P)
    with refused(f"the node 9 has the chance {chances[9]}, not 0"):
        check_chances(graph, {**chances, 9: 0}, P)


def test_a_chance_for_no_node_is_rejected():
    with refused("there is not exactly one chance for each node of G'"):
        check_chances(ConflictGraph({0: None}, {}), {0: BRONZE, 1: BRONZE}, P)


def test_the_discard_rate_is_from_zero_to_a_half():
    graph = ConflictGraph({0: None}, {})
    for p in (0, Fraction(1, 2)):
        check_chances(graph, {0: Fraction(1 - p, 2)}, p)
    for p in (Fraction(-1, 100), Fraction(51, 100)):
        with refused(f"no labelling has the discard rate {p}: it must be from 0 to 1/2"):
            check_chances(graph, {0: (1 - p) / 2}, p)

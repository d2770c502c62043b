from fractions import Fraction
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from demandmatch.checkers.conflicts import check_stable
from demandmatch.rounding.conflicts import with_copper
from demandmatch.rounding.derandomized import derandomized_stable_set
from demandmatch.rounding.randomized import DISCARD, selection_probabilities
from demandmatch.strategies import conflict_graphs
from demandmatch.witnesses.conflicts import ConflictGraph


def assert_reaches_the_mean(graph, profit):
    chosen = derandomized_stable_set(graph, profit)
    check_stable(graph, chosen)
    mean = sum(chance * profit[node] for node, chance in selection_probabilities(graph).items())
    allowance = Fraction(sum(profit[node] for node in graph.nodes), 10**8)
    assert sum(profit[node] for node in chosen) >= mean - allowance


@given(conflict_graphs(), st.lists(st.integers(1, 10**30), min_size=20, max_size=20))
def test_every_run_reaches_the_mean(graph, profit):
    assert_reaches_the_mean(graph, profit)


def random_graph(random, bronze, reach):
    parent = {b: random.randrange(max(0, b - reach), b) if b else None for b in range(bronze)}
    parent[random.randrange(bronze)] = None
    copper = {bronze + c: tuple(random.sample(range(bronze), 2)) for c in range(bronze)}
    return ConflictGraph(parent, copper), [random.randint(1, 10**6) for _ in range(2 * bronze)]


@pytest.mark.parametrize("reach", [1, 2, 3])
def test_trees_deeper_than_the_horizon(reach):
    assert_reaches_the_mean(*random_graph(Random(reach), 240, reach))


@pytest.mark.parametrize("depth", range(1, 60))
def test_a_term_far_below_sways_no_choice_by_the_stated_loss(depth):
    """A chosen root has already shut out the copper node, whose other neighbour is far down a path.

    So that neighbour costs nothing, and the top of the path must go by its own small profit. If the
    news stops short of it, the top is ruled by a pull that is no longer there.
    """
    root, top, copper, large = 0, 1, depth + 2, 10**30
    path = {b: b - 1 for b in range(2, depth + 2)}
    graph = ConflictGraph({root: None, top: None} | path, {copper: (root, depth + 1)})
    profit = [2 * large, large // 10**8, *[0] * depth, large]
    assert {root, top} <= set(derandomized_stable_set(graph, profit))


def outcomes(graph):
    """Every run of the paper's algorithm: each bronze node's fate, and the run's chance."""
    drop = DISCARD / (1 - DISCARD)
    next_fates = {
        None: {"out": DISCARD, "in": (1 - DISCARD) / 2, "passed": (1 - DISCARD) / 2},
        "out": {"in": 0.5, "passed": 0.5},
        "in": {"out": drop, "passed": 1 - drop},
        "passed": {"out": drop, "in": 1 - drop},
    }
    runs = [({}, 1.0)]
    for node, above in graph.parent.items():
        runs = [
            ({**fates, node: fate}, chance * float(step))
            for fates, chance in runs
            for fate, step in next_fates[fates.get(above)].items()
        ]
    return runs


@pytest.mark.parametrize("seed", range(25))
def test_each_choice_is_that_of_the_plain_conditional_expectations(seed):
    graph, profit = random_graph(Random(seed), 7, 3)

    def chosen(fates):
        return with_copper(graph, [b for b in fates if fates[b] == "in"])

    def mean(runs):
        total = sum(chance * sum(profit[n] for n in chosen(fates)) for fates, chance in runs)
        return total / sum(chance for _, chance in runs)

    def line(node):
        return [] if node is None else [*line(graph.parent[node]), node]

    runs = outcomes(graph)
    for node in sorted(graph.parent, key=line):
        groups = ([run for run in runs if run[0][node] == fate] for fate in ("out", "in", "passed"))
        runs = max(filter(None, groups), key=mean)
    assert derandomized_stable_set(graph, profit) == chosen(runs[0][0])

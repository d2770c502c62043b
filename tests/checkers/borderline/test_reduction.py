from dataclasses import replace

import pytest

from demandmatch.arguments.building import from_edges
from demandmatch.checkers.reduction import check_reduction
from demandmatch.witnesses.reduction import Gadget, PlainGraph, Reduction
from tests.checkers.small import refused


def joined(**paths_to):
    """The gadgets of the graph a - b, with a path to each of the named nodes."""
    rows, capacities, gadgets = [], {}, {}
    for v, ends in paths_to.items():
        bar, degree = len(rows), len(ends)
        rows.append((v, f"{v}'", degree, 1))
        capacities |= {v: degree, f"{v}'": degree}
        for i, end in enumerate(ends):
            rows += [(v, f"{v}{i}", 1, 1), (f"{v}{i}", end, 1, 1)]
            capacities |= {f"{v}{i}": 1, end: 1}
        inner, outer = (tuple(range(bar + first, len(rows), 2)) for first in (1, 2))
        gadgets[v] = Gadget(bar, inner, outer)
    return Reduction(PlainGraph(("a", "b"), (("a", "b"),)), from_edges(rows, capacities), gadgets)


EDGE = joined(a="x", b="x")


def with_columns(**columns):
    return replace(EDGE, instance=replace(EDGE.instance, **columns))


def test_the_numbers_may_lie_on_a_finer_grid():
    check_reduction(with_columns(demand=(10,) * 6, capacity=(10,) * 7, demand_scale=10))


PAIRS = "the gadgets do not meet in pairs, once for each edge of the graph"


@pytest.mark.parametrize(
    ("reduction", "message"),
    [
        (joined(a="x", b="x", c=""), "there is not one gadget for each node of the graph"),
        (
            replace(EDGE, gadgets={**EDGE.gadgets, "b": Gadget(3, (4,), (6,))}),
            "the gadgets do not hold each edge exactly once",
        ),
        (with_columns(profit=(1, 1, 0, 1, 1, 1)), "not every profit is 1"),
        (
            with_columns(demand=(2, 1, 1, 1, 1, 1)),
            "edge 0 ('a' - \"a'\") should have a demand of 1",
        ),
        (
            with_columns(source=(0, 0, 1, *EDGE.instance.source[3:])),
            "the gadget of node 'a' is not paths of two edges from it",
        ),
        (joined(a="xy", b="x"), PAIRS),
        (joined(a="x", b="xx"), PAIRS),
    ],
)
def test_a_reduction_with_too_much_or_too_little_is_rejected(reduction, message):
    with refused(message):
        check_reduction(reduction)

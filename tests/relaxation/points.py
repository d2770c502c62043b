"""Instances with a fractional point on them, for the tests of Section 3."""

from hypothesis import strategies as st

from demandmatch.strategies import fractional_points, instances
from tests.oracles import make


def through_point(pairs, demands, profits, amounts, slack=()):
    """The instance in which `amounts` fill every node but those in `slack`, with that point."""
    capacity = [int(v in slack) for v in range(1 + max(map(max, pairs)))]
    for pair, x in zip(pairs, amounts, strict=True):
        for v in pair:
            capacity[v] += x
    rows = [(*pair, d, p) for pair, d, p in zip(pairs, demands, profits, strict=True)]
    return make(capacity, rows), {e: x for e, x in enumerate(amounts) if x}


@st.composite
def cactus_points(draw):
    """Fractional edges on cycles that paths join, with hardly a slack node.

    Few random points hold a dumbbell but no path or even cycle, which are found first.
    """
    pairs, nodes = [], 1
    for _ in range(draw(st.integers(1, 3))):
        stem = draw(st.integers(0, 2)) if pairs else 0  # No leaves, so that every edge fits.
        size = draw(st.sampled_from([3, 3, 5, 2, 4]))
        walk = [draw(st.integers(0, nodes - 1)), *range(nodes, nodes + stem + size - 1)]
        pairs += zip(walk, [*walk[1:], walk[stem]], strict=True)
        nodes = walk[-1] + 1

    def each(values):
        return draw(st.lists(values, min_size=len(pairs), max_size=len(pairs)))

    slack = draw(st.sets(st.integers(0, nodes - 1), max_size=2))
    profits, amounts = each(st.integers(10, 15)), each(st.integers(3, 5))
    return through_point(pairs, [6] * len(pairs), profits, amounts, slack)


def with_points():
    general = instances().flatmap(lambda i: st.tuples(st.just(i), fractional_points(i)))
    return general | cactus_points()

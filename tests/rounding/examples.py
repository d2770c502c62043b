"""Points and conflict graphs for the rounding tests, and a plain model of the paper's labelling."""

from fractions import Fraction
from itertools import pairwise, product
from random import Random

from hypothesis import strategies as st

from demandmatch.relaxation.lp import solve_lp
from demandmatch.strategies import extreme_points
from demandmatch.witnesses.conflicts import ConflictGraph
from tests.oracles import make


@st.composite
def with_extreme_points(draw, instances):
    """An instance with its LP optimum, or with any extreme point."""
    instance = draw(instances)
    return instance, draw(st.just(solve_lp(instance).point) | extreme_points(instance))


def filled(rows):
    """From (u, v, demand, profit, x) rows, the point and the smallest instance that holds it."""
    nodes = 1 + max(max(u, v) for u, v, *_ in rows)
    load, largest = [0] * nodes, [0] * nodes
    for u, v, demand, _, x in rows:
        for node in (u, v):
            load[node] += x
            largest[node] = max(largest[node], demand)
    instance = make(list(map(max, load, largest)), [row[:4] for row in rows])
    return instance, {e: row[4] for e, row in enumerate(rows)}


def ring(size):
    return [(i, (i + 1) % size) for i in range(size)]


SHAPES = {
    "path": lambda n, _: [(i, i + 1) for i in range(n)],
    "star": lambda n, _: [(0, i + 1) for i in range(n)],
    "caterpillar": lambda n, _: [((i - 1) // 2 * 2, i) for i in range(1, n + 1)],
    "ring": lambda n, _: ring(n | 1),
    "balloon": lambda n, _: ring(n | 1) + [(i, i + 1) for i in range(n & ~1, 2 * n)],
    "sun": lambda n, _: ring(n | 1) + [(i, (n | 1) + i) for i in range(0, n, 2)],
    "tree": lambda n, random: [(random.randrange(max(0, i - 3), i), i) for i in range(1, n + 1)],
    "wreath": lambda n, random: ring(7) + [(random.randrange(i), i) for i in range(7, 7 + n)],
}


def large_point(shape, size, seed):
    """A point that is fractional on all of a shape, with tight chords. Small numbers give ties."""
    random = Random(seed)
    top = random.choice([3, 6, 100, 10**30])
    pairs = SHAPES[shape](size, random)
    nodes = range(1 + max(map(max, pairs)))
    chords = [random.sample(nodes, 2) for _ in range(size // 2)]
    rows = []
    for i, (u, v) in enumerate(pairs + chords):
        demand = random.randint(2, top)
        x = random.randint(1, demand - 1) if i < len(pairs) else demand
        rows.append((u, v, demand, random.choice([demand, random.randint(1, top)]), x))
    return filled(rows)


def bridged_path(nodes):
    """G' as in Figure 4: a bronze path, and a copper node that joins its two ends."""
    return ConflictGraph({b: b - 1 if b else None for b in range(nodes)}, {nodes: (0, nodes - 1)})


def chance_by_labellings(nodes, p):
    """The chance of that copper node as the paper finds it: alpha x beta, over the labellings."""
    total = 0
    for labels in product((0, 1), repeat=nodes):
        alpha = p if labels[0] else 1 - p
        for above, label in pairwise(labels):
            alpha *= 1 - label if above else (p if label else 1 - 2 * p) / (1 - p)
        apart = Fraction(1, 2 ** (2 - labels[0] - labels[-1]))
        total += alpha * (apart if any(labels) else Fraction(nodes % 2, 2))
    return total

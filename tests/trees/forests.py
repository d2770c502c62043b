"""Forests for tests."""

import random

from hypothesis import strategies as st

from tests.oracles import make


@st.composite
def forests(draw, max_edges=11, equal_profits=False):
    """With hubs, unlimited nodes, near ties, and edges that are free, worthless or too large."""
    unit = draw(st.sampled_from([1, 1000, 10**18]))
    rng = random.Random(draw(st.integers(0, 10**6)))
    count, hubs = draw(st.integers(0, max_edges)), draw(st.sampled_from([1, 2, 3, 99]))

    def amount(low, high):
        return max(0, rng.randint(low, high) * unit + rng.randint(-1, 1))

    rows = []
    for child in range(1, count + 1):
        ends = rng.sample([rng.randrange(min(child, hubs)), child], 2)
        demand = amount(0, 9)
        profit = 7 if equal_profits else rng.choice([demand, amount(0, 9), demand + unit])
        if rng.random() < 0.95:
            rows.append((*ends, demand, profit))
    rng.shuffle(rows)
    return make([None if rng.random() < 0.1 else amount(6, 20) for _ in range(count + 1)], rows)


def caterpillar(hubs, legs, top, seed=0):
    """A path of hubs with so many leaves each, and profits close to the demands."""
    rng = random.Random(seed)
    ends = [(v, v + 1) for v in range(hubs - 1)]
    ends += [(leaf % hubs, hubs + leaf) for leaf in range(hubs * legs)]
    demands = [rng.randint(top // 10, top) for _ in ends]
    rows = [
        (u, v, d, d + rng.randint(0, top // 20)) for (u, v), d in zip(ends, demands, strict=True)
    ]
    return make([top + top * legs // 4] * hubs + [top] * (hubs * legs), rows)

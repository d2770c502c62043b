"""Scheduling instances for tests, and plain references for them."""

import random
from collections import Counter
from itertools import pairwise

from hypothesis import strategies as st

from tests.oracles import make


@st.composite
def traffic(draw, max_edges=40):
    """Any multigraph whose edges fit, with unlimited nodes, unequal ends, 0s and huge numbers."""
    unit = draw(st.sampled_from([1, 10**30, 10**400]))
    rng = random.Random(draw(st.integers(0, 10**6)))
    nodes, count = draw(st.integers(2, 7)), draw(st.integers(0, max_edges))
    capacities = [rng.choice([None, *range(10 * unit, 16 * unit, unit)]) for _ in range(nodes)]
    near, far = (
        [max(0, rng.randint(0, 10) * unit - rng.randint(0, 1)) for _ in range(count)] for _ in "uv"
    )
    demands = zip(near, far if draw(st.booleans()) else near, strict=True)
    return make(capacities, [(*rng.sample(range(nodes), 2), pair, -1) for pair in demands])


def planted_switch(ports, slots, cuts, seed):
    """Flows that fill every port exactly in so many slots, shuffled."""
    rng = random.Random(seed)
    rows = []
    for _ in range(slots):
        for low, high in pairwise([0, *sorted(rng.sample(range(1, 100), cuts)), 100]):
            outputs = rng.sample(range(ports, 2 * ports), ports)
            rows += [(u, v, high - low, 1) for u, v in enumerate(outputs)]
    rng.shuffle(rows)
    return make([100] * 2 * ports, rows)


def regular_bipartite(side, degree, seed, capacity=1, demand=1):
    rng = random.Random(seed)
    rows = [
        (u, side + v, demand, 1)
        for _ in range(degree)
        for u, v in enumerate(rng.sample(range(side), side))
    ]
    rng.shuffle(rows)
    return make([capacity] * 2 * side, rows)


def fits(instance, load, e, slot):
    return all(
        instance.capacity[v] is None
        or load[v, slot] + instance.demand_at(e, v) <= instance.capacity[v]
        for v in instance.ends(e)
    )


def plain_first_fit(instance):
    load, slot_of, far = Counter(), [0] * instance.edge_count, instance.demand_at_target
    for e in sorted(range(instance.edge_count), key=lambda e: -instance.demand[e] - far[e]):
        while not fits(instance, load, e, slot_of[e]):
            slot_of[e] += 1
        for v in instance.ends(e):
            load[v, slot_of[e]] += instance.demand_at(e, v)
    return slot_of


def fewest_slots(instance):
    """By trying every partition."""
    best, stack = instance.edge_count, [(0, 0, Counter())]
    while stack:
        e, used, load = stack.pop()
        if e == instance.edge_count:
            best = min(best, used)
        elif used < best:
            for slot in range(used, -1, -1):
                if fits(instance, load, e, slot):
                    more = Counter({(v, slot): instance.demand_at(e, v) for v in instance.ends(e)})
                    stack.append((e + 1, max(used, slot + 1), load + more))
    return best


def as_slots(slot_of):
    return [[e for e, s in enumerate(slot_of) if s == slot] for slot in sorted(set(slot_of))]

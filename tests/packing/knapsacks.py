"""Knapsacks for tests, and plain references for them."""

import json
import random

from hypothesis import strategies as st

from demandmatch.checkers.knapsack import most_items, packing_above
from demandmatch.checkers.work import Work
from tests.oracles import make

KINDS = {
    "uncorrelated": lambda w, top, rng: rng.randint(1, top),
    "weakly correlated": lambda w, top, rng: max(1, w + rng.randint(-top // 10, top // 10)),
    "strongly correlated": lambda w, top, rng: w + top // 10,
    "subset sum": lambda w, top, rng: w,
    "near ties": lambda w, top, rng: w + rng.randint(0, 2),
}


def random_knapsack(kind, count, top, seed=0):
    rng = random.Random(seed)
    weights = [rng.randint(1, top) for _ in range(count)]
    return weights, [KINDS[kind](w, top, rng) for w in weights], sum(weights) // 2


def halving_knapsack(groups, size):
    """Items of just over a half, a quarter and so on, which cannot fill it; and dust."""
    rng, capacity = random.Random(0), 10**10
    bases = [capacity // 2**g + 10**6 for g in range(1, groups + 1)] + [0]
    weights, values = ([b + rng.randint(1, 9999) for b in bases * size] for _ in range(2))
    return weights, values, capacity


@st.composite
def knapsacks(draw, max_items=10, tops=(4, 30, 1000, 10**16, 10**40)):
    """With items of no weight, of no value, and too heavy to fit."""
    top = draw(st.sampled_from(tops))
    kind = draw(st.sampled_from(sorted(KINDS)))
    count, seed = draw(st.integers(0, max_items)), draw(st.integers(0, 999))
    weights, values, _ = random_knapsack(kind, count, top, seed)
    for weight, value in draw(st.lists(st.sampled_from([(0, 3), (2, 0), (1, -5)]), max_size=2)):
        place = draw(st.integers(0, len(weights)))
        weights.insert(place, weight)
        values.insert(place, value)
    return weights, values, sum(weights) * draw(st.integers(0, 10)) // 10


def best_value(weights, values, capacity):
    best = {0: 0}
    for weight, value in zip(weights, values, strict=True):
        for load, worth in list(best.items()):
            if load + weight <= capacity and worth + value > best.get(load + weight, 0):
                best[load + weight] = worth + value
    return max(best.values())


def assert_sound(weights, values, capacity, packing):
    """The items fit and have their value, and the checker accepts the limit within the steps."""
    assert len(set(packing.chosen)) == len(packing.chosen)
    assert sum(weights[i] for i in packing.chosen) <= capacity
    assert sum(values[i] for i in packing.chosen) == packing.value <= packing.bound
    items = [(w, v - packing.multiplier) for w, v in zip(weights, values, strict=True)]
    limit = packing.bound - packing.multiplier * most_items(weights, capacity)
    work = Work(0)
    assert packing_above(items, capacity, limit, work) is None
    assert work.spent <= packing.steps


def star(weights, values, capacity):
    rows = [(0, i + 1, w, v) for i, (w, v) in enumerate(zip(weights, values, strict=True))]
    return make([capacity, *weights], rows)


def published_knapsacks(shared_data, folder):
    """(weights, values, capacity, optimum) of each star in a folder with a published optimum."""
    for line in (shared_data / "MANIFEST.tsv").read_text(encoding="utf-8").splitlines():
        name, _, _, optimum = line.split("\t")[:4]
        if name.startswith(folder) and optimum:
            graph = json.loads((shared_data / name).read_text(encoding="utf-8"))
            weights, values = ([e[key] for e in graph["edges"]] for key in ("demand", "profit"))
            yield weights, values, graph["nodes"][0]["capacity"], int(optimum)

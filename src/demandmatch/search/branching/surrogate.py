"""Multiple knapsacks: the bound of all sacks merged into one, and sharing out its best packing.

Where each sack holds many jobs, that packing can nearly always be shared out, and is then optimal.
"""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from demandmatch.model.certificates import capacity_row
from demandmatch.model.instance import Instance
from demandmatch.packing.core import SearchLimits, search_core
from demandmatch.search.branching.rows import ByKnapsack, Inequality

_MOST_STEPS = 300_000
_LARGEST_TABLE = 1 << 22
_MOST_BITS = 1 << 33
"""One sack keeps a table for each job that it looks at, so it looks at no more than fit here."""
_ATTEMPTS = 60


@dataclass
class Surrogate:
    at_most: Inequality
    """The profit of the piece is at most its limit."""
    steps: int
    jobs: list[dict[int, int]]
    """For each job of the best packing, its edge to each sack that it may go to."""
    sacks: dict[int, int]
    """The capacities."""


def surrogate_relaxation(instance: Instance, edges: Sequence[int]) -> Surrogate | None:
    """None unless each edge joins a sack to a *job*, a node that can take only one edge."""
    if instance.min_load or instance.required:
        return None
    edges_at: dict[int, list[int]] = {}
    for e in edges:
        for node in instance.ends(e):
            edges_at.setdefault(node, []).append(e)
    jobs: dict[int, dict[int, int]] = {}
    sacks: dict[int, int] = {}
    for node, incident in edges_at.items():
        capacity, profit = instance.capacity[node], instance.profit[incident[0]]
        if len(incident) == 1 or (
            capacity is not None
            and all(instance.profit[e] == profit for e in incident)
            and all(2 * instance.demand_at(e, node) > capacity for e in incident)
        ):
            jobs[node] = {instance.other_end(e, node): e for e in incident}
        elif capacity is not None:
            sacks[node] = capacity
    if len(sacks) < 2 or sum(len(edges_at[job]) for job in jobs) != len(edges):
        return None
    if not all(options.keys() <= sacks.keys() for options in jobs.values()):
        return None
    weights = [
        min(instance.demand_at(e, instance.other_end(e, job)) for e in edges_at[job])
        for job in jobs
    ]
    values = [instance.profit[edges_at[job][0]] for job in jobs]
    packing = search_core(weights, values, sum(sacks.values()), SearchLimits(_MOST_STEPS))
    none = np.zeros(0, np.int64)

    def given(node: int) -> Inequality:
        return Inequality(none, none, 0, capacity_row(instance.ranks[node]))

    groups = [given(job) for job in jobs if len(edges_at[job]) > 1]
    derivation = ByKnapsack([(given(sack), 1) for sack in sacks], groups)
    profits = np.array([instance.profit[e] for e in edges], object)
    at_most, every = (
        Inequality(np.array(edges), profits, packing.bound, derivation),
        list(jobs.values()),
    )
    return Surrogate(at_most, packing.steps, [every[i] for i in packing.chosen], sacks)


def distribute(instance: Instance, surrogate: Surrogate) -> Iterator[tuple[list[int], int]]:
    """Feasible sets that place as much of the packing as they can, each with its count of steps.

    Each sack in turn is filled as far as it goes, with heavy jobs where it has the choice.
    """
    if max(surrogate.sacks.values()) > _LARGEST_TABLE:
        return
    rng = random.Random(0)
    for attempt in range(_ATTEMPTS):
        noise = attempt / _ATTEMPTS
        left, chosen, steps = dict(enumerate(surrogate.jobs)), [], 0
        for sack in sorted(
            surrogate.sacks, key=lambda v: surrogate.sacks[v] * rng.gauss(1, noise / 4)
        ):
            sizes = {
                i: instance.demand_at(job[sack], sack) for i, job in left.items() if sack in job
            }
            order = sorted(sizes, key=lambda i: -sizes[i] * rng.gauss(1, noise))
            for at in _fullest([sizes[i] for i in order], surrogate.sacks[sack]):
                chosen.append(left.pop(order[at])[sack])
            steps += len(order) * (3 + surrogate.sacks[sack] // 3000)
        yield chosen, steps
        if not left:
            return


def _fullest(sizes: Sequence[int], capacity: int) -> Iterator[int]:
    """The places of the sizes that fill the capacity best, with late ones only at need."""
    sums, every = [1], (2 << capacity) - 1
    for size in sizes:
        if sums[-1] >> capacity or len(sums) * capacity > _MOST_BITS:
            break
        sums.append((sums[-1] | sums[-1] << size) & every)
    total = sums[-1].bit_length() - 1
    for at in reversed(range(len(sums) - 1)):
        if sizes[at] == 0 or not sums[at] >> total & 1:
            total -= sizes[at]
            yield at

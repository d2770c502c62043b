"""The surrogate relaxation of a multiple knapsack problem, and a primal heuristic from it.

Such an instance has *jobs*, nodes that can take only one edge and earn the same on each, and
*sacks*, the nodes that the jobs go to. Adding up the sacks' capacity rows leaves one ordinary
knapsack, with each job at its least weight. Its optimum bounds the profit from above.

The heuristic then tries to distribute that knapsack's packing among the real sacks, by one subset
sum for each, as in Pisinger's Mulknap. Where each sack holds many jobs this nearly always succeeds,
which proves optimality without any LP.
"""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from demandmatch.model.certificates import capacity_row
from demandmatch.model.instance import Instance
from demandmatch.packing.core import SearchLimits, search_core
from demandmatch.packing.subset_sum import fullest_subset
from demandmatch.search.branching.rows import ByKnapsack, Inequality

_MOST_STEPS = 300_000
_LARGEST_TABLE = 1 << 22
"""The largest capacity for which the subset sums are tried."""
_ATTEMPTS = 60


@dataclass
class Surrogate:
    """The solved surrogate knapsack. `steps` is the work that it took."""

    at_most: Inequality
    """The bound on the profit, as an inequality with its derivation."""
    steps: int
    jobs: list[dict[int, int]]
    """For each job of the best packing, its edge to each sack that it may go to."""
    sacks: dict[int, int]
    """The capacity of each sack."""


def surrogate_relaxation(instance: Instance, edges: Sequence[int]) -> Surrogate | None:
    """Return the solved relaxation, or None unless each edge joins a job to one of
    several sacks."""
    if instance.min_load or instance.required:
        return None
    if not instance.is_graph and any(len(instance.nodes_at(e)) != 2 for e in edges):
        return None
    edges_at: dict[int, list[int]] = {}
    for e in edges:
        for node in instance.nodes_at(e):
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
            jobs[node] = {sum(instance.nodes_at(e)) - node: e for e in incident}
        elif capacity is not None:
            sacks[node] = capacity
    if len(sacks) < 2 or sum(len(edges_at[job]) for job in jobs) != len(edges):
        return None
    if not all(options.keys() <= sacks.keys() for options in jobs.values()):
        return None
    weights = [
        min(instance.demand_at(e, sum(instance.nodes_at(e)) - job) for e in edges_at[job])
        for job in jobs
    ]
    values = [instance.profit[edges_at[job][0]] for job in jobs]
    packing = search_core(weights, values, sum(sacks.values()), SearchLimits(_MOST_STEPS))
    none = np.zeros(0, np.int64)

    def given(node: int) -> Inequality:
        """The node's capacity row. The certificate needs only its number, so it has no terms."""
        return Inequality(none, none, 0, capacity_row(instance.ranks[node]))

    groups = [given(job) for job in jobs if len(edges_at[job]) > 1]
    derivation = ByKnapsack([(given(sack), 1) for sack in sacks], groups)
    profits = np.array([instance.profit[e] for e in edges], object)
    at_most = Inequality(np.array(edges), profits, packing.bound, derivation)
    every = list(jobs.values())
    return Surrogate(at_most, packing.steps, [every[i] for i in packing.chosen], sacks)


def distribute(instance: Instance, surrogate: Surrogate) -> Iterator[tuple[list[int], int]]:
    """Yield feasible solutions made of the surrogate's packing, each with the steps that it took.

    Each sack in turn is filled as full as possible, preferring heavy jobs. Later attempts perturb
    the orders more. It ends once all of the jobs are placed.
    """
    if max(surrogate.sacks.values()) > _LARGEST_TABLE:
        return
    rng, sacks = random.Random(0), surrogate.sacks
    for attempt in range(_ATTEMPTS):
        noise = attempt / _ATTEMPTS
        left, chosen, steps = dict(enumerate(surrogate.jobs)), [], 0
        for sack in sorted(sacks, key=lambda v: sacks[v] * rng.gauss(1, noise / 4)):
            sizes = {
                i: instance.demand_at(job[sack], sack) for i, job in left.items() if sack in job
            }
            order = sorted(sizes, key=lambda i: -sizes[i] * rng.gauss(1, noise))
            for at in fullest_subset([sizes[i] for i in order], sacks[sack]):
                chosen.append(left.pop(order[at])[sack])
            steps += len(order) * (3 + sacks[sack] // 3000)
        yield chosen, steps
        if not left:
            return

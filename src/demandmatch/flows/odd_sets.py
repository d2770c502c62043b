"""The steps around the blossom algorithm: a start from the LP, and its odd sets as inequalities.

A blossom inequality is a Chvátal-Gomory cut. Add up one limit of each node of the set, and `x <= 1`
for each edge of the blossom's pattern that leaves the set; halve the sum, and round it down.

Edges outside a *support* are left out of the cuts, which keeps them short on a dense graph. That is
valid, since no such edge has a negative coefficient. It loses nothing, since the nodes' multipliers
alone outweigh their profits.
"""

from itertools import accumulate

import numpy as np

from demandmatch.flows.blossom import Outcome
from demandmatch.flows.problem import BMatching, Cut, Dual
from demandmatch.model.arrays import Flags, Ints, starts, whole


def rounded(problem: BMatching, twice: Ints) -> Flags:
    """A half-integral solution, with its halves taken and dropped in turn along trails.

    Every degree stays, or is rounded to a neighbouring integer, but for one node of each closed
    trail of odd length.
    """
    chosen: Flags = twice == 2
    halves = np.flatnonzero(twice == 1)
    unused: dict[int, dict[int, int]] = {problem.dummy: {}}
    for e, u, v in zip(halves.tolist(), *problem.ends[:, halves].tolist(), strict=True):
        unused.setdefault(u, {})[e] = v
        unused.setdefault(v, {})[e] = u
    taken = []
    for only_odd in (True, False):
        for start, edges in unused.items():
            while len(edges) % 2 if only_odd else edges:
                node, take = start, False
                while unused[node]:
                    e, node = unused[node].popitem()
                    del unused[node][e]
                    taken += [e] * take
                    take = not take
    chosen[taken] = True
    return chosen


def dual_of(problem: BMatching, working: Ints, outcome: Outcome, most_terms: int) -> Dual | None:
    """The dual solution, or ray, that the blossom algorithm found on the `working` edges.

    None if its cuts have more than `most_terms` terms.
    """
    node_dual, order = np.array(outcome.node_dual, object), outcome.order
    sign = np.where((node_dual < 0) & (problem.fewest < problem.most), -1, 1)
    steps = [0] * (len(order) + 1)
    for start, stop, _, dual in outcome.odd_sets:
        steps[start] += dual
        steps[stop] -= dual
    # An inequality includes its nodes' limits, so their multipliers fall by the sets' duals.
    held = np.zeros(len(order), object)
    held[order] = list(accumulate(steps[:-1]))
    scale, multiplier = 2 * outcome.feasible, whole(node_dual - sign * held)
    if not outcome.odd_sets:
        return Dual(scale, multiplier)

    at_fewest = (sign < 0) & (held > 0)
    support = at_fewest[problem.ends[0]] | at_fewest[problem.ends[1]]
    support[working] = support[problem.gainful(scale, multiplier)[0]] = True
    edges = np.flatnonzero(support)
    adjacency = problem.restricted(edges).adjacency
    before = starts(adjacency.degree[order]).tolist()
    if sum(before[odd.stop] - before[odd.start] for odd in outcome.odd_sets) > most_terms:
        return None
    place, far = np.argsort(order), problem.ends[::-1, edges].T.ravel()
    chosen = np.zeros(len(support), np.bool_)
    chosen[working] = outcome.chosen
    bounds, cuts = np.where(sign > 0, problem.most, -problem.fewest), []
    for start, stop, base, dual in outcome.odd_sets:
        nodes = order[start:stop]
        ends = adjacency.ends_among(nodes)
        edge, other = edges[ends >> 1], far[ends]
        inside = (start <= place[other]) & (place[other] < stop)
        is_base = edge == (working[base] if base < len(working) else -1)
        pattern = ~inside & (chosen[edge] != is_base)
        coefficient = (sign[far[ends ^ 1]] + np.where(inside, sign[other], pattern)) // 2
        kept = (coefficient != 0) & ~(inside & (ends % 2 == 1))
        limit = int(bounds[nodes].sum() + pattern.sum()) // 2
        cuts.append(Cut(nodes, sign[nodes], edge[kept], coefficient[kept], limit, 2 * dual))
    return Dual(scale, multiplier, cuts, support)

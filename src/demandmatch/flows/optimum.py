"""The optimum of edges with equal demands, and its proof."""

import math
from collections.abc import Callable

import numpy as np

from demandmatch.checkers.work import TERMS_PER_STEP, Work
from demandmatch.flows.certificates import bound_proof, infeasibility_proof, one_node_proof
from demandmatch.flows.counts import as_counts
from demandmatch.flows.pricing import solve_b_matching
from demandmatch.model.arrays import InstanceArrays, Ints
from demandmatch.model.certificates import Cases
from demandmatch.model.solving import Proposal

_CHECKED_TIMES = 3
"""A term of an odd set is added up in its nodes' rows, and at most twice more in its own."""


def solve_equal_demands(
    arrays: InstanceArrays, edges: Ints, seconds_left: Callable[[], float] = lambda: math.inf
) -> Proposal | None:
    """The best of `edges` with a proof, or a proof that no solution exists, in polynomial time.

    `edges` are all the candidates, or some components of them. The required edges must overload
    no node. The answer is None if the edges are no b-matching (see `counts`), or if there is no
    time for a first LP. If the time runs out later, the bound may be above the profit, and
    `found` may be false.

    >>> from demandmatch.arguments.building import from_edges
    >>> rows = [("a", "b", 2, 5), ("b", "c", 2, 4), ("c", "a", 2, 4)]
    >>> triangle = InstanceArrays(from_edges(rows, dict.fromkeys("abc", 3)))
    >>> found = solve_equal_demands(triangle, triangle.candidates)
    >>> found.edges, found.bound
    ((0,), 5)
    """
    if (counts := as_counts(arrays, edges)) is None:
        return None
    problem = counts.problem
    for node in np.flatnonzero(problem.fewest > problem.most)[:1].tolist():
        return _infeasible(one_node_proof(counts, node))
    most_terms = Work(len(arrays.profit)).limit * TERMS_PER_STEP // _CHECKED_TIMES
    if (solved := solve_b_matching(problem, seconds_left, most_terms)) is None:
        return None
    chosen, dual = solved
    if not dual.scale:
        return _infeasible(infeasibility_proof(counts, dual))
    bound = arrays.profit_of(counts.settled) + dual.value(problem) // dual.scale
    proof = bound_proof(counts, dual, bound)
    if not isinstance(proof, Cases):
        # The checker rounds such a bound down to a multiple of the profits' common divisor.
        bound -= bound % (int(np.gcd.reduce(arrays.profit[edges], initial=0)) or 1)
    if chosen is None:
        return Proposal((), proof, bound, found=False)
    best = np.sort(np.append(counts.edges[chosen], counts.settled))
    return Proposal(tuple(best.tolist()), proof, bound)


def _infeasible(proof: Cases) -> Proposal:
    return Proposal((), proof, found=False)

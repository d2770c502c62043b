"""Factor 2k where an edge has one demand and at most k ends, by local ratio and without an LP.

The result is Parekh and Pritchard's (arXiv 1604.00322). This is a reconstruction from the abstract.

Go through the edges by rising demand d. An edge's *reduced profit* r is its profit less d times the
prices of its ends. If r is positive, push the edge on a stack, and raise the price of each end by
r / max(b - d, d), where b is that end's capacity. Then pop the stack, and take each edge that fits.

Each push adds at most 2k r to the value of the prices as a solution of the dual LP, and earns the
answer at least r. For either the edge is taken, or edges that were pushed later load one of its
ends beyond b - d. They are no smaller, so that load is also at least d, and they pay the rise.
"""

from fractions import Fraction

from demandmatch.arguments.preconditions import require_one_demand, require_packing
from demandmatch.model.certificates import Prices
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact
from demandmatch.model.solving import Proposal
from demandmatch.rounding.greedy import finite_capacities, greedy_fill, with_ends
from demandmatch.witnesses.hypergraph import PricedMatching


def hypergraph_local_ratio(instance: Instance, exact: bool = False) -> PricedMatching:
    """A demand matching, and prices whose bound is at most `hypergraph_factor` times its profit.

    With `exact` the prices are fractions, whose digits grow with each edge, and the factor holds
    against the LP. Otherwise each rise is rounded up, so finely that the bound gains less than 1.
    Profits are whole, so the factor then holds against the optimum, in O(m log m + km) operations.

    >>> from demandmatch.problems.gaps import tree_gap
    >>> hypergraph_local_ratio(tree_gap(2), exact=True)
    PricedMatching(edges=(0,), denominator=1, prices=(Fraction(1, 2), Fraction(1, 2), 0))
    """
    require_packing(instance, "hypergraph_local_ratio")
    require_one_demand(instance, "hypergraph_local_ratio")
    capacity, ends_of = instance.capacity, dict(with_ends(instance, instance.candidates))
    demand = {e: max((d for _, d in ends), default=0) for e, ends in ends_of.items()}
    # Rounding one rise up adds less than the node's capacity, over this, to the bound.
    losses = sum(capacity[v] or 0 for ends in ends_of.values() for v, _ in ends)
    denominator = 1 if exact else 1 << losses.bit_length()
    price: list[Exact] = [0] * instance.node_count
    stack = []
    for e in sorted(demand, key=demand.__getitem__):
        ends = ends_of[e]
        reduced = instance.profit[e] * denominator - sum(d * price[v] for v, d in ends)
        if reduced > 0:
            stack.append((e, ends))
            for v, d in ends:
                if d and (b := capacity[v]) is not None:
                    load = max(b - d, d)
                    price[v] += Fraction(reduced, load) if exact else -(-reduced // load)
    edges = greedy_fill(reversed(stack), finite_capacities(instance))
    return PricedMatching(tuple(sorted(edges)), denominator, tuple(price))


def hypergraph_factor(instance: Instance) -> int:
    """2k, where k is the most ends with a positive demand that any candidate edge has, or 1."""
    counts = (sum(d > 0 for _, d in ends) for ends in instance.incidences_of(instance.candidates))
    return 2 * max(1, max(counts, default=0))


def hypergraph(instance: Instance) -> Proposal:
    """The method `hypergraph`: that matching, with its prices as the certificate."""
    edges, denominator, price = hypergraph_local_ratio(instance)
    in_order = tuple(int(price[v]) for v in instance.nodes_of(instance.candidates))
    return Proposal(edges, Prices(denominator, in_order))

"""The best choice of edges under limits on their number at each node, by the exact LP."""

from collections import Counter
from collections.abc import Sequence

from demandmatch.flows.certificates import bound_proof, overload_proof, shortage_proof
from demandmatch.flows.counts import Counts, Remainder, as_counts
from demandmatch.flows.shortage import short_nodes
from demandmatch.model.certificates import Cases
from demandmatch.model.instance import Instance
from demandmatch.model.shape import two_colouring
from demandmatch.model.solving import Proposal
from demandmatch.relaxation.lp import solve_lp


def solve_flow(remainder: Remainder, edges: Sequence[int]) -> Proposal | None:
    """The best of `edges` or a proof that no set is feasible; None if they are no flow problem.

    `edges` are all the candidates, or a piece that meets the others only at nodes that no choice
    overloads or leaves short. They are a flow problem if only the number of edges matters at each
    node, as with equal demands, and the nodes where even that matters form a bipartite graph. The
    time is that of one LP. The certificate is of `Cases` only where no plainer kind could say it.

    >>> from demandmatch.arguments.building import from_edges
    >>> rows = [("a", "x", 2, 5), ("a", "y", 2, 4), ("b", "x", 2, 4), ("b", "y", 2, 1)]
    >>> found = solve_flow(Remainder(from_edges(rows, dict.fromkeys("abxy", 3))), range(4))
    >>> found.edges, found.bound
    ((1, 2), 8)
    """
    if remainder.overloaded is not None:
        return _refuted(overload_proof(remainder.instance.ranks[remainder.overloaded]))
    if (counts := as_counts(remainder, edges)) is None:
        return None
    for node, count in counts.at.items():
        if count.fewest > count.most:
            full = [node] if count.fewest <= len(count.edges) else []
            return _refuted(shortage_proof(counts, [node], full))
    unit = _unit_instance(counts)
    if two_colouring(unit, range(len(counts.open_edges))) is None:
        return None
    chosen, price = _best(counts, unit)
    if (cut := short_nodes(counts, chosen)) is not None:
        return _refuted(shortage_proof(counts, *cut))
    best = tuple(sorted([*chosen, *counts.taken]))
    profit = sum(counts.instance.profit[e] for e in best)
    return Proposal(best, bound_proof(counts, price, profit), profit, ended="proved")


def _refuted(proof: Cases) -> Proposal:
    return Proposal((), proof, found=False, ended="proved")


def _bonus(counts: Counts) -> int:
    """More than any change of edges can earn."""
    return 1 + sum(abs(counts.instance.profit[e]) for e in counts.open_edges)


def _unit_instance(counts: Counts) -> Instance:
    """A b-matching with no least loads, whose optimum meets as much of them as any choice does.

    The open edges come first, and the counted nodes; any other end is an unlimited leaf. A node
    with a least load pays a bonus for each edge. It also has a filler edge, which earns the same
    on the places that may stay empty, so only an edge that the node needs gains by the bonus.
    """
    instance, bonus = counts.instance, _bonus(counts)
    place = {e: i for i, e in enumerate(counts.open_edges)}
    capacity: list[int | None] = [count.most for count in counts.at.values()]
    profit = [instance.profit[e] for e in counts.open_edges]
    demand = [1] * len(profit)
    ends: list[list[int]] = [[] for _ in profit]
    for node, count in enumerate(counts.at.values()):
        paid = bonus if count.fewest else 0
        for e in count.edges:
            ends[place[e]].append(node)
            profit[place[e]] += paid
        if paid and (spare := count.most - count.fewest):
            ends.append([node])
            demand.append(spare)
            profit.append(spare * paid)
    for pair in ends:
        while len(pair) < 2:
            pair.append(len(capacity))
            capacity.append(None)
    return Instance(
        labels=tuple(range(len(capacity))),
        capacity=tuple(capacity),
        source=tuple(pair[0] for pair in ends),
        target=tuple(pair[1] for pair in ends),
        demand=tuple(demand),
        profit=tuple(profit),
    )


def _best(counts: Counts, unit: Instance) -> tuple[Sequence[int], dict[int, int]]:
    """The LP's edges, and what a place at each node is worth: below 0 where a least load binds.

    On a bipartite graph with whole profits per unit, both the point and the prices are whole.
    """
    relaxation, bonus = solve_lp(unit), _bonus(counts)
    chosen = [e for i, e in enumerate(counts.open_edges) if i in relaxation.point]
    gross = Counter(
        dict(zip(unit.nodes_of(unit.candidates), relaxation.prices.prices, strict=True))
    )
    return chosen, {
        node: gross[i] // relaxation.prices.denominator - (bonus if count.fewest else 0)
        for i, (node, count) in enumerate(counts.at.items())
    }

"""Theorem 4.4: the check of the probability that the random labelling chooses each node of G'."""

from collections.abc import Mapping
from fractions import Fraction

from demandmatch.checkers.conflicts import check_shape
from demandmatch.checkers.ratio import stated_factor
from demandmatch.model.errors import Rejected
from demandmatch.model.numbers import Exact, Number, exact, shown
from demandmatch.witnesses.conflicts import ConflictGraph


def check_chances(
    graph: ConflictGraph, chances: Mapping[int, Exact], p: Number, factor: Number | None = None
) -> None:
    """Accept the exact chances for the discard rate `p`, each at least 1 / `factor` if given."""
    check_shape(graph)
    p, factor = Fraction(exact(p, "p")), None if factor is None else stated_factor(factor)
    if not 0 <= 2 * p <= 1:
        raise Rejected(f"no labelling has the discard rate {shown(p)}: it must be from 0 to 1/2")
    if set(chances) != set(graph.nodes):
        raise Rejected("there is not exactly one chance for each node of G'")
    for node, stated in chances.items():
        chance = _copper_chance(graph, node, p) if node in graph.copper else (1 - p) / 2
        if stated != chance:
            raise Rejected(f"the node {node} has the chance {shown(chance)}, not {shown(stated)}")
        if factor is not None and chance * factor < 1:
            due = shown(1 / Fraction(factor))
            raise Rejected(f"the node {node} has the chance {shown(chance)}, below {due}")


def _copper_chance(graph: ConflictGraph, node: int, p: Fraction) -> Exact:
    """The chance that no neighbour is chosen, summed over the labellings of the path between them.

    Section 4.3 shows that the root makes no difference, so the path is labelled from one end.
    """
    lines = [_line_to_root(graph, b) for b in graph.copper[node]]
    if len(lines) < 2 or lines[0].isdisjoint(lines[1]):
        return ((1 + p) / 2) ** len(lines)
    drop = p / (1 - p)
    discarded, chosen, passed = p, Fraction(0), (1 - p) / 2
    for _ in lines[0] ^ lines[1]:
        discarded, chosen, passed = (
            (chosen + passed) * drop,
            discarded / 2 + passed * (1 - drop),
            discarded / 2 + chosen * (1 - drop),
        )
    return discarded + passed


def _line_to_root(graph: ConflictGraph, node: int) -> set[int]:
    line = [node]
    while (above := graph.parent[line[-1]]) is not None:
        line.append(above)
    return set(line)

"""Theorem 4.4: each node of G' is chosen with a chance of at least (1 - p) / 2 >= 1 / 2.764.

A copper node is chosen when neither of its bronze neighbours is. Down the path from one to the
other, a bronze node is discarded, chosen or passed over. A *state* holds the chance of each of the
three at the current node, jointly with the first node not being chosen.
"""

from z3 import Abs, And, BoolSort, Consts, DeclareSort, Function, Not, Or, Q, Reals

from demandmatch.rounding.randomized import DISCARD, copper_chance
from proofs.lemmas.engine import Step, lemma

p, q = Reals("p q")
"""A root's chance to be discarded, and the chance of a node whose parent is kept."""

BRONZE = (1 - p) / 2
UNCHOSEN = 1 - BRONZE
STATE = tuple(Reals("discarded chosen passed"))


def _next(state):
    """Below a discarded node a new tree starts, of which either side is taken."""
    discarded, chosen, passed = state
    return (chosen + passed) * q, discarded / 2 + passed * (1 - q), discarded / 2 + chosen * (1 - q)


def _on_path(nodes):
    state = (p, 0, BRONZE)
    for _ in range(nodes - 1):
        state = _next(state)
    return state


def _copper(state):
    return state[0] + state[2]


def _drifts(state):
    """The two ways in which a state differs from that of two separate trees."""
    return state[0] - p * UNCHOSEN, state[2] - state[1]


def _settled(state):
    """The invariant: no further from that state than on a path of four nodes."""
    pairs = zip(_drifts(state), _drifts(_on_path(4)), strict=True)
    return And(sum(state) == UNCHOSEN, *(Abs(drift) <= Abs(most) for drift, most in pairs))


def _least_chance(this_p):
    given = [this_p, q * (1 - p) == p]
    stationary = (p, BRONZE, BRONZE)
    yield Step(
        "every bronze node",
        given,
        And(*(a == b for a, b in zip(_next(stationary), stationary, strict=True))),
    )
    yield Step(
        "a copper node with at most one neighbour, or two in different trees",
        given,
        And(BRONZE <= 1, BRONZE <= UNCHOSEN, BRONZE <= UNCHOSEN * UNCHOSEN),
    )
    yield Step(
        "a path of three nodes, which falls short of the paper's 0.4839",
        given,
        _copper(_on_path(3)) >= BRONZE,
        planted=_copper(_on_path(3)) >= Q(4839, 10000),
    )
    yield Step(
        "a path of four nodes, where one of two nodes would be too short",
        given,
        And(_settled(_on_path(4)), _copper(_on_path(4)) >= BRONZE),
        planted=_copper(_on_path(2)) * Q(2764, 1000) >= 1,
    )
    yield Step("one more node", [*given, _settled(STATE)], _settled(_next(STATE)))
    yield Step(
        "no longer path is worse than four nodes",
        [*given, _settled(STATE)],
        _copper(STATE) >= _copper(_on_path(4)),
    )
    yield Step("the factor", given, BRONZE * Q(2764, 1000) >= 1, BRONZE * Q(2763, 1000) >= 1)


def least_chance_for_the_papers_p():
    """p = (5 - sqrt 5) / 10, as the exact algebraic number."""
    return _least_chance(And((5 - 10 * p) * (5 - 10 * p) == 5, 5 - 10 * p > 0))


def least_chance_for_the_shipped_p():
    """Also that the chain is the one whose chances the library states, on the first few paths."""
    shipped = p == Q(*DISCARD.as_integer_ratio())
    yield from _least_chance(shipped)
    stated = {nodes: Q(*copper_chance(nodes - 1).as_integer_ratio()) for nodes in range(2, 9)}
    agree = And(*(_copper(_on_path(nodes)) == chance for nodes, chance in stated.items()))
    yield Step("the shipped closed form", [shipped, q * (1 - p) == p], agree)


def bipartite_paths_have_three_nodes():
    """In a simple bipartite graph, a copper edge's bronze neighbours are not one or adjacent.

    The copper edge is u-v. Its neighbours are the other edges u-a and v-b, and they could be the
    same node of G', or adjacent ones, only by sharing an end.
    """
    node = DeclareSort("Node")
    side = Function("side", node, BoolSort())
    u, v, a, b = Consts("u v a b", node)
    bipartite = And(side(u) != side(v), side(u) != side(a), side(v) != side(b))
    simple = And(a != v, b != u)
    apart = Not(Or(u == v, u == b, a == v, a == b))
    yield Step("simple and bipartite", [bipartite, simple], apart)
    yield Step("bipartite, with parallel edges", [bipartite], a != b, planted=apart)


CLAIMS = [
    lemma(least_chance_for_the_papers_p),
    lemma(least_chance_for_the_shipped_p),
    lemma(bipartite_paths_have_three_nodes),
]

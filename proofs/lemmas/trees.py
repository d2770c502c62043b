"""Theorem 6.1's inductive step, at a node with any number of children.

A child has the optima `alpha` and `beta`, the computed values `alpha_` and `beta_`, and an edge of
profit `p`. An optimum at the node takes some of those edges. Over the children so far it is worth
`best`, their `alpha_` add up to `base`, and the taken edges that are still candidates have the
computed gain `gain`. They are a packing of the node's knapsack, so the knapsack's optimum is at
least `gain`, and the value `found` for it is within 1 + epsilon of that. With no child all are 0.
"""

from z3 import And, Bool, If, Implies, Reals

from proofs.lemmas.engine import Step, lemma

alpha, beta, alpha_, beta_, p = Reals("alpha beta alpha_ beta_ p")
best, base, gain, found, epsilon = Reals("best base gain found epsilon")
taken = Bool("taken")

seen = beta_ + p - alpha_
next_best = best + If(taken, beta + p, alpha)
next_gain = gain + If(And(taken, seen > 0), seen, 0)
CHILD = [p >= 0, beta_ >= 0, beta_ <= alpha_, beta_ <= beta, alpha_ <= alpha, beta <= alpha]
KNAPSACK = [epsilon > 0, base >= 0, found >= 0, gain <= (1 + epsilon) * found]


def error_grows_once_a_level():
    """The paper's (I) and (II), where `factor` is (1 + epsilon) to the children's height.

    The plant is the paper's inequality (4) for one candidate that is not lost. It does not follow
    from (I) and (II), so this proof charges the error to the children's `alpha_` as well.
    """
    (factor,) = Reals("factor")
    within = [factor >= 1, alpha <= factor * alpha_, beta <= factor * beta_]
    yield Step(
        "one more child",
        [*CHILD, *within, best <= factor * (gain + base)],
        next_best <= factor * (next_gain + base + alpha_),
        planted=Implies(seen > 0, beta + p - alpha <= factor * seen),
    )
    yield Step(
        "the node's knapsack, for alpha or for beta",
        [*KNAPSACK, factor >= 1, best <= factor * (gain + base)],
        best <= factor * (1 + epsilon) * (found + base),
        planted=best <= factor * (found + base),
    )


def errors_add_up():
    """What `checkers.recurrence` relies on: each error is at most epsilon times the node's alpha.

    So one epsilon serves every level, however tall the tree.
    """
    within = [epsilon > 0, alpha <= alpha_ + epsilon * alpha_, beta <= beta_ + epsilon * alpha_]
    so_far = best <= gain + (1 + epsilon) * base
    yield Step(
        "one more child",
        [*within, so_far],
        next_best <= next_gain + (1 + epsilon) * (base + alpha_),
    )
    (own_alpha,) = Reals("own_alpha")
    yield Step(
        "the node's knapsack, for alpha or for a beta that is no larger",
        [*KNAPSACK, so_far, found + base <= own_alpha],
        best <= found + base + epsilon * own_alpha,
        planted=best <= found + base + epsilon * found,
    )


CLAIMS = [lemma(error_grows_once_a_level), lemma(errors_add_up)]

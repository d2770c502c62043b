"""Weak duality: any prices bound any fractional demand matching."""

from z3 import And, If, Implies, Reals

from proofs.lemmas.engine import Step, lemma


def weak_duality():
    """First an induction on the edges, and then one on the nodes.

    `paid` is the sum of load times price over all nodes. A new edge changes two of its terms, and
    `elsewhere` is the sum of the others. Both inductions start from empty sums, where 0 <= 0.
    """
    profit, surplus, elsewhere = Reals("profit surplus elsewhere")
    load_u, load_v, y_u, y_v, p, d, share = Reals("load_u load_v y_u y_v p d share")

    def paid_with(x):
        return elsewhere + (load_u + x) * y_u + (load_v + x) * y_v

    excess = p - d * (y_u + y_v)
    earned = profit + share * p
    yield Step(
        "one more edge",
        [d >= 0, share >= 0, share <= 1, profit <= paid_with(0) + surplus],
        earned <= paid_with(share * d) + surplus + If(excess > 0, excess, 0),
        planted=earned <= paid_with(share * d) + surplus + excess,
    )

    paid, worth, load, b, y = Reals("paid worth load b y")
    grown = paid + load * y <= worth + b * y
    yield Step("one more node", [paid <= worth, load <= b], Implies(y >= 0, grown), planted=grown)
    yield Step("one more node, unlimited", [paid <= worth, y == 0], paid + load * y <= worth)
    yield Step(
        "the bound", [And(profit <= paid + surplus, paid <= worth)], profit <= worth + surplus
    )


CLAIMS = [lemma(weak_duality)]

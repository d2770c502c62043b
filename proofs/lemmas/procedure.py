"""Lemmas 4.1 and 4.2, and the averaging that turns them into Theorems 4.1 to 4.3."""

from z3 import (
    And,
    ForAll,
    Function,
    If,
    Implies,
    Int,
    Ints,
    IntSort,
    Or,
    Reals,
    RealSort,
    Sum,
)

from proofs.lemmas.engine import Step, lemma


def copper_edges_fit():
    """Lemma 4.1, at one node of any degree, over any number of steps.

    The node has `k` fractional edges that carry `loose`, and tight edges that carry `tight`. Its
    copper edges are the tight ones, less the last to become tight once no fractional edge is left.
    """
    b, tight, loose, copper, last = Reals("b tight loose copper last")
    k = Int("k")

    def invariant(k, tight, loose, copper):
        return And(
            copper <= b, Implies(k >= 1, copper == tight), Implies(k >= 2, tight + loose <= b)
        )

    def invariant_after(k, tight, loose):
        return invariant(k, tight, loose, If(k >= 1, tight, tight - last))

    state = [k >= 0, tight >= 0, loose >= 0, last >= 0]
    yield Step("the LP's point", [*state, tight + loose <= b], invariant(k, tight, loose, tight))
    state.append(invariant(k, tight, loose, copper))

    x, new, d = Reals("x0 x1 x2"), Reals("new0 new1 new2"), Reals("d0 d1 d2")

    def moving(count):
        """The hypotheses and the next state, when `count` fractional edges move in their boxes."""
        edges = range(count)
        boxes = [And(x[i] > 0, x[i] < d[i], new[i] >= 0, new[i] <= d[i]) for i in edges]
        others = loose - Sum(x[:count])
        stays = [And(new[i] > 0, new[i] < d[i]) for i in edges]
        after = (
            k - Sum([If(stays[i], 0, 1) for i in edges]),
            tight + Sum([If(new[i] == d[i], d[i], 0) for i in edges]),
            others + Sum([If(stays[i], new[i], 0) for i in edges]),
        )
        return [*state, *boxes, k >= count, If(k == count, others == 0, others > 0)], after

    for name, count in (("an inner node", 2), ("where a balloon's stem meets its cycle", 3)):
        given, after = moving(count)
        yield Step(name, [*given, Sum(new[:count]) == Sum(x[:count])], invariant_after(*after))

    given, after = moving(1)
    filled = new[0] == d[0]
    yield Step(
        "a leaf, whose edge is bronze if it becomes tight",
        [*given, k == 1, Implies(filled, last == d[0])],
        invariant_after(*after),
        planted=Implies(tight + loose <= b, after[1] + after[2] <= b),
    )
    yield Step(
        "a red edge leaves its cycle", [*given, k == 2, new[0] == 0], invariant_after(*after)
    )
    yield Step(
        "a copper edge opens its cycle",
        [*given, k == 2, filled, d[0] - x[0] <= loose - x[0]],
        invariant_after(*after),
    )


def a_cycle_can_be_opened():
    """Lemma 4.2, on a cycle of any length.

    If no edge is at most half full, one that lacks the least fits beside the tight edges at both
    its ends. Node i lies between edge i and the next.
    """
    x, d, tight, b = (Function(name, IntSort(), RealSort()) for name in ("x", "d", "tight", "b"))
    n, e, i = Ints("n e i")

    def each(fact):
        return ForAll(i, Implies(And(i >= 0, i < n), fact))

    def fits(node):
        return tight(node) + d(e) <= b(node)

    before, after = If(e == 0, n - 1, e - 1), If(e == n - 1, 0, e + 1)
    given = [
        And(n >= 3, e >= 0, e < n),
        each(And(x(i) > 0, x(i) < d(i), 2 * x(i) > d(i))),
        each(d(e) - x(e) <= d(i) - x(i)),
        tight(before) + x(before) + x(e) <= b(before),
        tight(e) + x(e) + x(after) <= b(e),
    ]
    both = tight(e) + d(e) + d(after) <= b(e)
    yield Step("the edge that lacks the least", given, And(fits(before), fits(e)), planted=both)


def best_of_the_matchings():
    """Theorems 4.1 to 4.3: the best of two, three or four matchings is worth 1/2, 1/3 or 2/7."""
    lp, tight, first, second, halves = Reals("lp tight first second halves")
    share, whole, p, x, d = Reals("share whole p x d")
    edge = [p >= 0, d > 0, x >= 0, x <= d]

    def best(factor, *matchings):
        return Or([factor * matching >= lp for matching in matchings])

    yield Step(
        "one more edge is taken whole",
        [*edge, whole >= share],
        whole + p >= share + p * x / d,
    )
    yield Step(
        "one more edge that is at most half full is taken whole",
        [*edge, 2 * x <= d, whole >= 2 * share],
        whole + p >= 2 * (share + p * x / d),
    )
    two = first, second
    yield Step("Theorem 4.1", [lp > 0, Sum(two) >= lp], best(2, *two), planted=best(1.999, *two))

    on_tight, on_forest, on_halves = Reals("on_tight on_forest on_halves")
    covered = [lp > 0, tight >= on_tight, first + second >= on_forest]
    three = tight, *two
    yield Step(
        "Theorem 4.2",
        [*covered, lp == on_tight + on_forest],
        best(3, *three),
        planted=best(2.999, *three),
    )
    yield Step(
        "Theorem 4.3",
        [*covered, halves >= 2 * on_halves, lp == on_tight + on_forest + on_halves],
        best(3.5, *three, halves),
        planted=best(3.499, *three, halves),
    )


CLAIMS = [lemma(copper_edges_fit), lemma(a_cycle_can_be_opened), lemma(best_of_the_matchings)]

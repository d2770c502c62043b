"""The method `configuration`. The LP is imported on use, since it loads numpy and HiGHS."""

import math
from fractions import Fraction
from random import Random

from demandmatch.checkers.feasibility import total_profit
from demandmatch.model.numbers import Exact
from demandmatch.model.shape import Shape
from demandmatch.model.solving import Options, Proposal

GENERAL_RATIO = Fraction("2.91422")
"""Just above 3/2 + sqrt 2, by which the mean of a draw may fall short of the LP."""

MOST_DRAWS = 500
_BASE_PIVOTS, _PIVOTS_PER_EDGE = 2000, 3
_LP_SHARE = Fraction(4, 5)
"""Of what epsilon allows, this much goes on the LP. The rest lets a draw fall below its mean."""


def factor(shape: Shape, options: Options) -> Exact:
    """2 + epsilon, or 2.914 + epsilon; but 2.914 is rounded down, so that is at least 2.9143."""
    if shape.bipartite:
        return 2 + options.epsilon
    return max(Fraction("2.914") + options.epsilon, Fraction("2.9143"))


def configuration(shape: Shape, options: Options) -> Proposal:
    """The first draw that proves the factor against the split, or else the best of them all.

    `solve` states no guarantee for the latter.
    """
    from demandmatch.configuration.lp import ColumnGeneration
    from demandmatch.configuration.offers import draw_offers

    instance, promised = shape.instance, factor(shape, options)
    spare = Fraction(promised) / (2 if shape.bipartite else GENERAL_RATIO) - 1
    generation = ColumnGeneration(instance, _LP_SHARE * spare, options.time_limit)
    random, best = Random(options.seed), instance.free_edges
    # The LP's last percent can take minutes, and matters only if no draw succeeds without it.
    for pivots in (_PIVOTS_PER_EDGE * len(instance.contested_edges) + _BASE_PIVOTS, math.inf):
        generation.run(pivots)
        solved = generation.configuration()
        for _ in range(MOST_DRAWS):
            edges = draw_offers(instance, solved, random).edges + instance.free_edges
            best = max(best, edges, key=lambda chosen: total_profit(instance, chosen))
            # Profits are whole, so the certificate proves its total rounded down.
            if total_profit(instance, best) * promised >= solved.bound // 1:
                return Proposal(tuple(sorted(best)), solved.split)
    return Proposal(tuple(sorted(best)), solved.split)

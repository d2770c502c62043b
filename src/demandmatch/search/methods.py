"""The methods `auto` and `exact`, as `solve` calls them.

The search itself is imported on use, so that other methods need not wait for numpy.
"""

import time
from dataclasses import replace
from fractions import Fraction

from demandmatch.checkers.bounds import certified_bound
from demandmatch.checkers.feasibility import total_profit
from demandmatch.model.instance import Instance
from demandmatch.model.shape import Shape
from demandmatch.model.solving import Options, Proposal
from demandmatch.rounding import methods as rounding
from demandmatch.search.proposal import SearchProposal

_GRACE_SECONDS = 0.05
"""`auto` would rather overrun a time limit by this much than forgo its factor."""


def auto(shape: Shape, options: Options) -> Proposal:
    """The search's solution and certificate, within the best approximation factor that applies.

    In the rare case that the search alone proves less and time remains, the LP rounding with that
    factor runs too. The better solution and the lower of the two bounds are kept.
    """
    began, instance = time.monotonic(), shape.instance
    if (
        instance.beyond_paper
    ):  # It has a feature, such as least loads, that no rounding theorem covers.
        return _search(shape, options, exact=False)
    backing, factor = rounding.best_lp_method(shape)
    # However large a gap the user accepts, the search goes on until it proves the factor.
    gap = min(options.gap, 1 - 1 / Fraction(factor))
    found = _search(shape, replace(options, gap=gap), exact=False)
    assert found.bound is not None
    if found.interrupted or total_profit(instance, found.edges) * factor >= found.bound:
        return found
    left = after(options, began).time_limit
    if left is not None and left + _GRACE_SECONDS < rounding.expected_seconds(instance):
        return found
    try:
        rounded = backing(instance)
        bound = certified_bound(instance, rounded.certificate)
    except KeyboardInterrupt:
        return replace(found, interrupted=True, ended="interrupt")
    if bound is not None and bound < found.bound:
        found = replace(found, certificate=rounded.certificate, bound=bound)
    if total_profit(instance, rounded.edges) > total_profit(instance, found.edges):
        found = replace(found, edges=rounded.edges, algorithm=rounded.algorithm)
    return found


def exact(shape: Shape, options: Options) -> Proposal:
    """The answer of a search that always branches, and that has more time if none is given."""
    return _search(shape, options, exact=True)


def _search(shape: Shape, options: Options, *, exact: bool) -> SearchProposal:
    began = time.monotonic()
    from demandmatch.model.arrays import InstanceArrays
    from demandmatch.model.large_shape import LargeShape
    from demandmatch.search.plan.auto import search

    arrays = shape.arrays if isinstance(shape, LargeShape) else InstanceArrays(shape.instance)
    return search(arrays, after(options, began), exact=exact)


def after(options: Options, began: float) -> Options:
    """The options, with the time since `began` taken off their limit."""
    if options.time_limit is None:
        return options
    return replace(options, time_limit=max(0.0, options.time_limit - (time.monotonic() - began)))


def with_quick_bound(instance: Instance, proposal: SearchProposal) -> SearchProposal:
    """The same solution, with a Lagrangian bound in place of a proof too long for the checker."""
    from demandmatch.model.arrays import InstanceArrays
    from demandmatch.search.bounds.weak_duality import weak_duality_bound

    arrays = InstanceArrays(instance)
    proof, bound = weak_duality_bound(arrays, arrays.candidates).written()
    ended = "effort" if proposal.ended in ("proved", "gap") else proposal.ended
    return replace(proposal, certificate=proof, bound=bound, ended=ended, check_seconds=0.0)

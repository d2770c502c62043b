"""`solve`, which runs a method and has its answer checked."""

import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from math import gcd

from demandmatch.arguments.options import options_from
from demandmatch.checkers.bounds import certified_bound, price_total
from demandmatch.checkers.feasibility import check_feasible, total_profit
from demandmatch.checkers.results import check_instance, check_result
from demandmatch.formats.files.source import collector_paused
from demandmatch.methods import METHODS, check_preconditions, require_method
from demandmatch.model.certificates import Cases, Prices, Split, with_tuples
from demandmatch.model.errors import InputError, Overloaded, Rejected, UndecidedError, Underloaded
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact, Number, decimal_text, unscaled
from demandmatch.model.shape import Shape
from demandmatch.model.solving import Progress, Proposal, Status
from demandmatch.model.threads import thread_count, thread_limit
from demandmatch.results.result import Result
from demandmatch.search.methods import after, with_quick_bound
from demandmatch.search.proposal import SearchProposal

_ARRAYS_FROM_EDGES = 5000

_GRACE_SECONDS, _GRACE_SHARE = 0.2, 0.05
"""The checker may overrun a time limit by so many seconds, and this share of the limit."""
_PATIENCE_SECONDS = 1.0
"""How long the checker may take after Ctrl-C."""


def solve(
    instance: Instance,
    method: str = "auto",
    *,
    time_limit: Number | None = None,
    gap: Number | None = None,
    epsilon: Number | None = None,
    seed: int = 0,
    threads: int | None = None,
    start: Result | Iterable[int] | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    """A demand matching with a certified upper bound, both checked in exact arithmetic.

    `method` is a name in `METHODS`. `auto`, `exact` and `mip` stop after `time_limit` seconds; the
    other methods take polynomial time and run to their end. `auto` and `exact` also stop once the
    relative gap is at most `gap`, and call `progress` as they go. `epsilon` is the accuracy of
    `tree-fptas` and `configuration`, 0.01 unless given; `time_limit` ends the latter's LP. `start`
    is a feasible set that the three searches never fall below, and that `greedy` extends. Without a
    time limit, a `seed` always gives one result. The result says why a search `ended`, and
    `bound_checked` is false if the time limit or Ctrl-C left no time for the checker.

    `threads` is the most that the search keeps busy, by default the cores that the process may use.
    Without a time limit it changes only how soon the result comes.

    Raises `InputError` for a bad argument, and its subclass `PreconditionError` if the method does
    not apply to the instance.

    >>> from demandmatch.arguments.building import from_edges
    >>> path = from_edges([("a", "b", 2, 5), ("b", "c", 2, 4)], {"a": 2, "b": 3, "c": 2})
    >>> result = solve(path, "tree-rounding")
    >>> result.edges, result.profit, result.upper_bound, result.guarantee
    ((0,), 5, 7, 2)
    """
    began = time.monotonic()
    check_instance(instance)
    require_method(method)
    options = options_from(time_limit, gap, epsilon, seed, start, progress)
    options = replace(options, start=_usable_start(instance, method, options.start))
    with thread_limit(threads):
        (shape, digest), entry = _shape_and_digest(instance), METHODS[method]
        check_preconditions(shape, method)
        factor = entry.factor(shape, options)
        proposal = entry.run(shape, after(options, began))
    # `check_result` asks for the digest, and would otherwise work it out again, more slowly.
    vars(instance).setdefault("digest", digest())
    try:
        result = _result(instance, method, proposal, factor)
        return _checked(instance, result, proposal, options.time_limit, began)
    except UndecidedError:
        # Each component's proof is within the checker's limit, but their sum need not be.
        if not isinstance(proposal, SearchProposal):
            raise
    proposal = with_quick_bound(instance, proposal)
    return _checked(instance, _result(instance, method, proposal, factor), proposal, None, began)


def _result(instance: Instance, method: str, proposal: Proposal, factor: Exact | None) -> Result:
    """What the proposal claims, in the user's units. Its set is checked, but not yet its bound."""
    profit, bound = None, _stated_bound(instance, proposal)
    if proposal.found:
        check_feasible(instance, proposal.edges)
        profit = total_profit(instance, proposal.edges)
    proved = factor is not None and profit is not None and profit * factor >= (bound or 0)
    promise = METHODS[method].promise
    if "{factor}" in promise:
        promise = "" if factor is None else promise.format(factor=decimal_text(factor))
    return Result(
        method=method,
        edges=tuple(sorted(proposal.edges)),
        profit=None if profit is None else unscaled(profit, instance.profit_scale),
        upper_bound=None if bound is None else unscaled(bound, instance.profit_scale),
        status=_status(method, profit, bound),
        guarantee=factor if proved else None,
        promise=promise,
        certificate=with_tuples(proposal.certificate),
        digest=instance.digest,
        instance=instance,
        interrupted=proposal.interrupted,
        ended="proved" if proposal.ended and profit == bound else proposal.ended,
        algorithm=proposal.algorithm,
    )


def _stated_bound(instance: Instance, proposal: Proposal) -> int | None:
    """The bound that the certificate proves if it is valid, found without checking that it is."""
    if proposal.bound is not None:
        return proposal.bound
    match certificate := proposal.certificate:
        case Cases():
            return certificate.bound
        case Split(denominator) if denominator > 0 and instance.is_graph:
            total = sum(certificate.limits)
        case Prices(denominator) if denominator > 0:
            total = price_total(instance, instance.candidates, {}, certificate)
        case _:
            return certified_bound(instance, certificate)
    grid = gcd(*map(instance.profit.__getitem__, instance.candidates)) or 1
    return total // (denominator * grid) * grid


def _status(method: str, profit: int | None, bound: int | None) -> Status:
    if profit is None:
        return "infeasible" if bound is None else "unknown"
    if bound is None or profit > bound:
        raise Rejected(f"method {method} states a bound below the profit of its own answer")
    return "optimal" if profit == bound else "feasible"


@collector_paused()
def _checked(
    instance: Instance, result: Result, proposal: Proposal, limit: float | None, began: float
) -> Result:
    """The result once `check_result` has accepted it, or else marked as unchecked.

    A search has totalled its bound itself, which stands if the checker would keep the user waiting.
    """
    deadline, unchecked = None, replace(result, bound_checked=False)
    if isinstance(proposal, SearchProposal) and proposal.bound is not None:
        now = time.monotonic()
        if proposal.interrupted:
            deadline = now + _PATIENCE_SECONDS
        elif limit is not None:
            deadline = max(began + limit, now) + _GRACE_SECONDS + _GRACE_SHARE * limit
        if deadline is not None and now + proposal.check_seconds > deadline:
            return unchecked
    try:
        try:
            check_result(instance, result, deadline)
        except KeyboardInterrupt:
            if proposal.interrupted:
                raise
            # A first Ctrl-C that just misses the end of the search should not cost its answer.
            if isinstance(proposal, SearchProposal) and proposal.bound is not None:
                deadline = time.monotonic() + _PATIENCE_SECONDS
            check_result(instance, result, deadline)
    except UndecidedError:
        if deadline is None or time.monotonic() < deadline:
            raise
        return unchecked
    return result


def _shape_and_digest(instance: Instance) -> tuple[Shape, Callable[[], str]]:
    """A large instance's digest is worked out beside the first steps of the method."""
    if instance.edge_count < _ARRAYS_FROM_EDGES:
        return Shape(instance), lambda: instance.digest
    from concurrent.futures import ThreadPoolExecutor

    from demandmatch.model.large_shape import LargeShape, digest_of

    shape, thread = LargeShape(instance), ThreadPoolExecutor(1)
    digest = thread.submit(digest_of, shape.arrays)
    thread.shutdown(wait=thread_count() == 1)
    return shape, digest.result


def _usable_start(instance: Instance, method: str, start: tuple[int, ...]) -> tuple[int, ...]:
    """The start's edges that are of some use, ascending."""
    if not start:
        return ()
    if not METHODS[method].takes_start:
        others = ", ".join(name for name, entry in METHODS.items() if entry.takes_start)
        raise InputError(f"method {method} cannot use a start; these can: {others}")
    try:
        start = tuple(instance.naming.completed(instance, start))
        check_feasible(instance, start)
    except Rejected as fault:
        broken = isinstance(fault, Overloaded | Underloaded)
        reason = instance.naming.violation(instance, start) if broken else None
        raise InputError(f"the start is not a demand matching: {reason or fault}") from None
    if instance.beyond_paper:
        return tuple(sorted(set(start).intersection(instance.candidates)))
    return tuple(sorted(e for e in start if instance.profit[e] > 0))

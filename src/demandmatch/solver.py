"""`solve`, which runs a method and has its answer checked."""

import time
from collections.abc import Callable, Iterable
from dataclasses import replace

from demandmatch.arguments.options import options_from
from demandmatch.checkers.bounds import certified_bound
from demandmatch.checkers.feasibility import check_feasible, total_profit
from demandmatch.formats.files.source import collector_paused
from demandmatch.methods import METHODS, check_preconditions, require_method
from demandmatch.model.certificates import with_tuples
from demandmatch.model.errors import InputError, Rejected, UndecidedError
from demandmatch.model.instance import Instance, require_instance
from demandmatch.model.numbers import Number, decimal_text, unscaled
from demandmatch.model.shape import Shape
from demandmatch.model.solving import Progress, Proposal, Status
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

    Raises `InputError` for a bad argument, and its subclass `PreconditionError` if the method does
    not apply to the instance.

    >>> from demandmatch.arguments.building import from_edges
    >>> path = from_edges([("a", "b", 2, 5), ("b", "c", 2, 4)], {"a": 2, "b": 3, "c": 2})
    >>> result = solve(path, "tree-rounding")
    >>> result.edges, result.profit, result.upper_bound, result.guarantee
    ((0,), 5, 7, 2)
    """
    began = time.monotonic()
    require_instance(instance)
    require_method(method)
    options = options_from(time_limit, gap, epsilon, seed, start, progress)
    options = replace(options, start=_usable_start(instance, method, options.start))
    (shape, digest), entry = _shape_and_digest(instance), METHODS[method]
    check_preconditions(shape, method)
    # No theorem speaks of the wider model.
    factor = None if instance.wide else entry.factor(shape, options)
    proposal = entry.run(shape, after(options, began))
    profit = None
    if proposal.found:
        check_feasible(instance, proposal.edges)
        profit = total_profit(instance, proposal.edges)
    try:
        bound, checked = _bound(instance, proposal, options.time_limit, began)
    except UndecidedError:
        # Each piece's proof is within the checker's limit, but their sum need not be.
        if not isinstance(proposal, SearchProposal):
            raise
        proposal = with_quick_bound(instance, proposal)
        bound, checked = _bound(instance, proposal, None, began)
    status = _status(method, profit, bound)
    proved = factor is not None and profit is not None and profit * factor >= (bound or 0)
    promise = entry.promise.format(factor=factor and decimal_text(factor))
    return Result(
        method=method,
        edges=tuple(sorted(proposal.edges)),
        profit=None if profit is None else unscaled(profit, instance.profit_scale),
        upper_bound=None if bound is None else unscaled(bound, instance.profit_scale),
        status=status,
        guarantee=factor if proved else None,
        promise="" if factor is None and "{factor}" in entry.promise else promise,
        certificate=with_tuples(proposal.certificate),
        digest=digest(),
        instance=instance,
        interrupted=proposal.interrupted,
        ended="proved" if proposal.ended and profit == bound else proposal.ended,
        bound_checked=checked,
        algorithm=proposal.algorithm,
    )


def _status(method: str, profit: int | None, bound: int | None) -> Status:
    if profit is None:
        return "infeasible" if bound is None else "unknown"
    if bound is None or profit > bound:
        raise Rejected(f"method {method} states a bound below the profit of its own answer")
    return "optimal" if profit == bound else "feasible"


@collector_paused()
def _bound(
    instance: Instance, proposal: Proposal, limit: float | None, began: float
) -> tuple[int | None, bool]:
    """What the certificate proves, and whether it is the checker that says so.

    A search has totalled its bound itself, which stands if the checker would keep the user waiting.
    """
    deadline = None
    if isinstance(proposal, SearchProposal) and proposal.bound is not None:
        now = time.monotonic()
        if proposal.interrupted:
            deadline = now + _PATIENCE_SECONDS
        elif limit is not None:
            deadline = max(began + limit, now) + _GRACE_SECONDS + _GRACE_SHARE * limit
        if deadline is not None and now + proposal.check_seconds > deadline:
            return proposal.bound, False
    try:
        try:
            return certified_bound(instance, proposal.certificate, deadline), True
        except KeyboardInterrupt:
            if proposal.interrupted:
                raise
        # A first Ctrl-C that just misses the end of the search should not cost its answer.
        if isinstance(proposal, SearchProposal) and proposal.bound is not None:
            deadline = time.monotonic() + _PATIENCE_SECONDS
        return certified_bound(instance, proposal.certificate, deadline), True
    except UndecidedError:
        if deadline is None or time.monotonic() < deadline:
            raise
        return proposal.bound, False


def _shape_and_digest(instance: Instance) -> tuple[Shape, Callable[[], str]]:
    """A large instance's digest is worked out beside the first steps of the method."""
    if instance.edge_count < _ARRAYS_FROM_EDGES:
        return Shape(instance), lambda: instance.digest
    from concurrent.futures import ThreadPoolExecutor

    from demandmatch.model.large_shape import LargeShape, digest_of

    shape, thread = LargeShape(instance), ThreadPoolExecutor(1)
    digest = thread.submit(digest_of, shape.arrays)
    thread.shutdown(wait=False)
    return shape, digest.result


def _usable_start(instance: Instance, method: str, start: tuple[int, ...]) -> tuple[int, ...]:
    """The start's edges that are of some use, ascending."""
    if not start:
        return ()
    if not METHODS[method].takes_start:
        others = ", ".join(name for name, entry in METHODS.items() if entry.takes_start)
        raise InputError(f"method {method} cannot use a start; these can: {others}")
    try:
        check_feasible(instance, start)
    except Rejected as fault:
        raise InputError(f"the start is not a demand matching: {fault}") from None
    if instance.wide:
        return tuple(sorted(set(start).intersection(instance.candidates)))
    return tuple(sorted(e for e in start if instance.profit[e] > 0))

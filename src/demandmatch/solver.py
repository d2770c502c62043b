"""The table of methods, and `solve`, which runs one and has its answer checked."""

import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TypeAlias

from demandmatch.checkers.bounds import certified_bound
from demandmatch.checkers.feasibility import check_feasible, total_profit
from demandmatch.model.arguments import options_from
from demandmatch.model.errors import InputError, PreconditionError, Rejected
from demandmatch.model.instance import Instance, require_instance
from demandmatch.model.numbers import Exact, Number, decimal_text, shown, unscaled
from demandmatch.model.result import Options, Progress, Proposal, Result
from demandmatch.model.shape import Shape, cycle_edge, parallel_edge, unequal_profit_edge
from demandmatch.rounding import methods as rounding
from demandmatch.rounding.greedy import greedy
from demandmatch.rounding.prices import affordable_prices

BIPARTITE_FACTOR = Fraction(2764, 1000)
"""Theorem 4.4."""

_ARRAYS_FROM_EDGES = 20_000

_GRACE_SECONDS = 0.05
"""`auto` would rather overrun a time limit by this much than forgo its factor."""

Run: TypeAlias = Callable[[Shape, Options], Proposal]


@dataclass(frozen=True)
class Method:
    """One way to solve: where it applies, what it promises there, and how to run it."""

    summary: str
    run: Run
    factor: Callable[[Shape, Options], Exact | None]
    promise: str
    """In words; `{factor}` stands for the factor on the instance."""
    needs_forest: bool = False
    needs_equal_profits: bool = False
    takes_start: bool = False
    instead: str = "auto"
    """The nearest method that applies to every instance."""


def best_lp_method(shape: Shape) -> tuple[str, Exact]:
    """The method with the best factor against the LP on this instance, and that factor."""
    if shape.forest:
        return "tree-rounding", 2
    if not shape.simple_bipartite:
        return "local-ratio", 3
    if shape.equal_profits:
        return "cardinality", Fraction(5, 2)
    return "derandomized", BIPARTITE_FACTOR


def _greedy(shape: Shape, options: Options) -> Proposal:
    prices = affordable_prices(shape.instance, options.time_limit)
    return Proposal(greedy(shape.instance, options.start), prices)


# The search, the trees and python-mip are imported on use: a small solve should not wait for them.
def _auto(shape: Shape, options: Options) -> Proposal:
    """The search, backed by the theorem's method in the rare case that it proves less."""
    from demandmatch.search.auto import solve_auto

    began, instance = time.monotonic(), shape.instance
    backing, factor = best_lp_method(shape)
    found = solve_auto(instance, options, factor)
    bound = _bound(instance, found)
    found = replace(found, bound=bound)
    if found.interrupted or total_profit(instance, found.edges) * factor >= bound:
        return found
    left = _after(options, began).time_limit
    if left is not None and left + _GRACE_SECONDS < rounding.expected_seconds(instance):
        return found
    try:
        rounded = METHODS[backing].run(shape, options)
    except KeyboardInterrupt:
        return replace(found, interrupted=True)
    edges = max(found.edges, rounded.edges, key=lambda chosen: total_profit(instance, chosen))
    return replace(found if bound <= _bound(instance, rounded) else rounded, edges=edges)


def _exact(shape: Shape, options: Options) -> Proposal:
    from demandmatch.search.auto import solve_exact

    return solve_exact(shape.instance, options)


def _tree_fptas(shape: Shape, options: Options) -> Proposal:
    from demandmatch.trees.fptas import tree_fptas

    return tree_fptas(shape.instance, options.epsilon)


def _tree_cardinality(shape: Shape, _: Options) -> Proposal:
    from demandmatch.trees.cardinality import tree_cardinality

    return tree_cardinality(shape.instance)


def _mip(shape: Shape, options: Options) -> Proposal:
    from demandmatch.relaxation.mip import solve_mip

    began, instance = time.monotonic(), shape.instance
    prices = affordable_prices(instance, options.time_limit)
    found = solve_mip(instance, _after(options, began).time_limit)
    edges = max(found, options.start, key=lambda chosen: total_profit(instance, chosen))
    return Proposal(edges, prices)


_AGAINST_LP = "at least 1/{factor} of the LP's value, and so of the optimum, on every run"

METHODS: Mapping[str, Method] = {
    "auto": Method(
        "a fast search with a certified bound, never below the best theorem's factor",
        _auto,
        lambda shape, _: best_lp_method(shape)[1],
        "at least 1/{factor} of the optimum, unless it is stopped early",
        takes_start=True,
    ),
    "exact": Method(
        "branch and bound, to a certificate of optimality",
        _exact,
        lambda *_: 1,
        "the optimum, unless it is stopped early",
        takes_start=True,
    ),
    "greedy": Method(
        "edges by falling profit per demand",
        _greedy,
        lambda *_: None,
        "no further edge of positive profit fits; no factor holds in general",
        takes_start=True,
    ),
    "tree-rounding": Method(
        "Theorem 4.1: the better of two matchings, on a simple forest",
        lambda shape, _: rounding.tree_rounding(shape.instance),
        lambda *_: 2,
        f"Theorem 4.1: {_AGAINST_LP}",
        needs_forest=True,
        instead="local-ratio",
    ),
    "rounding": Method(
        "Theorems 4.2 and 4.3: the best of four matchings",
        lambda shape, _: rounding.rounding(shape.instance),
        lambda shape, _: 3 if shape.bipartite else Fraction(7, 2),
        f"Theorems 4.2 and 4.3: {_AGAINST_LP}",
    ),
    "local-ratio": Method(
        "the augmenting paths procedure, then fractional local ratio: factor 3 on every graph",
        lambda shape, _: rounding.local_ratio(shape.instance),
        lambda *_: 3,
        _AGAINST_LP,
    ),
    "randomized": Method(
        "Theorems 4.4 and 4.5: a random stable set of the conflict graph",
        lambda shape, options: rounding.randomized(shape.instance, options.seed),
        lambda *_: 3,
        f"{_AGAINST_LP}; on a simple bipartite graph, 1/2.764 in expectation (Theorem 4.4)",
    ),
    "derandomized": Method(
        "Theorems 4.4 and 4.5 by conditional expectations",
        lambda shape, _: rounding.derandomized(shape.instance),
        lambda shape, _: BIPARTITE_FACTOR if shape.simple_bipartite else 3,
        _AGAINST_LP,
    ),
    "cardinality": Method(
        "Theorems 5.1 and 5.2: a large stable set of the conflict graph, for equal profits",
        lambda shape, _: rounding.cardinality(shape.instance),
        lambda shape, _: Fraction(5, 2) if shape.simple_bipartite else 3,
        f"Theorems 5.1 and 5.2: {_AGAINST_LP}",
        needs_equal_profits=True,
        instead="derandomized",
    ),
    "tree-fptas": Method(
        "Theorem 6.1: within 1 + epsilon of the optimum, on a simple forest",
        _tree_fptas,
        lambda _, options: 1 + options.epsilon,
        "Theorem 6.1: at least 1/{factor} of the optimum",
        needs_forest=True,
    ),
    "tree-cardinality": Method(
        "Corollary 6.1: the optimum, on a simple forest with equal profits",
        _tree_cardinality,
        lambda *_: 1,
        "Corollary 6.1: the optimum",
        needs_forest=True,
        needs_equal_profits=True,
        instead="exact",
    ),
    "mip": Method(
        "the integer program on python-mip and CBC; needs the `mip` extra",
        _mip,
        lambda *_: None,
        "CBC's answer, checked; its own status and bound are not taken as proof",
        takes_start=True,
    ),
}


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
    `tree-fptas`, 0.01 unless given. `start` is a demand matching that those three searches never
    fall below, and that `greedy` extends. Without a time limit, a `seed` always gives one result.

    Raises `InputError` for a bad argument, and its subclass `PreconditionError` if the method does
    not apply to the instance.

    >>> from demandmatch.model.building import from_edges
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
    shape, entry = _shape(instance), METHODS[method]
    check_preconditions(shape, method)
    # Both take a while on large input, so they come before the search and count against its time.
    factor, digest = entry.factor(shape, options), instance.digest
    proposal = entry.run(shape, _after(options, began))
    check_feasible(instance, proposal.edges)
    profit, bound = total_profit(instance, proposal.edges), _bound(instance, proposal)
    if profit > bound:
        raise Rejected(f"method {method} states a bound below the profit of its own answer")
    return Result(
        method=method,
        edges=tuple(sorted(proposal.edges)),
        profit=unscaled(profit, instance.profit_scale),
        upper_bound=unscaled(bound, instance.profit_scale),
        status="optimal" if profit == bound else "feasible",
        guarantee=factor if factor is not None and profit * factor >= bound else None,
        promise=entry.promise.format(factor=factor and decimal_text(factor)),
        certificate=proposal.certificate,
        digest=digest,
        instance=instance,
        interrupted=proposal.interrupted,
    )


def require_method(method: object) -> None:
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f"there is no method {shown(method)}; choose from {', '.join(METHODS)}")


def check_preconditions(shape: Shape, method: str) -> None:
    """Raise `PreconditionError` unless the method applies. Only the contested edges count."""
    entry, instance = METHODS[method], shape.instance
    edges, name, text = instance.contested_edges, instance.edge_name, instance.profit_text
    if entry.needs_forest and not shape.forest:
        closing = cycle_edge(instance, edges)
        assert closing is not None
        twin = closing == parallel_edge(instance, edges)
        fault = "is parallel to an earlier edge" if twin else "closes a cycle"
        raise PreconditionError(
            f"method {method} needs a simple forest, but {name(closing)} {fault}. "
            f"Use {entry.instead} instead"
        )
    if entry.needs_equal_profits and (odd := unequal_profit_edge(instance, edges)) is not None:
        raise PreconditionError(
            f"method {method} needs equal profits, but {name(edges[0])} has "
            f"{text(instance.profit[edges[0]])} and {name(odd)} has {text(instance.profit[odd])}. "
            f"Use {entry.instead} instead"
        )


def _shape(instance: Instance) -> Shape:
    if instance.edge_count < _ARRAYS_FROM_EDGES:
        return Shape(instance)
    from demandmatch.search.large_shape import LargeShape

    return LargeShape(instance)


def _usable_start(instance: Instance, method: str, start: tuple[int, ...]) -> tuple[int, ...]:
    """The start's edges of positive profit, ascending."""
    if not start:
        return ()
    if not METHODS[method].takes_start:
        others = ", ".join(name for name, entry in METHODS.items() if entry.takes_start)
        raise InputError(f"method {method} cannot use a start; these can: {others}")
    try:
        check_feasible(instance, start)
    except Rejected as fault:
        raise InputError(f"the start is not a demand matching: {fault}") from None
    return tuple(sorted(e for e in start if instance.profit[e] > 0))


def _after(options: Options, began: float) -> Options:
    """The options, with the time since `began` taken off their limit."""
    if options.time_limit is None:
        return options
    return replace(options, time_limit=max(0.0, options.time_limit - (time.monotonic() - began)))


def _bound(instance: Instance, proposal: Proposal) -> int:
    if proposal.bound is not None:
        return proposal.bound
    try:
        return certified_bound(instance, proposal.certificate)
    except KeyboardInterrupt:
        if proposal.interrupted:
            raise
    # A first Ctrl-C that just misses the end of the search should not cost its answer.
    return certified_bound(instance, proposal.certificate)

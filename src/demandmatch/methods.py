"""The table of methods: where each applies, what it promises there, and how to run it."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from demandmatch.arguments.preconditions import (
    require_equal_profits,
    require_forest,
    require_one_demand,
    require_packing,
    require_plain,
    require_simple,
)
from demandmatch.checkers.feasibility import total_profit
from demandmatch.configuration import method as configuration
from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact, shown
from demandmatch.model.shape import Shape
from demandmatch.model.solving import Options, Proposal
from demandmatch.rounding import methods as rounding
from demandmatch.rounding.greedy import greedy
from demandmatch.rounding.hypergraph import hypergraph, hypergraph_factor
from demandmatch.search import methods as search
from demandmatch.search.bounds.affordable import affordable_prices

Run: TypeAlias = Callable[[Shape, Options], Proposal]


@dataclass(frozen=True)
class Method:
    """One way to solve: where it applies, what it promises there, and how to run it."""

    run: Run
    factor: Callable[[Shape, Options], Exact | None]
    promise: str
    """In words; `{factor}` stands for the factor on the instance."""
    needs_forest: bool = False
    needs_simple: bool = False
    needs_equal_profits: bool = False
    takes_start: bool = False
    requires: tuple[Callable[[Instance, str], None], ...] = (require_plain,)
    """Each raises `PreconditionError` for an instance beyond the method's model."""
    instead: str = "auto"
    """The nearest method that applies to every instance."""


def _greedy(shape: Shape, options: Options) -> Proposal:
    prices = affordable_prices(shape.instance, options.time_limit)
    return Proposal(greedy(shape.instance, options.start), prices)


# The trees and python-mip are imported on use: a small solve should not wait for them.
def _tree_fptas(shape: Shape, options: Options) -> Proposal:
    from demandmatch.trees.fptas import tree_fptas

    return tree_fptas(shape.instance, options.epsilon)


def _tree_cardinality(shape: Shape, _: Options) -> Proposal:
    from demandmatch.trees.cardinality import tree_cardinality

    return tree_cardinality(shape.instance)


def _mip(shape: Shape, options: Options) -> Proposal:
    from demandmatch.relaxation.mip import propose_with_certificate, solve_mip

    began, instance = time.monotonic(), shape.instance
    if instance.beyond_paper:
        return propose_with_certificate(instance, options.time_limit, options.start)
    prices = affordable_prices(instance, options.time_limit)
    found = solve_mip(instance, search.after(options, began).time_limit)
    edges = max(found, options.start, key=lambda chosen: total_profit(instance, chosen))
    return Proposal(edges, prices)


_AGAINST_LP = "at least 1/{factor} of the LP's value, and so of the optimum, on every run"

METHODS: Mapping[str, Method] = {
    "auto": Method(
        search.auto,
        lambda shape, _: None if shape.instance.beyond_paper else rounding.best_lp_method(shape)[1],
        "at least 1/{factor} of the optimum, unless it is stopped early",
        requires=(),
        takes_start=True,
    ),
    "exact": Method(
        search.exact,
        lambda shape, _: None if shape.instance.beyond_paper else 1,
        "the optimum, unless it is stopped early",
        requires=(),
        takes_start=True,
    ),
    "greedy": Method(
        _greedy,
        lambda *_: None,
        "no further edge of positive profit fits; no factor holds in general",
        requires=(require_packing,),
        takes_start=True,
    ),
    "tree-rounding": Method(
        lambda shape, _: rounding.tree_rounding(shape.instance),
        lambda *_: 2,
        f"Theorem 4.1: {_AGAINST_LP}",
        needs_forest=True,
        instead="local-ratio",
    ),
    "rounding": Method(
        lambda shape, _: rounding.rounding(shape.instance),
        lambda shape, _: 3 if shape.bipartite else Fraction(7, 2),
        f"Theorems 4.2 and 4.3: {_AGAINST_LP}",
    ),
    "local-ratio": Method(
        lambda shape, _: rounding.local_ratio(shape.instance),
        lambda *_: 3,
        _AGAINST_LP,
    ),
    "randomized": Method(
        lambda shape, options: rounding.randomized(shape.instance, options.seed),
        lambda *_: 3,
        f"{_AGAINST_LP}; on a simple bipartite graph, 1/2.764 in expectation (Theorem 4.4)",
    ),
    "derandomized": Method(
        lambda shape, _: rounding.derandomized(shape.instance),
        lambda shape, _: rounding.BIPARTITE_FACTOR if shape.simple_bipartite else 3,
        _AGAINST_LP,
    ),
    "cardinality": Method(
        lambda shape, _: rounding.cardinality(shape.instance),
        lambda shape, _: Fraction(5, 2) if shape.simple_bipartite else 3,
        f"Theorems 5.1 and 5.2: {_AGAINST_LP}",
        needs_equal_profits=True,
        instead="derandomized",
    ),
    "randomized-alone": Method(
        lambda shape, options: rounding.randomized(shape.instance, options.seed, repaired=False),
        lambda *_: None,
        "in expectation only: 1/2.764 of the LP's value on a simple bipartite graph "
        "(Theorem 4.4), and 1/4.118 on any",
    ),
    "derandomized-alone": Method(
        lambda shape, _: rounding.derandomized(shape.instance, repaired=False),
        lambda shape, _: (
            rounding.BIPARTITE_FACTOR if shape.simple_bipartite else rounding.ALONE_FACTOR
        ),
        _AGAINST_LP,
    ),
    "cardinality-alone": Method(
        lambda shape, _: rounding.cardinality(shape.instance, repaired=False),
        lambda shape, _: Fraction(5, 2) if shape.simple_bipartite else Fraction(7, 2),
        _AGAINST_LP,
        needs_equal_profits=True,
        instead="derandomized-alone",
    ),
    "configuration": Method(
        configuration.configuration,
        configuration.factor,
        "it draws until the profit times {factor} reaches its bound; "
        "a result with no guarantee did not get there",
        needs_simple=True,
        instead="local-ratio",
    ),
    "hypergraph": Method(
        lambda shape, _: hypergraph(shape.instance),
        lambda shape, _: hypergraph_factor(shape.instance),
        "Parekh and Pritchard: at least 1/{factor} of the optimum, on every run",
        requires=(require_packing, require_one_demand),
    ),
    "tree-fptas": Method(
        _tree_fptas,
        lambda _, options: 1 + options.epsilon,
        "Theorem 6.1: the optimum is at most {factor} times the profit",
        needs_forest=True,
    ),
    "tree-cardinality": Method(
        _tree_cardinality,
        lambda *_: 1,
        "Corollary 6.1: the optimum",
        needs_forest=True,
        needs_equal_profits=True,
        instead="exact",
    ),
    "mip": Method(
        _mip,
        lambda *_: None,
        "CBC's answer, checked; its own status and bound are not taken as proof",
        requires=(),
        takes_start=True,
    ),
}


def require_method(method: object) -> None:
    """Raise `InputError`, with the names to choose from, unless there is such a method."""
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f"there is no method {shown(method)}; choose from {', '.join(METHODS)}")


def check_preconditions(shape: Shape, method: str) -> None:
    """Raise `PreconditionError` unless the method applies. Only the contested edges count."""
    entry, instance, who = METHODS[method], shape.instance, f"method {method}"
    for require in entry.requires:
        require(instance, who)
    if entry.needs_forest and not shape.forest:
        require_forest(instance, instance.contested_edges, who, entry.instead)
    if entry.needs_simple:
        require_simple(instance, instance.contested_edges, who, entry.instead)
    if entry.needs_equal_profits:
        require_equal_profits(instance, instance.contested_edges, who, entry.instead)

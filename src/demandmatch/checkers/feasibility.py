"""The loads, feasibility and profit of a set of edges, by the proved code in `checkers.results`.

The two checks here first test what that code takes for granted: that the instance is well formed,
and that the edges are integers.
"""

from collections.abc import Iterable
from operator import index

from demandmatch.checkers.results import check_instance, feasibility
from demandmatch.checkers.results.feasibility import (
    loads,
    missing_edges,
    overloaded_nodes,
    total_profit,
    underloaded_nodes,
)
from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance

__all__ = [
    "check_feasible",
    "check_positions",
    "loads",
    "missing_edges",
    "overloaded_nodes",
    "total_profit",
    "underloaded_nodes",
]


def check_positions(instance: Instance, edges: Iterable[int]) -> None:
    """Accept edges that all exist, with none repeated."""
    check_instance(instance)
    feasibility.check_positions(instance, _integers(edges))


def check_feasible(instance: Instance, edges: Iterable[int]) -> None:
    """Accept exactly the feasible sets."""
    check_instance(instance)
    feasibility.check_feasible(instance, _integers(edges))


def _integers(edges: Iterable[int]) -> list[int]:
    try:
        return list(map(index, edges))
    except TypeError as error:
        raise InputError(f"edges are given by their positions, as integers: {error}") from None

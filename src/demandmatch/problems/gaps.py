"""The three families of Section 3.1, whose integrality gaps approach 2, 3 and 5/2."""

from demandmatch.arguments.building import from_edges
from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import shown


def tree_gap(k: int) -> Instance:
    """Figure 2a, a knapsack with room for just under two items: LP 2 - 1/k, optimum 1."""
    _require_at_least(k, 1)
    return from_edges([("hub", "a", k, 1), ("hub", "b", k, 1)], {"hub": 2 * k - 1, "a": k, "b": k})


def triangle_gap(k: int) -> Instance:
    """Figure 2b, a triangle in which no node can serve both its edges: LP 3 - 3/k, optimum 1."""
    _require_at_least(k, 2)
    return from_edges(
        [(u, v, k, 1) for u, v in ("ab", "bc", "ca")], dict.fromkeys("abc", 2 * k - 2)
    )


def bipartite_gap(k: int) -> Instance:
    """Figure 3, a four-cycle with one heavy pendant edge: LP 5 - 5/k, optimum 2."""
    _require_at_least(k, 2)
    heavy = k * (k - 1)
    return from_edges(
        [*((u, v, k, 1) for u, v in ("wu", "uv", "va", "aw")), ("z", "w", heavy, 1)],
        {"z": heavy, "w": heavy + k - 1, **dict.fromkeys("uva", 2 * k - 2)},
    )


def _require_at_least(k: int, least: int) -> None:
    if type(k) is not int or k < least:
        raise InputError(f"k must be a whole number of at least {least}, not {shown(k)}")

"""Instances on which the LP's value is far above the optimum.

The three families of Section 3.1 have integrality gaps that approach 2, 3 and 5/2. On hypergraphs
the gap grows with the number of ends.
"""

from itertools import product
from math import isqrt

from demandmatch.arguments.building import from_edges
from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import shown

_MOST_ENDS = 200
"""The plane of that size has about 40,000 edges, and 8 million ends in all."""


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


def hypergraph_gap(k: int, demand: int = 100) -> Instance:
    """Edges with k ends, no two of which fit: LP (2 - 1/demand)(k - 1 + 1/k), optimum 1.

    They are the lines of the projective plane of order k - 1, which must be 1 or a prime. Any two
    lines meet in a point, and a point has room for just under two. Each point is on k lines, so the
    LP can take just under 2/k of each of the k^2 - k + 1 lines.

    >>> hypergraph_gap(3)
    <Instance: 7 nodes, 7 edges>
    """
    _require_at_least(k, 2)
    _require_at_least(demand, 1, "the demand")
    order = k - 1
    if k > _MOST_ENDS or any(order % divisor == 0 for divisor in range(2, isqrt(order) + 1)):
        raise InputError(
            f"k must be 2, or 1 more than a prime, such as 3, 4, 6 or 8, and at most {_MOST_ENDS}; "
            f"not {shown(k)}"
        )
    # Point (x, y) is x * order + y. Parallel lines meet in one of the k further points.
    field, far = range(order), order * order
    lines = [
        [*(x * order + (slope * x + height) % order for x in field), far + slope]
        for slope, height in product(field, field)
    ]
    lines += [[*(x * order + y for y in field), far + order] for x in field]
    lines.append([*range(far, far + k)])
    count = len(lines)
    return Instance(
        tuple(range(count)),
        (2 * demand - 1,) * count,
        *((), (), ()),
        (1,) * count,
        end_start=tuple(range(0, k * count + 1, k)),
        end_node=tuple(point for line in lines for point in line),
        end_demand=(demand,) * (k * count),
    )


def _require_at_least(k: int, least: int, name: str = "k") -> None:
    if type(k) is not int or k < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {shown(k)}")

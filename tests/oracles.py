"""Plain references that share no code with the library."""

from demandmatch.model.building import from_edges


def make(capacities, edges):
    """An instance from a list of capacities (None is unlimited) and (u, v, demand, profit) rows."""
    return from_edges(edges, {v: "inf" if b is None else b for v, b in enumerate(capacities)})


def feasible_sets(instance):
    """Every demand matching, as (edges, profit)."""
    stack = [(0, (), 0, instance.capacity)]
    while stack:
        e, chosen, profit, room = stack.pop()
        if e == instance.edge_count:
            yield chosen, profit
            continue
        stack.append((e + 1, chosen, profit, room))
        left = list(room)
        for v in (instance.source[e], instance.target[e]):
            if left[v] is not None:
                left[v] -= instance.demand[e]
        if all(b is None or b >= 0 for b in left):
            stack.append((e + 1, (*chosen, e), profit + instance.profit[e], left))


def brute_force(instance):
    """The optimum, on the instance's grid."""
    return max(profit for _, profit in feasible_sets(instance))

"""Plain references that share no code with the library."""

from dataclasses import replace

from demandmatch.arguments.building import from_edges


def make(capacities, edges, *, min_load=(), required=()):
    """An instance from a list of capacities (None is unlimited) and (u, v, demand, profit) rows.

    A demand may be a pair: that at u, and that at v. Pairs and least loads are whole numbers.
    """
    edges = list(edges)
    ends = [d if isinstance(d, tuple) else (d, d) for _, _, d, _ in edges]
    plain = from_edges(
        [(u, v, near, p) for (u, v, _, p), (near, _) in zip(edges, ends, strict=True)],
        {v: "inf" if b is None else b for v, b in enumerate(capacities)},
    )
    unequal = any(near != far for near, far in ends)
    return replace(
        plain,
        target_demand=tuple(far * plain.demand_scale for _, far in ends) if unequal else (),
        min_load=tuple(least * plain.demand_scale for least in min_load),
        required=tuple(sorted(required)),
    )


def feasible_sets(instance):
    """Every feasible set, as (edges, profit)."""
    stack = [(0, (), 0, [0] * instance.node_count)]
    while stack:
        e, chosen, profit, load = stack.pop()
        if e == instance.edge_count:
            if all(load[v] >= least for v, least in enumerate(instance.min_load)):
                yield chosen, profit
            continue
        if e not in instance.required:
            stack.append((e + 1, chosen, profit, load))
        more = list(load)
        for node, demand in instance.incidences(e):
            more[node] += demand
        if all(b is None or x <= b for x, b in zip(more, instance.capacity, strict=True)):
            stack.append((e + 1, (*chosen, e), profit + instance.profit[e], more))


def brute_force(instance):
    """The optimum, on the instance's grid, or None if no set is feasible."""
    return max((profit for _, profit in feasible_sets(instance)), default=None)

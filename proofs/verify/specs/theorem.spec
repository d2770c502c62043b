# THE THEOREM. If `check_result(instance, result)` returns, all that it `ensures` is true, for every
# instance, every result with any certificate, and every list of edges `rival`. It requires nothing.
# No other file of this folder needs reading: the rest is the proof.


@contract
def check_result(instance, result, deadline, *, rival: list[int]):
    ensures(well_formed(instance))
    ensures(implies(
        result.status == "optimal" or result.status == "feasible",
        feasible(instance, result.edges) and result.profit == worth(instance, result.edges),
    ))
    ensures(implies(
        feasible(instance, rival),
        result.status != "infeasible"
        and result.upper_bound is not None
        and worth(instance, rival) <= result.upper_bound,
    ))
    ensures(implies(
        feasible(instance, rival) and result.status == "optimal",
        worth(instance, rival) <= worth(instance, result.edges),
    ))
    ensures(implies(
        feasible(instance, rival) and result.guarantee is not None,
        result.profit is not None and worth(instance, rival) <= result.profit * result.guarantee,
    ))


def feasible(instance: Instance, edges: list[int]) -> bool:
    return (
        all(0 <= e < len(instance.profit) and edges.count(e) == 1 for e in edges)
        and all(e in edges for e in instance.required)
        and all(
            least_load(instance, node) <= load(instance, edges, node)
            and has_room(instance, node, load(instance, edges, node))
            for node in range(len(instance.capacity))
        )
    )


def worth(instance: Instance, edges: list[int]) -> Fraction:
    return Fraction(profit(instance, edges), instance.profit_scale)


def profit(instance: Instance, edges: list[int]) -> int:
    return sum(instance.profit[e] for e in edges)


def load(instance: Instance, edges: list[int], node: int) -> int:
    return sum(demand_at(instance, e, node) for e in edges)


def demand_at(instance: Instance, e: int, node: int) -> int:
    return demand_in(ends(instance, e), node)


def demand_in(pairs: list[tuple[int, int]], node: int) -> int:
    return sum(demand for end, demand in pairs if end == node)


def ends(instance: Instance, e: int) -> list[tuple[int, int]]:
    """Each end of the edge, as its node and the demand there."""
    return (
        list(zip(
            instance.end_node[instance.end_start[e] : instance.end_start[e + 1]],
            instance.end_demand[instance.end_start[e] : instance.end_start[e + 1]],
            strict=True,
        ))
        if instance.end_start
        else [(instance.source[e], instance.demand[e]), (instance.target[e], far_demand(instance, e))]
    )


def far_demand(instance: Instance, e: int) -> int:
    return instance.target_demand[e] if instance.target_demand else instance.demand[e]


def least_load(instance: Instance, node: int) -> int:
    return instance.min_load[node] if instance.min_load else 0


def has_room(instance: Instance, node: int, amount: int) -> bool:
    return instance.capacity[node] is None or amount <= instance.capacity[node]


def well_formed(instance: Instance) -> bool:
    """The definitions above read no list out of its range, and no demand is negative."""
    return (
        instance.profit_scale > 0
        and (not instance.min_load or amounts(instance.min_load, len(instance.capacity)))
        and (is_hypergraph(instance) if instance.end_start else is_graph(instance))
    )


def is_graph(instance: Instance) -> bool:
    return (
        indices(instance.source, len(instance.profit), len(instance.capacity))
        and indices(instance.target, len(instance.profit), len(instance.capacity))
        and amounts(instance.demand, len(instance.profit))
        and (not instance.target_demand or amounts(instance.target_demand, len(instance.profit)))
    )


def is_hypergraph(instance: Instance) -> bool:
    return (
        indices(instance.end_start, len(instance.profit) + 1, len(instance.end_node) + 1)
        and all(
            instance.end_start[e] <= instance.end_start[f]
            for e, _ in enumerate(instance.end_start)
            for f, _ in enumerate(instance.end_start)
            if f == e + 1
        )
        and indices(instance.end_node, len(instance.end_node), len(instance.capacity))
        and amounts(instance.end_demand, len(instance.end_node))
    )


def amounts(column: list[int], length: int) -> bool:
    return len(column) == length and all(v >= 0 for v in column)


def indices(column: list[int], length: int, end: int) -> bool:
    return len(column) == length and all(0 <= v < end for v in column)

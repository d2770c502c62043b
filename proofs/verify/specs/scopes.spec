# From here on `x` is a set that a certificate must not underrate, and `edges` is a scope.


def load_on(instance: Instance, edges: list[int], x: list[int], node: int) -> int:
    return sum(demand_at(instance, e, node) for e in edges if e in x)


def profit_on(instance: Instance, edges: list[int], x: list[int]) -> int:
    return sum(instance.profit[e] for e in edges if e in x)


def fits(instance: Instance, edges: list[int], used: Used, x: list[int]) -> bool:
    return all(
        has_room(instance, node, load_on(instance, edges, x, node) + used.get(node, 0))
        for node in range(len(instance.capacity))
    )


def inside(x: list[int], edges: list[int]) -> bool:
    return all(e in edges for e in x)


def useless(instance: Instance, e: int) -> bool:
    return (
        instance.profit[e] <= 0
        and e not in instance.required
        and all(least_load(instance, v) == 0 or demand_at(instance, e, v) == 0 for v in every(int))
    )


@lemma
def no_negative_load_on(instance: Instance, edges: list[int], x: list[int]):
    requires(well_formed(instance), exist(instance, edges))
    ensures(all(load_on(instance, edges, x, v) >= 0 for v in every(int)))
    for i, e in enumerate(edges):
        invariant(all(load_on(instance, edges[:i], x, v) >= 0 for v in every(int)))
        valid_ends(instance, e)


@lemma
def share_of(instance: Instance, edges: list[int], x: list[int]):
    """A scope holds some of a set's load, and all of its load and profit if it holds the set."""
    requires(well_formed(instance), exist(instance, x), distinct(x), distinct(edges))
    ensures(all(load_on(instance, edges, x, v) <= load(instance, x, v) for v in every(int)))
    ensures(implies(inside(x, edges), profit_on(instance, edges, x) == profit(instance, x)))
    ensures(implies(inside(x, edges), all(
        load_on(instance, edges, x, v) == load(instance, x, v) for v in every(int)
    )))
    rest = x
    for i, e in enumerate(edges):
        invariant(distinct(edges[i:]), distinct(rest), inside(rest, x))
        invariant(all(f in rest for f in edges[i:] if f in x))
        invariant(implies(inside(x, edges), inside(rest, edges[i:])))
        invariant(profit_on(instance, edges[:i], x) + profit(instance, rest) == profit(instance, x))
        invariant(all(
            load_on(instance, edges[:i], x, v) + load(instance, rest, v) == load(instance, x, v)
            for v in every(int)
        ))
        assert e in edges[i:]
        if e in x:
            rest.remove(e)
    no_negative_load(instance, rest)
    if rest:
        assert rest[0] in rest


@contract
def candidates(instance, *, rival: list[int]):
    requires(well_formed(instance))
    ensures(exist(instance, returned), distinct(returned))
    ensures(implies(
        feasible(instance, rival), all(e in returned or useless(instance, e) for e in rival)
    ))
    x = rival
    with loop("[e for") as i:
        invariant(distinct(so_far), all(0 <= f < i for f in so_far))
        invariant(all(f in so_far or useless(instance, f) for f in range(i)))
    with loop("sum(") as (j, pairs):
        invariant(so_far >= 0)
        invariant(so_far or all(least[v] == 0 or demand_in(pairs[:j], v) == 0 for v in every(int)))
    with before("return"):
        if feasible(instance, x):
            share_of(instance, useful, x)
            assert fits(instance, useful, {}, x)


@contract
def fitting(instance, edges, used, *, x: list[int]):
    requires(well_formed(instance), exist(instance, edges))
    ensures(all(returned.count(e) <= edges.count(e) for e in returned))
    ensures(implies(
        fits(instance, edges, used, x),
        fits(instance, returned, used, x)
        and profit_on(instance, returned, x) == profit_on(instance, edges, x)
        and all(e in returned for e in edges if e in x),
    ))
    fit = fits(instance, edges, used, x)
    with loop("[e for") as i:
        invariant(all(so_far.count(f) <= edges[:i].count(f) for f in so_far))
        invariant(implies(fit, keeps(instance, so_far, edges[:i], x)))
        chosen_edge_fits(instance, edges, used, x, e)
    with loop("for e") as i:
        invariant(all(kept.count(f) <= edges[:i].count(f) for f in kept))
        invariant(implies(fit, keeps(instance, kept, edges[:i], x)))
        chosen_edge_fits(instance, edges, used, x, e)
    with after("u, v ="):
        assert (u, near[e]) in ends(instance, e) and (v, far[e]) in ends(instance, e)


def keeps(instance: Instance, kept: list[int], edges: list[int], x: list[int]) -> bool:
    return (
        all(e in kept for e in edges if e in x)
        and profit_on(instance, kept, x) == profit_on(instance, edges, x)
        and all(load_on(instance, kept, x, v) == load_on(instance, edges, x, v) for v in every(int))
    )


def fits_alone(instance: Instance, e: int, used: Used) -> bool:
    return all(has_room(instance, v, demand + used.get(v, 0)) for v, demand in ends(instance, e))


@lemma
def chosen_edge_fits(instance: Instance, edges: list[int], used: Used, x: list[int], e: int):
    requires(well_formed(instance), exist(instance, edges), e in edges)
    ensures(implies(fits(instance, edges, used, x) and e in x, fits_alone(instance, e, used)))
    others = edges
    others.remove(e)
    no_negative_load_on(instance, others, x)
    valid_ends(instance, e)
    if e in x:
        assert all(
            load_on(instance, edges, x, v) == load_on(instance, others, x, v) + demand_at(instance, e, v)
            for v in every(int)
        )
        assert all(demand <= load_on(instance, edges, x, v) for v, demand in ends(instance, e))


@contract
def edge_fits(instance, e, used):
    requires(well_formed(instance), instance.end_start, 0 <= e < len(instance.profit))
    ensures(implies(fits_alone(instance, e, used), returned))
    with loop("for k") as j:
        assert ends(instance, e)[j] == (instance.end_node[k], instance.end_demand[k])


@contract
def scope_size(instance, edges):
    """It only counts work, so nothing is claimed."""


@contract
def nodes_of(instance, edges):
    requires(well_formed(instance), exist(instance, edges))
    ensures(all(0 <= node < len(instance.capacity) for node in returned))
    with loop("for e"):
        invariant(all(0 <= node < len(instance.capacity) for node in seen))
    with loop("for node"):
        invariant(all(0 <= v < len(instance.capacity) for v in seen))


@contract
def room_at(instance, used, node):
    requires(node >= 0)
    ensures((returned is None) == (instance.capacity[node] is None))
    ensures(returned is None or returned == instance.capacity[node] - used.get(node, 0))

def billed(instance: Instance, edges: list[int], x: list[int], prices: list[tuple[int, int]]) -> int:
    """What the set's loads cost, added up by nodes."""
    return sum(load_on(instance, edges, x, node) * amount for node, amount in prices)


def cost_at(pairs: list[tuple[int, int]], price: dict[int, int], nodes: int) -> int:
    """What the ends of one edge cost at the first so many nodes."""
    return sum(demand * price[v] for v, demand in pairs if 0 <= price.position(v) < nodes)


def paid_at(
    instance: Instance, edges: list[int], x: list[int], price: dict[int, int], nodes: int
) -> int:
    """What the set's loads cost at the first so many nodes, added up by edges."""
    return sum(cost_at(ends(instance, e), price, nodes) for e in edges if e in x)


@lemma
def cost_nowhere(pairs: list[tuple[int, int]], price: dict[int, int]):
    ensures(cost_at(pairs, price, 0) == 0)
    for i, pair in enumerate(pairs):
        invariant(cost_at(pairs[:i], price, 0) == 0)


@lemma
def cost_at_next(pairs: list[tuple[int, int]], price: dict[int, int], node: int, k: int):
    requires(price.position(node) == k >= 0)
    ensures(
        cost_at(pairs, price, k + 1) == cost_at(pairs, price, k) + demand_in(pairs, node) * price[node]
    )
    by_zero(price[node])
    for i, (v, demand) in enumerate(pairs):
        invariant(
            cost_at(pairs[:i], price, k + 1)
            == cost_at(pairs[:i], price, k) + demand_in(pairs[:i], node) * price[node]
        )
        spread(demand_in(pairs[:i], node), demand, price[node])


@lemma
def paid_at_next(
    instance: Instance, edges: list[int], x: list[int], price: dict[int, int], node: int, k: int
):
    requires(price.position(node) == k >= 0)
    ensures(
        paid_at(instance, edges, x, price, k + 1)
        == paid_at(instance, edges, x, price, k) + load_on(instance, edges, x, node) * price[node]
    )
    by_zero(price[node])
    for i, e in enumerate(edges):
        invariant(
            paid_at(instance, edges[:i], x, price, k + 1)
            == paid_at(instance, edges[:i], x, price, k)
            + load_on(instance, edges[:i], x, node) * price[node]
        )
        cost_at_next(ends(instance, e), price, node, k)
        spread(load_on(instance, edges[:i], x, node), demand_at(instance, e, node), price[node])


@lemma
def by_edges_or_nodes(instance: Instance, edges: list[int], x: list[int], price: dict[int, int]):
    ensures(paid_at(instance, edges, x, price, len(price)) == billed(instance, edges, x, price.items()))
    for i, e in enumerate(edges):
        invariant(paid_at(instance, edges[:i], x, price, 0) == 0)
        cost_nowhere(ends(instance, e), price)
    for k, (node, amount) in enumerate(price.items()):
        invariant(paid_at(instance, edges, x, price, k) == billed(instance, edges, x, price.items()[:k]))
        paid_at_next(instance, edges, x, price, node, k)


@contract
def reduced_total(instance, edges, price, scale, *, x: list[int]):
    requires(well_formed(instance), exist(instance, edges))
    ensures(
        profit_on(instance, edges, x) * scale <= billed(instance, edges, x, price.items()) + returned
    )
    by_zero(scale)
    by_edges_or_nodes(instance, edges, x, price)
    with loop("for e") as i:
        invariant(
            profit_on(instance, edges[:i], x) * scale
            <= paid_at(instance, edges[:i], x, price, len(price)) + total
        )
        spread(profit_on(instance, edges[:i], x), profit[e], scale)
    with loop("for k") as j:
        invariant(reduced == profit[e] * scale - cost_at(ends(instance, e)[:j], price, len(price)))
        assert ends(instance, e)[j] == (nodes[k], demands[k])
    with loop("for f") as i:
        invariant(
            profit_on(instance, edges[:i], x) * scale
            <= paid_at(instance, edges[:i], x, price, len(price)) + total
        )
        spread(profit_on(instance, edges[:i], x), profit[f], scale)


@contract
def price_total(instance, edges, used, leaf, *, x: list[int]):
    requires(well_formed(instance), exist(instance, edges))
    ensures(implies(
        fits(instance, edges, used, x), profit_on(instance, edges, x) * leaf.denominator <= returned
    ))
    with loop("dict(zip"):
        invariant(all(0 <= v < len(instance.capacity) for v in so_far))
    with loop("for node") as (i, prices):
        invariant(implies(
            fits(instance, edges, used, x), billed(instance, edges, x, prices[:i]) <= total
        ))
    with after("room ="):
        keeps_order(load_on(instance, edges, x, node), room, amount)
        by_zero(load_on(instance, edges, x, node))


@contract
def closes_at_once(instance, edges, cases, work, *, x: list[int]):
    requires(well_formed(instance), exist(instance, edges), distinct(edges))
    ensures(implies(
        returned and feasible(instance, x) and inside(x, edges),
        cases.bound is not None and profit_on(instance, edges, x) <= cases.bound,
    ))
    here = feasible(instance, x) and inside(x, edges)
    if here:
        share_of(instance, edges, x)
    with loop("{node:") as i:
        invariant(all(0 <= v < i for v in so_far), billed(instance, edges, x, so_far.items()) == 0)
        by_zero(load_on(instance, edges, x, node))
    with loop("for row"):
        invariant(scale >= 0, all(0 <= v < len(instance.capacity) for v in price))
        invariant(implies(here, billed(instance, edges, x, price.items()) <= total))
    with after("capacity ="):
        carried = load_on(instance, edges, x, node)
        spread(price[node], multiplier, carried)
        spread(price[node] - multiplier, multiplier, carried)
        keeps_order(least_load(instance, node), carried, multiplier)
        keeps_order(carried, capacity, multiplier)
    with before("if cases.bound"):
        by_zero(profit_on(instance, edges, x))
        keeps_order(cases.bound + 1, profit_on(instance, edges, x), scale)

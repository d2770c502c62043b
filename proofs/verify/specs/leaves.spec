@contract
def leaf_bound(instance, edges, used, leaf, work, *, x: list[int]):
    requires(well_formed(instance), exist(instance, edges))
    ensures(implies(fits(instance, edges, used, x), profit_on(instance, edges, x) <= returned))
    with loop("[instance.profit") as i:
        invariant(all(instance.profit[f] in so_far for f in edges[:i]))
    with before("return"):
        earned = profit_on(instance, edges, x)
        profit_on_grid(instance, edges, x, grid)
        division(total, leaf.denominator)
        multiples_in_order(earned, total // leaf.denominator, leaf.denominator)
        next_multiple(earned, total // leaf.denominator, grid)


@lemma
def profit_on_grid(instance: Instance, edges: list[int], x: list[int], grid: int):
    requires(grid > 0, all(divides(grid, instance.profit[e]) for e in edges))
    ensures(divides(grid, profit_on(instance, edges, x)))
    divides_zero(grid)
    for i, e in enumerate(edges):
        invariant(divides(grid, profit_on(instance, edges[:i], x)))
        divides_sum(grid, profit_on(instance, edges[:i], x), instance.profit[e])


def gain_of(gains: list[tuple[int, int]]) -> int:
    return sum(gain for node, gain in gains)


def same_nodes(instance: Instance, items: dict[int, list[Item]], gains: dict[int, int]) -> bool:
    return (
        len(gains) == len(items)
        and all(gains.position(node) == items.position(node) for node in every(int))
        and all(0 <= node < len(instance.capacity) and weighty(items[node]) for node in items)
    )


def packed_at(items: dict[int, list[Item]], gains: dict[int, int], node: int, carried: int) -> bool:
    return reaches(items[node], carried, gains[node]) if node in items else carried == 0


def shared_out(
    instance: Instance,
    edges: list[int],
    x: list[int],
    items: dict[int, list[Item]],
    gains: dict[int, int],
) -> bool:
    """At each node, the set is a packing that is worth the node's gain."""
    return same_nodes(instance, items, gains) and all(
        packed_at(items, gains, node, load_on(instance, edges, x, node)) for node in every(int)
    )


def holds_ends(
    instance: Instance,
    edges: list[int],
    x: list[int],
    pairs: list[tuple[int, int]],
    taken: bool,
    items: dict[int, list[Item]],
    gains: dict[int, int],
) -> bool:
    """`shared_out`, part of the way through one more edge."""
    return same_nodes(instance, items, gains) and all(
        packed_at(items, gains, v, load_with(instance, edges, x, pairs, taken, v)) for v in every(int)
    )


@lemma
def one_more_end(
    instance: Instance,
    edges: list[int],
    x: list[int],
    pairs: list[tuple[int, int]],
    taken: bool,
    items: dict[int, list[Item]],
    gains: dict[int, int],
    node: int,
    item: Item,
) -> tuple[dict[int, list[Item]], dict[int, int]]:
    requires(holds_ends(instance, edges, x, pairs, taken, items, gains))
    requires(0 <= node < len(instance.capacity), item[0] >= 0)
    ensures(returned[0] == items.having(node, items.get(node, []).plus(item)))
    ensures(holds_ends(instance, edges, x, pairs.plus((node, item[0])), taken, returned[0], returned[1]))
    ensures(gain_of(returned[1].items()) == gain_of(gains.items()) + (item[1] if taken else 0))
    carried = load_with(instance, edges, x, pairs, taken, node)
    assert packed_at(items, gains, node, carried)
    reach_nothing([])
    reach_on(items.get(node, []), carried, gains.get(node, 0), item)
    more = items.having(node, items.get(node, []).plus(item))
    gained = gains.having(node, gains.get(node, 0) + (item[1] if taken else 0))
    assert same_nodes(instance, more, gained)
    assert all(
        load_with(instance, edges, x, pairs.plus((node, item[0])), taken, v)
        == load_with(instance, edges, x, pairs, taken, v) + (item[0] if taken and v == node else 0)
        for v in every(int)
    )
    return more, gained


@lemma
def no_end_yet(
    instance: Instance, edges: list[int], x: list[int], pairs: list[tuple[int, int]], taken: bool
):
    requires(not pairs)
    ensures(all(
        load_with(instance, edges, x, pairs, taken, v) == load_on(instance, edges, x, v)
        for v in every(int)
    ))


@lemma
def every_end_held(
    instance: Instance,
    edges: list[int],
    x: list[int],
    e: int,
    items: dict[int, list[Item]],
    gains: dict[int, int],
):
    requires(holds_ends(instance, edges, x, ends(instance, e), e in x, items, gains))
    ensures(shared_out(instance, edges.plus(e), x, items, gains))
    assert all(
        load_on(instance, edges.plus(e), x, v) == load_with(instance, edges, x, ends(instance, e), e in x, v)
        for v in every(int)
    )


@contract
def graph_items(instance, edges, leaf, *, x: list[int]):
    requires(well_formed(instance), not instance.end_start, exist(instance, edges))
    ensures(any(
        shared_out(instance, edges, x, returned, gains)
        and gain_of(gains.items()) == profit_on(instance, edges, x) * leaf.denominator
        for gains in every(dict[int, int])
    ))
    gains: dict[int, int] = {}
    by_zero(leaf.denominator)
    with loop("for e, share") as i:
        invariant(shared_out(instance, edges[:i], x, items, gains))
        invariant(gain_of(gains.items()) == profit_on(instance, edges[:i], x) * leaf.denominator)
        spread(profit_on(instance, edges[:i], x), profit[e], leaf.denominator)
        no_end_yet(instance, edges[:i], x, [], e in x)
        _, gains = one_more_end(instance, edges[:i], x, [], e in x, items, gains, source[e], (near[e], share))
    with before("items.setdefault(target"):
        item = (far[e], profit[e] * leaf.denominator - share)
        _, gains = one_more_end(
            instance, edges[:i], x, [(source[e], near[e])], e in x, items, gains, target[e], item
        )
    with after("items.setdefault(target"):
        every_end_held(instance, edges[:i], x, e, items, gains)
    with before("return"):
        assert shared_out(instance, edges, x, items, gains)


@contract
def hypergraph_items(instance, edges, leaf, *, x: list[int]):
    requires(well_formed(instance), exist(instance, edges))
    ensures(any(
        shared_out(instance, edges, x, returned[0], gains)
        and gain_of(gains.items()) + returned[1] >= profit_on(instance, edges, x) * leaf.denominator
        for gains in every(dict[int, int])
    ))
    gains: dict[int, int] = {}
    by_zero(leaf.denominator)
    with loop("for e") as i:
        invariant(shared_out(instance, edges[:i], x, items, gains))
        invariant(gain_of(gains.items()) + unshared >= profit_on(instance, edges[:i], x) * leaf.denominator)
        spread(profit_on(instance, edges[:i], x), instance.profit[e], leaf.denominator)
        earlier = gain_of(gains.items())
    with before("for j"):
        no_end_yet(instance, edges[:i], x, ends[:0], e in x)
    with loop("for j") as k:
        invariant(holds_ends(instance, edges[:i], x, ends[:k], e in x, items, gains))
        invariant(
            gain_of(gains.items())
            == earlier + (instance.profit[e] * leaf.denominator - rest if e in x else 0)
        )
    with before("items.setdefault"):
        _, gains = one_more_end(instance, edges[:i], x, ends[:k], e in x, items, gains, node, (demand, share))
    with after("for j"):
        every_end_held(instance, edges[:i], x, e, items, gains)
    with before("return"):
        assert shared_out(instance, edges, x, items, gains)


def load_with(
    instance: Instance,
    edges: list[int],
    x: list[int],
    pairs: list[tuple[int, int]],
    taken: bool,
    node: int,
) -> int:
    """The load of `edges`, and of some ends of one more edge if that is taken."""
    return load_on(instance, edges, x, node) + (demand_in(pairs, node) if taken else 0)


@contract
def split_total(instance, edges, used, leaf, work, *, x: list[int]):
    requires(well_formed(instance), exist(instance, edges))
    ensures(implies(
        fits(instance, edges, used, x), profit_on(instance, edges, x) * leaf.denominator <= returned
    ))
    with before("tolls ="):
        unshared = total
        gains = next(
            gains
            for gains in every(dict[int, int])
            if shared_out(instance, edges, x, knapsacks, gains)
            and gain_of(gains.items()) + total >= profit_on(instance, edges, x) * leaf.denominator
        )
    with loop("for (node, items)") as i:
        invariant(implies(fits(instance, edges, used, x), gain_of(gains.items()[:i]) + unshared <= total))
        assert gains.position(node) == i and items == knapsacks[node]
        carried = load_on(instance, edges, x, node)
        reach_less(items, carried, gains[node], carried, limit + 1)


@lemma
def no_heavier(packing: list[Item], items: list[Item]):
    requires(weighty(items), among(packing, items))
    ensures(weight_of(packing) <= weight_of(items))
    rest = packing
    for i, item in enumerate(items):
        invariant(among(rest, items[i:]))
        invariant(weight_of(packing) <= weight_of(items[:i]) + weight_of(rest))
        if item in rest:
            rest.remove(item)
    none_among_none(rest, items[len(items) :])


@contract
def worth_above(items, room, limit, toll, work, *, carried: int):
    requires(weighty(items), toll >= 0)
    ensures(implies(
        returned is None and (room is None or carried <= room),
        not reaches(items, carried, limit + 1),
    ))
    packing = a_packing(items, carried, limit + 1)
    possible = reaches(items, carried, limit + 1) and (room is None or carried <= room)
    no_heavier(packing, items)
    rest = packing
    packed: list[int] = []
    paying: list[Item] = []
    with loop("sum(") as i:
        invariant(so_far == weight_of(items[:i]))
    with after("capacity ="):
        assert implies(possible, packs(packing, items, capacity, limit + 1))
    with loop("[w for") as i:
        invariant(all(weight >= 0 for weight in so_far), some_of(packed, so_far))
        invariant(among(rest, items[i:]), len(packed) + len(rest) == len(packing))
        invariant(total_of(packed) + weight_of(rest) == weight_of(packing))
        if items[i] in rest:
            rest.remove(items[i])
            packed.append(w)
    with after("weights ="):
        none_among_none(rest, items[len(items) :])
        rest = packing
        by_zero(toll)
    with loop("[(w, v - toll)") as i:
        invariant(weighty(so_far), among(paying, so_far))
        invariant(among(rest, items[i:]), len(paying) + len(rest) == len(packing))
        invariant(weight_of(paying) + weight_of(rest) == weight_of(packing))
        invariant(value_of(paying) + len(paying) * toll + value_of(rest) == value_of(packing))
        spread(len(paying), 1, toll)
        if items[i] in rest:
            rest.remove(items[i])
            paying.append((w, v - toll))
    with after("tolled ="):
        none_among_none(rest, items[len(items) :])
        fewer_tolls(toll, len(paying))
        assert implies(possible, packs(paying, tolled, capacity, limit - repaid + 1))


@arithmetic
def fewer_tolls(toll: int, count: int):
    requires(toll >= 0)
    ensures(all(count * toll <= toll * most for most in every(int) if count <= most))

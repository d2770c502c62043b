def chosen(edges: list[int], x: list[int]) -> int:
    return sum(1 for e in edges if e in x)


def exclusive(groups: list[Group], x: list[int]) -> bool:
    return all(0 <= chosen(group.edges, x) <= 1 for group in groups)


@contract
def check_pack(root, added, decided, pack, place, work, *, x: list[int]):
    ensures(not in_case(x, root, added, decided))
    with loop("for number"):
        invariant(implies(in_case(x, root, added, decided), exclusive(groups, x)))
    with loop("for e, coefficient") as (i, terms):
        invariant(chosen(edges, x) >= 0, left(terms[:i], x) >= 0)
        invariant(implies(chosen(edges, x) >= 1, 2 * left(terms[:i], x) > row.limit))
        invariant(implies(chosen(edges, x) >= 2, left(terms[:i], x) > row.limit))


@contract
def pack_items(weights, values, groups, *, x: list[int]):
    ensures(implies(
        exclusive(groups, x) and satisfies(x, weights) and satisfies(x, values),
        reaches(returned, weights.limit, -values.limit),
    ))
    # The set is `packing`, and what is not yet struck off.
    here = exclusive(groups, x) and satisfies(x, weights) and satisfies(x, values)
    packing: list[Item] = []
    with loop("for group"):
        invariant(among(packing, items))
        invariant(implies(here, weight_of(packing) + left(weight.items(), x) <= weights.limit))
        invariant(implies(here, left(cost.items(), x) - value_of(packing) <= values.limit))
        weighed, costed = left(weight.items(), x), left(cost.items(), x)
    with loop("for e in group") as i:
        invariant(chosen(group.edges[:i], x) >= 0)
        invariant(implies(
            chosen(group.edges[:i], x) == 0,
            left(weight.items(), x) == weighed and left(cost.items(), x) == costed,
        ))
        invariant(implies(
            chosen(group.edges[:i], x) == 1,
            left(weight.items(), x) + lightest <= weighed
            and left(cost.items(), x) + cheapest <= costed,
        ))
    with after("for e in group"):
        if chosen(group.edges, x) == 1:
            packing.append((lightest, -cheapest))
    with loop("for e, amount") as (i, terms):
        invariant(among(packing, items))
        invariant(implies(here, weight_of(packing) + left(terms, x) - left(terms[:i], x) <= weights.limit))
        invariant(implies(here, left(cost.items(), x) - value_of(packing) <= values.limit))
        if e in x:
            packing.append((amount, -cost.get(e, 0)))
    with loop("for _, amount") as (i, terms):
        invariant(among(packing, items), implies(here, weight_of(packing) <= weights.limit))
        invariant(implies(here, left(terms, x) - left(terms[:i], x) - value_of(packing) <= values.limit))
        if terms[i][0] in x:
            packing.append((0, -amount))
    with before("return"):
        assert implies(here, packs(packing, items, weights.limit, -values.limit))


@contract
def can_reach(items, capacity, goal, work):
    ensures(implies(reaches(items, capacity, goal), returned))
    possible = reaches(items, capacity, goal)
    rest = a_packing(items, capacity, goal)
    kept: list[Item] = []
    with loop("for weight") as i:
        invariant(weighty(positive), among(rest, items[i:]), among(kept, positive))
        invariant(implies(possible, weight_of(kept) + weight_of(rest) <= capacity))
        invariant(implies(possible, value_of(kept) + value_of(rest) >= goal))
        if items[i] in rest:
            rest.remove(items[i])
            if weight >= 0 and value > 0:
                kept.append(items[i])
        elif weight < 0:
            kept.append((-weight, -value))
    with before("return"):
        none_among_none(rest, items[len(items) :])
        assert implies(possible, packs(kept, positive, capacity, goal))

def bounds(instance: Instance, bound: int | None, rival: list[int]) -> bool:
    return implies(feasible(instance, rival), bound is not None and profit(instance, rival) <= bound)


@contract
def certified_bound(instance, certificate, deadline, *, rival: list[int]):
    ensures(bounds(instance, returned, rival))


@contract
def counted_bound(instance, certificate, work, *, rival: list[int]):
    requires(well_formed(instance))
    ensures(bounds(instance, returned, rival))
    x: list[int] = []
    with after("edges ="):
        if feasible(instance, rival):
            x = trimmed(instance, rival, edges)
            share_of(instance, edges, x)
            assert fits(instance, edges, {}, x)


@lemma
def trimmed(instance: Instance, rival: list[int], edges: list[int]) -> list[int]:
    """A feasible set stays feasible, and loses nothing, without its useless edges."""
    requires(well_formed(instance), feasible(instance, rival))
    requires(all(e in edges or useless(instance, e) for e in rival))
    ensures(feasible(instance, returned), inside(returned, edges))
    ensures(profit(instance, returned) >= profit(instance, rival))
    x: list[int] = []
    for i, e in enumerate(rival):
        invariant(all(x.count(f) == (rival[:i].count(f) if f in edges else 0) for f in every(int)))
        invariant(profit(instance, x) >= profit(instance, rival[:i]))
        invariant(all(
            0 <= load(instance, x, v) <= load(instance, rival[:i], v)
            and (least_load(instance, v) == 0 or load(instance, x, v) == load(instance, rival[:i], v))
            for v in every(int)
        ))
        valid_ends(instance, e)
        if e in edges:
            x.append(e)
    return x


def profit_in(instance: Instance, parts: list[Part], x: list[int]) -> int:
    return sum(profit_on(instance, part.edges, x) for part in parts)


@contract
def sum_bound(instance, edges, parts, work, *, x: list[int]):
    requires(well_formed(instance), exist(instance, edges))
    ensures(implies(feasible(instance, x) and inside(x, edges), profit(instance, x) <= returned))
    here = feasible(instance, x) and inside(x, edges)
    with loop("for part") as i:
        invariant(implies(here and root is not None, in_root(x, root)))
        invariant(implies(here, profit_in(instance, parts[:i], x) <= total))


@contract
def is_partition(instance, edges, parts, *, x: list[int]):
    requires(well_formed(instance), exist(instance, edges))
    ensures(implies(returned, all(exist(instance, part.edges) for part in parts)))
    ensures(implies(
        returned and feasible(instance, x) and inside(x, edges),
        all(fits(instance, part.edges, {}, x) for part in parts)
        and profit_in(instance, parts, x) == profit(instance, x),
    ))
    here = feasible(instance, x) and inside(x, edges)
    rest = x
    with loop("for e in edges") as i:
        invariant(len(unplaced) == count, all(unplaced[f] for f in edges[:i]))
    with loop("for part") as i:
        invariant(len(unplaced) == count, all(exist(instance, p.edges) for p in parts[:i]))
        invariant(implies(here, still_to_place(rest, x, unplaced)))
        invariant(implies(here, all(fits(instance, p.edges, {}, x) for p in parts[:i])))
        invariant(implies(
            here, profit_in(instance, parts[:i], x) + profit(instance, rest) == profit(instance, x)
        ))
        invariant(implies(here, all(load(instance, rest, v) <= load(instance, x, v) for v in every(int))))
        earlier = profit_in(instance, parts[:i], x)
    with loop("for e in part") as j:
        invariant(len(unplaced) == count, exist(instance, part.edges[:j]))
        invariant(implies(here, still_to_place(rest, x, unplaced)))
        invariant(implies(
            here,
            earlier + profit_on(instance, part.edges[:j], x) + profit(instance, rest)
            == profit(instance, x),
        ))
        invariant(implies(here, all(
            load_on(instance, part.edges[:j], x, v) + load(instance, rest, v) <= load(instance, x, v)
            for v in every(int)
        )))
    with before("unplaced[e] = False"):
        if e in x:
            rest.remove(e)
    with after("for e in part"):
        if here:
            no_negative_load(instance, rest)
            no_negative_load_on(instance, part.edges, x)
            assert fits(instance, part.edges, {}, x)
    with before("return True not"):
        if here and rest:
            assert rest[0] in rest and unplaced[rest[0]]


def still_to_place(rest: list[int], x: list[int], unplaced: list[bool]) -> bool:
    return all(rest.count(e) == (1 if e in x and unplaced[e] else 0) for e in every(int))


@contract
def scope_bound(instance, edges, certificate, work, *, x: list[int]):
    requires(well_formed(instance), exist(instance, edges))
    ensures(implies(fits(instance, edges, {}, x), profit_on(instance, edges, x) <= returned))

def left(terms: list[Term], x: list[int]) -> int:
    return sum(coefficient for e, coefficient in terms if e in x)


def least_left(terms: list[Term]) -> int:
    return sum(coefficient for e, coefficient in terms if coefficient < 0)


def numbered(terms: list[Term]) -> bool:
    return all(e >= 0 for e, coefficient in terms)


def obeys(x: list[int], linear: Constraint) -> bool:
    return (
        numbered(linear.terms)
        and (-left(linear.terms, x) if linear.negated else left(linear.terms, x)) <= linear.limit
    )


def obeys_first(x: list[int], constraints: list[Constraint], count: int) -> bool:
    return all(obeys(x, constraints[k]) for k in range(count))


def satisfies(x: list[int], aggregate: Aggregate) -> bool:
    return left(aggregate.coefficients.items(), x) <= aggregate.limit


def agrees(x: list[int], e: int, state: int) -> bool:
    return state == OPEN or (state == TAKEN if e in x else state != TAKEN)


def agrees_first(x: list[int], decided: Decided, count: int) -> bool:
    return all(agrees(x, e, decided[e]) for e in decided if decided.position(e) < count)


def in_root(x: list[int], root: Root) -> bool:
    return obeys_first(x, root.constraints, len(root.constraints)) and all(
        agrees(x, e, root.start[e]) for e in range(len(root.start))
    )


def in_case(x: list[int], root: Root, added: list[Constraint], decided: Decided) -> bool:
    return (
        in_root(x, root)
        and obeys_first(x, added, len(added))
        and agrees_first(x, decided, len(decided))
    )


@contract
def root_of(instance, candidates, *, x: list[int]):
    requires(well_formed(instance), exist(instance, candidates))
    ensures(implies(feasible(instance, x) and inside(x, candidates), in_root(x, returned)))
    with loop("for e in candidates") as i:
        invariant(len(start) == len(instance.profit))
        invariant(all(start[f] == (OPEN if f in candidates[:i] else LEFT_OUT) for f in range(len(start))))
    with loop("for e in instance.required"):
        invariant(len(start) == len(instance.profit))
        invariant(implies(
            feasible(instance, x) and inside(x, candidates),
            all(agrees(x, f, start[f]) for f in range(len(start))),
        ))


def star_of(instance: Instance, stars: dict[int, list[Term]], edges: list[int], x: list[int]) -> bool:
    return all(
        0 <= v < len(instance.capacity)
        and numbered(stars[v])
        and left(stars[v], x) == load_on(instance, edges, x, v)
        for v in stars
    )


@contract
def load_terms(instance, *, x: list[int]):
    requires(well_formed(instance))
    ensures(all(0 <= v < len(instance.capacity) and numbered(returned[v]) for v in returned))
    ensures(implies(
        feasible(instance, x), all(left(returned[v], x) == load(instance, x, v) for v in returned)
    ))
    so_many: list[int] = []
    with loop("{node:"):
        invariant(all(0 <= v < len(instance.capacity) and not so_far[v] for v in so_far))
    with loop("for e in") as i:
        invariant(all(so_many.count(f) == (1 if 0 <= f < i else 0) for f in every(int)))
        invariant(star_of(instance, stars, so_many, x))
    with loop("for node") as (j, pairs):
        invariant(all(0 <= v < len(instance.capacity) and numbered(stars[v]) for v in stars))
        invariant(all(
            left(stars[v], x) == load_with(instance, so_many, x, pairs[:j], e in x, v) for v in stars
        ))
    with after("for node"):
        so_many.append(e)
    with loop("for e, demand") as i:
        invariant(all(so_many.count(f) == (1 if 0 <= f < i else 0) for f in every(int)))
        invariant(star_of(instance, stars, so_many, x))
        so_many.append(e)
    with before("return"):
        if feasible(instance, x):
            share_of(instance, so_many, x)


@contract
def node_rows(instance, *, x: list[int]):
    requires(well_formed(instance))
    ensures(implies(feasible(instance, x), obeys_first(x, returned, len(returned))))
    with loop("for node"):
        invariant(implies(feasible(instance, x), obeys_first(x, constraints, len(constraints))))


@contract
def constraint_of(terms, negated, limit):
    ensures(returned.terms == terms, returned.negated == negated, returned.limit == limit)


@contract
def stated_row(root, row, place, work):
    ensures(numbered(returned.terms))
    with loop("for e") as i:
        invariant(all(row.edges[k] >= 0 for k in range(i)))


@contract
def numbered_row(root, added, number, place, *, x: list[int]):
    ensures(implies(in_root(x, root) and obeys_first(x, added, len(added)), obeys(x, returned)))


@contract
def aggregated(root, added, decided, blend, place, work, *, x: list[int]):
    ensures(implies(in_case(x, root, added, decided), satisfies(x, returned)))
    here = in_case(x, root, added, decided)
    with loop("for number"):
        invariant(implies(here, left(total.items(), x) <= limit and all(f >= 0 for f in total)))
    with after("factor ="):
        start = left(total.items(), x)
        by_zero(factor)
        within_multiple(multiplier, factor, left(linear.terms, x), linear.limit)
    with loop("for e, coefficient") as i:
        invariant(implies(here, all(f >= 0 for f in total)))
        invariant(left(total.items(), x) == start + factor * left(linear.terms[:i], x))
        spread(left(linear.terms[:i], x), coefficient, factor)


@arithmetic
def within_multiple(multiplier: int, factor: int, amount: int, limit: int):
    requires(multiplier >= 0)
    ensures(implies(factor == multiplier and amount <= limit, factor * amount <= multiplier * limit))
    ensures(implies(factor == -multiplier and -amount <= limit, factor * amount <= multiplier * limit))


@contract
def on_open_edges(root, decided, whole, *, x: list[int]):
    ensures(implies(
        in_root(x, root)
        and agrees_first(x, decided, len(decided))
        and all(e >= 0 for e in whole.coefficients)
        and satisfies(x, whole),
        satisfies(x, returned),
    ))
    here = (
        in_root(x, root)
        and agrees_first(x, decided, len(decided))
        and all(e >= 0 for e in whole.coefficients)
    )
    with loop("for e, coefficient") as (i, terms):
        invariant(all(whole.coefficients.position(f) < i for f in coefficients))
        invariant(implies(
            here, left(coefficients.items(), x) - limit == left(terms[:i], x) - whole.limit
        ))


@contract
def slack_of(aggregate):
    ensures(returned == aggregate.limit - least_left(aggregate.coefficients.items()))
    with loop("sum(") as (i, terms):
        invariant(so_far == least_left(terms[:i]))


@lemma
def at_least_least(terms: list[Term], x: list[int]):
    ensures(least_left(terms) <= left(terms, x))
    for i, term in enumerate(terms):
        invariant(least_left(terms[:i]) <= left(terms[:i], x))

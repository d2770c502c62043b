"""Small instances of the wider model, with their optima and proofs by cases by brute force."""

from dataclasses import replace
from itertools import accumulate, compress, product

from demandmatch.model.certificates import Blend, Cases, Fix, Pack, Row
from demandmatch.model.instance import Instance


def wide_instance(rng, edges=6):
    """Unequal ends, losses, least loads, required edges and huge numbers, each now and then."""
    nodes, count = rng.randint(2, 4), rng.randint(0, edges)
    heavy, rich = rng.choice([1, 1, 10**20 + 1]), rng.choice([1, 1, 10**20 + 1])
    ends = [rng.sample(range(nodes), 2) for _ in range(count)]
    demand, far = (tuple(rng.randint(0, 7) * heavy for _ in ends) for _ in range(2))
    return Instance(
        labels=tuple(range(nodes)),
        capacity=tuple(rng.choice([None, *range(0, 15 * heavy, heavy)]) for _ in range(nodes)),
        source=tuple(u for u, _ in ends),
        target=tuple(v for _, v in ends),
        demand=demand,
        profit=tuple(rng.randint(-4, 9) * rich for _ in ends),
        target_demand=rng.choice([(), far]),
        min_load=tuple(rng.choice([0, 0, 0, rng.randint(0, 6) * heavy]) for _ in range(nodes)),
        required=tuple(e for e in range(count) if rng.random() < 0.1),
    )


def hyper_instance(rng, edges=6):
    """The same, with one more node, and edges that have from none to all of the nodes as ends."""
    graph = wide_instance(rng, edges)
    nodes, heavy = graph.node_count + 1, 10**20 + 1 if max(graph.demand, default=0) > 7 else 1
    ends = [rng.sample(range(nodes), rng.randint(0, nodes)) for _ in graph.profit]
    return replace(
        graph,
        labels=tuple(range(nodes)),
        capacity=(*graph.capacity, rng.randint(3, 12) * heavy),
        min_load=graph.min_load and (*graph.min_load, 0),
        **dict.fromkeys(("source", "target", "demand", "target_demand"), ()),
        end_start=(0, *accumulate(map(len, ends))),
        end_node=tuple(v for at in ends for v in at),
        end_demand=tuple(rng.randint(0, 5) * heavy for at in ends for _ in at),
    )


def is_feasible(instance, edges):
    for v, most in enumerate(instance.capacity):
        load = sum(instance.demand_at(e, v) for e in edges if v in instance.nodes_at(e))
        if load < instance.least_load(v) or (most is not None and load > most):
            return False
    return set(instance.required) <= set(edges)


def subsets(edges):
    return (list(compress(edges, bits)) for bits in product((0, 1), repeat=len(edges)))


def optimum(instance, scope=None):
    """The most that a feasible set earns within `scope`; None if no set is feasible."""
    every = range(instance.edge_count)
    return max(
        (
            sum(instance.profit[e] for e in edges if scope is None or e in scope)
            for edges in subsets(every)
            if is_feasible(instance, edges)
        ),
        default=None,
    )


def prove(instance, bound, rng, scope=None, packs=True):
    """A proof of a true bound, in steps of every kind, each justified by enumeration."""
    scope = instance.candidates if scope is None else scope
    rows = [({}, 0) if bound is None else ({e: -instance.profit[e] for e in scope}, -bound - 1)]
    for v in instance.ranked_nodes:
        at = [e for e in range(instance.edge_count) if v in instance.nodes_at(e)]
        load, most = {e: instance.demand_at(e, v) for e in at}, instance.capacity[v]
        rows.append(({}, 0) if most is None else (load, most))
        rows.append(({e: -d for e, d in load.items()}, -instance.least_load(v)))
    free = [e for e in instance.candidates if e not in instance.required]
    return Cases(bound, tuple(_steps(rows, list(instance.required), free, rng, packs)))


def _steps(rows, taken, free, rng, packs):
    def holds(number, edges):
        terms, limit = rows[number]
        return sum(terms.get(e, 0) for e in taken + edges) <= limit

    def easiest(number, edges):
        return [e for e in edges if rows[number][0].get(e, 0) < 0]

    def blend(number):
        return Blend((number, number), (rng.randint(0, 3), rng.randint(1, 10**12)))

    numbers = range(len(rows))
    for i in numbers:
        if not holds(i, easiest(i, free)):
            return [blend(i)]
    i, j = rng.choice(numbers), rng.choice([0, *numbers])
    if packs and not any(holds(i, edges) and holds(j, edges) for edges in subsets(free)):
        return [Pack(blend(i), blend(j))]
    edge = rng.choice(free)
    rest = [e for e in free if e != edge]
    if not holds(i, [edge, *easiest(i, rest)]):
        return [Fix(blend(i), (edge,)), *_steps(rows, taken, rest, rng, packs)]
    if not holds(i, easiest(i, rest)):
        return [Fix(blend(i), (edge, edge)), *_steps(rows, [*taken, edge], rest, rng, packs)]
    if rng.random() < 0.2:
        terms, limit = {e: rng.randint(-3, 3) for e in taken + free}, rng.randint(-2, 4)
        opposite = {e: -c for e, c in terms.items()}, -limit - 1
        return [
            Row(tuple(terms), tuple(terms.values()), limit),
            *_steps([*rows, opposite], taken, free, rng, packs),
            *_steps([*rows, (terms, limit)], taken, free, rng, packs),
        ]
    with_edge = _steps(rows, [*taken, edge], rest, rng, packs)
    return [edge, *with_edge, *_steps(rows, taken, rest, rng, packs)]


def damaged(steps, rng):
    """The steps with one dropped, repeated, moved or altered."""
    steps, i = list(steps), rng.randrange(len(steps))
    step, small = steps[i], rng.randint(-2, 9)
    blend = Blend((small, rng.randint(0, 8)), (rng.randint(-2, 3), rng.randint(-1, 3)))
    if rng.random() < 0.3:
        steps[i : i + 1] = rng.choice([[], [step, step], [rng.choice(steps)]])
    elif isinstance(step, Row):
        steps[i] = replace(step, limit=step.limit + rng.choice([-1, 1]))
    elif isinstance(step, Fix):
        steps[i] = rng.choice([Fix(blend, step.edges), Fix(step.blend, (*step.edges, small))])
    elif isinstance(step, Pack):
        steps[i] = rng.choice([replace(step, weights=blend), replace(step, groups=(small,))])
    else:
        steps[i] = rng.choice([small, blend, Pack(blend, Blend((0,), (1,)), (small,))])
    return tuple(steps)

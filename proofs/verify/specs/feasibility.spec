def exist(instance: Instance, edges: list[int]) -> bool:
    return all(0 <= e < len(instance.profit) for e in edges)


def distinct(edges: list[int]) -> bool:
    return all(edges.count(e) == 1 for e in edges)


@contract
def ends_of(instance, e):
    requires(well_formed(instance), 0 <= e < len(instance.profit))
    ensures(returned == ends(instance, e), valid(instance, returned))
    valid_ends(instance, e)


@contract
def check_positions(instance, edges):
    ensures(exist(instance, edges), distinct(edges))
    with loop("for e") as i:
        invariant(exist(instance, edges[:i]), distinct(edges[:i]), all(e in seen for e in edges[:i]))


@contract
def loads(instance, edges):
    requires(well_formed(instance), exist(instance, edges))
    ensures(len(returned) == len(instance.capacity))
    ensures(all(returned[v] == load(instance, edges, v) for v in range(len(returned))))
    with loop("for e") as i:
        invariant(len(load) == len(instance.capacity))
        invariant(all(load[v] == load(instance, edges[:i], v) for v in range(len(load))))
    with loop("for node") as (j, pairs):
        invariant(len(load) == len(instance.capacity))
        invariant(all(
            load[v] == load(instance, edges[:i], v) + demand_in(pairs[:j], v)
            for v in range(len(load))
        ))


@contract
def overloaded_nodes(instance, load):
    ensures(returned or all(has_room(instance, v, load[v]) for v in range(len(instance.capacity))))
    with loop("[v for") as i:
        invariant(so_far or all(has_room(instance, v, load[v]) for v in range(i)))


@contract
def underloaded_nodes(instance, load):
    ensures(returned or all(instance.min_load[v] <= load[v] for v in range(len(instance.min_load))))
    with loop("[v for") as i:
        invariant(so_far or all(instance.min_load[v] <= load[v] for v in range(i)))


@contract
def missing_edges(instance, edges):
    ensures(returned or all(e in edges for e in instance.required))
    with loop("[e for") as i:
        invariant(so_far or all(e in edges for e in instance.required[:i]))


@contract
def check_feasible(instance, edges):
    requires(well_formed(instance))
    ensures(feasible(instance, edges))
    with after("load ="):
        no_negative_load(instance, edges)


@lemma
def no_negative_load(instance: Instance, edges: list[int]):
    requires(well_formed(instance), exist(instance, edges))
    ensures(all(load(instance, edges, v) >= 0 for v in every(int)))
    for i, e in enumerate(edges):
        invariant(all(load(instance, edges[:i], v) >= 0 for v in every(int)))
        valid_ends(instance, e)


@contract
def total_profit(instance, edges):
    requires(exist(instance, edges))
    ensures(returned == profit(instance, edges))
    with loop("sum(") as i:
        invariant(so_far == profit(instance, edges[:i]))

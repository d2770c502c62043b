@contract
def check_instance(instance):
    ensures(well_formed(instance))


@contract
def check_graph(instance, nodes, edges):
    requires(nodes == len(instance.capacity), edges == len(instance.profit))
    ensures(is_graph(instance))


@contract
def check_hypergraph(instance, nodes, edges):
    requires(nodes == len(instance.capacity), edges == len(instance.profit))
    ensures(is_hypergraph(instance))
    with loop("for e") as i:
        invariant(all(
            start[e] <= start[f]
            for e, _ in enumerate(start)
            for f, _ in enumerate(start)
            if f == e + 1 <= i
        ))


@contract
def check_column(name, column, length, end):
    ensures(amounts(column, length), end is None or indices(column, length, end))


def valid(instance: Instance, pairs: list[tuple[int, int]]) -> bool:
    return all(0 <= node < len(instance.capacity) and demand >= 0 for node, demand in pairs)


@lemma
def valid_ends(instance: Instance, e: int):
    requires(well_formed(instance), 0 <= e < len(instance.profit))
    ensures(valid(instance, ends(instance, e)))
    ensures(all(demand_at(instance, e, node) >= 0 for node in every(int)))
    ensures(all(demand <= demand_at(instance, e, node) for node, demand in ends(instance, e)))
    assert valid(instance, ends(instance, e))
    each_end_counts(instance, ends(instance, e))


@lemma
def each_end_counts(instance: Instance, pairs: list[tuple[int, int]]):
    requires(valid(instance, pairs))
    ensures(all(demand_in(pairs, node) >= 0 for node in every(int)))
    ensures(all(demand <= demand_in(pairs, node) for node, demand in pairs))
    for i, pair in enumerate(pairs):
        invariant(all(demand_in(pairs[:i], node) >= 0 for node in every(int)))
        invariant(all(demand <= demand_in(pairs[:i], node) for node, demand in pairs[:i]))

def leads_to(instance: Instance, tree: Subtree, x: list[int], earned: int) -> bool:
    """The set follows the decisions down to this subtree."""
    return (
        fits(instance, tree.edges, tree.used, x)
        and tree.earned + profit_on(instance, tree.edges, x) == earned
    )


@contract
def branch_bound(instance, edges, tree, work, *, x: list[int]):
    requires(well_formed(instance), exist(instance, edges))
    ensures(implies(fits(instance, edges, {}, x), profit_on(instance, edges, x) <= returned))
    earned = profit_on(instance, edges, x)
    home = 0
    with loop("for step"):
        invariant(all(exist(instance, pending[k].edges) for k in range(len(pending))))
        invariant(implies(
            fits(instance, edges, {}, x),
            earned <= bound
            or (0 <= home < len(pending) and leads_to(instance, pending[home], x, earned)),
        ))
    with after("without ="):
        assert all(
            load_on(instance, here.edges, x, v)
            == load_on(instance, rest, x, v) + (demand_at(instance, step, v) if step in x else 0)
            for v in every(int)
        )
        if home == len(pending) and step in x:
            home += 1


@contract
def taking(instance, without, edge, *, x: list[int]):
    requires(well_formed(instance), exist(instance, without.edges), 0 <= edge < len(instance.profit))
    ensures(exist(instance, returned.edges))
    ensures(implies(
        all(
            has_room(
                instance,
                node,
                load_on(instance, without.edges, x, node)
                + demand_at(instance, edge, node)
                + without.used.get(node, 0),
            )
            for node in range(len(instance.capacity))
        ),
        leads_to(
            instance,
            returned,
            x,
            without.earned + instance.profit[edge] + profit_on(instance, without.edges, x),
        ),
    ))
    with loop("for node") as (j, pairs):
        invariant(all(
            used.get(v, 0) == without.used.get(v, 0) + demand_in(pairs[:j], v) for v in every(int)
        ))

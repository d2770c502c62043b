"""Checks of a solution of the configuration LP, and of its rounding.

At each node, a solution is a convex combination (a mixture) of sets that fit there.
Take any split. At each node the point earns the mean of its sets' shares, and no set is worth more
than the node's limit. So no such point is worth more than any split's total, and a point and a
split within a factor of each other are both within it of the best of their kind.
"""

from collections import defaultdict
from fractions import Fraction

from demandmatch.checkers.bounds import certified_bound
from demandmatch.checkers.feasibility import check_feasible, check_positions, total_profit
from demandmatch.checkers.guards import require_types
from demandmatch.checkers.knapsack import packing_above
from demandmatch.checkers.ratio import check_reaches, lp_value, stated_factor
from demandmatch.checkers.results import check_instance
from demandmatch.checkers.work import Work
from demandmatch.model.errors import Overloaded, Rejected
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact, Number, shown
from demandmatch.witnesses.configuration import Configuration, Mixture, Offers


def check_configuration(instance: Instance, witness: Configuration, factor: Number = 1) -> None:
    """Accept a point with its mixtures, whose value x factor reaches a valid split's total."""
    factor, value = stated_factor(factor), lp_value(instance, witness.point)
    due: dict[int, dict[int, Exact]] = defaultdict(lambda: defaultdict(int))
    for e, x in witness.point.items():
        for node in instance.ends(e) if x else ():
            due[node][e] = Fraction(x, instance.demand[e])
    for node in sorted({*due, *witness.mixtures}):
        if not 0 <= node < instance.node_count:
            raise Rejected(
                f"there is a mixture for node number {shown(node)}, which does not exist"
            )
        chances = _chances(instance, node, witness.mixtures.get(node, {}))
        for e in sorted({*chances, *due[node]}):
            if chances[e] != due[node][e]:
                raise Rejected(
                    f"{instance.edge_name(e)} has the chance {shown(chances[e])} at "
                    f"{instance.node_name(node)}, and {shown(due[node][e])} in the point"
                )
    certified_bound(instance, witness.split)
    check_reaches(instance, value, factor, witness.bound)


def _chances(instance: Instance, node: int, mixture: Mixture) -> defaultdict[int, Exact]:
    """Each edge's chance to be in the set, once the mixture is seen to be one."""
    name, text, capacity = instance.node_name(node), instance.demand_text, instance.capacity[node]
    chances: defaultdict[int, Exact] = defaultdict(int)
    for edges, chance in mixture.items():
        if not isinstance(chance, int | Fraction) or chance <= 0:
            raise Rejected(
                f"a set of {name} has the chance {shown(chance)}: not exact and positive"
            )
        check_positions(instance, edges)
        for e in edges:
            if node not in instance.ends(e):
                raise Rejected(
                    f"a set of {name} holds {instance.edge_name(e)}, which is not its own"
                )
            chances[e] += chance
        load = sum(instance.demand[e] for e in edges)
        if capacity is not None and load > capacity:
            raise Overloaded(f"a set of {name} needs {text(load)}, over its {text(capacity)}")
    if (total := sum(mixture.values())) != 1:
        raise Rejected(f"the chances of the sets of {name} add up to {shown(total)}, not 1")
    return chances


def check_offers(
    instance: Instance, configuration: Configuration, witness: Offers, factor: Number = 1
) -> None:
    """Accept a draw in which each other node keeps its best offers, to within `factor`.

    It expects a configuration that `check_configuration` has accepted.
    """
    check_instance(instance)
    require_types(witness, Offers, "witness")
    factor, name = stated_factor(factor), instance.node_name
    offers: dict[int, list[int]] = defaultdict(list)
    for node, edges in witness.drawn.items():
        if edges not in configuration.mixtures.get(node, {}):
            raise Rejected(f"{shown(edges)} is not in the mixture of node number {shown(node)}")
        for e in edges:
            if (other := instance.other_end(e, node)) not in witness.drawn:
                offers[other].append(e)
    check_feasible(instance, witness.edges)
    kept, work = set(witness.edges), Work(instance)
    if strays := kept.difference(*offers.values()):
        raise Rejected(f"{instance.edge_name(min(strays))} is kept, but was not offered")
    for node, offered in offers.items():
        items = [(instance.demand[e], instance.profit[e]) for e in offered]
        capacity, found = (
            instance.capacity[node],
            total_profit(instance, kept.intersection(offered)),
        )
        room = sum(weight for weight, _ in items) if capacity is None else capacity
        if (best := packing_above(items, room, found * factor // 1, work)) is not None:
            text = instance.profit_text
            raise Rejected(
                f"{name(node)} keeps {text(found)} of its offers, where {text(best)} fit"
            )

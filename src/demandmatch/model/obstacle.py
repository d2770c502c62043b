"""The constraints that a proof of infeasibility uses, which form an infeasible subsystem."""

from collections.abc import Hashable, Iterable
from typing import NamedTuple

from demandmatch.model.certificates import Cases, Certificate, capacity_row, least_row, rows_used
from demandmatch.model.instance import Instance
from demandmatch.model.irreducible import Member, irreducible
from demandmatch.model.origin import unsided


class InfeasibleSubsystem(NamedTuple):
    """Constraints that no solution meets together, even if all others are lifted."""

    least: list[int]
    """The nodes whose least loads count."""
    capacity: list[int]
    """The nodes whose capacities count."""
    required: list[int]
    """The required edges that count."""


class Obstacle(NamedTuple):
    """Limits that no set meets together, so at least one of them must give.

    Nodes are given by their labels: as `(side, label)` if a source and a target share one.
    """

    unserved: tuple[Hashable, ...]
    """The nodes that cannot all get their least loads."""
    full: tuple[Hashable, ...]
    """The nodes whose capacities stop them."""
    required: tuple[int, ...]
    """The positions of the required edges that use those capacities."""


def clashing_limits(instance: Instance, certificate: Certificate) -> InfeasibleSubsystem | None:
    """The limits that a proof of infeasibility relies on; None for any other certificate.

    Where they are few, none of them is needless.
    """
    if not isinstance(certificate, Cases) or certificate.bound is not None:
        return None
    used, ranked = rows_used(certificate), list(enumerate(instance.ranked_nodes))
    least = {v for i, v in ranked if least_row(i) in used and instance.least_load(v)}
    full = {v for i, v in ranked if capacity_row(i) in used and instance.capacity[v] is not None}
    # The proof starts without the edges that fit nowhere, so it relies on a capacity for each one
    # that could have served. Any other edge could only take room.
    serving = [e for e in range(instance.edge_count) if not least.isdisjoint(instance.nodes_at(e))]
    for e in serving:
        small = [v for v in instance.nodes_at(e) if _too_large(instance, e, v)]
        if full.isdisjoint(small):
            full.update(small[:1])
    required = [e for e in instance.required if not full.isdisjoint(instance.nodes_at(e))]
    members: list[Member] = [("capacity", v) for v in sorted(full)]
    members += [("required", e) for e in required]
    members += [("least", v) for v in sorted(least)]
    needed = irreducible(instance, members, serving)
    kinds = InfeasibleSubsystem._fields
    return InfeasibleSubsystem(*([i for of, i in needed if of == kind] for kind in kinds))


def clashing_bounds(instance: Instance, limits: InfeasibleSubsystem, most: int) -> list[str]:
    """The clashing bounds as the user wrote them; nothing if they are capacities of named nodes.

    A long list is cut to about `most`, with some lower bounds and some upper.
    """
    name, written = instance.naming.bound_name, list[str | None]()
    if len(limits.least) + len(limits.capacity) > most:
        most = max(most // 2, most - min(len(limits.least), len(limits.capacity)) - 1) - 1
    for nodes, upper in ((limits.least, False), (limits.capacity, True)):
        named = nodes if len(nodes) <= most + 1 else nodes[:most]
        written += [name(instance, v, upper=upper) for v in named]
        if more := len(nodes) - len(named):
            written.append(f"and {more:,} more {'upper' if upper else 'lower'} bounds")
    return [] if None in written else list(dict.fromkeys(filter(None, written)))


def _too_large(instance: Instance, edge: int, node: int) -> bool:
    capacity = instance.capacity[node]
    return capacity is not None and instance.demand_at(edge, node) > capacity


def obstacle(instance: Instance, certificate: Certificate) -> Obstacle | None:
    """The `clashing_limits` by their labels, or None if the certificate is of a bound."""
    limits = clashing_limits(instance, certificate)
    if limits is None:
        return None
    plain = [unsided(label) for label in instance.labels]
    labels = plain if len(set(plain)) == len(plain) else instance.labels

    def named(nodes: Iterable[int]) -> tuple[Hashable, ...]:
        return tuple(labels[v] for v in nodes if instance.naming.is_own_node(instance, v))

    return Obstacle(named(limits.least), named(limits.capacity), tuple(limits.required))

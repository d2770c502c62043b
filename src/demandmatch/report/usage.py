"""Classifies the nodes by how much of their capacity an answer uses."""

from collections.abc import Sequence

from demandmatch.model.instance import Instance

FULLNESS_BANDS = ("empty", "under 25%", "25 to 50%", "50 to 75%", "75 to 90%", "90 to 100%", "full")
OVERLOADED = "overloaded"
_BAND_STARTS = (0, 25, 50, 75, 90, 100)


def is_stated_as_graph(instance: Instance) -> bool:
    """Whether it is a graph, and the user gave it as one."""
    return instance.is_graph and instance.naming.has_nodes


def fullness_counts(instance: Instance, load: Sequence[int]) -> dict[str, int]:
    """How many of the nodes of finite, positive capacity are in each band."""
    counts = dict.fromkeys(FULLNESS_BANDS, 0)
    for used, capacity in zip(load, instance.capacity, strict=True):
        if capacity and used > capacity:
            counts[OVERLOADED] = counts.get(OVERLOADED, 0) + 1
        elif capacity:
            band = sum(100 * used >= start * capacity for start in _BAND_STARTS) if used else 0
            counts[FULLNESS_BANDS[band]] += 1
    return counts


def single_choice_nodes(instance: Instance) -> set[int]:
    """The nodes that each of their edges fills exactly, as a job's or an item's do."""
    if instance.is_graph:
        sides = [(instance.source, instance.demand), (instance.target, instance.demand_at_target)]
    else:
        sides = [(instance.end_node, instance.end_demand)]
    nodes = {v for ends, _ in sides for v in ends}
    for ends, demands in sides:
        nodes -= {v for v, d in zip(ends, demands, strict=True) if d != instance.capacity[v]}
    return nodes

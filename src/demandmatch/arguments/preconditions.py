"""What the paper's algorithms ask of an instance. Each error names `who` asks, and the culprit."""

from collections.abc import Sequence
from typing import NoReturn

from demandmatch.model.description import counted
from demandmatch.model.errors import InputError, PreconditionError
from demandmatch.model.instance import Instance, require_instance
from demandmatch.model.numbers import Exact, Number, exact, shown
from demandmatch.model.shape import cycle_edge, parallel_edge, unequal_profit_edge


def require_graph(instance: Instance, who: str, instead: str = "method auto or exact") -> None:
    """Raise `PreconditionError` unless every edge has exactly two ends."""
    if not require_instance(instance).is_graph:
        e = next(e for e in range(instance.edge_count) if len(instance.nodes_at(e)) != 2)
        ends = counted(len(instance.nodes_at(e)), "end")
        raise PreconditionError(
            f"{who} needs a graph, but {instance.edge_name(e)} has {ends}, not two. "
            f"Use {instead} instead"
        )


def require_plain(instance: Instance, who: str) -> None:
    """Raise `PreconditionError` unless it is the paper's problem.

    That is a graph with one demand for each edge, and with no least load or required edge.
    """
    require_graph(instance, who)
    if fault := _unequal_demands(instance) or _covering(instance):
        _refuse(f"{who} is for the paper's problem alone", fault)


def require_packing(instance: Instance, who: str) -> None:
    """Raise `PreconditionError` if there is a least load or a required edge."""
    if fault := _covering(require_instance(instance)):
        _refuse(f"{who} is for capacities alone", fault)


def require_one_demand(instance: Instance, who: str) -> None:
    """Raise `PreconditionError` if a candidate edge has two different positive demands."""
    for e, ends in zip(
        instance.candidates, instance.incidences_of(instance.candidates), strict=True
    ):
        if len(demands := dict.fromkeys(d for _, d in ends if d)) > 1:
            _refuse(f"{who} needs one demand for each edge", _unequal(instance, e, *demands))


def _refuse(rule: str, fault: str) -> NoReturn:
    raise PreconditionError(f"{rule}, but {fault}. Use method auto or exact instead")


def _unequal_demands(instance: Instance) -> str:
    for e, far in enumerate(instance.target_demand):
        if far != instance.demand[e]:
            return _unequal(instance, e, instance.demand[e], far)
    return ""


def _unequal(instance: Instance, edge: int, *demands: int) -> str:
    amounts = " and ".join(map(instance.demand_text, demands[:2]))
    return f"{instance.edge_name(edge)} has unequal demands at its ends, {amounts}"


def _covering(instance: Instance) -> str:
    for node, least in enumerate(instance.min_load):
        if least:
            return f"{instance.node_name(node)} has a least load of {instance.demand_text(least)}"
    return f"{instance.edge_name(instance.required[0])} is required" if instance.required else ""


def require_forest(instance: Instance, edges: Sequence[int], who: str, instead: str) -> None:
    """Raise `PreconditionError` if these edges hold a cycle, or two parallel edges."""
    if (closing := cycle_edge(instance, edges)) is not None:
        twin = closing == parallel_edge(instance, edges)
        fault = "is parallel to an earlier edge" if twin else "closes a cycle"
        raise PreconditionError(
            f"{who} needs a simple forest, but {instance.edge_name(closing)} {fault}. "
            f"Use {instead} instead"
        )


def require_simple(instance: Instance, edges: Sequence[int], who: str, instead: str) -> None:
    """Raise `PreconditionError` if two of these edges are parallel."""
    if (twin := parallel_edge(instance, edges)) is not None:
        raise PreconditionError(
            f"{who} needs a simple graph, but {instance.edge_name(twin)} is parallel to an "
            f"earlier edge. Use {instead} instead"
        )


def require_equal_profits(instance: Instance, edges: Sequence[int], who: str, instead: str) -> None:
    """Raise `PreconditionError` unless these edges all have the same profit."""
    if (odd := unequal_profit_edge(instance, edges)) is not None:
        name, text = instance.edge_name, instance.profit_text
        raise PreconditionError(
            f"{who} needs equal profits, but {name(edges[0])} has "
            f"{text(instance.profit[edges[0]])} and {name(odd)} has {text(instance.profit[odd])}. "
            f"Use {instead} instead"
        )


def accuracy(epsilon: Number) -> Exact:
    """An approximation scheme's epsilon, as an exact number."""
    value = exact(epsilon, "epsilon")
    if value <= 0:
        raise InputError(f"epsilon must be above 0, such as 0.01 for 1%, not {shown(epsilon)}")
    return value

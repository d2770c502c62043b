"""Writes an instance as node-link JSON, which `read` gives back with the same digest."""

from collections.abc import Iterator

from demandmatch.formats.files.json_writing import json_text
from demandmatch.formats.instances.graph import REQUIRED_COLUMN
from demandmatch.model.errors import InputError
from demandmatch.model.headings import plain_name
from demandmatch.model.instance import Instance
from demandmatch.model.shape import parallel_edge


def node_link_lines(instance: Instance) -> Iterator[str]:
    """The instance with one node or edge a line, and the input's other columns as attributes."""
    ids = [json_text(label) for label in instance.labels]
    if len(set(ids)) < len(ids):
        raise InputError("two nodes have labels that are the same in JSON; relabel one")
    graph = instance.is_graph
    multigraph = not graph or parallel_edge(instance, range(instance.edge_count)) is not None
    directed = instance.table.directed or bool(instance.target_demand)
    required = set(instance.required)
    yield f'{{"directed": {json_text(directed)}, "multigraph": {json_text(multigraph)}, '
    yield f'"graph": {json_text({REQUIRED_COLUMN: "required"} if required else {})},\n "nodes": ['
    for v, amount in enumerate(instance.capacity):
        capacity = '"inf"' if amount is None else instance.demand_text(amount)
        least = instance.least_load(v)
        more = f', "min_load": {instance.demand_text(least)}' if least else ""
        yield f'{"," if v else ""}\n  {{"id": {ids[v]}, "capacity": {capacity}{more}}}'
    yield '],\n "edges": ['
    own = {"source", "target", "demand", "profit", *["required"] * bool(required)}
    own |= set() if graph else {"ends"}
    extras = [
        (json_text(name), cells)
        for name, cells in instance.table.extras().items()
        if name.strip() not in own and plain_name(name) not in ("sourcedemand", "targetdemand")
    ]
    for e in range(instance.edge_count):
        more = ', "required": true' if e in required else ""
        more += "".join(
            f", {k}: {json_text(cells[e])}" for k, cells in extras if cells[e] is not None
        )
        ends, profit = _end_members(instance, ids, e), instance.profit_text(instance.profit[e])
        yield f'{"," if e else ""}\n  {{{ends}, "profit": {profit}{more}}}'
    yield "]}\n"


def _end_members(instance: Instance, ids: list[str], edge: int) -> str:
    """The members of an edge that give its ends and its demands."""
    text = instance.demand_text
    if not instance.is_graph:
        ends = (f"[{ids[v]}, {text(demand)}]" for v, demand in instance.incidences(edge))
        return f'"ends": [{", ".join(ends)}]'
    nodes = f'"source": {ids[instance.source[edge]]}, "target": {ids[instance.target[edge]]}'
    near = text(instance.demand[edge])
    if not instance.target_demand:
        return f'{nodes}, "demand": {near}'
    far = text(instance.target_demand[edge])
    return f'{nodes}, "source_demand": {near}, "target_demand": {far}'

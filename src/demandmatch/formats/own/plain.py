"""Reads a graph in plain node-link JSON, as `export` writes it, with nothing to interpret.

The check of a result file needs no other reader of instances, so it imports little code. This one
makes no assumption and words no error: whatever is not plain is left to `read`, which must agree
with it on the rest.
"""

from collections.abc import Hashable
from decimal import Decimal
from itertools import chain, islice
from operator import eq, itemgetter
from typing import Any

from demandmatch.formats.files.json_text import parse_json
from demandmatch.formats.files.source import Source
from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import column_on_grid

_HEAD = {"directed", "multigraph", "graph", "nodes", "edges", "links"}
_NODES = ({"id", "capacity"},)
_EDGES = (
    {"source", "target", "demand", "profit"},
    {"source", "target", "source_demand", "target_demand", "profit"},
)
_MARKED = {"required_column": "required"}
"""The attributes of a graph whose edges may have `"required": true`."""


def plain_instance(source: Source) -> Instance | None:
    """The instance in this file, or None if the file is not a plain graph."""
    try:
        document = parse_json(source) if source.kind == "json" else None
    except InputError:
        return None
    if not isinstance(document, dict) or not document.keys() <= _HEAD:
        return None
    nodes, edges = document.get("nodes"), document.get("edges", document.get("links"))
    graph, flags = document.get("graph", {}), ("directed", "multigraph")
    plain = (
        graph in ({}, _MARKED)
        and all(type(document.get(flag, False)) is bool for flag in flags)
        and document.get("links", edges) == edges
        and not source.hints.log.notes
        and _have(nodes, _NODES, {"min_load"})
        and _have(edges, _EDGES, set(graph.values()))
    )
    instance = _instance(nodes, edges) if plain else None
    # In an undirected graph, it is an assumption which end is the source.
    return (
        None
        if instance and instance.target_demand and document.get("directed") is False
        else instance
    )


def _have(records: Any, forms: tuple[set[str], ...], optional: set[str]) -> bool:
    """Whether these are objects that all have the members of one of the forms, and no other."""
    if not isinstance(records, list) or not set(map(type, records)) <= {dict}:
        return False
    found = set(map(tuple, records))
    return any(all(set(keys) - optional == form for keys in found) for form in forms)


def _labels(values: list[Any]) -> list[Hashable] | None:
    """Integers, strings, and lists of those, such as `["source", 3]`."""
    if set(map(type, values)) <= {int, str}:
        return values
    labels = [tuple(value) if type(value) is list else value for value in values]
    parts = (part for label in labels for part in (label if type(label) is tuple else [label]))
    return labels if set(map(type, parts)) <= {int, str} else None


def _positions(labels: list[Hashable], ends: list[Any]) -> tuple[Any, ...] | None:
    # Looking up a million labels takes seconds, and numbers that are their own position need none.
    if labels == list(range(len(labels))) and set(map(type, ends)) == {int}:
        return tuple(ends) if min(ends) >= 0 and max(ends) < len(labels) else None
    index = {label: v for v, label in enumerate(labels)}
    found = tuple(map(index.get, ends))
    return None if len(index) < len(labels) or None in found else found


def _instance(nodes: Any, edges: Any) -> Instance | None:
    labels = _labels([node["id"] for node in nodes])
    ends = _labels([*map(itemgetter("source"), edges), *map(itemgetter("target"), edges)])
    required = tuple(e for e, edge in enumerate(edges) if "required" in edge)
    if labels is None or ends is None or any(edges[e]["required"] is not True for e in required):
        return None
    if (numbered := _positions(labels, ends)) is None:
        return None
    source, target = numbered[: len(edges)], numbered[len(edges) :]
    demands = ["demand"] if edges and "demand" in edges[0] else ["source_demand", "target_demand"]
    columns = [
        [0 if node["capacity"] == "inf" else node["capacity"] for node in nodes],
        [node.get("min_load", 0) for node in nodes],
        *(list(map(itemgetter(name), edges)) for name in demands),
    ]
    amounts = _on_grid(list(chain(*columns)))
    profits = _on_grid([edge["profit"] for edge in edges])
    if amounts is None or profits is None or min(amounts[0], default=0) < 0:
        return None
    numbers = iter(amounts[0])
    most, least, near, *far = (tuple(islice(numbers, len(column))) for column in columns)
    capacity = tuple(
        None if n["capacity"] == "inf" else b for n, b in zip(nodes, most, strict=True)
    )
    if any(map(eq, source, target)):
        return None
    return Instance(
        labels=tuple(labels),
        capacity=capacity,
        source=source,
        target=target,
        demand=near,
        profit=tuple(profits[0]),
        demand_scale=amounts[1],
        profit_scale=profits[1],
        target_demand=far[0] if far else (),
        min_load=least,
        required=required,
    )


def _on_grid(values: list[Any]) -> tuple[list[int], int] | None:
    return column_on_grid(values) if set(map(type, values)) <= {int, Decimal} else None

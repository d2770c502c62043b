"""`from_frame`: an instance from a pandas or polars frame."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from demandmatch.arguments.input_log import warn
from demandmatch.formats.files.overrides import Names, Overrides
from demandmatch.formats.files.source import Hints, collector_paused
from demandmatch.formats.instances.assembly import assemble
from demandmatch.formats.instances.choices import assemble_choices
from demandmatch.formats.instances.graph import Graph
from demandmatch.formats.instances.items import assemble_items
from demandmatch.formats.instances.settings import NodeAmounts, ReadSettings
from demandmatch.formats.limits.limit import Limit
from demandmatch.formats.limits.parsing import given_limits
from demandmatch.formats.tables.columns import (
    check_nameable,
)
from demandmatch.formats.tables.frames import frame_table, is_frame
from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Number

ADVICE = {
    "capacity": "Give capacities=, or one for every node not listed with capacity=",
    "demand": "demand=",
}


def from_frame(
    frame: Any,
    *,
    capacities: Any = None,
    capacity: NodeAmounts = None,
    bipartite: bool = False,
    columns: Mapping[str, str] | None = None,
    demand: Number | None = None,
    min_load: NodeAmounts = None,
    source_capacity: NodeAmounts = None,
    target_capacity: NodeAmounts = None,
    source_min_load: NodeAmounts = None,
    target_min_load: NodeAmounts = None,
    knapsack: Number | None = None,
    limits: Iterable[Limit | str] | None = None,
    skip: Names = None,
    keep: Names = None,
) -> Instance:
    """An instance from a pandas or polars frame with a row for each edge. The options are `read`'s.

    A named level of a pandas index counts as a column. A Series of bounds is matched by its index.
    """
    if not is_frame(frame):
        lazy = "; collect it first" if hasattr(type(frame), "collect") else ""
        raise InputError(f"expected a pandas or polars frame, found a {type(frame).__name__}{lazy}")
    columns = {} if columns is None else columns
    check_nameable(columns)
    hints = Hints(columns, option="columns={{'{0}': ...}}")
    hints = replace(hints, overrides=Overrides(hints.log, None, skip, keep))
    options = {
        "capacities": capacities,
        "capacity": capacity,
        "demand": demand,
        "min_load": min_load,
        "source_capacity": source_capacity,
        "target_capacity": target_capacity,
        "source_min_load": source_min_load,
        "target_min_load": target_min_load,
    }
    stated = None if limits is None else given_limits(limits)
    settings = ReadSettings(hints, options, bipartite, ADVICE, limits=stated)
    with collector_paused():
        # The answer is cut from this copy, whatever becomes of the caller's frame.
        copy = frame.clone() if hasattr(type(frame), "clone") else frame.copy()
        graph = Graph(frame_table(frame, "the frame", hints), given=copy)
        if stated is not None and (knapsack is not None or not (settings.names_nodes or bipartite)):
            instance = assemble_choices(graph, settings, knapsack)
        elif knapsack is not None:
            instance = assemble_items(graph, knapsack, settings)
        else:
            instance = assemble(graph, settings)
    warn(instance.notes)
    return instance

"""What one input holds, in the form that every reader of instances gives."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

from demandmatch.formats.matrices.matrix import Matrix
from demandmatch.formats.tables.table import Table
from demandmatch.formats.tables.unused import unused_severity
from demandmatch.model.description import Wording
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import shown
from demandmatch.model.origin import Side

SIDES: tuple[Side, Side] = ("source", "target")
REQUIRED_COLUMN = "required_column"
"""The attribute by which a graph itself names the edges' attribute that marks the required ones."""


@dataclass(frozen=True)
class Graph:
    """The tables of one input's edges and nodes, with what its form says about them."""

    edges: Table
    nodes: Table | None = None
    """A plain table of edges has no nodes of its own."""
    directed: bool | None = None
    """None if the input does not say."""
    roles: Mapping[str, int] = field(default_factory=dict)
    """The columns whose role the form of the input settles, as it does a multigraph's keys."""
    matrix: Matrix | None = None
    """The matrix whose cells are the edges. Its rows and columns are all of the nodes."""
    given: object = None
    """See `Origin.given`."""
    bom: bool = False
    wording: Wording | None = None
    """The user's words, where the headings of `edges` are not theirs."""

    def declared_labels(self) -> list[Hashable]:
        """The labels in the input's own table of nodes, in its order."""
        own = self.nodes
        return own.labels(own.require("node")) if own is not None and own.numbers else []


def stated_roles(edges: Table, attributes: Mapping[Any, object]) -> dict[str, int]:
    """The roles that a graph's own attributes give to columns. Other attributes are unused."""
    names, values = [str(key) for key in attributes], list(attributes.values())
    parts = edges.hints.log.track(
        edges.name, "graph attribute", names, lambda i: unused_severity(names[i], [values[i]])
    )
    if REQUIRED_COLUMN not in names:
        return {}
    parts.use(position := names.index(REQUIRED_COLUMN))
    if isinstance(name := values[position], str):
        # A subgraph keeps the attribute, and may have none of the marked edges.
        return {"required": edges.columns.index(name)} if name in edges.columns else {}
    raise InputError(f"{edges.name}: {REQUIRED_COLUMN} must name an attribute, not {shown(name)}")

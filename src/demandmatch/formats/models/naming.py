"""An instance in the terms of the model file that it came from: its variables and its rows."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Literal, NamedTuple

from demandmatch.formats.models.program import Bound
from demandmatch.model.errors import Rejected
from demandmatch.model.instance import Instance
from demandmatch.model.loads import node_loads
from demandmatch.model.naming import Naming
from demandmatch.model.numbers import Exact, decimal_text, listed, shown, unscaled

_MOST_NAMED = 5


class AddedNode(NamedTuple):
    """The label of a node that ties a variable to its complement, or that fixes it at 0."""

    role: Literal["complement", "fixed"]
    variable: str


class StatedRow(NamedTuple):
    """A row of the file. Its activity is `sign` times the load of its node, plus `offset`."""

    name: str
    node: int
    lower: Bound
    upper: Bound
    sign: int
    offset: Exact


@dataclass(frozen=True, eq=False)
class ModelNaming(Naming):
    """The first edges are the variables. Their complements follow, and then any constant."""

    variables: Sequence[str]
    complemented: Sequence[int]
    """The variable of each complement."""
    rows: Sequence[StatedRow]
    constants: Sequence[int]
    """The continuous variables that are fixed at 1, by which some writers state a constant."""

    edge_noun = "variable"
    node_noun = "row"

    def node_groups(self, instance: Instance) -> dict[str, Sequence[int]]:
        return {"Rows": sorted({row.node for row in self.rows})}

    def own_edge_count(self, instance: Instance) -> int:
        return len(self.variables)

    def is_own_node(self, instance: Instance, node: int) -> bool:
        label = instance.labels[node]
        return not (isinstance(label, AddedNode) and label.role == "complement")

    def completed(self, instance: Instance, edges: Iterable[int]) -> list[int]:
        """The edges of a result are complete already, and are given back as they are."""
        given, count = list(edges), len(self.variables)
        taken = set(own := self.own_edges(instance, given))
        added = [e for e, variable in enumerate(self.complemented, count) if variable not in taken]
        added += range(count + len(self.complemented), instance.edge_count)
        if len(own) < len(given) and sorted(given) != sorted(own + added):
            raise Rejected(
                f"there is no variable {shown(max(given))}: the model has {count}, from 0"
            )
        return own + added

    def node_name(self, instance: Instance, node: int) -> str:
        label = instance.labels[node]
        if isinstance(label, AddedNode):
            return f"variable {shown(label.variable)}"
        return f"row {shown(label)}"

    def edge_name(self, instance: Instance, edge: int) -> str:
        if (added := edge - len(self.variables)) < 0:
            return f"variable {shown(self.variables[edge])}"
        if added < len(self.complemented):
            return f"1 - {self.edge_name(instance, self.complemented[added])}"
        return "the objective's constant"

    def edge_list(self, instance: Instance, edges: Sequence[int]) -> str:
        names = [self.variables[e] for e in self.own_edges(instance, edges)]
        return f"variable{'s' * (len(names) != 1)} {listed(names, 8) or 'none'}"

    def bound_name(self, instance: Instance, node: int, *, upper: bool) -> str | None:
        label = instance.labels[node]
        if isinstance(label, AddedNode):
            return f"{self.node_name(instance, node)} = 0" if label.role == "fixed" else ""
        for row in self._rows_at.get(node, ()):
            relation, limit = ("<=", row.upper) if upper == (row.sign > 0) else (">=", row.lower)
            if not isinstance(limit, float):
                relation = "=" if row.lower == row.upper else relation
                return f"row {shown(row.name)} {relation} {decimal_text(limit)}"
        # A row that nothing can meet has a least load above its capacity, for its one limit.
        return ""

    def shows_load(self, instance: Instance, node: int) -> bool:
        return any((row.sign, row.offset) == (1, 0) for row in self._rows_at.get(node, ()))

    @cached_property
    def _rows_at(self) -> dict[int, list[StatedRow]]:
        """The one or two rows of each node that stands for any."""
        return {node: list(rows) for node, rows in groupby(self.rows, lambda row: row.node)}

    def loads(self, instance: Instance, edges: Sequence[int]) -> dict[Hashable, Exact]:
        """Each row's activity, by its name."""
        load, scale = node_loads(instance, edges), instance.demand_scale
        return {
            row.name: unscaled(row.sign * load[row.node] + row.offset * scale, scale)
            for row in self.rows
        }

    def violation(self, instance: Instance, edges: Sequence[int]) -> str | None:
        faults = []
        activities = self.loads(instance, edges)
        for row in self.rows:
            activity = activities[row.name]
            side, limit = ("over", row.upper) if activity > row.upper else ("under", row.lower)
            if not isinstance(limit, float) and not row.lower <= activity <= row.upper:
                excess = max(activity, limit) - min(activity, limit)
                value, bound, by = map(decimal_text, (activity, limit, excess))
                faults.append(
                    f"row {shown(row.name)} is {value}, {side} its limit of {bound} by {by}"
                )
        chosen = set(edges)
        names = {self.variables[e] for e in self.own_edges(instance, chosen)}
        for label in instance.labels:
            if isinstance(label, AddedNode) and label.role == "fixed" and label.variable in names:
                faults.append(f"variable {shown(label.variable)} is 1, but is fixed at 0")
        missing = (e for e in instance.required if e not in chosen)
        faults += [f"{self.edge_name(instance, e)} is 0, but is fixed at 1" for e in missing]
        if len(faults) > _MOST_NAMED:
            faults[_MOST_NAMED:] = [f"{len(faults):,} rows and bounds are violated in all"]
        return "; ".join(faults) or None

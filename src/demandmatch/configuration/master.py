"""The configuration LP over the sets found so far, on HiGHS. Its floats only guide.

A column is a set of a hub, and each hub's columns add up to at most 1. A shared edge has one row:
its chance at its source, less that at its target, is at most a surplus. The source's columns earn
the edge's profit and the surplus gives it back, so the edge earns by the lesser of its two chances.
That row's dual is the share of the edge's target.
"""

from collections.abc import Mapping
from typing import NamedTuple

import highspy
import numpy as np

from demandmatch.configuration.pricing import UNIT, Pricer
from demandmatch.relaxation.highs import in_own_thread, new_highs
from demandmatch.witnesses.colouring import Matching

_PRIMAL_SIMPLEX = 4


class MasterSolution(NamedTuple):
    """A solution of the restricted master problem, and its duals."""

    weights: dict[int, dict[Matching, int]]
    """Each hub's sets, with chances in multiples of 1 / `UNIT` that add up to at most 1."""
    parts: list[float]
    """The dual split: the part of each shared edge's profit that goes to its source."""
    pivots: int


class Master:
    """The restricted master problem of column generation: the LP over the columns so far."""

    def __init__(self, pricer: Pricer) -> None:
        instance, shared = pricer.instance, pricer.shared
        self._source = instance.source
        # Each edge fits alone, so the LP is worth at least 1 on this scale, whatever the digits.
        top = max((instance.profit[e] for e in instance.contested_edges), default=1)
        self._profit = {e: instance.profit[e] / top for e in instance.contested_edges}
        self._edge_row = {e: row for row, e in enumerate(shared)}
        self._hub_row = {node: row for row, node in enumerate(pricer.room, len(shared))}
        self._columns: dict[tuple[int, Matching], None] = {}
        self._highs = new_highs(simplex_strategy=_PRIMAL_SIMPLEX)
        for tolerance in ("primal_feasibility_tolerance", "dual_feasibility_tolerance"):
            self._highs.setOptionValue(tolerance, 1e-9)
        limits = np.array([0.0] * len(shared) + [1.0] * len(pricer.room))
        none = np.zeros(0, np.int32)
        self._highs.addRows(
            len(limits), np.full(len(limits), -np.inf), limits, 0, none, none, np.zeros(0)
        )
        for e, row in self._edge_row.items():
            self._add_column(-self._profit[e], {row: -1})

    def add(self, sets: Mapping[int, Matching]) -> bool:
        """Add each hub's set as a column. False if none of them is new."""
        new = [column for column in sets.items() if column not in self._columns]
        for node, edges in new:
            self._columns[node, edges] = None
            sides = {e: 1 if self._source[e] == node else -1 for e in edges if e in self._edge_row}
            earned = sum(self._profit[e] for e in edges if sides.get(e, 1) > 0)
            entries = {self._edge_row[e]: side for e, side in sides.items()}
            self._add_column(earned, entries | {self._hub_row[node]: 1})
        return bool(new)

    def _add_column(self, earned: float, entries: Mapping[int, int]) -> None:
        rows, values = np.fromiter(entries, np.int32), np.fromiter(entries.values(), float)
        self._highs.addCol(-earned, 0, np.inf, len(rows), rows, values)

    def solve(self, seconds: float, pivots: float) -> MasterSolution | None:
        """The optimum from the last basis, or where these limits end it. None if HiGHS fails."""
        self._highs.setOptionValue("time_limit", self._highs.getRunTime() + seconds)
        self._highs.setOptionValue("simplex_iteration_limit", int(min(pivots, highspy.kHighsIInf)))
        in_own_thread(self._highs.run)
        found = self._highs.getSolution()
        if not (found.value_valid and found.dual_valid):
            return None
        chances, duals = found.col_value[len(self._edge_row) :], found.row_dual
        weights: dict[int, dict[Matching, int]] = {node: {} for node in self._hub_row}
        left = dict.fromkeys(self._hub_row, UNIT)
        for (node, edges), chance in zip(self._columns, chances, strict=True):
            if (weight := min(round(chance * UNIT), left[node])) > 0:
                weights[node][edges] = weight
                left[node] -= weight
        # A profit can be too small for a float, and then any part will do.
        ceded = (-duals[row] / (self._profit[e] or 1) for e, row in self._edge_row.items())
        parts = [min(1.0, max(0.0, 1 - part)) for part in ceded]
        return MasterSolution(weights, parts, self._highs.getInfo().simplex_iteration_count)

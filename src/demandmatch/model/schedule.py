"""Every edge in one time slot, each slot a demand matching."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Literal

from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance
from demandmatch.model.result import aligned


@dataclass(frozen=True)
class Schedule:
    """A partition of the edges into demand matchings, and how few of them there could be."""

    slots: list[list[int]] = field(repr=False)
    """Each slot's edges, as ascending positions in the input's edge order."""
    lower_bound: int
    """No schedule has fewer slots. The checker derives it again, so it needs no certificate."""
    digest: str = field(repr=False)
    instance: Instance | None = field(default=None, compare=False, repr=False)
    """The instance that was scheduled; None in a schedule that was read from a file."""
    interrupted: bool = field(default=False, compare=False, repr=False)
    """Whether Ctrl-C ended the search for a shorter schedule."""

    @property
    def status(self) -> Literal["optimal", "feasible"]:
        return "optimal" if len(self.slots) == self.lower_bound else "feasible"

    def slot_of(self) -> list[int]:
        """The slot of each edge, from 0, in the input's edge order."""
        column = [0] * sum(map(len, self.slots))
        for slot, edges in enumerate(self.slots):
            for e in edges:
                column[e] = slot
        return column

    def pairs(self) -> list[list[tuple[Hashable, ...]]]:
        """Each slot's edges as `(u, v)`, or as `(u, v, key)` in a multigraph."""
        if self.instance is None:
            raise InputError("this schedule was loaded without its instance: pass that to `load`")
        pair = self.instance.pairs(range(self.instance.edge_count))
        return [[pair[e] for e in edges] for edges in self.slots]

    def __repr__(self) -> str:
        return f"<Schedule: {len(self.slots):,} slots, lower bound {self.lower_bound:,}>"

    def __str__(self) -> str:
        spare = len(self.slots) - self.lower_bound
        proved = f"at most {spare:,} more than the fewest" if spare else "no schedule is shorter"
        lines = [
            ("status", f"{self.status}: {proved}"),
            ("slots", f"{len(self.slots):,}"),
            ("lower bound", f"{self.lower_bound:,}"),
            ("edges", f"{sum(map(len, self.slots)):,}"),
        ]
        return aligned(lines)

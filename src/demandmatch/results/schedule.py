"""Every edge in one time slot, each slot a demand matching."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Literal

from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance

GOAL = "all of them in the fewest slots"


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
    notes: tuple[str, ...] = field(default=(), compare=False, repr=False)
    """The instance's notes as a file gave them, for a schedule that is loaded without it."""
    loaded: bool = field(default=False, compare=False, repr=False)
    """Whether it was read from a file, so that none of its claims has been checked."""
    file_version: int = field(default=1, compare=False, repr=False)
    """The version of the file that it was read from, which `save` keeps."""
    stored_description: str = field(default="", compare=False, repr=False)
    """Likewise, the schedule's description."""

    @property
    def description(self) -> str:
        """One line that says which question was answered."""
        return self.instance.described(GOAL) if self.instance else self.stored_description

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

    def rows(self) -> list[dict[str, object]]:
        """All of the input's own rows in their order, each with its `slot`."""
        instance, name = self._scheduled(), self.slot_column()
        rows = instance.rows(range(instance.edge_count))
        return [row | {name: slot} for row, slot in zip(rows, self.slot_of(), strict=False)]

    def slot_column(self) -> str:
        """`slot`, or `new_slot` if the input has a column of that name."""
        from demandmatch.model.headings import added_column

        return added_column(self._scheduled(), "slot")

    def pairs(self) -> list[list[tuple[Hashable, ...]]]:
        """Each slot's edges as `(u, v)`, or as `(u, v, key)` in a multigraph."""
        instance = self._scheduled()
        pair = instance.pairs(range(instance.edge_count))
        return [[pair[e] for e in edges] for edges in self.slots]

    def _scheduled(self) -> Instance:
        if self.instance is None:
            raise InputError("this schedule was loaded without its instance: pass that to `load`")
        return self.instance

    def __repr__(self) -> str:
        return f"<Schedule: {len(self.slots):,} slots, lower bound {self.lower_bound:,}>"

    def __str__(self) -> str:
        from demandmatch.presentation.summary import schedule_summary

        return str(schedule_summary(self))

    def _repr_html_(self) -> str:
        from demandmatch.presentation.notebook import schedule_html

        return schedule_html(self)

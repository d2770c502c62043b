"""The validated options of `check`, and whether a report settles the gap that they allow."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field

from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact
from demandmatch.model.solving import Progress, relative_gap
from demandmatch.verdicts.report import Report


@dataclass(frozen=True)
class Question:
    """The instance to judge an answer on, with the time and the gap that are allowed."""

    instance: Instance
    time_limit: float | None = None
    max_gap: Exact | None = None
    progress: Callable[[Progress], object] | None = None
    threads: int | None = None
    began: float = field(default_factory=time.monotonic)

    @property
    def deadline(self) -> float | None:
        """When the time limit ends, as a reading of `time.monotonic`; None without one."""
        return None if self.time_limit is None else self.began + self.time_limit

    def seconds_left(self) -> float | None:
        """What is left of the time limit; None without one."""
        return None if self.deadline is None else max(0.0, self.deadline - time.monotonic())

    def within_max_gap(self, report: Report) -> bool | None:
        """True if the bound proves it, False if the better answer refutes it, or else None.

        The true gap is best - profit over the larger of their absolute values. For a schedule it is
        (slots - fewest) / slots. A true claim that no set exists is within any gap.
        """
        allowed, better = self.max_gap, report.better
        if allowed is None or not report.ok:
            return None
        if report.verdict == "infeasible":
            return True
        if report.slot_count is not None and report.lower_bound is not None:
            spare = allowed * report.slot_count
            if report.slot_count - report.lower_bound <= spare:
                return True
            return False if better is not None and better.difference > spare else None
        if report.profit is None:
            return None
        profit, bound, instance = report.profit, report.upper_bound, self.instance
        if bound is not None and relative_gap(profit, bound) <= allowed:
            return True
        known = profit + (0 if better is None else better.difference)
        if not (instance.min_load or instance.required):
            known = max(0, known)  # The empty set is feasible.
        return False if relative_gap(profit, known) > allowed else None

    def is_open(self, report: Report) -> bool:
        """Whether `max_gap` was given, and the report does not settle it."""
        return self.max_gap is not None and self.within_max_gap(report) is None

"""The answer of `assign`: a `Result` put back into jobs, machines, and costs or values."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any

from demandmatch.checkers.results.feasibility import loads
from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact, decimal_text, listed, shown, unscaled
from demandmatch.model.obstacle import InfeasibleSubsystem, clashing_limits
from demandmatch.model.origin import Sided, unsided
from demandmatch.model.solving import MaybeNone, Status
from demandmatch.presentation.text import aligned
from demandmatch.results.result import Result

_MOST_PAIRS = (
    "most_pairs=True places as many pairs as can be; give any min_per_job as max_per_job instead"
)


@dataclass(frozen=True)
class Placement:
    """Which jobs go on which machines, or why they cannot."""

    status: Status
    total: Exact | MaybeNone
    """The cost or the value; None if the status is infeasible or unknown."""
    bound: Exact | MaybeNone
    """No placement costs less, or is worth more; None if the status is infeasible.

    With `most_pairs`, this holds for the placements that have at least as many pairs.
    """
    pairs: list[tuple[Any, Any]]
    """`(job, machine)`, in the order of the jobs."""
    unplaced: list[Any] = field(repr=False)
    loads: dict[Any, Exact] = field(repr=False)
    """The total size on each machine."""
    reason: str = field(repr=False)
    """If the status is infeasible, the few limits that the proof shows to clash."""
    result: Result = field(repr=False)

    @classmethod
    def of(cls, result: Result) -> "Placement":
        """The placement in a result whose instance has jobs as sources and machines as targets."""
        instance = result.instance
        assert instance is not None
        placed = {instance.source[e] for e in result.edges}
        sign, load = -1 if instance.costs else 1, loads(instance, result.edges)
        nodes, limits = range(instance.node_count), clashing_limits(instance, result.certificate)
        jobs, machines = _sides(instance, nodes)
        names = [unsided(label) for label in instance.labels]
        total, bound = (
            None if x is None else sign * instance.less_bonus(x, len(result.edges))
            for x in (result.profit, result.upper_bound)
        )
        return cls(
            status=result.status,
            total=total,
            bound=bound,
            pairs=[(names[instance.source[e]], names[instance.target[e]]) for e in result.edges],
            unplaced=[names[v] for v in jobs if v not in placed],
            loads={names[v]: unscaled(load[v], instance.demand_scale) for v in machines},
            reason="" if limits is None else _reason(instance, limits),
            result=result,
        )

    @property
    def machine_of(self) -> dict[Any, Any]:
        """Each placed job's machine. Raises `InputError` if a job has several."""
        machine_of = dict(self.pairs)
        if len(machine_of) < len(self.pairs):
            raise InputError("some jobs are on several machines: use machines_of, or pairs")
        return machine_of

    @property
    def machines_of(self) -> dict[Any, list[Any]]:
        """Each placed job's machines."""
        machines: dict[Any, list[Any]] = {}
        for job, machine in self.pairs:
            machines.setdefault(job, []).append(machine)
        return machines

    @property
    def jobs_on(self) -> dict[Any, list[Any]]:
        """Every machine's jobs."""
        jobs: dict[Any, list[Any]] = {machine: [] for machine in self.loads}
        for job, machine in self.pairs:
            jobs[machine].append(job)
        return jobs

    def __str__(self) -> str:
        instance = self.result.instance
        assert instance is not None
        jobs, _ = _sides(instance, range(len(instance.min_load)))
        worth, limit = ("cost", "lower bound") if instance.costs else ("value", "upper bound")
        numbers = ((worth, self.total), (limit, self.bound))
        lines = [("read", instance.description)]
        lines += [(heading, decimal_text(x)) for heading, x in numbers if x is not None]
        unchecked = "" if self.result.bound_checked else "not checked for lack of time"
        lines.append(("status", ": ".join(filter(None, (self.status, self.reason, unchecked)))))
        if self.total is not None:
            placed = len(self.machines_of)
            lines.append(("jobs", f"{placed:,} of {placed + len(self.unplaced):,} placed"))
        if self.status == "infeasible" and any(instance.min_load[v] for v in jobs):
            lines.append(("next", _MOST_PAIRS))
        return aligned(lines + [("note", note) for note in instance.notes])


def _sides(instance: Instance, nodes: Sequence[int]) -> tuple[list[int], list[int]]:
    def is_job(label: Hashable) -> bool:
        return isinstance(label, Sided) and label.side == "source"

    jobs = [v for v in nodes if is_job(instance.labels[v])]
    return jobs, [v for v in nodes if not is_job(instance.labels[v])]


def _reason(instance: Instance, limits: InfeasibleSubsystem) -> str:
    def clause(noun: str, nodes: list[int], verb: str, amounts: Sequence[int | None]) -> str:
        names = [unsided(instance.labels[v]) for v in nodes]
        total = instance.demand_text(sum(amounts[v] or 0 for v in nodes))
        unit = f"{total} place{'s' * (total != '1')}" if noun == "job" else f"a load of {total}"
        if len(nodes) == 1:
            return f"{noun} {shown(names[0])} {verb.replace(' ', 's ', 1)} {unit}"
        return f"{noun}s {listed(names)} {verb} {unit} in all"

    def clauses(nodes: list[int], verb: str, amounts: Sequence[int | None]) -> str:
        sides = zip(("job", "machine"), _sides(instance, nodes), strict=True)
        return " and ".join(clause(noun, some, verb, amounts) for noun, some in sides if some)

    needs = clauses(limits.least, "need at least", instance.min_load)
    if holds := clauses(limits.capacity, "take at most", instance.capacity):
        return f"{needs}, which the allowed pairs cannot give while {holds}"
    return f"{needs}, which the allowed pairs cannot give"

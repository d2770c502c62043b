"""What `check` returns."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Context
from fractions import Fraction
from typing import TYPE_CHECKING, Literal, TypeAlias

from demandmatch.model.errors import Overloaded, Rejected, Underloaded
from demandmatch.model.numbers import Exact, decimal_text, finite_decimal_above
from demandmatch.model.solving import relative_gap
from demandmatch.presentation.text import aligned, gap_text, objective_words

if TYPE_CHECKING:
    from demandmatch.witnesses.structures import Structure

Verdict: TypeAlias = Literal[
    "optimal",
    "feasible",
    "suboptimal",
    "infeasible",
    "bounded",
    "overloaded",
    "underloaded",
    "fractional",
    "invalid",
]


class NotIntegral(Rejected):
    """An answer takes part of an edge, where a set of edges was expected."""


@dataclass(frozen=True)
class Claim:
    """What a solver's file says of itself. It is reported, and never believed."""

    solver: str
    status: str | None
    objective: str | None

    def __str__(self) -> str:
        said = [self.status, self.objective and f"objective {self.objective}"]
        return f"{self.solver}: {', '.join(filter(None, said)) or 'no status'} (not relied on)"


@dataclass(frozen=True)
class Improvement:
    """A better answer of the same kind, which has been checked too."""

    difference: Exact
    """The profit gained, or the slots saved."""
    profit: Exact | None = None
    edges: tuple[int, ...] = field(default=(), repr=False)
    shares: tuple[Exact, ...] | None = field(default=None, repr=False)
    """How much of each of `edges` a fractional answer takes."""
    slots: Sequence[Sequence[int]] | None = field(default=None, repr=False)


@dataclass(frozen=True)
class Report:
    """A verdict with its reasons. Numbers are exact and in the user's units, or None if unknown."""

    verdict: Verdict
    reasons: tuple[str, ...]
    """The first is the reason for the verdict."""
    profit: Exact | None = None
    upper_bound: Exact | None = None
    edges: tuple[int, ...] | None = field(default=None, repr=False)
    """The answer as it was understood: positions from 0, ascending."""
    better: Improvement | None = None
    """Given exactly when the verdict is `suboptimal`."""
    within_max_gap: bool | None = None
    """Whether the answer is within `max_gap` of the best: None if undecided or not asked."""
    claim: Claim | None = None
    extreme: bool | None = None
    """Whether a feasible fractional answer is an extreme point."""
    structure: "Structure | None" = field(default=None, repr=False)
    """An augmenting structure of a fractional answer that is not optimal (Theorem 3.1)."""
    prices: Mapping[Hashable, Exact] | None = field(default=None, repr=False)
    """The positive node prices that prove a fractional answer optimal, by label."""
    slot_count: int | None = None
    lower_bound: int | None = None
    """No schedule has fewer slots."""
    counterexample: tuple[int, ...] | None = field(default=None, repr=False)
    """A feasible set, where the answer was that none exists."""
    notes: tuple[str, ...] = ()
    """What was assumed, or left unused, in reading the instance and the answer."""
    costs: bool = field(default=False, repr=False)
    """Whether the instance has costs: then `profit` and `upper_bound` are the negated figures."""
    description: str = field(default="", compare=False, repr=False)
    """One line that says which question the answer was judged on."""
    edge_noun: str = field(default="edge", compare=False, repr=False)
    """What the input calls an edge, such as a row."""
    bonus: Exact = field(default=0, compare=False, repr=False)
    """What `profit` and `upper_bound` count for each edge, where the most pairs were asked for."""

    @property
    def ok(self) -> bool:
        """Whether nothing is refuted. This is also the report's truth value."""
        return self.verdict in ("optimal", "feasible", "suboptimal", "infeasible", "bounded")

    def __bool__(self) -> bool:
        return self.ok

    @property
    def gap(self) -> float | None:
        """The share by which the answer may fall short of the best, where that is proved."""
        gap = self.exact_gap()
        return None if gap is None else float(gap)

    def exact_gap(self) -> Fraction | None:
        if self.slot_count is not None and self.lower_bound is not None:
            return relative_gap(self.lower_bound, self.slot_count)
        # From a loss to a gain, a better bound can mean a larger gap: nothing is proved of it.
        if self.profit is None or self.upper_bound is None or self.profit < 0 < self.upper_bound:
            return None
        return relative_gap(self.profit, self.upper_bound)

    def __str__(self) -> str:
        gap = self.exact_gap()
        *names, sign = objective_words(self.costs)
        worths = list(zip(names, (self.profit, self.upper_bound), strict=True))
        if self.bonus and self.edges is not None and self.extreme is None:
            extra, gap = self.bonus * len(self.edges), None
            worths = [(name, None if x is None else x - extra) for name, x in worths]
        numbers = [(name, value and sign * value) for name, value in worths]
        numbers += [("slots", self.slot_count), ("lower bound", self.lower_bound)]
        lines = [("read", self.description)] if self.description else []
        lines += [("verdict", f"{self.verdict}: {self.reasons[0]}")]
        lines += [(name, brief(value)) for name, value in numbers if value is not None]
        lines += [("gap", gap_text(gap))] if gap is not None else []
        if self.edges is not None:
            lines.append((f"{self.edge_noun}s", f"{len(self.edges):,} chosen"))
        lines += [("file says", str(self.claim))] if self.claim is not None else []
        lines += [("" if i else "also", reason) for i, reason in enumerate(self.reasons[1:])]
        return aligned([*lines, *(("note", note) for note in self.notes)])


def refutation(fault: Rejected) -> Report:
    """The report on an answer that a checker has rejected, with that checker's reason."""
    verdicts: dict[type, Verdict] = {
        Overloaded: "overloaded",
        Underloaded: "underloaded",
        NotIntegral: "fractional",
    }
    return Report(verdicts.get(type(fault), "invalid"), (str(fault),))


def brief(value: Exact) -> str:
    """A number in full if it has a finite decimal form, or else to eight digits.

    >>> brief(Fraction(1, 8)), brief(Fraction(811, 15))
    ('0.125', '811/15 (about 54.066667)')
    """
    if finite_decimal_above(value) == value:
        return decimal_text(value)
    about = f"about {Context(prec=8).divide(value.numerator, value.denominator):g}"
    return about if value.denominator >> 64 else f"{decimal_text(value)} ({about})"

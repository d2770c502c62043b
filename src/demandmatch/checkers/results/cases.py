"""A branch-and-cut proof (in a certificate, cases) that the integer program has no solution.

To prove a bound, the root gets one more row, which asks for a higher profit. Steps branch on an
edge or on a row, fix edges by their reduced costs, and close subproblems by Farkas combinations or
knapsacks. A solution would lie in one of the subproblems, which then could not be closed.
"""

from collections.abc import Sequence
from typing import NamedTuple

from demandmatch.checkers.results.packs import check_pack
from demandmatch.checkers.results.rows import (
    LEFT_OUT,
    OPEN,
    TAKEN,
    Aggregate,
    Constraint,
    Decided,
    Root,
    aggregated,
    constraint_of,
    slack_of,
    stated_row,
)
from demandmatch.checkers.results.wording import at_step
from demandmatch.checkers.work import Work
from demandmatch.model.certificates import Blend, Cases, Fix, Pack, Row, Step
from demandmatch.model.errors import Rejected
from demandmatch.model.instance import Instance


class OpenSubproblem(NamedTuple):
    """A second child: how many decisions and rows it inherits, and its edge to omit or its row."""

    decisions: int
    rows: int
    premise: int | Constraint


def check_cases(
    instance: Instance, root: Root, edges: Sequence[int], cases: Cases, work: Work
) -> None:
    """Accept a proof that no feasible set earns more than its bound on `edges`, or that none is."""
    if cases.bound is None:
        goal = constraint_of([], False, 0)
    else:
        goal = constraint_of([(e, instance.profit[e]) for e in edges], True, -cases.bound - 1)
    refute(root, goal, cases.steps, work)


def refute(root: Root, goal: Constraint, steps: Sequence[Step], work: Work) -> None:
    """Accept steps that close every subproblem. `decided` keeps its order, so it is the trail."""
    added = [goal]
    decided: dict[int, int] = {}
    waiting: list[OpenSubproblem] = []
    finished = False
    for place, step in enumerate(steps):
        work.spend(1)
        if finished:
            raise Rejected(at_step(place, "comes after the last case is closed"))
        if isinstance(step, int):
            if not 0 <= step < len(root.start) or decided.get(step, root.start[step]) != OPEN:
                raise Rejected(at_step(place, "decides edge {}, which is not open there", step))
            waiting.append(OpenSubproblem(len(decided), len(added), step))
            decided.setdefault(step, TAKEN)
        elif isinstance(step, Row):
            linear = stated_row(root, step, place, work)
            waiting.append(OpenSubproblem(len(decided), len(added), linear))
            added.append(
                Constraint(linear.terms, not linear.negated, -linear.limit - 1, linear.size)
            )
        elif isinstance(step, Fix):
            aggregate = aggregated(root, added, decided, step.blend, place, work)
            for e, state in forced(aggregate, step.edges, place):
                decided.setdefault(e, state)
        else:
            check_closed(root, added, decided, step, place, work)
            finished = not waiting
            if waiting:
                sibling = waiting.pop()
                del added[sibling.rows :]
                while len(decided) > sibling.decisions:
                    decided.popitem()
                if isinstance(sibling.premise, Constraint):
                    added.append(sibling.premise)
                else:
                    decided.setdefault(sibling.premise, LEFT_OUT)
    if not finished:
        raise Rejected("the steps end before every case is closed")


def forced(aggregate: Aggregate, edges: Sequence[int], place: int) -> list[tuple[int, int]]:
    """Each edge with the state that is forced: the other would use up more than the slack."""
    slack = slack_of(aggregate)
    states: list[tuple[int, int]] = []
    for e in edges:
        coefficient = aggregate.coefficients.get(e, 0)
        if coefficient == 0 or abs(coefficient) <= slack:
            raise Rejected(at_step(place, "fixes edge {}, which its blend does not force", e))
        states.append((e, LEFT_OUT if coefficient > 0 else TAKEN))
    return states


def check_closed(
    root: Root,
    added: Sequence[Constraint],
    decided: Decided,
    step: Blend | Pack,
    place: int,
    work: Work,
) -> None:
    if isinstance(step, Pack):
        check_pack(root, added, decided, step, place, work)
    else:
        aggregate = aggregated(root, added, decided, step, place, work)
        slack = slack_of(aggregate)
        if slack >= 0:
            raise Rejected(at_step(place, "does not close its case: the slack is {}", slack))

"""Runs z3 on the steps of a lemma.

A sum or a path of any length is handled by induction: a variable stands for the part so far, and
z3 proves the base, the step that adds one more term, and what follows at the end.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial

import z3

from proofs.claims import Claim, Finding, Strength, Verdict, file_of

EFFORT = 200_000_000
"""z3's own count of work for one query. Unlike a time limit, it is the same on a busy machine."""


@dataclass(frozen=True)
class Step:
    name: str
    given: Sequence[z3.BoolRef]
    then: z3.BoolRef
    planted: z3.BoolRef | None = None
    """A false conclusion from the same hypotheses."""


def lemma(steps_of: Callable[[], Iterable[Step]]) -> Claim:
    steps = list(steps_of())
    plants = (partial(_decide, s.given, s.planted) for s in steps if s.planted is not None)
    check = partial(_prove, steps)
    return Claim(steps_of.__name__, Strength.ALL_SIZES, file_of(steps_of), check, tuple(plants))


def _prove(steps: Sequence[Step]) -> Finding:
    for step in steps:
        # Contradictory hypotheses would prove anything, falsehood included.
        if _decide(step.given, z3.BoolVal(False)).verdict is not Verdict.REFUTED:
            return Finding(Verdict.UNSETTLED, f"{step.name}: nothing meets the hypotheses")
        finding = _decide(step.given, step.then)
        if finding.verdict is not Verdict.CONFIRMED:
            return Finding(finding.verdict, f"{step.name}: {finding.detail}")
    return Finding(
        Verdict.CONFIRMED, f"Proved from hypotheses that can be met. (steps: {len(steps)})"
    )


def _decide(given: Sequence[z3.BoolRef], conclusion: z3.BoolRef) -> Finding:
    solver = z3.Solver()
    solver.set(rlimit=EFFORT)
    solver.add(*given, z3.Not(conclusion))
    answer = solver.check()
    if answer == z3.unsat:
        return Finding(Verdict.CONFIRMED, "z3 finds no counterexample.")
    if answer == z3.sat:
        return Finding(Verdict.REFUTED, "false at " + " ".join(str(solver.model()).split()))
    return Finding(Verdict.UNSETTLED, f"z3 gave up: {solver.reason_unknown()}")

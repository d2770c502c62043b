"""The compiled simplex method against HiGHS."""

import numpy as np
import pytest

from demandmatch.search.branching.lp.compiled import SimplexEngine
from demandmatch.search.branching.lp.engine import NO_CUTOFF, LpStatus
from demandmatch.search.branching.lp.highs import HighsEngine
from demandmatch.search.branching.lp.simplex import AGE
from demandmatch.search.branching.presolve import initial_program
from demandmatch.search.branching.program import FREE, IN, OUT, BinaryProgram
from demandmatch.search.branching.rows import Inequality, make_row
from tests.search.branching.proving import tight


def solved(engine, program, domains):
    """The LP's value, or None once the engine's ray has been found to be a refutation."""
    engine.restrict(domains, program.limits)
    while (status := engine.solve(NO_CUTOFF)) is LpStatus.UNFINISHED:
        pass
    if status is LpStatus.INFEASIBLE:
        assert program.refutation(engine.ray, domains, program.limits).total < 0
        return None
    dual_bound = program.bound(engine.duals, domains, program.limits)
    value = engine.objective * 2**program.profit_exponent
    assert dual_bound.total / dual_bound.proof.weight == pytest.approx(value, abs=0.06)
    return value


def program_of(seed):
    instance = tight(12, 60, seed, wide=bool(seed % 2))
    return initial_program(instance, instance.candidates)[0]


def random_state(program, dice, decided):
    odds = [1 - 2 * decided, decided, decided]
    return dice.choice([FREE, IN, OUT], len(program.columns.edges), p=odds).astype("i1")


@pytest.mark.parametrize("seed", range(4))
def test_they_agree_as_cases_and_cuts_come_and_go(seed):
    program, dice = program_of(seed), np.random.default_rng(seed)
    compiled = SimplexEngine(program)
    for turn in range(25):
        domains = random_state(program, dice, decided=turn % 5 * 0.04)
        value = solved(compiled, program, domains)
        assert value == pytest.approx(solved(HighsEngine(program), program, domains), abs=0.01)
        kept = np.flatnonzero(~compiled.slack | (np.arange(len(program.rows)) < program.model_rows))
        columns, weights = dice.choice(len(domains), 8, replace=False), dice.integers(1, 5, 8)
        cut = make_row(
            columns, weights, None, Inequality(columns, weights, int(weights.sum()) // 2)
        )
        rows = [*(program.rows[r] for r in kept), cut]
        program = BinaryProgram(program.columns, rows, program.node_rows, program.model_rows)
        compiled.load(program, kept)
        if turn % 7 == 0:
            compiled._basis.counters[AGE] = np.inf
    assert solved(compiled, program, np.full(len(domains), IN, np.int8)) is None


def test_strong_branching_bounds_both_sides_and_leaves_no_trace(monkeypatch):
    monkeypatch.setattr(f"{SimplexEngine.__module__}._STRONG_BRANCH_PIVOTS", 1000)
    program = program_of(0)
    compiled, domains = SimplexEngine(program), np.full(len(program.columns.edges), FREE, np.int8)
    before, x = solved(compiled, program, domains), compiled.values[: len(domains)].copy()
    inverse, fractional = compiled._basis.inverse.copy(), np.flatnonzero(abs(x - 0.5) < 0.49)
    found = compiled.strong_branch(fractional, np.tile([0.0, 1.0], (len(fractional), 1)), NO_CUTOFF)
    assert (compiled._basis.inverse == inverse).all()
    assert solved(compiled, program, domains) == pytest.approx(before)
    assert len(found) == len(fractional) > 0
    for column, sides in zip(fractional, found * 2**program.profit_exponent, strict=True):
        for side in OUT, IN:
            domains[column] = side
            assert sides[side] == pytest.approx(solved(compiled, program, domains), abs=0.01)
        domains[column] = FREE

"""The compiled simplex method against HiGHS."""

import numpy as np
import pytest

from demandmatch.search.branching.facts import Fact, make_line
from demandmatch.search.branching.lp.dense import DenseEngine
from demandmatch.search.branching.lp.engine import NO_CUTOFF, Outcome
from demandmatch.search.branching.lp.simplex import AGE
from demandmatch.search.branching.lp.sparse import SparseEngine
from demandmatch.search.branching.presolve import first_program
from demandmatch.search.branching.program import IN, OPEN, OUT, Program
from tests.search.branching.proving import tight


def solved(engine, program, state):
    """The LP's value, or None once the engine's ray has been found to be a refutation."""
    engine.restrict(state, program.limits)
    while (outcome := engine.solve(NO_CUTOFF)) is Outcome.UNFINISHED:
        pass
    if outcome is Outcome.INFEASIBLE:
        assert program.refutation(engine.ray, state, program.limits).total < 0
        return None
    verdict = program.bound(engine.duals, state, program.limits)
    value = engine.objective * 2**program.worth_exponent
    assert verdict.total / verdict.argument.weight == pytest.approx(value, abs=0.06)
    return value


def program_of(seed):
    instance = tight(12, 60, seed, wide=bool(seed % 2))
    return first_program(instance, instance.candidates)[0]


def random_state(program, dice, decided):
    odds = [1 - 2 * decided, decided, decided]
    return dice.choice([OPEN, IN, OUT], len(program.columns.edges), p=odds).astype("i1")


@pytest.mark.parametrize("seed", range(4))
def test_they_agree_as_cases_and_cuts_come_and_go(seed):
    program, dice = program_of(seed), np.random.default_rng(seed)
    dense = DenseEngine(program)
    for turn in range(25):
        state = random_state(program, dice, decided=turn % 5 * 0.04)
        value = solved(dense, program, state)
        assert value == pytest.approx(solved(SparseEngine(program), program, state), abs=0.01)
        kept = np.flatnonzero(~dense.slack | (np.arange(len(program.lines)) < program.fixed))
        columns, weights = dice.choice(len(state), 8, replace=False), dice.integers(1, 5, 8)
        cut = make_line(columns, weights, None, Fact(columns, weights, int(weights.sum()) // 2))
        lines = [*(program.lines[row] for row in kept), cut]
        program = Program(program.columns, lines, program.nodes, program.fixed)
        dense.load(program, kept)
        if turn % 7 == 0:
            dense._basis.meter[AGE] = np.inf
    assert solved(dense, program, np.full(len(state), IN, np.int8)) is None


def test_a_probe_bounds_both_sides_and_leaves_no_trace(monkeypatch):
    monkeypatch.setattr(f"{DenseEngine.__module__}._PIVOTS_A_PROBE", 1000)
    program = program_of(0)
    dense, state = DenseEngine(program), np.full(len(program.columns.edges), OPEN, np.int8)
    before, x = solved(dense, program, state), dense.values[: len(state)].copy()
    inverse, fractional = dense._basis.inverse.copy(), np.flatnonzero(abs(x - 0.5) < 0.49)
    found = dense.probe(fractional, np.tile([0.0, 1.0], (len(fractional), 1)), NO_CUTOFF)
    assert (dense._basis.inverse == inverse).all()
    assert solved(dense, program, state) == pytest.approx(before)
    assert len(found) == len(fractional) > 0
    for column, sides in zip(fractional, found * 2**program.worth_exponent, strict=True):
        for side in OUT, IN:
            state[column] = side
            assert sides[side] == pytest.approx(solved(dense, program, state), abs=0.01)
        state[column] = OPEN
